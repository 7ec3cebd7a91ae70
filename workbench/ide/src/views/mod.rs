//! What an editor's views show.

mod conflict;
mod derivation;
mod graphs;
mod inspection;
mod parse;
mod pictures;
mod preview;
pub(crate) mod rules;
mod sample;
mod tables;
mod verdict;

use vgram_analysis::{Budget, Grammar, Span};
use vgram_render::schema::editor::{Location, Range};
use vgram_render::schema::views::{Answer, Rule};

use super::Snapshot;
pub use conflict::{ConflictFacts, conflicts};
pub use inspection::Cursor;
pub use parse::ParseChoice;
pub use preview::{focus_on_diagram, preview, suitable_built_in};
pub use rules::rules;
pub use sample::{SampleChoice, SampleFocus, focus_on_sample, sample};
pub use tables::{TableChoice, table};

/// Gives the spans of one text as the editor counts them.
pub type Measure = Box<dyn Fn(Span) -> Range>;

/// What every view is computed from.
pub struct Context<'a> {
    pub snapshot: &'a Snapshot,
    pub budget: &'a Budget,
    /// Gives a span as the editor counts it.
    pub place: &'a dyn Fn(Span) -> Range,
    /// Gives the place of a span in its own file, unless that is the grammar's open file.
    pub locate: &'a dyn Fn(Span) -> Option<Location>,
    /// Does what `place` does for a text other than the grammar's.
    pub measure: &'a dyn Fn(&str) -> Measure,
}

impl Context<'_> {
    fn rules(&self, grammar: &Grammar) -> Vec<Rule> {
        let rules = grammar.rules.iter_enumerated();
        rules
            .map(|(id, rule)| Rule {
                text: grammar.rule_text(id),
                range: (self.place)(rule.span),
                location: (self.locate)(rule.span),
            })
            .collect()
    }
}

/// Says why the rest of a view is missing.
pub fn with_problem<View: AsMut<Answer>>(mut view: View, problem: impl ToString) -> View {
    view.as_mut().problem = Some(problem.to_string());
    view
}
