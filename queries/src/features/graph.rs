//! The graph of cells, and how paths read it.

use std::ops::Range;

use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use vgram_analysis::ir::AttributeId;
use vgram_pictures::ObjectId;

use crate::values::{CellId, Footprint, GroupId, Meaning, Name, Store, Value, View};

/// This id ends a list of features.
pub(super) const NO_CELL: CellId = CellId::MAX;
/// A stored group keeps its footprint under this feature, which no path can name.
pub(super) const FOOTPRINT: AttributeId = AttributeId::from_raw_unchecked(u32::MAX);

/// A node of a feature structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    Unset,
    /// The cell was unified with this other one, which now stands for both.
    Forward(CellId),
    Atom(Value),
    /// A structure names the first of its features, which form a linked list.
    Structure(CellId),
    Feature {
        name: AttributeId,
        value: CellId,
        next: CellId,
    },
}

impl Cell {
    /// The object that it holds, if it holds one.
    #[inline]
    pub fn as_object(self) -> Option<ObjectId> {
        match self {
            Cell::Atom(value) => value.as_object(),
            _ => None,
        }
    }
}

/// A named part of a structure or of a group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Feature {
    pub name: AttributeId,
    pub cell: CellId,
}

/// A nonterminal element, or `self`, while a rule is evaluated.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    /// Its attributes, whose cells follow one another from `first_cell`.
    pub attributes: &'a [AttributeId],
    pub first_cell: CellId,
    pub footprint: Footprint,
}

impl Group<'_> {
    /// The cells of its attributes, in their order.
    #[inline]
    pub fn cells(&self) -> Range<CellId> {
        self.first_cell..self.first_cell + self.attributes.len() as CellId
    }

    #[inline]
    pub fn cell(&self, name: AttributeId) -> Option<CellId> {
        let slot = self.attributes.iter().position(|&attribute| attribute == name)?;
        Some(self.first_cell + slot as CellId)
    }

    pub fn features(&self) -> impl Iterator<Item = Feature> + use<'_> {
        self.attributes.iter().zip(self.cells()).map(|(&name, cell)| Feature { name, cell })
    }
}

/// A field or prop that the picture lacks, and the cell that stands for it once an equation has named it.
#[derive(Clone, Copy)]
pub struct MissingProp {
    pub owner: Value,
    pub name: AttributeId,
    pub cell: CellId,
}

#[derive(Default)]
pub(crate) struct FeatureGraph<'a> {
    pub cells: Vec<Cell>,
    pub groups: IndexVec<GroupId, Group<'a>>,
    pub missing: Vec<MissingProp>,
    /// Whether a path has read something that a later equation could still change: an unset value, or a structure.
    pub read_unsettled: bool,
}

/// Two values whose content is still to be compared.
struct Comparison {
    left: Value,
    right: Value,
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
        if let Cell::Atom(value) = self.cells[cell as usize] {
            return value;
        }
        let cell = self.resolve(cell);
        match self.cells[cell as usize] {
            Cell::Atom(value) => value,
            Cell::Structure(_) => Value::structure(cell),
            _ => Value::UNSET,
        }
    }

    pub fn features(&self, structure: CellId) -> impl Iterator<Item = Feature> + '_ {
        let mut cursor = match self.cells[structure as usize] {
            Cell::Structure(first) => first,
            _ => NO_CELL,
        };
        std::iter::from_fn(move || {
            let &Cell::Feature { name, value, next } = self.cells.get(cursor as usize)? else { return None };
            cursor = next;
            Some(Feature { name, cell: value })
        })
    }

    #[inline]
    pub fn feature(&self, structure: CellId, name: AttributeId) -> Option<CellId> {
        self.features(structure).find(|feature| feature.name == name).map(|feature| feature.cell)
    }

    #[inline]
    pub fn attribute_cell(&self, owner: Value, name: AttributeId) -> Option<CellId> {
        self.groups[owner.as_group()?].cell(name)
    }

    pub fn missing_cell(&self, owner: Value, name: AttributeId) -> Option<CellId> {
        let missing = self.missing.iter().find(|missing| missing.owner == owner && missing.name == name)?;
        Some(missing.cell)
    }

    /// Whether an equation has given a value to a prop that the picture lacks. That holds for one rule only, so until the
    /// rule is left, nothing that has been worked out for the picture alone can be used.
    #[inline]
    pub fn has_filled_props(&mut self) -> bool {
        !self.missing.is_empty() && self.is_any_missing_prop_filled()
    }

    #[cold]
    fn is_any_missing_prop_filled(&mut self) -> bool {
        (0..self.missing.len()).any(|index| self.content(self.missing[index].cell).is_set())
    }

    /// Reads the names one after another, beginning at a value.
    #[inline(always)]
    pub fn follow(&mut self, store: &mut Store, mut value: Value, names: &[Name]) -> Value {
        for &name in names {
            let member = self.member(store, value, name);
            value = if member.is_set() || self.missing.is_empty() { member } else { self.filled_prop(value, name) };
        }
        if value.is_set() && value.as_structure().is_none() { value } else { self.note_unsettled(value) }
    }

    #[cold]
    fn filled_prop(&mut self, owner: Value, name: Name) -> Value {
        self.missing_cell(owner, name.attribute).map_or(Value::UNSET, |cell| self.content(cell))
    }

    /// Notes that a path has led to an unset value or to a structure. A structure with nothing in it counts as unset.
    #[inline]
    fn note_unsettled(&mut self, value: Value) -> Value {
        self.read_unsettled = true;
        match value.as_structure() {
            Some(structure) if self.has_content(structure) => value,
            _ => Value::UNSET,
        }
    }

    /// Reads `owner.name`, without regard to what equations have said of a missing field or prop.
    #[inline(always)]
    pub fn member(&mut self, store: &mut Store, owner: Value, name: Name) -> Value {
        match (owner.view(), name.meaning) {
            (View::Group(group), Meaning::Field(field)) => store.group_field(&self.groups[group].footprint, field),
            (View::Group(group), _) => {
                self.groups[group].cell(name.attribute).map_or(Value::UNSET, |cell| self.content(cell))
            }
            (View::Structure(structure), _) => self.member_of_structure(store, structure, name),
            _ => store.member(owner, name),
        }
    }

    #[inline(never)]
    fn member_of_structure(&mut self, store: &mut Store, structure: CellId, name: Name) -> Value {
        if let Some(cell) = self.feature(structure, name.attribute) {
            return self.content(cell);
        }
        let Meaning::Field(field) = name.meaning else { return Value::UNSET };
        match self.footprint(store, Value::structure(structure)) {
            Some(footprint) => store.group_field(&footprint, field),
            None => Value::UNSET,
        }
    }

    /// Gives the footprint of a group, of a group that an attribute holds, or of one object.
    #[inline]
    pub fn footprint(&mut self, store: &mut Store, value: Value) -> Option<Footprint> {
        match value.view() {
            View::Group(group) => Some(self.groups[group].footprint),
            View::Structure(structure) => {
                let stored = self.content(self.feature(structure, FOOTPRINT)?);
                store.footprint_of(stored)
            }
            _ => store.footprint_of(value),
        }
    }

    /// Gives the footprint of whatever has one, as a value that outlasts the rule.
    pub fn footprint_as_value(&mut self, store: &mut Store, value: Value) -> Value {
        match self.footprint(store, value) {
            Some(footprint) => Value::footprint(store.intern_footprint(footprint)),
            None => Value::UNSET,
        }
    }

    /// This is the language's `==`, on values that are set.
    pub fn are_equal(&mut self, store: &mut Store, left: Value, right: Value) -> bool {
        match (left.view(), right.view()) {
            (View::Number(left), View::Number(right)) => left == right,
            (View::Structure(left), View::Structure(right)) => self.have_equal_content(store, left, right),
            _ if left.is_transient() && right.is_transient() => {
                let left = self.footprint(store, left).map(|footprint| footprint.cover);
                let right = self.footprint(store, right).map(|footprint| footprint.cover);
                left == right
            }
            _ if left.is_transient() && !right.is_record() || right.is_transient() && !left.is_record() => false,
            _ => {
                let left = self.plain(store, left);
                let right = self.plain(store, right);
                store.have_same_content(left, right)
            }
        }
    }

    fn have_equal_content(&mut self, store: &mut Store, one: CellId, other: CellId) -> bool {
        // A pair that comes up again is taken to be equal, which ends the walk on structures that contain themselves.
        let mut assumed_equal: FxHashSet<[CellId; 2]> = FxHashSet::default();
        let mut pending = vec![Comparison { left: Value::structure(one), right: Value::structure(other) }];
        while let Some(Comparison { left, right }) = pending.pop() {
            let (Some(left_cell), Some(right_cell)) = (left.as_structure(), right.as_structure()) else {
                let left = self.follow(store, left, &[]);
                let right = self.follow(store, right, &[]);
                if !self.are_equal(store, left, right) {
                    return false;
                }
                continue;
            };
            if left_cell == right_cell || !assumed_equal.insert([left_cell, right_cell]) || store.meter.tick().is_err()
            {
                continue;
            }
            let features: Vec<Feature> = self.features(left_cell).chain(self.features(right_cell)).collect();
            for feature in features {
                let name = store.name(feature.name);
                pending
                    .push(Comparison { left: self.member(store, left, name), right: self.member(store, right, name) });
            }
        }
        true
    }

    /// Tells whether anything in a structure has a value. Merely naming a path inside one does not set it.
    #[inline(never)]
    fn has_content(&mut self, structure: CellId) -> bool {
        if self.features(structure).any(|feature| matches!(self.cells[feature.cell as usize], Cell::Atom(_))) {
            return true;
        }
        let mut seen: FxHashSet<CellId> = FxHashSet::default();
        let mut pending: Vec<CellId> = vec![structure];
        while let Some(cell) = pending.pop() {
            let cell = self.resolve(cell);
            match self.cells[cell as usize] {
                Cell::Atom(_) => return true,
                Cell::Structure(_) if seen.insert(cell) => {
                    pending.extend(self.features(cell).map(|feature| feature.cell))
                }
                _ => {}
            }
        }
        false
    }
}
