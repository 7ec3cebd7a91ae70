//! What the language implies of each rule: its number, and the percolation that no equation spells out.

use vgram_analysis::grammar::Rule;
use vgram_analysis::ir::Origin;
use vgram_analysis::{Analysis, Class, Grammar, Span};

use super::percolation::anchor_text;

const MAX_PASSED_UP: usize = 6;

pub struct Hint {
    pub offset: usize,
    pub label: String,
    /// A number stands before its rule, and percolation after the elements.
    pub is_number: bool,
}

/// Gives the hints that lie in `span`, in file order.
pub fn inlay_hints(analysis: &Analysis, span: Span) -> Vec<Hint> {
    let grammars = analysis.with_inline_layers().into_iter().map(Analysis::resolved);
    let mut hints: Vec<Hint> = grammars.flat_map(|grammar| hints_of(grammar, span)).collect();
    hints.sort_by_key(|hint| hint.offset);
    hints
}

fn hints_of(grammar: &Grammar, span: Span) -> Vec<Hint> {
    let mut hints = Vec::new();
    for (id, rule) in grammar.rules.iter_enumerated() {
        if rule.elements.is_empty() || rule.span.end < span.start || span.end < rule.span.start {
            continue;
        }
        hints.push(Hint { offset: rule.span.start, label: format!("({})", id.number()), is_number: true });
        let implied = implied(grammar, rule);
        hints.extend((!implied.is_empty()).then_some(Hint { offset: rule.span.end, label: implied, is_number: false }));
    }
    hints.retain(|hint| (span.start..=span.end).contains(&hint.offset));
    hints
}

fn implied(grammar: &Grammar, rule: &Rule) -> String {
    let of = |origin: Origin| {
        rule.equations.iter().filter(move |each| each.origin == origin).filter_map(|each| each.assigns())
    };
    let mut parts = Vec::new();
    let mut passed: Vec<&str> = of(Origin::PassedUp).map(|id| grammar.attributes[id].as_str()).collect();
    if passed.len() > MAX_PASSED_UP {
        passed.splice(MAX_PASSED_UP.., ["…"]);
    }
    parts.extend((!passed.is_empty()).then(|| format!("passes up {}", passed.join(", "))));
    // Where every rule is a plain chain, or has one element, the ends go without saying.
    if grammar.class() < Class::Chain && rule.elements.len() > 1 {
        parts.extend(of(Origin::ChainEnd).filter_map(|end| {
            Some(format!("{} = {}", grammar.attributes[end], anchor_text(grammar, rule, rule.source_of(end)?)))
        }));
    }
    parts.join("; ")
}
