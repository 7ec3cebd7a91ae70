//! The feature structures of the rule that is being evaluated, and how paths read them.
//!
//! A structure is a graph of cells that may share parts or contain itself.

use std::ops::Range;

use rustc_hash::FxHashSet;
use vgram_analysis::ir::AttributeId;

use super::plain;
use crate::cover::Cover;
use crate::values::{Bits, Cell, CellId, Extent, Store, Value};

/// This id ends a list of features.
pub(super) const NO_CELL: CellId = CellId::MAX;
/// A stored group keeps its cover and box under this feature, which no path can name.
pub(super) const FOOTPRINT: AttributeId = AttributeId::from_raw_unchecked(u32::MAX);

/// A nonterminal element, or `self`, while a rule is evaluated.
#[derive(Clone, Copy)]
pub(crate) struct Group<'a> {
    /// Its attributes, whose cells follow one another from `first_cell`.
    pub attributes: &'a [AttributeId],
    pub first_cell: CellId,
    pub cover: Cover,
    pub extent: Extent,
}

impl Group<'_> {
    /// The cells of its attributes, in their order.
    pub fn cells(&self) -> Range<CellId> {
        self.first_cell..self.first_cell + self.attributes.len() as CellId
    }

    #[inline]
    pub fn cell(&self, name: AttributeId) -> Option<CellId> {
        self.attributes.iter().position(|&attribute| attribute == name).map(|slot| self.first_cell + slot as CellId)
    }
}

/// A field or prop that the picture lacks, and the cell that stands for it once an equation has named it.
#[derive(Clone, Copy)]
pub(crate) struct Missing {
    pub owner: Value,
    pub name: AttributeId,
    pub cell: CellId,
}

#[derive(Default)]
pub(super) struct FeatureGraph<'a> {
    pub cells: Vec<Cell>,
    pub groups: Vec<Group<'a>>,
    pub missing: Vec<Missing>,
    /// Whether a path has read something that a later equation could still change.
    pub read_unsettled: bool,
}

impl FeatureGraph<'_> {
    /// Gives the cell that stands for this one since they were unified.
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

    #[inline]
    pub fn content(&mut self, cell: CellId) -> Value {
        let cell = self.resolve(cell);
        match self.cells[cell as usize] {
            Cell::Atom(value) => value,
            Cell::Structure(_) => Value::Structure(cell),
            _ => Value::Unset,
        }
    }

    pub fn features(&self, structure: CellId) -> impl Iterator<Item = (AttributeId, CellId)> + '_ {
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

    #[inline]
    pub fn feature(&self, structure: CellId, wanted: AttributeId) -> Option<CellId> {
        self.features(structure).find(|(name, _)| *name == wanted).map(|(_, value)| value)
    }

    #[inline]
    pub fn attribute_cell(&self, owner: Value, name: AttributeId) -> Option<CellId> {
        let Value::Group(index) = owner else { return None };
        self.groups[index as usize].cell(name)
    }

    pub fn missing_cell(&self, owner: Value, name: AttributeId) -> Option<CellId> {
        self.missing.iter().find(|missing| (missing.owner, missing.name) == (owner, name)).map(|missing| missing.cell)
    }

    /// Reads the names one after another, beginning at a value.
    #[inline(always)]
    pub fn follow(&mut self, store: &mut Store, mut value: Value, names: &[AttributeId]) -> Value {
        for &name in names {
            value = match self.member(store, value, name) {
                Value::Unset => self.missing_cell(value, name).map_or(Value::Unset, |cell| self.content(cell)),
                member => member,
            };
        }
        match value {
            Value::Unset => self.read_unsettled = true,
            Value::Structure(cell) => {
                self.read_unsettled = true;
                if !self.has_content(cell) {
                    return Value::Unset;
                }
            }
            _ => {}
        }
        value
    }

    /// Reads `owner.name`, without regard to what equations have said of a missing field or prop.
    #[inline(always)]
    pub fn member(&mut self, store: &mut Store, owner: Value, name: AttributeId) -> Value {
        match (owner, name.field()) {
            (Value::Object(object), Some(field)) => store.field(object, field),
            (Value::Object(_), None) if name.is_chain_end() => owner,
            (Value::Group(index), Some(field)) => {
                let group = &self.groups[index as usize];
                store.group_field((group.cover, group.extent), field)
            }
            (Value::Group(_), None) => self.attribute_cell(owner, name).map_or(Value::Unset, |cell| self.content(cell)),
            (Value::Structure(cell), field) => match self.feature(cell, name) {
                Some(feature) => self.content(feature),
                None => field
                    .and_then(|field| self.footprint(store, owner).map(|footprint| store.group_field(footprint, field)))
                    .unwrap_or_default(),
            },
            _ => store.lookup(owner, name),
        }
    }

    /// Gives the objects and the box of a group, of a group that an attribute holds, or of one object.
    pub fn footprint(&mut self, store: &mut Store, value: Value) -> Option<(Cover, Extent)> {
        match value {
            Value::Group(index) => Some((self.groups[index as usize].cover, self.groups[index as usize].extent)),

            Value::Structure(cell) => {
                let stored = self.content(self.feature(cell, FOOTPRINT)?);
                self.footprint(store, stored)
            }
            _ => store.footprint_of(value),
        }
    }

    /// Makes a value of the objects and the box of whatever has those.
    pub fn intern_footprint(&mut self, store: &mut Store, value: Value) -> Value {
        self.footprint(store, value).map_or(Value::Unset, |(cover, extent)| store.intern_footprint(cover, extent))
    }

    pub fn are_equal(&mut self, store: &mut Store, left: Value, right: Value) -> bool {
        match (left, right) {
            (Value::Number(Bits(a)), Value::Number(Bits(b))) => a == b,
            (Value::Structure(a), Value::Structure(b)) => self.have_equal_content(store, a, b),
            (Value::Group(_), Value::Group(_) | Value::Structure(_)) | (Value::Structure(_), Value::Group(_)) => {
                let [left, right] = [left, right].map(|side| self.footprint(store, side).map(|(cover, _)| cover));
                left == right
            }
            (Value::Object(a), Value::Object(b)) => a == b,
            (Value::Text(_), Value::Text(_)) => store.settle(left) == store.settle(right),
            (Value::List(a), Value::List(b)) if store.lists.len(a) != store.lists.len(b) => false,
            (Value::Group(_) | Value::Structure(_), other) | (other, Value::Group(_) | Value::Structure(_))
                if !other.is_record() =>
            {
                false
            }
            _ => {
                let [left, right] = [left, right].map(|side| plain::of(self, store, side));
                store.comparable(left) == store.comparable(right)
            }
        }
    }

    fn have_equal_content(&mut self, store: &mut Store, one: CellId, other: CellId) -> bool {
        let mut assumed: FxHashSet<(CellId, CellId)> = FxHashSet::default();
        let mut pending: Vec<(Value, Value)> = vec![(Value::Structure(one), Value::Structure(other))];
        while let Some((left, right)) = pending.pop() {
            let (Value::Structure(a), Value::Structure(b)) = (left, right) else {
                let [left, right] = [left, right].map(|side| self.follow(store, side, &[]));
                if !self.are_equal(store, left, right) {
                    return false;
                }
                continue;
            };
            if a != b && assumed.insert((a, b)) && store.meter.tick().is_ok() {
                let names: Vec<AttributeId> = self.features(a).chain(self.features(b)).map(|(name, _)| name).collect();
                let members = |name| (self.member(store, left, name), self.member(store, right, name));
                pending.extend(names.into_iter().map(members));
            }
        }
        true
    }

    /// Tells whether anything in a structure has a value. Merely naming a path inside one does not set it.
    fn has_content(&mut self, structure: CellId) -> bool {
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
}
