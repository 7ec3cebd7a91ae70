//! The static checks: a file for each diagnostic, with its page for users beside it. Faults of names and
//! arity are found in `resolve`, and those of tables in `conflicts`.

mod cyclic_rule;
mod disconnected_rule;
mod duplicate_rule;
mod empty_rule;
mod fringe_order;
mod incomplete_percolation;
mod invalid_head;
mod invalid_repetition;
mod invalid_unread;
mod missing_percolation;
mod needs;
mod non_atomic_percolation;
mod reads;
mod typing;
mod unknown_attribute;
mod unproductive_symbol;
mod unreachable_symbol;
mod unset_attribute;
mod unset_negation;
mod unused_name;
mod wrapped_edge;

use vgram_syntax::Span;

use crate::attributes::{Settable, Slot};
use crate::grammar::{Rule, SymbolKind, WrittenGrammar};
use crate::levels::Levels;
use crate::percolation::Traces;
use crate::resolve::Facts;
use crate::sources::SourceMap;
use crate::types::InferredTypes;
use crate::{Code, Diagnostic, Label, Severity, Wanted};

/// More labels than this would bury the message.
const MAX_LABELS: usize = 12;

pub(crate) struct Context<'a> {
    pub sources: &'a SourceMap,
    pub grammar: &'a WrittenGrammar,
    pub facts: &'a Facts,
    pub settable: &'a Settable,
    pub traces: &'a Traces,
    pub levels: &'a Levels,
    pub wanted: Wanted,
    /// Whether the grammar is a layer of another, so that nothing imports it.
    pub is_layer: bool,
}

pub(crate) struct Summary {
    /// Whether the symbols and links of the rules are fit to build tables from.
    pub has_sound_backbone: bool,
    /// What samples, and the parameters of definitions, read of groups.
    pub attributes_read: Vec<Slot>,
    pub types: InferredTypes,
}

pub(crate) fn run(context: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) -> Summary {
    let grammar = context.grammar;
    let before = diagnostics.len();
    empty_rule::check(grammar, diagnostics);
    let cyclic = cyclic_rule::check(grammar, diagnostics);
    unproductive_symbol::check(context, &cyclic, diagnostics);
    invalid_unread::check(grammar, diagnostics);
    let has_sound_backbone = diagnostics.len() == before
        && !context.facts.has_bad_chain
        && !grammar.symbols[grammar.start].rules.is_empty()
        && !grammar.rules.iter().any(|rule| context.has_unknown_element(rule))
        && (context.facts.open_symbols.is_empty()
            || unproductive_symbol::productive(grammar, |_| false).iter().all(|&is| is));

    let needs = needs::find(context);
    missing_percolation::check(context, &needs, diagnostics);
    non_atomic_percolation::check(context, &needs, diagnostics);
    incomplete_percolation::check(context, &needs, diagnostics);
    fringe_order::check(context, diagnostics);
    let reads = typing::check(context, diagnostics);
    unknown_attribute::check(context, &reads, &needs, diagnostics);
    unset_attribute::check(context, &reads, &needs, diagnostics);
    wrapped_edge::check(context, diagnostics);
    disconnected_rule::check(grammar, diagnostics);
    invalid_repetition::check(context, diagnostics);
    invalid_head::check(grammar, diagnostics);
    let is_wanted = |code: Code| context.wanted == Wanted::All || context.wanted.includes(context.levels, code);
    // The checks of tables pass over the rules that this finds.
    if [Code::DuplicateRule, Code::LrConflict, Code::PositionConflict, Code::ReverseConflict].into_iter().any(is_wanted)
    {
        duplicate_rule::check(grammar, diagnostics);
    }
    if is_wanted(Code::UnreachableSymbol) {
        unreachable_symbol::check(context, diagnostics);
    }
    if is_wanted(Code::UnusedName) {
        unused_name::check(context, diagnostics);
    }
    // Where there are errors, a rule may lack equations that its author has written, and a warning would mislead.
    let has_errors: bool = diagnostics.iter().any(|fault| fault.severity == Severity::Error);
    let mut types = InferredTypes::default();
    if context.wanted == Wanted::Types || [Code::UnknownField, Code::AlwaysUnset].into_iter().any(is_wanted) {
        let mut warnings: Vec<Diagnostic> = Vec::new();
        types = typing::infer(context, &mut warnings);
        diagnostics.extend(warnings.into_iter().filter(|_| !has_errors));
    }
    if !has_errors && is_wanted(Code::UnsetNegation) {
        unset_negation::check(context, diagnostics);
    }
    let attributes_read = reads.iter().filter_map(|read| read.slot()).collect();
    Summary { has_sound_backbone, attributes_read, types }
}

impl Context<'_> {
    fn has_unknown_element(&self, rule: &Rule) -> bool {
        rule.elements.iter().any(|element| matches!(self.grammar.symbols[element.symbol].kind, SymbolKind::Unknown))
    }

    /// Whether what the rule seems to lack may be due to an error that is already reported.
    fn is_damaged(&self, rule: &Rule) -> bool {
        rule.is_incomplete || rule.elements.is_empty() || self.has_unknown_element(rule)
    }

    fn is_doubtful(&self, name: &str) -> bool {
        self.facts.doubtful_names.contains(name)
    }
}

/// An element as a clause would name it.
fn element_name(grammar: &WrittenGrammar, rule: &Rule, index: usize) -> String {
    let element = &rule.elements[index];
    element.label.clone().unwrap_or_else(|| grammar.symbols[element.symbol].written())
}

fn with_labels(mut diagnostic: Diagnostic, labels: impl IntoIterator<Item = (Span, String)>) -> Diagnostic {
    diagnostic.labels.extend(labels.into_iter().take(MAX_LABELS).map(|(span, message)| Label { span, message }));
    diagnostic
}
