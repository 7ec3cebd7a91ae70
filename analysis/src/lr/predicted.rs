//! The part of a closure that is not its kernel. Hundreds of states may predict the same hundreds of keywords,
//! so the transitions on those are found once.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::backbone::{Backbone, Closure, ItemId};
use super::{StateId, TableError};
use crate::ir::SymbolId;

pub(super) struct Predicted {
    /// Where each first symbol leads if no kernel item reads it too, in ascending order.
    transitions: Vec<(SymbolId, StateId)>,
    /// What the items become after their first symbols. Each transition's lie between its bound and the next.
    advanced: Vec<ItemId>,
    bounds: Vec<u32>,
    /// The transitions whose targets no state has needed yet, in the order in which the items show their symbols.
    pending: Vec<u32>,
}

/// Makes a [`Predicted`] by a counting sort, and keeps its buffers from one to the next.
pub(super) struct Predictor<'a> {
    backbone: &'a Backbone,
    closure: Closure<'a>,
    present: FixedBitSet,
    /// The index of each symbol's transition.
    places: IndexVec<SymbolId, u32>,
}

impl<'a> Predictor<'a> {
    pub fn new(backbone: &'a Backbone) -> Predictor<'a> {
        let count = backbone.rules.len();
        let present = FixedBitSet::with_capacity(count);
        Predictor { backbone, closure: Closure::new(backbone), present, places: index_vec![0; count] }
    }

    pub fn predict(&mut self, kernel: &[ItemId]) -> Predicted {
        let Predictor { backbone, closure, present, places } = self;
        let items = &closure.of(kernel)[kernel.len()..];
        let steps = || items.iter().filter_map(|&item| Some((backbone.next[item]?, item + 1)));
        let mut pending: Vec<u32> = Vec::with_capacity(items.len());
        pending.extend(steps().map(|(symbol, _)| symbol.raw()).filter(|&symbol| !present.put(symbol as usize)));
        let mut transitions = Vec::with_capacity(pending.len());
        for symbol in present.ones().map(SymbolId::new) {
            places[symbol] = transitions.len() as u32;
            transitions.push((symbol, StateId::FIRST));
        }
        present.clear();
        pending.iter_mut().for_each(|entry| *entry = places.raw[*entry as usize]);

        // Each bound moves from the end of its items to their start.
        let mut bounds: Vec<u32> = vec![0; transitions.len() + 1];
        steps().for_each(|(symbol, _)| bounds[places[symbol] as usize] += 1);
        (0..transitions.len()).for_each(|place| bounds[place + 1] += bounds[place]);
        let mut advanced = vec![ItemId::START; items.len()];
        for (symbol, item) in steps().rev() {
            let bound = &mut bounds[places[symbol] as usize];
            *bound -= 1;
            advanced[*bound as usize] = item;
        }
        Predicted { transitions, advanced, bounds, pending }
    }
}

impl Predicted {
    pub fn bytes(&self) -> usize {
        size_of::<Predicted>()
            + size_of_val(&*self.transitions)
            + 2 * size_of_val(&*self.advanced)
            + size_of_val(&*self.bounds)
    }

    /// What the items that begin with a symbol become after it.
    pub fn after(&self, symbol: SymbolId) -> &[ItemId] {
        let Ok(place) = self.transitions.binary_search_by_key(&symbol, |&(other, _)| other) else { return &[] };
        &self.advanced[self.bounds[place] as usize..self.bounds[place + 1] as usize]
    }

    /// Finds the targets that a state needs and no earlier one did.
    pub fn find_targets(
        &mut self,
        is_needed: impl Fn(SymbolId) -> bool,
        mut state_of: impl FnMut(&[ItemId]) -> Result<StateId, TableError>,
    ) -> Result<(), TableError> {
        let mut left = Vec::new();
        for place in self.pending.iter().map(|&place| place as usize) {
            if is_needed(self.transitions[place].0) {
                let kernel = &mut self.advanced[self.bounds[place] as usize..self.bounds[place + 1] as usize];
                kernel.sort_unstable();
                self.transitions[place].1 = state_of(kernel)?;
            } else {
                left.push(place as u32);
            }
        }
        self.pending = left;
        Ok(())
    }

    /// All the transitions of a state, given those of its kernel in ascending order.
    pub fn transitions_with(&self, own: &[(SymbolId, StateId)]) -> Box<[(SymbolId, StateId)]> {
        let mut rest = self.transitions.as_slice();
        let mut all =
            Vec::with_capacity(rest.len() + own.iter().filter(|&&(symbol, _)| self.after(symbol).is_empty()).count());
        for &(symbol, target) in own {
            let (before, after) = rest.split_at(rest.partition_point(|&(other, _)| other < symbol));
            all.extend_from_slice(before);
            all.push((symbol, target));
            rest = &after[usize::from(after.first().is_some_and(|&(other, _)| other == symbol))..];
        }
        all.extend_from_slice(rest);
        all.into()
    }
}
