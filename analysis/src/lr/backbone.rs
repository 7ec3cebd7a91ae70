//! The grammar as the table builders see it: read in one direction, with every item numbered.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, define_index_type, index_vec};

use super::{Direction, Item};
use crate::core::{CoreGrammar, CoreRuleId};
use crate::ir::{Link, RuleId, SymbolId};

define_index_type! {
    /// The items of a rule are consecutive, so adding one moves the dot.
    pub(crate) struct ItemId = u32;
}

impl ItemId {
    pub(super) const START: ItemId = ItemId::from_raw_unchecked(0);
    pub(super) const ACCEPT: ItemId = ItemId::from_raw_unchecked(1);
}

#[derive(Debug)]
pub(super) struct Backbone {
    pub items: IndexVec<ItemId, Item>,
    /// The symbol after each item's dot.
    pub next: IndexVec<ItemId, Option<SymbolId>>,
    /// The link to that symbol, unless the dot is at the start.
    pub links: IndexVec<ItemId, Option<Link>>,
    /// The first item of each rule of a symbol. Rules that the start symbol cannot reach are left out.
    pub rules: IndexVec<SymbolId, Vec<ItemId>>,
    /// The written rule of each core rule, to name those that make a table too large.
    pub origins: IndexVec<CoreRuleId, RuleId>,
}

impl Backbone {
    pub fn new(grammar: &CoreGrammar, direction: Direction) -> Backbone {
        let rule_items: usize = grammar.rules.iter().map(|rule| rule.elements.len() + 1).sum();
        let mut backbone = Backbone {
            items: index_vec![Item { rule: None, dot: 0 }, Item { rule: None, dot: 1 }],
            next: index_vec![Some(grammar.start), None],
            links: index_vec![None, None],
            rules: grammar.symbols.iter().map(|symbol| Vec::with_capacity(symbol.rules.len())).collect(),
            origins: grammar.rules.iter().map(|rule| rule.origin).collect(),
        };
        backbone.items.raw.reserve_exact(rule_items);
        backbone.next.raw.reserve_exact(rule_items);
        backbone.links.raw.reserve_exact(rule_items);
        let reachable = reachable_symbols(grammar);
        for (id, rule) in grammar.rules.iter_enumerated().filter(|(_, rule)| reachable[rule.symbol.index()]) {
            backbone.rules[rule.symbol].push(backbone.items.next_idx());
            let elements = &rule.elements;
            for dot in 0..=elements.len() {
                backbone.items.push(Item { rule: Some(id), dot });
                backbone.next.push((dot < elements.len()).then(|| direction.element(elements, dot).symbol));
                backbone.links.push(direction.link(elements, dot));
            }
        }
        backbone
    }

    pub fn is_nonterminal(&self, symbol: SymbolId) -> bool {
        !self.rules[symbol].is_empty()
    }

    /// The rule that an item completes, if it does.
    pub fn completed_rule(&self, item: ItemId) -> Option<CoreRuleId> {
        self.items[item].rule.filter(|_| self.next[item].is_none())
    }
}

fn reachable_symbols(grammar: &CoreGrammar) -> FixedBitSet {
    let mut reached = FixedBitSet::with_capacity(grammar.symbols.len());
    reached.insert(grammar.start.index());
    let mut pending = vec![grammar.start];
    while let Some(symbol) = pending.pop() {
        let elements = grammar.symbols[symbol].rules.iter().flat_map(|&rule| &grammar.rules[rule].elements);
        pending.extend(elements.map(|element| element.symbol).filter(|symbol| !reached.put(symbol.index())));
    }
    reached
}

/// Finds closures, and keeps its buffers from one to the next.
pub(super) struct Closure<'a> {
    backbone: &'a Backbone,
    items: Vec<ItemId>,
    /// The round in which each symbol was last predicted.
    predicted: IndexVec<SymbolId, u32>,
    round: u32,
}

impl<'a> Closure<'a> {
    pub fn new(backbone: &'a Backbone) -> Closure<'a> {
        Closure { backbone, items: Vec::new(), predicted: index_vec![0; backbone.rules.len()], round: 0 }
    }

    /// The kernel, then the items that it predicts, breadth first.
    pub fn of(&mut self, kernel: &[ItemId]) -> &[ItemId] {
        self.round += 1;
        self.items.clear();
        self.items.extend_from_slice(kernel);
        let mut done = 0;
        while let Some(&item) = self.items.get(done) {
            done += 1;
            if let Some(symbol) = self.backbone.next[item]
                && std::mem::replace(&mut self.predicted[symbol], self.round) != self.round
            {
                self.items.extend_from_slice(&self.backbone.rules[symbol]);
            }
        }
        &self.items
    }
}
