//! The unification of feature structures.
//!
//! An object unifies like a structure of its fields that cannot be changed, so equations through objects hold in any
//! order too.

use smallvec::{SmallVec, smallvec};
use vgram_analysis::ir::AttributeId;

use super::graph::{Cell, FOOTPRINT, Feature, FeatureGraph, MissingProp, NO_CELL};
use crate::values::{CellId, GroupId, Store, Value, View};

/// Why an equation cannot hold.
#[derive(Clone, Copy)]
pub enum Clash {
    /// Two different plain values met.
    Values { left: Value, right: Value },
    /// A plain value stands where a structure with this feature is needed.
    NoFeature { value: Value, feature: AttributeId },
    /// A plain value stands where a group is needed.
    NoGroup { value: Value },
}

/// Two cells that are still to be unified, on the two sides of the equation.
struct Sides {
    left: CellId,
    right: CellId,
}

pub(crate) struct Unifier<'s, 'a> {
    pub graph: &'s mut FeatureGraph<'a>,
    pub store: &'s mut Store<'a>,
}

impl Unifier<'_, '_> {
    pub fn unify(&mut self, left: CellId, right: CellId) -> Result<(), Clash> {
        let mut pending: SmallVec<[Sides; 4]> = smallvec![Sides { left, right }];
        while let Some(sides) = pending.pop() {
            let left = self.graph.resolve(sides.left);
            let right = self.graph.resolve(sides.right);
            let keeps_right = match (self.graph.cells[left as usize], self.graph.cells[right as usize]) {
                _ if left == right => continue,
                (Cell::Atom(left), Cell::Atom(right)) if self.graph.are_equal(self.store, left, right) => continue,
                (Cell::Atom(left), Cell::Atom(right)) => return Err(Clash::Values { left, right }),
                (Cell::Unset, _) | (Cell::Structure(_), Cell::Atom(_) | Cell::Structure(_)) => true,
                _ => false,
            };
            let kept = if keeps_right { right } else { left };
            let merged = if keeps_right { left } else { right };
            let features: SmallVec<[Feature; 4]> = self.graph.features(merged).collect();
            self.graph.cells[merged as usize] = Cell::Forward(kept);
            for feature in features {
                let counterpart = self.descend(kept, feature.name)?;
                if keeps_right {
                    pending.push(Sides { left: feature.cell, right: counterpart });
                } else {
                    pending.push(Sides { left: counterpart, right: feature.cell });
                }
            }
        }
        Ok(())
    }

    /// Gives a cell that holds a value.
    pub fn cell_for(&mut self, value: Value) -> CellId {
        match value.view() {
            View::Unset => self.push(Cell::Unset),
            View::Structure(cell) => cell,
            View::Group(group) => self.structure_of_group(group),
            _ => self.push(Cell::Atom(value)),
        }
    }

    /// Makes a structure that shares the author's own attributes with a group, and keeps its footprint.
    fn structure_of_group(&mut self, group: GroupId) -> CellId {
        let group = self.graph.groups[group];
        let footprint = Value::footprint(self.store.intern_footprint(group.footprint));
        let footprint_cell = self.push(Cell::Atom(footprint));
        let structure = self.push(Cell::Unset);
        for feature in group.features() {
            if feature.name < self.store.grammar.first_hidden {
                self.add_feature(structure, feature.name, feature.cell);
            }
        }
        self.add_feature(structure, FOOTPRINT, footprint_cell);
        structure
    }

    /// Gives the cell at the end of a path, and makes it if need be.
    pub fn cell_at(&mut self, base: Value, names: &[AttributeId]) -> Result<CellId, Clash> {
        let Some((&first, rest)) = names.split_first() else { return Ok(self.cell_for(base)) };
        let mut cell = self.graph.attribute_cell(base, first).unwrap_or_else(|| self.member_cell(base, first));
        let mut is_in_props = false;
        for &name in rest {
            is_in_props |= self.graph.content(cell).is_compound();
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
        let member = self.member(owner, name);
        let cell = self.cell_for(member);
        if !member.is_set() {
            self.graph.missing.push(MissingProp { owner, name, cell });
        }
        cell
    }

    /// Gives the cell of a feature, and adds that feature to a structure that lacks it.
    fn descend(&mut self, cell: CellId, name: AttributeId) -> Result<CellId, Clash> {
        let cell = self.graph.resolve(cell);
        if let Cell::Atom(value) = self.graph.cells[cell as usize] {
            let can_have_member = match value.view() {
                View::Object(_) => name.field().is_some() || name.is_chain_end(),
                View::Edge(_) => true,
                _ => value.is_compound(),
            };
            return match name {
                _ if can_have_member => Ok(self.member_cell(value, name)),
                FOOTPRINT => Err(Clash::NoGroup { value }),
                feature => Err(Clash::NoFeature { value, feature }),
            };
        }
        if let Some(known) = self.graph.feature(cell, name) {
            return Ok(known);
        }
        // A stored group has the fields of its box, which are no features.
        let box_field = self.member(Value::structure(cell), name);
        let value = self.cell_for(box_field);
        if !box_field.is_set() {
            self.add_feature(cell, name, value);
        }
        Ok(value)
    }

    fn member(&mut self, owner: Value, name: AttributeId) -> Value {
        let name = self.store.name(name);
        self.graph.member(self.store, owner, name)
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
