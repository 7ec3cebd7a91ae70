//! The grammar as the searches see it: read in one direction, with the cheapest way to finish any
//! partial derivation.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use crate::core::{CoreGrammar, CoreRuleId, Reason};
use crate::ir::{Base, Link, SymbolId};
use crate::lr::Direction;

/// The length of a sentence, with a surcharge for each rule that might block it.
pub(super) type Weight = u32;

pub(super) const WORD: Weight = 4;
const SURCHARGE: Weight = 6;

/// A symbol and the link that leads to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Entry {
    pub link: Option<Link>,
    pub symbol: SymbolId,
}

/// A rule, and an element of it in reading order.
pub(super) type Use = (CoreRuleId, usize);

pub(super) struct Production {
    pub symbol: SymbolId,
    pub entries: Vec<Entry>,
    pub surcharge: Weight,
    /// This is what the rule weighs with every element at its cheapest.
    pub weight: Weight,
}

pub(super) struct Rules<'g> {
    pub grammar: &'g CoreGrammar,
    pub direction: Direction,
    /// The last is `S' -> S`.
    pub productions: IndexVec<CoreRuleId, Production>,
    /// The symbol `S'`.
    pub top: SymbolId,
    /// Where each symbol stands in the rules that the start symbol reaches.
    pub uses: IndexVec<SymbolId, Vec<Use>>,
    /// Each symbol's cheapest yield, and the rule that gives it.
    pub yields: IndexVec<SymbolId, (Weight, Option<CoreRuleId>)>,
    /// The cheapest rest of a sentence around each symbol, and the use that gives it.
    pub contexts: IndexVec<SymbolId, (Weight, Option<Use>)>,
    corners: IndexVec<SymbolId, OnceCell<FixedBitSet>>,
}

impl<'g> Rules<'g> {
    pub fn new(grammar: &'g CoreGrammar, direction: Direction) -> Rules<'g> {
        let productions = grammar.rules.iter().map(|rule| {
            let entry = |step: usize| Entry {
                link: direction.link(&rule.elements, step),
                symbol: direction.element(&rule.elements, step).symbol,
            };
            let by_precedence = rule.reasons.iter().filter(|(_, reason)| matches!(reason, Reason::Precedence)).count();
            let may_block = rule.checks.len() > by_precedence
                || rule.equations.iter().any(|equation| equation.left.base != Base::Own);
            Production {
                symbol: rule.symbol,
                entries: (0..rule.elements.len()).map(entry).collect(),
                surcharge: if may_block { SURCHARGE } else { 0 },
                weight: 0,
            }
        });
        let (top, count) = (grammar.symbols.next_idx(), grammar.symbols.len() + 1);
        let start = Production {
            symbol: top,
            entries: vec![Entry { link: None, symbol: grammar.start }],
            surcharge: 0,
            weight: 0,
        };
        let mut rules = Rules {
            grammar,
            direction,
            productions: productions.chain([start]).collect(),
            top,
            uses: index_vec![Vec::new(); count],
            yields: index_vec![(Weight::MAX, None); count],
            contexts: index_vec![(Weight::MAX, None); count],
            corners: index_vec![OnceCell::new(); count],
        };
        for (id, production) in rules.productions.iter_enumerated() {
            production.entries.iter().enumerate().for_each(|(index, entry)| rules.uses[entry.symbol].push((id, index)));
        }
        rules.find_yields();
        rules.find_contexts();
        for uses in &mut rules.uses {
            uses.retain(|&(rule, _)| rules.contexts[rules.productions[rule].symbol].0 < Weight::MAX);
        }
        rules
    }

    pub fn of(&self, symbol: SymbolId) -> &[CoreRuleId] {
        self.grammar.symbols.get(symbol).map_or(&[], |symbol| &symbol.rules)
    }

    pub fn weight(&self, entries: &[Entry]) -> Weight {
        entries.iter().fold(0, |sum, entry| sum.saturating_add(self.yields[entry.symbol].0))
    }

    /// What a rule adds to one of its elements.
    pub fn weight_around(&self, (rule, index): Use) -> Weight {
        let production = &self.productions[rule];
        if production.weight == Weight::MAX {
            Weight::MAX
        } else {
            production.weight - self.yields[production.entries[index].symbol].0
        }
    }

    /// The symbols that `symbol` can begin with, itself included.
    pub fn corners(&self, symbol: SymbolId) -> &FixedBitSet {
        self.corners[symbol].get_or_init(|| self.descend(vec![symbol], |entries| entries[0]))
    }

    /// The symbols at one edge of these, which `edge` picks from a rule, those included.
    pub fn descend(&self, mut pending: Vec<SymbolId>, edge: impl Fn(&[Entry]) -> Entry) -> FixedBitSet {
        let mut reached = FixedBitSet::with_capacity(self.uses.len());
        while let Some(symbol) = pending.pop() {
            if !reached.put(symbol.index()) {
                pending.extend(self.of(symbol).iter().map(|&rule| edge(&self.productions[rule].entries).symbol));
            }
        }
        reached
    }

    /// The symbols that can begin with any of these, those included.
    pub fn beginning_with(&self, mut pending: Vec<SymbolId>) -> FixedBitSet {
        let mut reached = FixedBitSet::with_capacity(self.uses.len());
        while let Some(symbol) = pending.pop() {
            if !reached.put(symbol.index()) {
                let leading = self.uses[symbol].iter().filter(|(_, index)| *index == 0);
                pending.extend(leading.map(|&(rule, _)| self.productions[rule].symbol));
            }
        }
        reached
    }

    /// Whether both can begin with one terminal, reached by one link.
    pub fn begin_alike(&self, one: Entry, other: Entry) -> bool {
        one.link == other.link
            && (one.symbol == other.symbol || !self.corners(one.symbol).is_disjoint(self.corners(other.symbol)))
    }

    /// Knuth's generalisation of Dijkstra's algorithm to grammars.
    fn find_yields(&mut self) {
        let mut missing: IndexVec<CoreRuleId, usize> =
            self.productions.iter().map(|production| production.entries.len()).collect();
        let terminals = self.grammar.symbols.indices().filter(|&symbol| self.of(symbol).is_empty());
        let mut queue: BinaryHeap<Reverse<(Weight, Option<CoreRuleId>, SymbolId)>> =
            terminals.map(|symbol| Reverse((WORD, None, symbol))).collect();
        let mut is_done = FixedBitSet::with_capacity(self.uses.len());
        while let Some(Reverse((weight, rule, symbol))) = queue.pop() {
            if is_done.put(symbol.index()) {
                continue;
            }
            self.yields[symbol] = (weight, rule);
            for &(user, _) in &self.uses[symbol] {
                missing[user] -= 1;
                if missing[user] == 0 {
                    let weight =
                        self.weight(&self.productions[user].entries).saturating_add(self.productions[user].surcharge);
                    self.productions[user].weight = weight;
                    queue.push(Reverse((weight, Some(user), self.productions[user].symbol)));
                }
            }
        }
    }

    fn find_contexts(&mut self) {
        self.contexts[self.top] = (0, None);
        let mut queue: BinaryHeap<Reverse<(Weight, Use)>> = [Reverse((0, (self.productions.last_idx(), 0)))].into();
        while let Some(Reverse((weight, place @ (rule, index)))) = queue.pop() {
            let symbol = self.productions[rule].entries[index].symbol;
            if weight < self.contexts[symbol].0 {
                self.contexts[symbol] = (weight, Some(place));
                let places = self
                    .of(symbol)
                    .iter()
                    .flat_map(|&rule| (0..self.productions[rule].entries.len()).map(move |index| (rule, index)));
                queue.extend(places.map(|place| Reverse((weight.saturating_add(self.weight_around(place)), place))));
            }
        }
    }
}
