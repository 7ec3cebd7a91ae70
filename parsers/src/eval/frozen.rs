//! Attributes in a form that the forest can store and compare.
//!
//! The frozen form is canonical: two groups freeze to the same cells exactly when they have the same
//! values and the same sharing. It begins with one cell for each attribute.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::grammar::AttributeId;

use super::features::NO_CELL;
use super::{Cell, CellId, Evaluator, Value};

impl Evaluator<'_> {
    /// Writes `count` neighbouring cells, and all that they reach, into the empty `frozen`.
    pub fn freeze(&mut self, first: CellId, count: usize, frozen: &mut Vec<Cell>) {
        let mut places: FxHashMap<CellId, CellId> = FxHashMap::default();
        let mut pending: SmallVec<[(CellId, usize); 8]> = (first..first + count as CellId).zip(0..count).collect();
        frozen.resize(count, Cell::Unset);
        while let Some((cell, place)) = pending.pop() {
            let cell = self.resolve(cell);
            if let Cell::Atom(value) = self.cells[cell as usize] {
                frozen[place] = Cell::Atom(self.settle(value));
                continue;
            }
            let earlier = *places.entry(cell).or_insert(place as CellId);
            if earlier != place as CellId {
                frozen[place] = Cell::Forward(earlier);
                continue;
            }
            let mut features: SmallVec<[(AttributeId, CellId); 4]> = self.features(cell).collect();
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

    /// Copies frozen cells in, so that equations cannot change the original. Returns where they begin.
    #[inline]
    pub(super) fn thaw(&mut self, frozen: &[Cell]) -> CellId {
        let offset = self.cells.len() as CellId;
        self.cells.extend(frozen.iter().map(|&cell| match cell {
            Cell::Unset | Cell::Atom(_) => cell,
            Cell::Forward(target) => Cell::Forward(target + offset),
            Cell::Structure(first) => Cell::Structure(first + offset),
            Cell::Feature { name, value, next } => {
                Cell::Feature { name, value: value + offset, next: next.saturating_add(offset) }
            }
        }));
        offset
    }

    /// The value in the form in which equal values are equal bits, numbers aside.
    #[inline]
    pub fn settle(&mut self, value: Value) -> Value {
        match value {
            Value::Text(text) => Value::Text(self.texts.settle(text, &mut self.meter)),
            Value::Props(object) => {
                let props = self.scene.picture.object(object).props();
                self.intern_json(props.map(|(key, value)| (key, value.clone())).collect())
            }
            _ => value,
        }
    }
}
