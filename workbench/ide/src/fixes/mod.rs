//! Quick fixes. Each is a file that offers edits for one diagnostic.

mod add_sample;
mod allow;
mod check_to_expand;
mod declare;
mod edits;
mod import;
mod percolate;
mod remove;
mod respell;
mod switch_table;
mod trial;

use vgram_analysis::{Analysis, Budget, Code, Diagnostic, Remedy, Span};

use crate::counterexamples::Example;
pub use edits::append;

pub struct Fix {
    pub title: String,
    pub edits: Vec<(Span, String)>,
}

pub struct Fault<'a> {
    pub text: &'a str,
    pub analysis: &'a Analysis,
    pub diagnostic: &'a Diagnostic,
}

/// Ways to write one fix. The first that works is offered.
type Drafts = Vec<Fix>;

/// The fixes for a conflict, the best first. They cost next to nothing.
pub fn conflict_fixes(fault: &Fault, example: Option<&Example>) -> Vec<Fix> {
    let explained = example.into_iter().flat_map(|it| [switch_table::offer(fault, it), add_sample::offer(fault, it)]);
    declare::precedence(fault).into_iter().chain(explained.chain([allow::offer(fault)]).flatten()).collect()
}

/// The fixes for any other fault, the best first. Each has been tried on a copy, as far as the budget goes.
pub fn fixes(fault: &Fault, budget: &Budget) -> Vec<Fix> {
    // A fix edits the file that has the fault, and no other.
    let sources = fault.analysis.sources();
    let is_here = |span: Span| sources.locate(span.start).0 == sources.locate(fault.diagnostic.span.start).0;
    let is_imported: bool = !sources.is_in_root(fault.diagnostic.span);
    if budget.poll().is_err() || is_imported && sources.file_at(fault.diagnostic.span.start).is_built_in() {
        return Vec::new();
    }
    // A layer that is written in place has its own statements, and the ids in a remedy are its own too.
    let fault = &Fault { analysis: fault.analysis.innermost_at(fault.diagnostic.span.start), ..*fault };
    let mut all: Vec<Drafts> = Vec::new();
    for remedy in &fault.diagnostic.remedies {
        match remedy {
            Remedy::Respell(span, _) if !is_here(*span) => {}
            Remedy::Percolate(rule, _) if !is_here(fault.analysis.resolved().rules[*rule].span) => {}
            Remedy::Percolate(rule, attribute) if is_imported => {
                all.extend(percolate::offer(&Fault { text: sources.text(), ..*fault }, *rule, *attribute));
            }
            // The other fixes look at the statements of the root file, where the imported file's own analysis offers them.
            _ if is_imported => {}
            Remedy::Respell(span, name) => all.push(respell::offer(fault, *span, name)),
            Remedy::Insert { title, insertions } => {
                let edits = insertions.iter().map(|(offset, text)| (Span::new(*offset, *offset), text.clone()));
                all.push(vec![Fix { title: title.clone(), edits: edits.collect() }]);
            }
            Remedy::DeclareSymbol => all.extend(declare::symbol(fault)),
            Remedy::DeclareRelation => all.push(declare::relation(fault)),
            Remedy::DeclareLet(arity) => all.push(declare::definition(fault, *arity)),
            Remedy::Percolate(rule, attribute) => all.extend(percolate::offer(fault, *rule, *attribute)),
            // This one comes with a conflict.
            Remedy::Precedence(_) => {}
            Remedy::Expand(calls) => all.push(check_to_expand::offer(fault, calls)),
            Remedy::RemoveSymbols(symbols) => all.push(remove::symbols(fault, symbols)),
        }
    }
    match fault.diagnostic.code {
        _ if is_imported => {}
        Code::UndefinedName => all.extend(import::offer(fault).map(|fix| vec![fix])),
        Code::UnusedName => all.extend(remove::declaration(fault).map(|fix| vec![fix])),
        Code::DuplicateRule => all.extend(remove::rule(fault).map(|fix| vec![fix])),
        _ => {}
    }
    let works = |fix: &Fix| budget.poll().is_ok() && trial::mends(fault, fix);
    all.into_iter().filter_map(|drafts| drafts.into_iter().find(works)).collect()
}

impl Fault<'_> {
    /// Adds a statement at the end of the file, unless an unfinished one could swallow it.
    fn append(&self, title: String, statement: &str) -> Option<Fix> {
        let is_whole = self.analysis.diagnostics().iter().all(|each| each.code != Code::Syntax);
        is_whole.then(|| Fix { title, edits: vec![append(self.text, statement)] })
    }

    /// The text that the diagnostic marks.
    fn marked(&self) -> &str {
        &self.text[self.diagnostic.span.range()]
    }
}
