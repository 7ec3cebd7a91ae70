//! Canonical LR(1) states, after Knuth, "On the Translation of Languages from Left to Right".
//!
//! A state is an LR(0) state, its core, with a set of lookaheads for each kernel item. How lookaheads
//! flow through a core is worked out once, and shared by all the states that have that core.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::automaton::{State, States, kernel_rules};
use super::backbone::{Backbone, Closure, ItemId};
use super::limits::Meter;
use super::lookaheads::{Lookaheads, SetId};
use super::{StateId, TableError, digraph};
use crate::core::CoreGrammar;
use crate::ir::SymbolId;

type Key = (StateId, SmallVec<[SetId; 4]>);

/// How lookaheads flow through a core. Its slots are its kernel items, then the nonterminals that it predicts.
struct Flow {
    /// For each predicted nonterminal, the lookaheads that it always has, and the kernel items whose own it gets too.
    predicted: Vec<(SetId, Vec<usize>)>,
    /// Each transition, with the slot that gives each kernel item of its target its lookaheads.
    transitions: Vec<(SymbolId, StateId, SmallVec<[u32; 4]>)>,
}

pub(super) struct Splitter<'a, 'b> {
    pub grammar: &'a CoreGrammar,
    pub backbone: &'a Backbone,
    pub lookaheads: &'a mut Lookaheads,
    pub meter: &'a mut Meter<'b>,
}

impl Splitter<'_, '_> {
    /// The LR(1) states of an LR(0) automaton, numbered in the same way.
    pub fn split(&mut self, cores: &States) -> Result<States, TableError> {
        let mut states = States::new();
        match self.explore(cores, &mut states) {
            Ok(()) => Ok(states),
            Err(error) => Err(error.blaming(kernel_rules(&states, self.backbone))),
        }
    }

    fn explore(&mut self, cores: &States, states: &mut States) -> Result<(), TableError> {
        let mut closure = Closure::new(self.backbone);
        let flows = cores.iter().map(|core| self.flow(core, closure.of(&core.kernel)));
        let flows: IndexVec<StateId, Flow> = flows.collect::<Result<_, _>>()?;

        let mut set = self.lookaheads.empty_set();
        set.insert(self.lookaheads.end());
        let mut keys: IndexSet<Key, FxBuildHasher> = IndexSet::default();
        keys.insert((StateId::FIRST, smallvec![self.lookaheads.intern(&set, self.meter)?]));
        while let Some((core, mut slots)) = keys.get_index(states.len()).cloned() {
            let (flow, core) = (&flows[core], &cores[core]);
            let mut state = State::new(Arc::clone(&core.kernel), core.shifts);
            let items = core.kernel.iter().zip(&slots);
            state.reductions =
                items.filter_map(|(&item, &set)| Some((self.backbone.completed_rule(item)?, set))).collect();
            for (own, inherited) in &flow.predicted {
                set.clone_from(self.lookaheads.set(*own));
                for &slot in inherited {
                    set.union_with(self.lookaheads.set(slots[slot]));
                }
                slots.push(self.lookaheads.intern(&set, self.meter)?);
            }
            let known = keys.len();
            let transitions = flow.transitions.iter().map(|(symbol, target, sources)| {
                let key = (*target, sources.iter().map(|&slot| slots[slot as usize]).collect());
                (*symbol, StateId::new(keys.insert_full(key).0))
            });
            state.transitions = transitions.collect();
            state.transitions.sort_by_key(|&(symbol, _)| symbol);
            let key_bytes: usize =
                keys[known..].iter().map(|(_, sets)| size_of::<Key>() + size_of_val(&sets[..])).sum();
            let bytes = size_of::<State>() + size_of_val(&*state.transitions) + key_bytes;
            states.push(state);
            self.meter.charge(bytes)?;
            self.meter.check_states(keys.len())?;
        }
        Ok(())
    }

    fn flow(&mut self, core: &State, items: &[ItemId]) -> Result<Flow, TableError> {
        let (backbone, kernel_size) = (self.backbone, core.kernel.len());
        let symbols = items.iter().filter_map(|&item| backbone.next[item]);
        let predicted: IndexSet<SymbolId, FxBuildHasher> =
            symbols.filter(|&next| backbone.is_nonterminal(next)).collect();
        self.meter.charge((items.len() + predicted.len()) * size_of::<Key>())?;

        let mut own = vec![self.lookaheads.empty_set(); predicted.len()];
        let mut inherited = vec![FixedBitSet::with_capacity(kernel_size); predicted.len()];
        let mut ends: Vec<Vec<u32>> = vec![Vec::new(); predicted.len()];
        let mut targets: IndexMap<SymbolId, Vec<(ItemId, u32)>, FxBuildHasher> = IndexMap::default();
        for (index, &item) in items.iter().enumerate() {
            let Some(next) = backbone.next[item] else { continue };
            let predicted_rule = backbone.items[item].rule.filter(|_| index >= kernel_size);
            let parent = predicted_rule.and_then(|rule| predicted.get_index_of(&self.grammar.rules[rule].symbol));
            targets.entry(next).or_default().push((item, parent.map_or(index, |parent| kernel_size + parent) as u32));
            let Some(child) = predicted.get_index_of(&next) else { continue };
            match (backbone.completed_rule(item + 1), parent) {
                (None, _) => self.lookaheads.add_following(item + 1, &mut own[child]),
                (Some(_), Some(parent)) => ends[child].push(parent as u32),
                (Some(_), None) => inherited[child].insert(index),
            }
        }
        digraph::close(&mut own, &ends, self.meter)?;
        digraph::close(&mut inherited, &ends, self.meter)?;

        let predicted = own.iter().zip(&inherited).map(|(own, inherited)| {
            self.lookaheads.intern(own, self.meter).map(|own| (own, inherited.ones().collect()))
        });
        let transitions = targets.into_iter().filter_map(|(symbol, mut sources)| {
            sources.sort_unstable();
            Some((symbol, core.goto(symbol)?, sources.into_iter().map(|(_, slot)| slot).collect()))
        });
        Ok(Flow { predicted: predicted.collect::<Result<_, _>>()?, transitions: transitions.collect() })
    }
}
