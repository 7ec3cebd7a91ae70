//! The derivations that use one rule, by rising number of objects: an A* search over leftmost derivations, whose
//! estimate is exact.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{RuleId, SymbolId};
use vgram_analysis::{Budget, Stop};

use super::sizes::Sizes;

/// Bounds the memory of one search: its steps and their pending symbols.
const MAX_ITEMS: usize = 4_000_000;
/// How many objects a derivation may have beyond the smallest.
const MAX_GROWTH: usize = 32;

pub struct Derivations<'a> {
    grammar: &'a CoreGrammar,
    sizes: &'a Sizes<'a>,
    target: RuleId,
    detours: Vec<Option<usize>>,
    max_size: usize,
    /// Every rule applied so far, with the index of the step before it.
    steps: Vec<(Option<usize>, CoreRuleId)>,
    queue: BinaryHeap<Partial>,
    items: usize,
}

/// The order of the fields is that of the search: the smallest, then the furthest on, then the earliest rule.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Partial {
    /// The size of its smallest completion that uses the target.
    estimate: Reverse<usize>,
    length: usize,
    last_step: Reverse<Option<usize>>,
    /// The size of its smallest completion.
    size: usize,
    has_target: bool,
    /// The nonterminals still to expand, the next one last.
    pending: Vec<SymbolId>,
}

impl<'a> Derivations<'a> {
    pub fn new(grammar: &'a CoreGrammar, sizes: &'a Sizes<'a>, target: RuleId) -> Derivations<'a> {
        let (size, pending) = (sizes.of_symbol(grammar.start), vec![grammar.start]);
        let first =
            Partial { estimate: Reverse(0), length: 0, last_step: Reverse(None), size, has_target: false, pending };
        let detours = sizes.detours(target);
        let max_size = sizes.of_picture_with(target).unwrap_or_default().saturating_add(MAX_GROWTH);
        Derivations { grammar, sizes, target, detours, max_size, steps: Vec::new(), queue: [first].into(), items: 0 }
    }

    /// The next derivation's rules in pre-order.
    pub fn next(&mut self, budget: &Budget) -> Result<Option<Vec<CoreRuleId>>, Stop> {
        while let Some(mut partial) = self.queue.pop().filter(|_| self.items < MAX_ITEMS) {
            budget.poll()?;
            let Some(symbol) = partial.pending.pop() else {
                let steps = std::iter::successors(partial.last_step.0, |&step| self.steps[step].0);
                let mut rules: Vec<CoreRuleId> = steps.map(|step| self.steps[step].1).collect();
                rules.reverse();
                return Ok(Some(rules));
            };
            for &rule in &self.grammar.symbols[symbol].rules {
                self.apply(&partial, symbol, rule);
            }
        }
        Ok(None)
    }

    fn apply(&mut self, partial: &Partial, symbol: SymbolId, rule: CoreRuleId) {
        let size = (partial.size - self.sizes.of_symbol(symbol)).saturating_add(self.sizes.of_rule(rule));
        let elements = self.grammar.rules[rule].elements.iter().rev().map(|element| element.symbol);
        let nonterminals = elements.filter(|&symbol| !self.grammar.symbols[symbol].is_terminal());
        let pending: Vec<SymbolId> = partial.pending.iter().copied().chain(nonterminals).collect();
        let has_target = partial.has_target || self.grammar.rules[rule].origin == self.target;
        let detour = if has_target { Some(0) } else { pending.iter().filter_map(|it| self.detours[it.index()]).min() };
        let estimate = detour.map(|detour| size.saturating_add(detour)).filter(|&estimate| estimate <= self.max_size);
        let Some(estimate) = estimate.map(Reverse) else { return };
        self.items += pending.len() + size_of::<Partial>() / size_of::<SymbolId>();
        let last_step = Reverse(Some(self.steps.len()));
        self.steps.push((partial.last_step.0, rule));
        self.queue.push(Partial { estimate, length: partial.length + 1, last_step, size, has_target, pending });
    }
}
