//! Stores each type of list and of record once, so that a [`Type`] is small and equal types are equal values.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Type;

/// A list or a record may hold others of its own kind without end, so what lies deeper than this is unknown.
const MAX_DEPTH: usize = 5;

index_vec::define_index_type! { pub struct ListType = u32; }
index_vec::define_index_type! { pub struct RecordType = u32; }

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RecordField {
    pub key: String,
    pub value: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RecordShape {
    /// Every field that some such record has.
    pub fields: Vec<RecordField>,
    /// Whether it may have others too, as a feature structure may.
    pub is_open: bool,
}

impl RecordShape {
    pub fn field(&self, key: &str) -> Option<Type> {
        self.fields.iter().find(|field| field.key == key).map(|field| field.value)
    }
}

/// Each list and record is kept with the number of levels that it has.
#[derive(Debug)]
pub struct TypeTable {
    lists: IndexMap<Type, usize, FxBuildHasher>,
    records: IndexMap<RecordShape, usize, FxBuildHasher>,
    /// Records share their parts, so working on each field anew would take exponential time.
    cuts: FxHashMap<(RecordType, usize), Type>,
    joins: FxHashMap<[RecordType; 2], Type>,
}

impl Default for TypeTable {
    /// Begins with [`Type::LIST`] and [`Type::RECORD`].
    fn default() -> TypeTable {
        TypeTable {
            lists: IndexMap::from_iter([(Type::Unknown, 1)]),
            records: IndexMap::from_iter([(RecordShape { fields: Vec::new(), is_open: true }, 1)]),
            cuts: FxHashMap::default(),
            joins: FxHashMap::default(),
        }
    }
}

impl TypeTable {
    pub fn list_of(&mut self, item: Type) -> Type {
        let item: Type = self.cut(item, MAX_DEPTH - 1);
        Type::List(ListType::new(self.lists.insert_full(item, 1 + self.depth(item)).0))
    }

    /// Gives the type of a list's items. Of anything else it is unknown.
    pub fn item_of(&self, list: Type) -> Type {
        match list {
            Type::List(list) => self.lists.keys()[list.index()],
            Type::Nothing => Type::Nothing,
            _ => Type::Unknown,
        }
    }

    pub fn record_of(&mut self, mut shape: RecordShape) -> Type {
        for field in &mut shape.fields {
            field.value = self.cut(field.value, MAX_DEPTH - 1);
        }
        let depth: usize = 1 + shape.fields.iter().map(|field| self.depth(field.value)).max().unwrap_or(0);
        Type::Record(RecordType::new(self.records.insert_full(shape, depth).0))
    }

    pub fn shape(&self, record: RecordType) -> &RecordShape {
        self.records.get_index(record.index()).expect("a record type comes from this table").0
    }

    /// Gives the narrowest type that the values of both have.
    pub fn join(&mut self, one: Type, other: Type) -> Type {
        match (one, other) {
            _ if one == other => one,
            (Type::Nothing, only) | (only, Type::Nothing) => only,
            (Type::List(_), Type::List(_)) => {
                let item: Type = self.join(self.item_of(one), self.item_of(other));
                self.list_of(item)
            }
            (Type::Record(one), Type::Record(other)) => self.join_records(one, other),
            _ => Type::Unknown,
        }
    }

    fn join_records(&mut self, one: RecordType, other: RecordType) -> Type {
        if let Some(&known) = self.joins.get(&[one, other]) {
            return known;
        }
        let mut shape: RecordShape = self.shape(one).clone();
        shape.is_open |= self.shape(other).is_open;
        for added in self.shape(other).fields.clone() {
            match shape.fields.iter_mut().find(|field| field.key == added.key) {
                Some(field) => field.value = self.join(field.value, added.value),
                None => shape.fields.push(added),
            }
        }
        if shape.is_open {
            shape.fields.iter_mut().for_each(|field| field.value = Type::Unknown);
        }
        let joined: Type = self.record_of(shape);
        self.joins.insert([one, other], joined);
        joined
    }

    fn depth(&self, of: Type) -> usize {
        match of {
            Type::List(list) => self.lists[list.index()],
            Type::Record(record) => self.records[record.index()],
            _ => 0,
        }
    }

    /// Gives a type with no more than so many levels.
    fn cut(&mut self, whole: Type, levels: usize) -> Type {
        match whole {
            _ if self.depth(whole) <= levels => whole,
            _ if levels == 0 => Type::Unknown,
            Type::Record(record) if let Some(&known) = self.cuts.get(&(record, levels)) => known,
            Type::Record(record) => {
                let mut shape: RecordShape = self.shape(record).clone();
                shape.fields.iter_mut().for_each(|field| field.value = self.cut(field.value, levels - 1));
                let cut: Type = self.record_of(shape);
                self.cuts.insert((record, levels), cut);
                cut
            }
            _ => {
                let item: Type = self.cut(self.item_of(whole), levels - 1);
                self.list_of(item)
            }
        }
    }
}
