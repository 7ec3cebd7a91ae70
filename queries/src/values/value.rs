//! The values that expressions compute and attributes hold.
//!
//! A value is one 64-bit word, so it travels in a register, and a column of them is compact. This is NaN-boxing: a double
//! has many bit patterns for "not a number" and needs only one, so the others are free to hold a tag and an index. Code
//! outside this file never sees the bits. It matches on [`Value::view`], or asks with a method such as
//! [`Value::as_object`].

use std::fmt;

use vgram_pictures::{EdgeId, ObjectId};

use super::tape::Term;
use super::{ListId, RecordId, Text};

/// The index of a cell in the feature graph.
pub type CellId = u32;

index_vec::define_index_type! {
    /// A group of the rule that is being evaluated, by its place in the scope.
    pub struct GroupId = u32;
}

index_vec::define_index_type! {
    /// A set of objects with its box, by its place in the store.
    pub struct FootprintId = u32;
}

/// A value. `==` compares its bits, which is not the language's `==`: two equal lists may be stored twice.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Value(u64);

/// A [`Value`] unpacked, to be matched on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    Unset,
    Bool(bool),
    Number(f64),
    /// A number that depends on the variables of the store's tape.
    Term(Term),
    Text(Text),
    Object(ObjectId),
    Edge(EdgeId),
    /// The `props` of an object.
    Props(ObjectId),
    /// The `props` of an edge.
    EdgeProps(EdgeId),
    List(ListId),
    Record(RecordId),
    /// The objects and the box of a group that an attribute holds.
    Footprint(FootprintId),
    /// A feature structure. Like a group, it exists only while one rule is evaluated.
    Structure(CellId),
    Group(GroupId),
}

/// The tag is in the bits above these, and the payload in these.
const PAYLOAD_BITS: u32 = 48;
const PAYLOAD_MASK: u64 = (1 << PAYLOAD_BITS) - 1;

// The order of the tags lets one comparison answer `is_atom`, and another `is_transient`.
const CONSTANT: u64 = 0;
const OBJECT: u64 = 1;
const EDGE: u64 = 2;
const TEXT: u64 = 3;
const LIST: u64 = 4;
const RECORD: u64 = 5;
const PROPS: u64 = 6;
const EDGE_PROPS: u64 = 7;
const TERM: u64 = 8;
const FOOTPRINT: u64 = 9;
const STRUCTURE: u64 = 10;
const GROUP: u64 = 11;

/// This is added to the bits of a double, which moves every number above every tag.
const NUMBER_OFFSET: u64 = 15 << PAYLOAD_BITS;

/// The one pattern that stands for every NaN.
const NAN_BITS: u64 = 0x7FF8 << PAYLOAD_BITS;

impl Value {
    pub const UNSET: Value = Value(0);
    pub const FALSE: Value = Value(2);
    pub const TRUE: Value = Value(3);
    pub const EMPTY_LIST: Value = Value::list(ListId::EMPTY);
    /// This fills the slots of a cache that have not been computed yet. No expression ever gives it.
    pub(crate) const PENDING: Value = Value(1);

    #[inline(always)]
    pub const fn truth(truth: bool) -> Value {
        Value(Value::FALSE.0 + truth as u64)
    }

    #[inline(always)]
    pub fn number(number: f64) -> Value {
        // The compiler takes one NaN to be as good as another, so they must be told from numbers by their bits.
        let bits = number.to_bits();
        let is_nan = bits << 1 > f64::INFINITY.to_bits() << 1;
        Value(if is_nan { NAN_BITS } else { bits } + NUMBER_OFFSET)
    }

    #[inline(always)]
    pub const fn object(object: ObjectId) -> Value {
        Value::tagged(OBJECT, object.index() as u64)
    }

    #[inline(always)]
    pub const fn edge(edge: EdgeId) -> Value {
        Value::tagged(EDGE, edge.index() as u64)
    }

    #[inline(always)]
    pub const fn text(text: Text) -> Value {
        Value::tagged(TEXT, text.0 as u64)
    }

    #[inline(always)]
    pub const fn list(list: ListId) -> Value {
        Value::tagged(LIST, list.0)
    }

    #[inline(always)]
    pub fn record(record: RecordId) -> Value {
        Value::tagged(RECORD, record.index() as u64)
    }

    #[inline(always)]
    pub const fn props(object: ObjectId) -> Value {
        Value::tagged(PROPS, object.index() as u64)
    }

    #[inline(always)]
    pub const fn edge_props(edge: EdgeId) -> Value {
        Value::tagged(EDGE_PROPS, edge.index() as u64)
    }

    pub fn term(term: Term) -> Value {
        Value::tagged(TERM, term.index() as u64)
    }

    #[inline]
    pub fn footprint(footprint: FootprintId) -> Value {
        Value::tagged(FOOTPRINT, footprint.index() as u64)
    }

    #[inline(always)]
    pub const fn structure(cell: CellId) -> Value {
        Value::tagged(STRUCTURE, cell as u64)
    }

    #[inline(always)]
    pub fn group(group: GroupId) -> Value {
        Value::tagged(GROUP, group.index() as u64)
    }

    #[inline(always)]
    pub fn view(self) -> View {
        let index = self.index();
        match self.tag() {
            CONSTANT if self.0 < Value::FALSE.0 => View::Unset,
            CONSTANT => View::Bool(self == Value::TRUE),
            OBJECT => View::Object(ObjectId::new(index as usize)),
            EDGE => View::Edge(EdgeId::new(index as usize)),
            TEXT => View::Text(Text(index)),
            LIST => View::List(ListId(self.0 & PAYLOAD_MASK)),
            RECORD => View::Record(RecordId::from_raw_unchecked(index)),
            PROPS => View::Props(ObjectId::new(index as usize)),
            EDGE_PROPS => View::EdgeProps(EdgeId::new(index as usize)),
            TERM => View::Term(Term::from_raw_unchecked(index)),
            FOOTPRINT => View::Footprint(FootprintId::from_raw_unchecked(index)),
            STRUCTURE => View::Structure(index),
            GROUP => View::Group(GroupId::from_raw_unchecked(index)),
            _ => View::Number(f64::from_bits(self.0.wrapping_sub(NUMBER_OFFSET))),
        }
    }

    #[inline(always)]
    pub fn as_number(self) -> Option<f64> {
        self.0.checked_sub(NUMBER_OFFSET).map(f64::from_bits)
    }

    #[inline(always)]
    pub fn as_object(self) -> Option<ObjectId> {
        self.index_if(OBJECT).map(|index| ObjectId::new(index as usize))
    }

    #[inline(always)]
    pub fn as_edge(self) -> Option<EdgeId> {
        self.index_if(EDGE).map(|index| EdgeId::new(index as usize))
    }

    #[inline(always)]
    pub fn as_text(self) -> Option<Text> {
        self.index_if(TEXT).map(Text)
    }

    #[inline(always)]
    pub fn as_list(self) -> Option<ListId> {
        if self.tag() == LIST { Some(ListId(self.0 & PAYLOAD_MASK)) } else { None }
    }

    #[inline(always)]
    pub fn as_record(self) -> Option<RecordId> {
        self.index_if(RECORD).map(RecordId::from_raw_unchecked)
    }

    #[inline(always)]
    pub fn as_term(self) -> Option<Term> {
        self.index_if(TERM).map(Term::from_raw_unchecked)
    }

    #[inline(always)]
    pub fn as_structure(self) -> Option<CellId> {
        self.index_if(STRUCTURE)
    }

    #[inline(always)]
    pub fn as_group(self) -> Option<GroupId> {
        self.index_if(GROUP).map(GroupId::from_raw_unchecked)
    }

    /// Gives an order that means nothing, but brings equal bits together.
    pub(crate) fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub fn is_set(self) -> bool {
        self != Value::UNSET
    }

    /// Whether equal bits are the only way to be equal to another such value. That holds of unset, a truth, an object,
    /// an edge and an interned text.
    #[inline(always)]
    pub fn is_atom(self) -> bool {
        self.0 < Value::tagged(TEXT, Text::JOINED as u64).0
    }

    /// Whether it is a record, or props that are read as one.
    #[inline]
    pub fn is_record(self) -> bool {
        matches!(self.tag(), RECORD | PROPS | EDGE_PROPS)
    }

    /// Whether it is a list, a record or props.
    #[inline]
    pub fn is_compound(self) -> bool {
        matches!(self.tag(), LIST | RECORD | PROPS | EDGE_PROPS)
    }

    /// Whether it is a group or a feature structure, which means nothing once its rule has left the scope.
    #[inline(always)]
    pub fn is_transient(self) -> bool {
        matches!(self.tag(), STRUCTURE | GROUP)
    }

    #[inline(always)]
    const fn tagged(tag: u64, payload: u64) -> Value {
        Value(tag << PAYLOAD_BITS | payload)
    }

    #[inline(always)]
    fn tag(self) -> u64 {
        self.0 >> PAYLOAD_BITS
    }

    #[inline(always)]
    fn index(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    fn index_if(self, tag: u64) -> Option<u32> {
        if self.tag() == tag { Some(self.index()) } else { None }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.view().fmt(formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_double_comes_back_as_a_number() {
        for number in [0.0, -0.0, 1.5, f64::MAX, f64::MIN, f64::MIN_POSITIVE, f64::INFINITY, f64::NEG_INFINITY] {
            assert_eq!(Value::number(number).as_number().map(f64::to_bits), Some(number.to_bits()));
            assert_eq!(Value::number(number).view(), View::Number(number));
        }
        for bits in [0xFFF8_0000_0000_0000, u64::MAX, 0x7FF0_0000_0000_0001] {
            assert!(Value::number(f64::from_bits(bits)).as_number().is_some_and(f64::is_nan));
        }
    }

    #[test]
    fn the_largest_index_is_no_number() {
        let last = ObjectId::new(u32::MAX as usize);
        assert_eq!(Value::object(last).view(), View::Object(last));
        assert_eq!(Value::props(last).as_number(), None);
    }
}
