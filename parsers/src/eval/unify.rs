//! The unification of feature structures, as in PATR.
//!
//! An object unifies like a structure of its fields that cannot be changed, so equations through objects hold in any
//! order too.

use smallvec::{SmallVec, smallvec};
use vgram_analysis::ir::AttributeId;

use super::graph::{FOOTPRINT, FeatureGraph, Missing, NO_CELL};
use crate::values::{Cell, CellId, Store, Value};

/// Why an equation cannot hold.
#[derive(Clone, Copy)]
pub(crate) enum Clash {
    /// Two different plain values met.
    Values(Value, Value),
    /// A plain value stands where a structure with this feature is needed.
    NoFeature(Value, AttributeId),
}

pub(super) struct Unifier<'s, 'a> {
    pub graph: &'s mut FeatureGraph<'a>,
    pub store: &'s mut Store<'a>,
}

impl Unifier<'_, '_> {
    pub fn unify(&mut self, one: CellId, other: CellId) -> Result<(), Clash> {
        // Most equations only give a value to what had none.
        if let Cell::Unset = self.graph.cells[one as usize] {
            let other = self.graph.resolve(other);
            if one != other {
                self.graph.cells[one as usize] = Cell::Forward(other);
            }
            return Ok(());
        }
        let mut pending: SmallVec<[(CellId, CellId); 4]> = smallvec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let (one, other) = (self.graph.resolve(one), self.graph.resolve(other));
            let (lost, kept) = match (self.graph.cells[one as usize], self.graph.cells[other as usize]) {
                _ if one == other => continue,
                (Cell::Atom(a), Cell::Atom(b)) if self.graph.are_equal(self.store, a, b) => continue,
                (Cell::Atom(a), Cell::Atom(b)) => return Err(Clash::Values(a, b)),
                (Cell::Unset, _) | (Cell::Structure(_), Cell::Atom(_) | Cell::Structure(_)) => (one, other),
                _ => (other, one),
            };
            let mut features: SmallVec<[(AttributeId, CellId); 4]> = SmallVec::new();
            self.graph.features(lost).for_each(|feature| features.push(feature));
            self.graph.cells[lost as usize] = Cell::Forward(kept);
            for (name, value) in features {
                let counterpart = self.descend(kept, name)?;
                pending.push(if lost == one { (value, counterpart) } else { (counterpart, value) });
            }
        }
        Ok(())
    }

    pub fn cell_for(&mut self, value: Value) -> CellId {
        match value {
            Value::Unset => self.push(Cell::Unset),
            Value::Structure(cell) => cell,
            Value::Group(index) => {
                let (group, first_hidden) = (self.graph.groups[index as usize], self.store.grammar.first_hidden);
                let footprint = self.store.intern_footprint(group.cover, group.extent);
                let (footprint, structure) = (self.push(Cell::Atom(footprint)), self.push(Cell::Unset));
                for (cell, &name) in
                    (group.first_cell..).zip(group.attributes).filter(|(_, name)| **name < first_hidden)
                {
                    self.add_feature(structure, name, cell);
                }
                self.add_feature(structure, FOOTPRINT, footprint);
                structure
            }
            atom => self.push(Cell::Atom(atom)),
        }
    }

    /// Gives the cell at the end of a path, and makes it if need be.
    pub fn cell_at(&mut self, base: Value, names: &[AttributeId]) -> Result<CellId, Clash> {
        let Some((&first, rest)) = names.split_first() else { return Ok(self.cell_for(base)) };
        let mut cell = self.graph.attribute_cell(base, first).unwrap_or_else(|| self.member_cell(base, first));
        let mut is_in_props = false;
        for &name in rest {
            is_in_props |= self.graph.content(cell).is_record() || matches!(self.graph.content(cell), Value::List(_));
            cell = match self.descend(cell, name) {
                // What a picture's file lacks is unset, whatever it has instead.
                Err(_) if is_in_props => self.push(Cell::Unset),
                found => found?,
            };
        }
        Ok(cell)
    }

    /// Gives a cell for a field or prop. One that is missing is the same cell wherever the rule names it.
    fn member_cell(&mut self, owner: Value, name: AttributeId) -> CellId {
        if let Some(cell) = self.graph.missing_cell(owner, name) {
            return cell;
        }
        let member = self.graph.member(self.store, owner, name);
        let cell = self.cell_for(member);
        self.graph.missing.extend((member == Value::Unset).then_some(Missing { owner, name, cell }));
        cell
    }

    fn descend(&mut self, cell: CellId, name: AttributeId) -> Result<CellId, Clash> {
        let cell = self.graph.resolve(cell);
        if let Cell::Atom(atom) = self.graph.cells[cell as usize] {
            let has_member = match atom {
                Value::Object(_) => name.field().is_some() || name.is_chain_end(),
                _ => atom.is_record() || matches!(atom, Value::List(_) | Value::Edge(_)),
            };
            return if has_member { Ok(self.member_cell(atom, name)) } else { Err(Clash::NoFeature(atom, name)) };
        }
        Ok(self.graph.feature(cell, name).unwrap_or_else(|| {
            let box_field = self.graph.member(self.store, Value::Structure(cell), name);
            let value = self.cell_for(box_field);
            if box_field == Value::Unset {
                self.add_feature(cell, name, value);
            }
            value
        }))
    }

    fn push(&mut self, cell: Cell) -> CellId {
        self.graph.cells.push(cell);
        self.graph.cells.len() as CellId - 1
    }

    fn add_feature(&mut self, structure: CellId, name: AttributeId, value: CellId) {
        let next = match self.graph.cells[structure as usize] {
            Cell::Structure(first) => first,
            _ => NO_CELL,
        };
        self.graph.cells[structure as usize] = Cell::Structure(self.push(Cell::Feature { name, value, next }));
    }
}
