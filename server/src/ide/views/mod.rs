//! What an editor's views show, as JSON. Trees go as flat arrays, and whatever can be long goes a page at a time.

mod conflict;
mod derivation;
mod graphs;
mod pictures;
mod sample;
mod tables;

use serde_json::{Value, json};
use vgram_analysis::{Budget, Grammar, Span};

use super::Snapshot;
pub use conflict::{ConflictChoice, ConflictFacts, conflicts};
pub use sample::{SampleChoice, sample};
pub use tables::{TableChoice, table};

/// What every view is computed from.
pub struct Context<'a> {
    pub snapshot: &'a Snapshot,
    pub budget: &'a Budget,
    /// A span as the editor counts it.
    pub place: &'a dyn Fn(Span) -> Value,
}

impl Context<'_> {
    /// Rule n is at index n - 1.
    fn rules(&self, grammar: &Grammar) -> Value {
        let rules = grammar.rules.iter_enumerated();
        rules.map(|(id, rule)| json!({"text": grammar.rule_text(id), "range": (self.place)(rule.span)})).collect()
    }
}

/// Says why the rest of a view is missing.
fn with_problem(mut view: Value, problem: impl ToString) -> Value {
    view["problem"] = problem.to_string().into();
    view
}
