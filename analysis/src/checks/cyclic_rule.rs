use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::with_labels;
use crate::attributes::passed_up;
use crate::ir::{RuleId, SymbolId};
use crate::{Code, Diagnostic, Grammar, graph};

/// Returns the symbols that lie on a cycle.
pub(super) fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> FxHashSet<SymbolId> {
    let steps = || {
        grammar
            .rules
            .iter_enumerated()
            .filter_map(|(id, rule)| Some((id, rule.symbol.index(), passed_up(grammar, rule)?.index())))
    };
    let components = graph::components(grammar.symbols.len(), steps().map(|(_, from, to)| (from, to)));
    let mut cycles: BTreeMap<usize, Vec<RuleId>> = BTreeMap::new();
    for (id, from, _) in steps().filter(|(_, from, to)| components.of[*from] == components.of[*to]) {
        cycles.entry(components.of[from]).or_default().push(id);
    }
    for rules in cycles.values() {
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
