//! Joint graphs, after Costagliola, "(Pictorial) LR Parsing from an Arbitrary Starting Point", Definition 2.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::core::CoreGrammar;
use crate::ir::SymbolId;
use crate::lr::{Item, StateId, Table};
use crate::{Budget, Stop};

/// For each symbol, the pairs of a forward and a reverse state that have just read the same occurrence of it.
#[derive(Debug)]
pub struct JointGraphs {
    pairs: IndexVec<SymbolId, Vec<(StateId, StateId)>>,
}

impl JointGraphs {
    pub fn new(grammar: &CoreGrammar, forward: &Table, reverse: &Table, budget: &Budget) -> Result<JointGraphs, Stop> {
        // Keyed by the forward item that has just read the same element.
        let mut reverse_states: FxHashMap<Item, Vec<StateId>> = FxHashMap::default();
        for state in reverse.states().skip(1) {
            for Item { rule, dot } in reverse.kernel(state) {
                let length = rule.map_or(1, |rule| grammar.rules[rule].elements.len());
                reverse_states.entry(Item { rule, dot: length + 1 - dot }).or_default().push(state);
            }
        }
        let mut pairs = index_vec![Vec::new(); grammar.symbols.len()];
        let mut partners = FixedBitSet::with_capacity(reverse.state_count());
        let mut count = 0;
        for state in forward.states() {
            let Some(symbol) = forward.accessing_symbol(state) else { continue };
            partners.clear();
            let found = forward.kernel(state).filter_map(|item| reverse_states.get(&item));
            partners.extend(found.flatten().map(|partner| partner.index()));
            count += partners.count_ones(..);
            budget.poll_items(count)?;
            pairs[symbol].extend(partners.ones().map(|partner| (state, StateId::new(partner))));
        }
        Ok(JointGraphs { pairs })
    }

    /// Gives the pairs of states in ascending order. A symbol that the start symbol cannot reach has none.
    pub fn pairs(&self, symbol: SymbolId) -> &[(StateId, StateId)] {
        &self.pairs[symbol]
    }
}
