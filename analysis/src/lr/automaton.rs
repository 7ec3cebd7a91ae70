//! States, and the LR(0) automaton that every method starts from.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::backbone::{Backbone, ItemId};
use super::limits::Meter;
use super::lookaheads::{Lookaheads, SetId};
use super::predicted::{Predicted, Predictor};
use super::{StateId, TableError};
use crate::core::CoreRuleId;
use crate::ir::{Link, RuleId, SymbolId};

pub(super) type States = IndexVec<StateId, State>;

#[derive(Debug)]
pub(super) struct State {
    /// The kernel items are in ascending order.
    pub kernel: Arc<[ItemId]>,
    /// The transitions are in ascending order of symbol.
    pub transitions: Box<[(SymbolId, StateId)]>,
    pub shifts: SetId,
    /// The kernel items that precedence keeps from shifting.
    pub barred: Box<[ItemId]>,
    /// The reductions are in ascending order of rule.
    pub reductions: SmallVec<[(CoreRuleId, SetId); 1]>,
    pub position: SmallVec<[Link; 2]>,
}

impl State {
    pub fn new(kernel: Arc<[ItemId]>, shifts: SetId) -> State {
        State {
            kernel,
            transitions: Box::default(),
            shifts,
            barred: Box::default(),
            reductions: SmallVec::new(),
            position: SmallVec::new(),
        }
    }

    pub fn goto(&self, symbol: SymbolId) -> Option<StateId> {
        let index = self.transitions.binary_search_by_key(&symbol, |&(symbol, _)| symbol).ok()?;
        Some(self.transitions[index].1)
    }

    /// Only the first state's kernel has nothing before the dot.
    pub fn accessing_symbol(&self, backbone: &Backbone) -> Option<SymbolId> {
        self.kernel[0].index().checked_sub(1).and_then(|before| backbone.next[before])
    }
}

/// The rule of every kernel item of every state.
pub(super) fn kernel_rules(states: &States, backbone: &Backbone) -> impl Iterator<Item = RuleId> {
    let rules = states.iter().flat_map(|state| state.kernel.iter()).filter_map(|&item| backbone.items[item].rule);
    rules.map(|rule| backbone.origins[rule])
}

/// Builds the LR(0) states, without their reductions. They are numbered breadth first, with each
/// state's symbols in the order in which its items show them, as textbooks and the papers do.
pub(super) fn build(backbone: &Backbone, lookaheads: &mut Lookaheads, meter: &mut Meter) -> Result<States, TableError> {
    let by_only_item = index_vec![None; backbone.items.len()];
    let mut builder =
        Builder { lookaheads, meter, states: States::new(), by_only_item, by_kernel: FxHashMap::default() };
    match builder.explore(backbone) {
        Ok(()) => Ok(builder.states),
        Err(error) => Err(error.blaming(kernel_rules(&builder.states, backbone))),
    }
}

struct Builder<'a, 'b> {
    lookaheads: &'a mut Lookaheads,
    meter: &'a mut Meter<'b>,
    states: States,
    /// Most transitions of a large grammar lead to a kernel of one item, which needs no hashing.
    by_only_item: IndexVec<ItemId, Option<StateId>>,
    by_kernel: FxHashMap<Arc<[ItemId]>, StateId>,
}

impl Builder<'_, '_> {
    fn explore(&mut self, backbone: &Backbone) -> Result<(), TableError> {
        let mut predictor = Predictor::new(backbone);
        let mut kernels: IndexVec<SymbolId, Vec<ItemId>> = index_vec![Vec::new(); backbone.rules.len()];
        let mut symbols: Vec<SymbolId> = Vec::new();
        let mut own: Vec<(SymbolId, StateId)> = Vec::new();
        let mut by_nonterminals: FxHashMap<SmallVec<[SymbolId; 4]>, Predicted> = FxHashMap::default();
        let mut state = self.state_of(&[ItemId::START])?;
        while state < self.states.next_idx() {
            let kernel = &self.states[state].kernel;
            for &item in kernel.iter() {
                let Some(symbol) = backbone.next[item] else { continue };
                if kernels[symbol].is_empty() {
                    symbols.push(symbol);
                }
                kernels[symbol].push(item + 1);
            }
            // About half of all states only reduce, and have no transitions to find.
            if symbols.is_empty() {
                state += 1;
                continue;
            }
            let nonterminals = symbols.iter().copied().filter(|&symbol| backbone.is_nonterminal(symbol));
            let predicted = match by_nonterminals.entry(nonterminals.collect()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(entry) => {
                    let predicted = predictor.predict(kernel);
                    self.meter.charge(predicted.bytes())?;
                    entry.insert(predicted)
                }
            };
            for &symbol in &symbols {
                kernels[symbol].extend_from_slice(predicted.after(symbol));
                kernels[symbol].sort_unstable();
                own.push((symbol, self.state_of(&kernels[symbol])?));
            }
            predicted.find_targets(|symbol| kernels[symbol].is_empty(), |kernel| self.state_of(kernel))?;
            symbols.drain(..).for_each(|symbol| kernels[symbol].clear());
            own.sort_unstable();
            let transitions = predicted.transitions_with(&own);
            own.clear();
            self.meter.charge(size_of_val(&*transitions))?;
            self.states[state].transitions = transitions;
            state += 1;
        }
        Ok(())
    }

    #[inline]
    fn state_of(&mut self, kernel: &[ItemId]) -> Result<StateId, TableError> {
        let known = match kernel {
            &[item] => self.by_only_item[item],
            _ => self.by_kernel.get(kernel).copied(),
        };
        known.map_or_else(|| self.add_state(kernel), Ok)
    }

    fn add_state(&mut self, kernel: &[ItemId]) -> Result<StateId, TableError> {
        self.meter.check_states(self.states.len() + 1)?;
        self.meter.charge(size_of::<State>() + size_of_val(kernel))?;
        let shifts = self.lookaheads.shifts(kernel, self.meter)?;
        let state = self.states.push(State::new(kernel.into(), shifts));
        match kernel {
            &[item] => self.by_only_item[item] = Some(state),
            _ => _ = self.by_kernel.insert(Arc::clone(&self.states[state].kernel), state),
        }
        Ok(state)
    }
}
