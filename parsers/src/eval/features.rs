//! Feature structures and their unification, as in PATR.
//!
//! A structure is a graph of cells that may share parts or contain itself. An object unifies like a
//! structure of its fields that cannot be changed, so equations through objects hold in any order too.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};
use vgram_analysis::grammar::{AttributeId, Equation, ExprKind, Path};

use super::{Evaluator, Value};

pub(crate) type CellId = u32;

/// Ends a list of features.
pub(super) const NO_CELL: CellId = CellId::MAX;

/// The feature under which a stored group keeps its cover and box. No path can name it.
pub(super) const FOOTPRINT: AttributeId = AttributeId::from_raw_unchecked(u32::MAX);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cell {
    Unset,
    /// Unified with another cell, which now stands for both.
    Forward(CellId),
    Atom(Value),
    /// The first of its features.
    Structure(CellId),
    Feature {
        name: AttributeId,
        value: CellId,
        next: CellId,
    },
}

impl Evaluator<'_> {
    /// Makes an equation hold, unless its sides clash.
    pub fn solve(&mut self, equation: &Equation) -> bool {
        let right = match &equation.right.kind {
            ExprKind::Path(path) => self.cell_at(path),
            _ => {
                let value = self.value(&equation.right);
                Some(self.cell_for(value))
            }
        };
        match (self.cell_at(&equation.left), right) {
            (Some(left), Some(right)) => self.unify(left, right),
            _ => false,
        }
    }

    /// The cell that stands for this one.
    #[inline]
    pub fn resolve(&mut self, start: CellId) -> CellId {
        let mut cell = start;
        while let Cell::Forward(next) = self.cells[cell as usize] {
            cell = next;
        }
        if cell != start {
            self.cells[start as usize] = Cell::Forward(cell);
        }
        cell
    }

    pub(super) fn features(&self, structure: CellId) -> impl Iterator<Item = (AttributeId, CellId)> + '_ {
        let mut cursor = match self.cells[structure as usize] {
            Cell::Structure(first) => first,
            _ => NO_CELL,
        };
        std::iter::from_fn(move || {
            let &Cell::Feature { name, value, next } = self.cells.get(cursor as usize)? else { return None };
            cursor = next;
            Some((name, value))
        })
    }

    pub(super) fn feature(&self, structure: CellId, wanted: AttributeId) -> Option<CellId> {
        self.features(structure).find(|(name, _)| *name == wanted).map(|(_, value)| value)
    }

    /// Whether anything in a structure has a value. Merely naming a path inside one does not set it.
    pub(super) fn has_content(&mut self, structure: CellId) -> bool {
        if self.features(structure).any(|(_, value)| matches!(self.cells[value as usize], Cell::Atom(_))) {
            return true;
        }
        let mut seen: FxHashSet<CellId> = FxHashSet::default();
        let mut pending: Vec<CellId> = vec![structure];
        while let Some(cell) = pending.pop() {
            let cell = self.resolve(cell);
            match self.cells[cell as usize] {
                Cell::Atom(_) => return true,
                Cell::Structure(_) if seen.insert(cell) => pending.extend(self.features(cell).map(|(_, value)| value)),
                _ => {}
            }
        }
        false
    }

    fn push(&mut self, cell: Cell) -> CellId {
        self.cells.push(cell);
        self.cells.len() as CellId - 1
    }

    fn add_feature(&mut self, structure: CellId, name: AttributeId, value: CellId) {
        let next = match self.cells[structure as usize] {
            Cell::Structure(first) => first,
            _ => NO_CELL,
        };
        self.cells[structure as usize] = Cell::Structure(self.push(Cell::Feature { name, value, next }));
    }

    fn cell_for(&mut self, value: Value) -> CellId {
        match value {
            Value::Unset => self.push(Cell::Unset),
            Value::Structure(cell) => cell,
            Value::Group(index) => {
                let group = self.groups[index as usize];
                let footprint = self.footprints.insert_full(group.cover, group.extent).0;
                let footprint = self.push(Cell::Atom(Value::Footprint(footprint as u32)));
                let structure = self.push(Cell::Unset);
                for (cell, &name) in (group.first_cell..).zip(group.attributes) {
                    self.add_feature(structure, name, cell);
                }
                self.add_feature(structure, FOOTPRINT, footprint);
                structure
            }
            atom => self.push(Cell::Atom(atom)),
        }
    }

    /// The cell that a path names, made if need be. None if the path runs through a plain value.
    fn cell_at(&mut self, path: &Path) -> Option<CellId> {
        let base = self.base(path.base, 0);
        let Some((&first, rest)) = path.names.split_first() else { return Some(self.cell_for(base)) };
        let mut cell = match self.attribute_cell(base, first) {
            Some(cell) => cell,
            None => self.member_cell(base, first),
        };
        let mut is_in_props = false;
        for &name in rest {
            is_in_props |= matches!(self.content(cell), Value::Props(_) | Value::Json(_));
            // What a picture's file lacks is unset, whatever it has instead.
            cell = self.descend(cell, name).or_else(|| is_in_props.then(|| self.push(Cell::Unset)))?;
        }
        Some(cell)
    }

    /// A member that cannot be changed. One that is missing is the same unset value wherever the rule names it.
    fn member_cell(&mut self, owner: Value, name: AttributeId) -> CellId {
        let member = self.member(owner, name);
        if let Some(&(_, cell)) = self.missing.iter().find(|(key, _)| *key == (owner, name)) {
            return cell;
        }
        let cell = self.cell_for(member);
        self.missing.extend((member == Value::Unset).then_some(((owner, name), cell)));
        cell
    }

    fn descend(&mut self, cell: CellId, name: AttributeId) -> Option<CellId> {
        let cell = self.resolve(cell);
        if let Cell::Atom(atom) = self.cells[cell as usize] {
            let has_members = match atom {
                Value::Object(_) => name.field().is_some() || name.is_chain_end(),
                _ => matches!(atom, Value::Props(_) | Value::Json(_)),
            };
            return has_members.then(|| self.member_cell(atom, name));
        }
        Some(self.feature(cell, name).unwrap_or_else(|| {
            let box_field = self.member(Value::Structure(cell), name);
            let value = self.cell_for(box_field);
            if box_field == Value::Unset {
                self.add_feature(cell, name, value);
            }
            value
        }))
    }

    fn unify(&mut self, one: CellId, other: CellId) -> bool {
        let mut pending: SmallVec<[(CellId, CellId); 4]> = smallvec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let (one, other) = (self.resolve(one), self.resolve(other));
            let (lost, kept) = match (self.cells[one as usize], self.cells[other as usize]) {
                _ if one == other => continue,
                (Cell::Atom(a), Cell::Atom(b)) if self.are_equal(a, b) => continue,
                (Cell::Atom(_), Cell::Atom(_)) => return false,
                (Cell::Unset, _) | (Cell::Structure(_), Cell::Atom(_) | Cell::Structure(_)) => (one, other),
                _ => (other, one),
            };
            let features: SmallVec<[(AttributeId, CellId); 4]> = self.features(lost).collect();
            self.cells[lost as usize] = Cell::Forward(kept);
            for (name, value) in features {
                let Some(counterpart) = self.descend(kept, name) else { return false };
                pending.push((value, counterpart));
            }
        }
        true
    }
}
