//! The fewest objects that symbols and rules can do with, when only the symbols of rules count.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{RuleId, SymbolId};

pub struct Sizes<'g> {
    grammar: &'g CoreGrammar,
    /// The fewest objects that each symbol derives, if it derives any.
    symbols: Vec<Option<usize>>,
    /// By symbol: the rules in which it is an element, once for each time.
    users: Vec<Vec<CoreRuleId>>,
    /// The fewest objects around each reachable symbol in a whole picture.
    contexts: Vec<Option<usize>>,
}

impl<'g> Sizes<'g> {
    pub fn new(grammar: &'g CoreGrammar) -> Sizes<'g> {
        let mut users = vec![Vec::new(); grammar.symbols.len()];
        for (id, rule) in grammar.rules.iter_enumerated() {
            rule.elements.iter().for_each(|element| users[element.symbol.index()].push(id));
        }
        // By rule: its size so far, and how many elements that leaves out.
        let mut sums: Vec<(usize, usize)> = grammar.rules.iter().map(|rule| (0, rule.elements.len())).collect();
        let terminals = grammar.symbols.indices().filter(|&id| grammar.symbols[id].is_terminal()).map(|id| (1, id));
        let symbols = least(grammar, terminals, |size, symbol| {
            let completed = users[symbol.index()].iter().filter_map(|&rule| {
                let (sum, left) = &mut sums[rule.index()];
                (*sum, *left) = (sum.saturating_add(size), *left - 1);
                (*left == 0).then_some((*sum, grammar.rules[rule].symbol))
            });
            completed.collect()
        });
        let mut sizes = Sizes { grammar, symbols, users, contexts: Vec::new() };
        sizes.contexts = least(grammar, [(0, grammar.start)], |around, symbol| {
            let rules =
                grammar.symbols[symbol].rules.iter().map(|&rule| (rule, around.saturating_add(sizes.of_rule(rule))));
            let elements =
                rules.flat_map(|(rule, whole)| grammar.rules[rule].elements.iter().map(move |it| (whole, it.symbol)));
            elements.map(|(whole, symbol)| (sizes.without(whole, symbol), symbol)).collect()
        });
        sizes
    }

    pub fn of_symbol(&self, symbol: SymbolId) -> usize {
        self.symbols[symbol.index()].unwrap_or(usize::MAX)
    }

    pub fn users(&self, symbol: SymbolId) -> &[CoreRuleId] {
        &self.users[symbol.index()]
    }

    pub fn of_rule(&self, rule: CoreRuleId) -> usize {
        self.grammar.rules[rule].elements.iter().fold(0, |sum, it| sum.saturating_add(self.of_symbol(it.symbol)))
    }

    /// The smallest whole picture that uses a rule; none if the rule is unreachable.
    pub fn of_picture_with(&self, target: RuleId) -> Option<usize> {
        let of_piece = |rule: CoreRuleId| {
            Some(self.contexts[self.grammar.rules[rule].symbol.index()]?.saturating_add(self.of_rule(rule)))
        };
        self.grammar.lowered_from(target).filter_map(of_piece).min()
    }

    /// Gives, for each symbol that can use the rule, how many objects more than its fewest it then needs.
    pub fn detours(&self, target: RuleId) -> Vec<Option<usize>> {
        let step = |detour: usize, rule: CoreRuleId| {
            let symbol = self.grammar.rules[rule].symbol;
            (detour.saturating_add(self.without(self.of_rule(rule), symbol)), symbol)
        };
        least(self.grammar, self.grammar.lowered_from(target).map(|rule| step(0, rule)), |detour, symbol| {
            self.users[symbol.index()].iter().map(|&rule| step(detour, rule)).collect()
        })
    }

    /// A size that has overflowed stays so.
    fn without(&self, size: usize, symbol: SymbolId) -> usize {
        if size == usize::MAX { size } else { size - self.of_symbol(symbol) }
    }
}

/// Dijkstra's algorithm: each symbol's least value, where `onward` gives the values that follow from a settled one.
fn least(
    grammar: &CoreGrammar,
    seeds: impl IntoIterator<Item = (usize, SymbolId)>,
    mut onward: impl FnMut(usize, SymbolId) -> Vec<(usize, SymbolId)>,
) -> Vec<Option<usize>> {
    let mut values = vec![None; grammar.symbols.len()];
    let mut queue: BinaryHeap<_> = seeds.into_iter().map(Reverse).collect();
    while let Some(Reverse((value, symbol))) = queue.pop() {
        if values[symbol.index()].is_none() {
            values[symbol.index()] = Some(value);
            queue.extend(onward(value, symbol).into_iter().map(Reverse));
        }
    }
    values
}
