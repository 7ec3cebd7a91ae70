//! Attributes in a form that the forest can store and compare.
//!
//! The frozen form is canonical: two groups freeze to the same cells exactly when they have the same values and the
//! same sharing. It begins with one cell for each attribute.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::ir::AttributeId;

use super::graph::{FeatureGraph, NO_CELL};
use crate::values::{Cell, CellId, Store};

/// Replaces `frozen` with the cells `roots`, and all that they reach.
pub(super) fn freeze(
    graph: &mut FeatureGraph,
    store: &mut Store,
    roots: impl Iterator<Item = CellId>,
    frozen: &mut Vec<Cell>,
) {
    let mut places: FxHashMap<CellId, CellId> = FxHashMap::default();
    let mut pending: SmallVec<[(CellId, usize); 8]> = roots.zip(0..).collect();
    frozen.clear();
    frozen.resize(pending.len(), Cell::Unset);
    while let Some((cell, place)) = pending.pop() {
        let cell = graph.resolve(cell);
        if let Cell::Atom(value) = graph.cells[cell as usize] {
            frozen[place] = Cell::Atom(store.settle(value));
            continue;
        }
        let earlier = *places.entry(cell).or_insert(place as CellId);
        if earlier != place as CellId {
            frozen[place] = Cell::Forward(earlier);
            continue;
        }
        let mut features: SmallVec<[(AttributeId, CellId); 4]> = graph.features(cell).collect();
        features.sort_unstable();
        let mut next = NO_CELL;
        for (name, value) in features {
            pending.push((value, frozen.len()));
            frozen.extend([Cell::Unset, Cell::Feature { name, value: frozen.len() as CellId, next }]);
            next = frozen.len() as CellId - 1;
            frozen[place] = Cell::Structure(next);
        }
    }
}

/// Copies frozen cells into the graph, so that equations cannot change the original. Returns where they begin.
#[inline]
pub(super) fn thaw(graph: &mut FeatureGraph, frozen: &[Cell]) -> CellId {
    let offset = graph.cells.len() as CellId;
    if offset == 0 {
        graph.cells.extend_from_slice(frozen);
        return offset;
    }
    graph.cells.extend(frozen.iter().map(|&cell| match cell {
        Cell::Unset | Cell::Atom(_) => cell,
        Cell::Forward(target) => Cell::Forward(target + offset),
        Cell::Structure(first) => Cell::Structure(first + offset),
        Cell::Feature { name, value, next } => {
            Cell::Feature { name, value: value + offset, next: next.saturating_add(offset) }
        }
    }));
    offset
}
