//! Joint graphs, after Costagliola, "(Pictorial) LR Parsing from an Arbitrary Starting Point", Definition 2.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::core::CoreGrammar;
use crate::ir::SymbolId;
use crate::lr::{Item, StateId, Table};
use crate::{Budget, Stop};

#[derive(Debug)]
pub struct JointGraphs(IndexVec<SymbolId, JointGraph>);

/// The pairs of a forward and a reverse state that have just read the same occurrence of one symbol.
#[derive(Clone, Debug, Default)]
pub struct JointGraph {
    /// The forward states, and the reverse states, in ascending order.
    pub states: [Vec<StateId>; 2],
    /// For each of those, the places of its partners among the states of the other side.
    pub partners: [Vec<FixedBitSet>; 2],
}

impl JointGraphs {
    pub fn new(grammar: &CoreGrammar, forward: &Table, reverse: &Table, budget: &Budget) -> Result<JointGraphs, Stop> {
        let mut graphs = index_vec![JointGraph::default(); grammar.symbols.len()];
        for (side, table) in [forward, reverse].into_iter().enumerate() {
            for (state, symbol) in table.states().filter_map(|state| Some((state, table.accessing_symbol(state)?))) {
                graphs[symbol].states[side].push(state);
            }
        }
        for JointGraph { states, partners } in &mut graphs {
            budget.make_room(states[0].len() * states[1].len() / 4)?;
            *partners = [0, 1].map(|side| vec![FixedBitSet::with_capacity(states[1 - side].len()); states[side].len()]);
            // The reverse states are keyed by the forward item that has just read the same element.
            let mut holders: FxHashMap<Item, FixedBitSet> = FxHashMap::default();
            for (place, &state) in states[1].iter().enumerate() {
                for Item { rule, dot } in reverse.kernel(state) {
                    let length = rule.map_or(1, |rule| grammar.rules[rule].elements.len());
                    holders.entry(Item { rule, dot: length + 1 - dot }).or_default().grow_and_insert(place);
                }
            }
            let [of_forward, of_reverse] = partners;
            for (place, (&state, partners)) in states[0].iter().zip(of_forward).enumerate() {
                budget.poll()?;
                forward
                    .kernel(state)
                    .filter_map(|item| holders.get(&item))
                    .for_each(|holders| partners.union_with(holders));
                partners.ones().for_each(|partner| of_reverse[partner].insert(place));
            }
        }
        Ok(JointGraphs(graphs))
    }

    /// Gives the pairs of states in ascending order. A symbol that the start symbol cannot reach has none.
    pub fn pairs(&self, symbol: SymbolId) -> Vec<(StateId, StateId)> {
        let JointGraph { states, partners } = &self.0[symbol];
        let rows = states[0].iter().zip(&partners[0]);
        rows.flat_map(|(&state, partners)| partners.ones().map(move |partner| (state, states[1][partner]))).collect()
    }

    pub fn pair_count(&self, symbol: SymbolId) -> usize {
        self.0[symbol].partners[0].iter().map(|partners| partners.count_ones(..)).sum()
    }

    /// The symbols that have any pair.
    pub fn symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.0.indices().filter(|&symbol| self.pair_count(symbol) > 0)
    }

    pub fn of(&self, symbol: SymbolId) -> &JointGraph {
        &self.0[symbol]
    }
}
