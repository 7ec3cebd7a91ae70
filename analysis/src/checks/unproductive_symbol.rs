use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::{Context, with_labels};
use crate::grammar::{SymbolKind, WrittenGrammar, spellings};
use crate::ir::{RuleId, SymbolId};
use crate::{Code, Diagnostic, graph};

/// Reports the recursions that never end, and not the symbols that merely use one.
pub(super) fn check(context: &Context<'_>, cyclic: &FxHashSet<SymbolId>, diagnostics: &mut Vec<Diagnostic>) {
    let grammar = context.grammar;
    let productive = &productive(grammar, |symbol| context.facts.open_symbols.contains(&symbol));
    if productive.iter().all(|&is| is) {
        return;
    }
    let blockers = |symbol: usize| {
        let rules = grammar.symbols[symbol].rules.iter().filter(move |_| !productive[symbol]);
        rules.flat_map(|&id| &grammar.rules[id].elements).filter(|element| !productive[element.symbol])
    };
    let edges = (0..grammar.symbols.len())
        .flat_map(|symbol| blockers(symbol).map(move |element| (symbol, element.symbol.index())));
    let components = graph::components(grammar.symbols.len(), edges);
    for members in components.members.iter().filter(|members| !productive[members[0]]) {
        let uses = || members.iter().flat_map(|&member| blockers(member));
        let is_cause = uses().all(|element| components.of[element.symbol.index()] == components.of[members[0]]);
        if !is_cause || members.iter().any(|&member| cyclic.contains(&SymbolId::new(member))) {
            continue;
        }
        let symbol = &grammar.symbols[members[0]];
        let error = Diagnostic::new(
            Code::UnproductiveSymbol,
            symbol.span,
            format!("no finite picture matches `{}`", symbol.name),
        );
        let labels = uses()
            .map(|element| (element.span, format!("this needs another `{}`", grammar.symbols[element.symbol].name)));
        diagnostics.push(with_labels(error, labels).with_note("add a rule that ends the recursion"));
    }
}

/// Which symbols derive some picture, given that the `assumed` ones do.
pub(super) fn productive(grammar: &WrittenGrammar, assumed: impl Fn(SymbolId) -> bool) -> IndexVec<SymbolId, bool> {
    let mut users: IndexVec<SymbolId, Vec<RuleId>> = index_vec![Vec::new(); grammar.symbols.len()];
    for (id, rule) in grammar.rules.iter_enumerated() {
        rule.elements.iter().for_each(|element| users[element.symbol].push(id));
    }
    let mut waiting: IndexVec<RuleId, usize> = grammar.rules.iter().map(|rule| rule.elements.len()).collect();
    let given = grammar
        .symbols
        .indices()
        .filter(|&id| assumed(id) || !matches!(grammar.symbols[id].kind, SymbolKind::Nonterminal));
    let empty = grammar.rules.iter().filter(|rule| rule.elements.is_empty()).map(|rule| rule.symbol);
    let mut pending: Vec<SymbolId> = given.chain(empty).collect();
    let mut productive = index_vec![false; grammar.symbols.len()];
    while let Some(symbol) = pending.pop() {
        if std::mem::replace(&mut productive[symbol], true) {
            continue;
        }
        for &user in &users[symbol] {
            waiting[user] -= 1;
            let rule = &grammar.rules[user];
            let is_usable = |element: usize| productive[rule.elements[element].symbol];
            if waiting[user] == 0
                || rule
                    .pattern
                    .as_ref()
                    .is_some_and(|pattern| !productive[rule.symbol] && spellings(&pattern.terms, &is_usable).1)
            {
                pending.push(rule.symbol);
            }
        }
    }
    productive
}
