//! Attributes in a form that can be stored and compared.
//!
//! The frozen form is canonical: two groups freeze to the same cells exactly when they have the same values and the same
//! sharing. It begins with one cell for each attribute.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{Cell, Feature, FeatureGraph, NO_CELL};
use crate::values::{CellId, Store};

/// A cell of the graph that is still to be written to its place among the frozen ones.
struct PendingCell {
    cell: CellId,
    place: usize,
}

impl FeatureGraph<'_> {
    /// Replaces `frozen` with the cells `roots`, and all that they reach.
    pub(super) fn freeze(&mut self, store: &mut Store, roots: impl Iterator<Item = CellId>, frozen: &mut Vec<Cell>) {
        let mut pending: SmallVec<[PendingCell; 8]> = SmallVec::new();
        frozen.clear();
        for cell in roots {
            // Most attributes hold plain values, whose sharing cannot be noticed.
            if let Cell::Atom(value) = self.cells[cell as usize] {
                frozen.push(Cell::Atom(store.settle(value)));
            } else {
                pending.push(PendingCell { cell, place: frozen.len() });
                frozen.push(Cell::Unset);
            }
        }
        let mut first_places: FxHashMap<CellId, usize> = FxHashMap::default();
        while let Some(PendingCell { cell, place }) = pending.pop() {
            let cell = self.resolve(cell);
            if let Cell::Atom(value) = self.cells[cell as usize] {
                frozen[place] = Cell::Atom(store.settle(value));
                continue;
            }
            let is_last_and_only =
                pending.is_empty() && first_places.is_empty() && self.cells[cell as usize] == Cell::Unset;
            if is_last_and_only {
                break;
            }
            let first_place = *first_places.entry(cell).or_insert(place);
            if first_place != place {
                frozen[place] = Cell::Forward(first_place as CellId);
                continue;
            }
            let mut features: SmallVec<[Feature; 4]> = self.features(cell).collect();
            features.sort_unstable();
            let mut next = NO_CELL;
            for feature in features {
                let value_place = frozen.len();
                pending.push(PendingCell { cell: feature.cell, place: value_place });
                frozen.push(Cell::Unset);
                frozen.push(Cell::Feature { name: feature.name, value: value_place as CellId, next });
                next = value_place as CellId + 1;
                frozen[place] = Cell::Structure(next);
            }
        }
    }

    /// Copies frozen cells into the graph, so that equations cannot change the original.
    #[inline]
    pub(super) fn thaw(&mut self, frozen: &[Cell]) {
        let offset = self.cells.len() as CellId;
        self.cells.extend(frozen.iter().map(|&cell| match cell {
            Cell::Unset | Cell::Atom(_) => cell,
            Cell::Forward(target) => Cell::Forward(target + offset),
            Cell::Structure(first) => Cell::Structure(first + offset),
            // The end of a list of features is the greatest id, and stays so.
            Cell::Feature { name, value, next } => {
                Cell::Feature { name, value: value + offset, next: next.saturating_add(offset) }
            }
        }));
    }
}
