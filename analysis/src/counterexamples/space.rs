//! What both searches move through: two partial trees that grow upward from the conflict, over one stack.
//!
//! The trees must agree on the symbols to their left, since the parser has only one stack when it meets
//! the conflict. No LR state is needed for that: the overhang is what the tree that reaches further left
//! has claimed, and the other must still match.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::rules::{Entry, Rules, Use, Weight};
use crate::ir::SymbolId;
use crate::lr::Item;

/// A list of entries, stored once with its weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct List(u32);

impl List {
    pub const EMPTY: List = List(u32::MAX);
}

/// The roots of both trees, and how they stand to one another on the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Roots {
    pub symbols: [SymbolId; 2],
    /// The overhang lists its nearest symbol first. Each entry has the link that leaves its symbol.
    pub overhang: List,
    /// The tree that has yet to match the overhang; 0 if there is none.
    pub behind: usize,
}

impl Roots {
    pub fn are_level(&self) -> bool {
        self.overhang == List::EMPTY
    }

    pub fn have_met(&self) -> bool {
        self.are_level() && self.symbols[0] == self.symbols[1]
    }
}

pub(super) struct Space<'g> {
    pub rules: Rules<'g>,
    lists: IndexMap<(Entry, List), Weight, FxBuildHasher>,
    after: FxHashMap<Entry, FixedBitSet>,
    before: FxHashMap<Entry, FixedBitSet>,
}

impl<'g> Space<'g> {
    pub fn new(rules: Rules<'g>) -> Space<'g> {
        Space { rules, lists: IndexMap::default(), after: FxHashMap::default(), before: FxHashMap::default() }
    }

    pub fn forget_lists(&mut self) {
        self.lists.clear();
    }

    pub fn split(&self, list: List) -> Option<(Entry, List)> {
        self.lists.get_index(list.0 as usize).map(|(parts, _)| *parts)
    }

    pub fn weight(&self, list: List) -> Weight {
        self.lists.get_index(list.0 as usize).map_or(0, |(_, weight)| *weight)
    }

    pub fn prepend(&mut self, entries: &[Entry], rest: List) -> List {
        entries.iter().rev().fold(rest, |rest, &entry| {
            let weight = self.weight(rest).saturating_add(self.rules.yields[entry.symbol].0);
            List(self.lists.insert_full((entry, rest), weight).0 as u32)
        })
    }

    /// Makes one tree an element of a new root, if the stack allows. Also gives the weight that the stack gains.
    pub fn ascend(
        &mut self,
        roots: Roots,
        side: usize,
        (rule, index): Use,
        heeds_links: bool,
    ) -> Option<(Roots, Weight)> {
        let production = &self.rules.productions[rule];
        let claim = |pair: &[Entry]| Entry { link: pair[1].link.filter(|_| heeds_links), symbol: pair[0].symbol };
        let mut claimed = production.entries[..=index].windows(2).rev().map(claim).peekable();
        let mut next = roots;
        next.symbols[side] = production.symbol;
        while let Some((entry, rest)) =
            self.split(next.overhang).filter(|_| roots.behind == side && claimed.peek().is_some())
        {
            claimed.next_if_eq(&entry)?;
            next.overhang = rest;
        }
        let added: SmallVec<[Entry; 8]> = claimed.collect();
        if !added.is_empty() {
            next.behind = 1 - side;
        }
        let nearest = self.split(next.overhang).map(|(entry, _)| entry).or(added.first().copied());
        match nearest {
            Some(nearest) if !self.can_come_after(next.symbols[next.behind], nearest) => return None,
            Some(_) => {}
            None => next.behind = 0,
        }
        if !added.is_empty() {
            let kept =
                std::iter::successors(self.split(next.overhang), |&(_, rest)| self.split(rest)).map(|(entry, _)| entry);
            let whole: SmallVec<[Entry; 8]> = kept.chain(added.iter().copied()).collect();
            next.overhang = self.prepend(&whole, List::EMPTY);
        }
        Some((next, self.rules.weight(&added)))
    }

    /// Whether `symbol` can be pushed right on top of `below`. With no link, any will do.
    fn can_come_after(&mut self, symbol: SymbolId, below: Entry) -> bool {
        let rules = &self.rules;
        let symbols = self.after.entry(below).or_insert_with(|| {
            let nexts = rules.uses[below.symbol]
                .iter()
                .filter_map(|&(rule, index)| rules.productions[rule].entries.get(index + 1));
            let linked = nexts.filter(|next| below.link.is_none() || next.link == below.link);
            rules.descend(linked.map(|next| next.symbol).collect(), |entries| entries[0])
        });
        symbols.contains(symbol.index())
    }

    /// Whether what follows an element of a rule, there or further up, can begin like `wanted`.
    pub fn can_go_on_like(&mut self, (rule, index): Use, wanted: Entry) -> bool {
        let rules = &self.rules;
        if let Some(&next) = rules.productions[rule].entries.get(index + 1) {
            return rules.begin_alike(next, wanted);
        }
        let symbols = self.before.entry(wanted).or_insert_with(|| {
            let alike = rules.beginning_with(rules.corners(wanted.symbol).ones().map(SymbolId::new).collect());
            let places = alike
                .ones()
                .flat_map(|symbol| &rules.uses[symbol])
                .map(|&(rule, index)| (&rules.productions[rule].entries, index));
            let preceding = places.filter(|&(entries, index)| index > 0 && entries[index].link == wanted.link);
            rules.descend(preceding.map(|(entries, index)| entries[index - 1].symbol).collect(), |entries| {
                entries[entries.len() - 1]
            })
        });
        symbols.contains(rules.productions[rule].symbol.index())
    }

    /// The element that an item has just read.
    pub fn last_read(&self, item: Item) -> Use {
        (item.rule.unwrap_or(self.rules.productions.last_idx()), item.dot - 1)
    }

    /// The trees of two kernel items of one state, and the weight of their stack.
    pub fn begin(&mut self, items: [Item; 2], heeds_links: bool) -> Option<(Roots, Weight)> {
        let places = items.map(|item| self.last_read(item));
        let symbol = self.rules.productions[places[0].0].entries[places[0].1].symbol;
        let (roots, one) =
            self.ascend(Roots { symbols: [symbol; 2], overhang: List::EMPTY, behind: 0 }, 0, places[0], heeds_links)?;
        let (roots, other) = self.ascend(roots, 1, places[1], heeds_links)?;
        Some((roots, one.saturating_add(other).saturating_add(self.rules.yields[symbol].0)))
    }
}
