//! Numbers the lookaheads that can occur, and keeps one copy of each set of them.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::backbone::{Backbone, ItemId};
use super::limits::Meter;
use super::{Lookahead, TableError, digraph};
use crate::ir::{Link, SymbolId};

define_index_type! { pub(super) struct SetId = u32; }

impl SetId {
    pub const EMPTY: SetId = SetId::from_raw_unchecked(0);
}

#[derive(Debug)]
pub(super) struct Lookaheads {
    /// The lookaheads are in ascending order. A lookahead's place here is its bit in a set.
    pub all: IndexSet<Lookahead, FxBuildHasher>,
    sets: IndexSet<FixedBitSet, FxBuildHasher>,
    /// For each item with its dot before a link, and the start item: the lookaheads on which it goes on.
    onward: IndexVec<ItemId, Option<SetId>>,
}

impl Lookaheads {
    pub fn new(backbone: &Backbone, meter: &mut Meter) -> Result<Lookaheads, TableError> {
        let first = first_terminals(backbone, meter)?;
        let step_of = |item: ItemId| {
            let link = backbone.links[item];
            backbone.next[item].filter(|_| link.is_some() || item == ItemId::START).map(|symbol| (link, symbol))
        };
        let terminals_of = |symbol: SymbolId| {
            first[symbol.index()].ones().chain((!backbone.is_nonterminal(symbol)).then_some(symbol.index()))
        };
        // Far fewer steps are distinct than there are items, so they are sorted only once the repeats are gone.
        let distinct_steps: FxHashSet<(Option<Link>, SymbolId)> =
            backbone.items.indices().filter_map(step_of).collect();
        let mut steps: Vec<(Option<Link>, SymbolId)> = distinct_steps.into_iter().collect();
        steps.sort_unstable();

        let mut all: IndexSet<Lookahead, FxBuildHasher> = IndexSet::default();
        let mut terminals_by_link: Vec<Vec<usize>> = Vec::new();
        let by_link = || steps.chunk_by(|one, other| one.0 == other.0);
        for steps in by_link() {
            let mut terminals = FixedBitSet::with_capacity(backbone.rules.len());
            for &(_, symbol) in steps {
                terminals.union_with(&first[symbol.index()]);
                terminals.set(symbol.index(), !backbone.is_nonterminal(symbol));
            }
            meter.charge(terminals.count_ones(..) * 4 * size_of::<Lookahead>())?;
            let lookahead =
                |terminal| steps[0].0.map_or(Lookahead::Start(terminal), |link| Lookahead::Next(link, terminal));
            all.extend(terminals.ones().map(SymbolId::new).map(lookahead));
            terminals_by_link.push(terminals.ones().collect());
        }
        all.insert(Lookahead::End);

        let mut lookaheads = Lookaheads { all, sets: IndexSet::default(), onward: IndexVec::new() };
        lookaheads.sets.insert(lookaheads.empty_set());
        let mut set_of_step = FxHashMap::default();
        let (mut bit_of, mut bits) = (vec![0; backbone.rules.len()], 0..);
        for (steps, terminals) in by_link().zip(terminals_by_link) {
            terminals.into_iter().zip(&mut bits).for_each(|(terminal, bit)| bit_of[terminal] = bit);
            for &step in steps {
                let mut set = lookaheads.empty_set();
                terminals_of(step.1).for_each(|terminal| set.insert(bit_of[terminal]));
                set_of_step.insert(step, lookaheads.intern(&set, meter)?);
            }
        }
        lookaheads.onward = backbone.items.indices().map(|item| step_of(item).map(|step| set_of_step[&step])).collect();
        Ok(lookaheads)
    }

    pub fn width(&self) -> usize {
        self.all.len()
    }

    /// The bit of [`Lookahead::End`], which sorts last.
    pub fn end(&self) -> usize {
        self.all.len() - 1
    }

    pub fn empty_set(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.width())
    }

    pub fn set(&self, id: SetId) -> &FixedBitSet {
        &self.sets[id.index()]
    }

    pub fn intern(&mut self, set: &FixedBitSet, meter: &mut Meter) -> Result<SetId, TableError> {
        if let Some(index) = self.sets.get_index_of(set) {
            return Ok(SetId::new(index));
        }
        meter.charge_sets(1, set.len())?;
        Ok(SetId::new(self.sets.insert_full(set.clone()).0))
    }

    /// The lookaheads on which a kernel item shifts, itself or through the items that it predicts.
    pub fn onward(&self, item: ItemId) -> Option<&FixedBitSet> {
        self.onward[item].map(|id| self.set(id))
    }

    /// The lookaheads on which a whole kernel shifts.
    pub fn shifts(&mut self, kernel: &[ItemId], meter: &mut Meter) -> Result<SetId, TableError> {
        let mut parts = kernel.iter().filter_map(|&item| self.onward[item]);
        let Some(first) = parts.next() else { return Ok(SetId::EMPTY) };
        if parts.clone().all(|part| part == first) {
            return Ok(first);
        }
        let mut all = self.set(first).clone();
        parts.for_each(|part| all.union_with(self.set(part)));
        self.intern(&all, meter)
    }

    pub fn onward_id(&self, item: ItemId) -> Option<SetId> {
        self.onward[item]
    }

    /// Adds what an item itself puts after the symbol before its dot. No rule is empty, so that is all,
    /// unless the item is complete.
    pub fn add_following(&self, item: ItemId, set: &mut FixedBitSet) {
        match self.onward(item) {
            Some(onward) => set.union_with(onward),
            None if item == ItemId::ACCEPT => set.insert(self.end()),
            None => {}
        }
    }

    /// The links in each set, in ascending order.
    pub fn links_of_sets(&self) -> IndexVec<SetId, Vec<Link>> {
        let mut runs: Vec<(Link, Range<usize>)> = Vec::new();
        for (bit, link) in self.all.iter().enumerate().filter_map(|(bit, lookahead)| Some((bit, lookahead.link()?))) {
            match runs.last_mut() {
                Some((last, bits)) if *last == link => bits.end += 1,
                _ => runs.push((link, bit..bit + 1)),
            }
        }
        let links_of = |set: &FixedBitSet| {
            runs.iter().filter(|(_, bits)| set.contains_any_in_range(bits.clone())).map(|&(link, _)| link).collect()
        };
        self.sets.iter().map(links_of).collect()
    }
}

/// The terminals that each nonterminal can begin with.
fn first_terminals(backbone: &Backbone, meter: &mut Meter) -> Result<Vec<FixedBitSet>, TableError> {
    let count = backbone.rules.len();
    meter.charge_sets(backbone.rules.iter().filter(|rules| !rules.is_empty()).count(), count)?;
    let mut first = vec![FixedBitSet::new(); count];
    let mut edges: Vec<Vec<u32>> = vec![Vec::new(); count];
    for (symbol, rules) in backbone.rules.iter().enumerate() {
        for corner in rules.iter().filter_map(|&item| backbone.next[item]) {
            if backbone.is_nonterminal(corner) {
                edges[symbol].push(corner.raw());
            } else {
                first[symbol].grow_and_insert(corner.index());
            }
        }
    }
    digraph::close(&mut first, &edges, meter)?;
    Ok(first)
}
