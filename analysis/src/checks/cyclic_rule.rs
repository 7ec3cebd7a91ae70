use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::with_labels;
use crate::grammar::{Rule, WrittenGrammar};
use crate::ir::{AttributeId, RuleId, SymbolId};
use crate::{Code, Diagnostic, graph};

/// Returns the symbols that lie on a cycle.
pub(super) fn check(grammar: &WrittenGrammar, diagnostics: &mut Vec<Diagnostic>) -> FxHashSet<SymbolId> {
    let steps = || {
        grammar.rules.iter_enumerated().flat_map(|(id, rule)| {
            alone(rule)
                .into_iter()
                .filter(|&element| !grammar.symbols[rule.elements[element].symbol].is_terminal())
                .map(move |element| (id, rule.symbol.index(), rule.elements[element].symbol.index()))
        })
    };
    let components = graph::components(grammar.symbols.len(), steps().map(|(_, from, to)| (from, to)));
    let mut cycles: BTreeMap<usize, Vec<RuleId>> = BTreeMap::new();
    for (id, from, _) in steps().filter(|(_, from, to)| components.of[*from] == components.of[*to]) {
        cycles.entry(components.of[from]).or_default().push(id);
    }
    for rules in cycles.values_mut() {
        rules.dedup();
        let first = &grammar.rules[rules[0]];
        let message = format!("`{}` derives itself and nothing else", grammar.symbols[first.symbol].name);
        let error = Diagnostic::new(Code::CyclicRule, first.span, message)
            .with_note("a picture would have endlessly many trees");
        let others = rules[1..]
            .iter()
            .map(|&id| (grammar.rules[id].span, format!("the cycle goes on through `{}`", grammar.rule_text(id))));
        diagnostics.push(with_labels(error, others));
    }
    cycles.values().flatten().map(|&id| grammar.rules[id].symbol).collect()
}

/// Gives the elements that can be the only one of a spelling.
fn alone(rule: &Rule) -> SmallVec<[usize; 2]> {
    if rule.pattern.is_none() && rule.elements.len() > 1 {
        return SmallVec::new();
    }
    if rule.is_chain {
        let last = rule.ends(AttributeId::LAST);
        return rule.ends(AttributeId::FIRST).into_iter().filter(|first| last.contains(first)).collect();
    }
    let elements = 0..rule.elements.len();
    let required: SmallVec<[usize; 2]> =
        elements.clone().filter(|&element| !rule.elements[element].count.can_be_absent).collect();
    match required.len() {
        0 => elements.collect(),
        1 => required,
        _ => SmallVec::new(),
    }
}
