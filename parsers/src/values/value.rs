//! The values that expressions compute and attributes hold.

use std::hash::{Hash, Hasher};

use vgram_analysis::ir::{AttributeId, Field};
use vgram_pictures::{EdgeId, ObjectId, Rect};

use super::tape::Term;
use super::texts::Text;
use super::{ListId, RecordId};

pub(crate) type CellId = u32;

/// A node of a feature structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cell {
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    #[default]
    Unset,
    Number(Bits),
    /// A number that depends on the variables of the store's tape.
    Term(Term),
    Bool(bool),
    Text(Text),
    Object(ObjectId),
    /// The `props` of an object.
    Props(ObjectId),
    Edge(EdgeId),
    EdgeProps(EdgeId),
    List(ListId),
    Record(RecordId),
    /// The cover and box of a group that an attribute holds, by its index in the store.
    Footprint(u32),
    /// A structure or a group exists only while one rule is evaluated.
    Structure(CellId),
    Group(u32),
}

impl Value {
    pub const TRUE: Value = Value::Bool(true);

    /// Whether it is a record, or props that are read as one.
    pub fn is_record(self) -> bool {
        matches!(self, Value::Props(_) | Value::EdgeProps(_) | Value::Record(_))
    }

    pub fn number(number: f64) -> Value {
        Value::Number(Bits(number))
    }
}

/// A number that is compared by its bits, so that it can be part of a key.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bits(pub f64);

impl PartialEq for Bits {
    fn eq(&self, other: &Bits) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Bits {}

impl Hash for Bits {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

/// The box around a group's objects.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Extent {
    /// The extent of a group in which no object has a box.
    pub const NONE: Extent =
        Extent { left: f64::INFINITY, top: f64::INFINITY, right: f64::NEG_INFINITY, bottom: f64::NEG_INFINITY };

    pub fn of(bounds: Option<Rect>) -> Extent {
        bounds.map_or(Extent::NONE, |rect| Extent {
            left: rect.x,
            top: rect.y,
            right: rect.right(),
            bottom: rect.bottom(),
        })
    }

    pub fn union(self, other: Extent) -> Extent {
        Extent {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    #[inline]
    pub fn field(&self, field: Field) -> Value {
        if self.left > self.right {
            return Value::Unset;
        }
        match field {
            // These are taken as they are, since a width added back to the left edge could round to another number.
            Field::Right => Value::number(self.right),
            Field::Bottom => Value::number(self.bottom),
            _ => box_field(
                Rect { x: self.left, y: self.top, w: self.right - self.left, h: self.bottom - self.top },
                field,
            ),
        }
    }
}

#[inline]
pub(crate) fn box_field(rect: Rect, field: Field) -> Value {
    Value::number(match field {
        Field::X | Field::Left => rect.x,
        Field::Y | Field::Top => rect.y,
        Field::W => rect.w,
        Field::H => rect.h,
        Field::Right => rect.right(),
        Field::Bottom => rect.bottom(),
        Field::Cx => rect.cx(),
        Field::Cy => rect.cy(),
        Field::Id | Field::Kind | Field::Text | Field::Props => return Value::Unset,
    })
}
