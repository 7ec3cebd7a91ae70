//! Records: values with named fields that cannot be changed.
//!
//! The keys of a record are its shape, which all records from one expression share. A record itself holds only values.

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{FootprintId, Text, Value};
use crate::meter::Meter;

index_vec::define_index_type! { pub struct RecordId = u32; }

index_vec::define_index_type! {
    /// The keys of a record, in written order.
    pub struct ShapeId = u32;
}

#[derive(Clone, Copy)]
pub struct RecordField {
    /// The key, which is interned.
    pub key: Text,
    pub value: Value,
}

/// Every shape, once.
#[derive(Clone, Default)]
pub struct Shapes(IndexSet<Box<[Text]>, FxBuildHasher>);

impl Shapes {
    pub fn intern(&mut self, keys: &[Text]) -> ShapeId {
        let index = self.0.get_index_of(keys).unwrap_or_else(|| self.0.insert_full(keys.into()).0);
        ShapeId::new(index)
    }

    #[inline]
    pub fn keys(&self, shape: ShapeId) -> &[Text] {
        &self.0[shape.index()]
    }

    #[inline]
    fn place_of(&self, shape: ShapeId, key: Text) -> Option<usize> {
        self.keys(shape).iter().position(|&own| own == key)
    }
}

/// An `Option` would make each header half as large again.
const NO_FOOTPRINT: FootprintId = FootprintId::from_raw_unchecked(u32::MAX);

#[derive(Clone, Copy)]
struct Header {
    shape: ShapeId,
    /// The record of a group keeps that group's objects and box. Any other has [`NO_FOOTPRINT`].
    footprint: FootprintId,
    /// The place of its first value.
    start: usize,
}

pub struct Records {
    pub(crate) shapes: Shapes,
    headers: IndexVec<RecordId, Header>,
    values: Vec<Value>,
}

impl Records {
    pub(super) fn new(shapes: Shapes) -> Records {
        Records { shapes, headers: IndexVec::new(), values: Vec::new() }
    }

    /// Adds a record, which has a value for each key of its shape.
    #[inline]
    pub fn add(
        &mut self,
        shape: ShapeId,
        values: &[Value],
        footprint: Option<FootprintId>,
        meter: &mut Meter,
    ) -> RecordId {
        meter.hold_bytes(size_of::<Header>() + size_of_val(values));
        let start = self.values.len();
        self.values.extend_from_slice(values);
        self.headers.push(Header { shape, footprint: footprint.unwrap_or(NO_FOOTPRINT), start })
    }

    #[inline]
    pub fn shape(&self, record: RecordId) -> ShapeId {
        self.headers[record].shape
    }

    #[inline]
    pub fn footprint(&self, record: RecordId) -> Option<FootprintId> {
        Some(self.headers[record].footprint).filter(|&footprint| footprint != NO_FOOTPRINT)
    }

    #[inline]
    pub fn keys(&self, record: RecordId) -> &[Text] {
        self.shapes.keys(self.shape(record))
    }

    #[inline]
    pub fn values(&self, record: RecordId) -> &[Value] {
        &self.values[self.headers[record].start..][..self.keys(record).len()]
    }

    pub fn fields(&self, record: RecordId) -> impl DoubleEndedIterator<Item = RecordField> {
        let pairs = self.keys(record).iter().zip(self.values(record));
        pairs.map(|(&key, &value)| RecordField { key, value })
    }

    #[inline]
    pub fn get(&self, record: RecordId, key: Text) -> Option<Value> {
        let header = &self.headers[record];
        let place = self.shapes.place_of(header.shape, key)?;
        Some(self.values[header.start + place])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_of_a_wide_shape_is_found_and_no_other() {
        let mut indexes: Vec<usize> = (0..300).map(|place| place * 2).collect();
        indexes.push(7);
        let keys: Vec<Text> = indexes.into_iter().map(Text::interned).collect();
        let mut shapes = Shapes::default();
        let shape = shapes.intern(&keys);
        for (place, &key) in keys.iter().enumerate() {
            assert_eq!(shapes.place_of(shape, key), Some(place));
        }
        assert_eq!(shapes.place_of(shape, Text::interned(9)), None);
        assert_eq!(shapes.place_of(shape, Text::interned(600)), None);
    }
}
