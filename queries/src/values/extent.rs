//! The box around a set of objects.

use vgram_analysis::ir::Field;
use vgram_pictures::Rect;

use super::Value;
use crate::cover::Cover;

/// A box, by its four sides.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

/// The place that a group takes up in the picture: its objects, and the box around them.
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    pub cover: Cover,
    pub extent: Extent,
}

impl Footprint {
    pub const EMPTY: Footprint = Footprint { cover: Cover::EMPTY, extent: Extent::NONE };
}

impl Extent {
    /// Gives a key that orders boxes by how far their corners are from this one's. What has no box comes last.
    pub fn distance_rank(self, other: Extent) -> u64 {
        let distance: f64 = (self.left - other.left).hypot(self.top - other.top);
        // The bits of a number that is not negative are in its order.
        if distance.is_finite() { distance.to_bits() } else { u64::MAX }
    }

    /// The extent of a group in which no object has a box. It is inside out, so a union with it changes nothing.
    pub const NONE: Extent =
        Extent { left: f64::INFINITY, top: f64::INFINITY, right: f64::NEG_INFINITY, bottom: f64::NEG_INFINITY };

    #[inline]
    pub fn of(bounds: Option<Rect>) -> Extent {
        match bounds {
            Some(rect) => Extent { left: rect.x, top: rect.y, right: rect.right(), bottom: rect.bottom() },
            None => Extent::NONE,
        }
    }

    #[inline]
    pub fn point(x: f64, y: f64) -> Extent {
        Extent { left: x, top: y, right: x, bottom: y }
    }

    #[inline]
    pub fn is_none(&self) -> bool {
        self.left > self.right
    }

    #[inline]
    pub fn union(self, other: Extent) -> Extent {
        Extent {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    /// Gives a field such as `cx`. It is unset if there is no box, or if the field is none of a box.
    #[inline]
    pub fn field(&self, field: Field) -> Value {
        if self.is_none() {
            return Value::UNSET;
        }
        match field {
            // These are taken as they are, since a width added back to the left side could round to another number.
            Field::Right => Value::number(self.right),
            Field::Bottom => Value::number(self.bottom),
            _ => {
                let rect = Rect { x: self.left, y: self.top, w: self.right - self.left, h: self.bottom - self.top };
                field_of_rect(rect, field)
            }
        }
    }
}

#[inline]
pub(super) fn field_of_rect(rect: Rect, field: Field) -> Value {
    let number = match field {
        Field::X | Field::Left => rect.x,
        Field::Y | Field::Top => rect.y,
        Field::W => rect.w,
        Field::H => rect.h,
        Field::Right => rect.right(),
        Field::Bottom => rect.bottom(),
        Field::Cx => rect.cx(),
        Field::Cy => rect.cy(),
        Field::Id | Field::Kind | Field::Text | Field::Props => return Value::UNSET,
    };
    Value::number(number)
}
