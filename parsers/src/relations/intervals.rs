//! Interval arithmetic, which evaluates an expression for many boxes at once.
//!
//! Rounding is monotonic, so the same operations on an interval's ends bound the results exactly.

use vgram_analysis::ir::{BinaryOp, Builtin, Field};

use crate::values::{Bits, Extent, Value};

/// Some number from `least` to `greatest`. A truth counts as 0 or 1.
#[derive(Clone, Copy)]
pub(super) struct Interval {
    pub least: f64,
    pub greatest: f64,
}

/// Some box, each edge of which lies between that of `low` and that of `high`.
pub(super) struct Boxes {
    pub low: Extent,
    pub high: Extent,
    /// It is no wider and no higher than this. Its edges alone would let it span all the boxes.
    pub largest: [f64; 2],
}

impl Boxes {
    #[inline]
    pub fn only(extent: Extent) -> Boxes {
        Boxes { low: extent, high: extent, largest: [f64::INFINITY; 2] }
    }
}

/// Gives a width and a height that cover a box too.
pub(super) fn enlarged([width, height]: [f64; 2], extent: Extent) -> [f64; 2] {
    [width.max(extent.right - extent.left), height.max(extent.bottom - extent.top)]
}

impl Interval {
    /// It may be any value, and need be no number. It fails every comparison, so it decides none.
    pub const UNKNOWN: Interval = Interval { least: f64::NAN, greatest: f64::NAN };
    pub const UNDECIDED: Interval = Interval { least: 0.0, greatest: 1.0 };

    pub fn of_number(value: Value) -> Interval {
        if let Value::Number(Bits(number)) = value { Interval::spanning([number]) } else { Interval::UNKNOWN }
    }

    #[inline]
    pub fn decided(always: bool, never: bool) -> Interval {
        Interval { least: f64::from(always), greatest: f64::from(!never) }
    }

    #[inline(always)]
    pub fn of_field(Boxes { low, high, largest }: &Boxes, field: Field) -> Interval {
        // A width or a centre is rounded on its way from the edges, hence the slack.
        let slack = |least: f64, greatest: f64, start: f64, end: f64| {
            let error = 8.0 * f64::EPSILON * (start.abs() + end.abs());
            (least - error, greatest + error)
        };
        let (least, greatest) = match field {
            Field::X | Field::Left => (low.left, high.left),
            Field::Y | Field::Top => (low.top, high.top),
            Field::Right => (low.right, high.right),
            Field::Bottom => (low.bottom, high.bottom),
            Field::Cx => slack((low.left + low.right) / 2.0, (high.left + high.right) / 2.0, low.left, high.right),
            Field::Cy => slack((low.top + low.bottom) / 2.0, (high.top + high.bottom) / 2.0, low.top, high.bottom),
            Field::W => {
                slack((low.right - high.left).max(0.0), (high.right - low.left).min(largest[0]), low.left, high.right)
            }
            Field::H => {
                slack((low.bottom - high.top).max(0.0), (high.bottom - low.top).min(largest[1]), low.top, high.bottom)
            }
            Field::Id | Field::Kind | Field::Text | Field::Props => return Interval::UNKNOWN,
        };
        Interval { least, greatest }
    }

    #[inline]
    pub fn is_false(self) -> bool {
        self.greatest == 0.0
    }

    #[inline]
    pub fn is_true(self) -> bool {
        self.least == 1.0
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval::spanning([self.least, self.greatest, other.least, other.greatest])
    }

    #[inline]
    pub fn binary(self, operator: BinaryOp, other: Interval) -> Interval {
        let (Interval { least: a, greatest: b }, Interval { least: c, greatest: d }) = (self, other);
        match operator {
            BinaryOp::Add => Interval::ordered(a + c, b + d),
            BinaryOp::Subtract => Interval::ordered(a - d, b - c),
            BinaryOp::Multiply => Interval::spanning([a * c, a * d, b * c, b * d]),
            BinaryOp::Divide if c > 0.0 || d < 0.0 => Interval::spanning([a / c, a / d, b / c, b / d]),
            BinaryOp::Divide | BinaryOp::Remainder => Interval::UNKNOWN,
            BinaryOp::Less => Interval::decided(b < c, a >= d),
            BinaryOp::LessOrEqual => Interval::decided(b <= c, a > d),
            BinaryOp::Greater => Interval::decided(a > d, b <= c),
            BinaryOp::GreaterOrEqual => Interval::decided(a >= d, b < c),
            BinaryOp::Equal => Interval::decided(false, b < c || d < a),
            BinaryOp::NotEqual => Interval::decided(b < c || d < a, false),
            BinaryOp::And => Interval::decided(self.is_true() && other.is_true(), self.is_false() || other.is_false()),
            BinaryOp::Or => Interval::decided(self.is_true() || other.is_true(), self.is_false() && other.is_false()),
        }
    }

    /// Applies a function of one number.
    pub fn apply(self, builtin: Builtin) -> Interval {
        let Interval { least, greatest } = self;
        match builtin {
            _ if least.is_nan() => Interval::UNKNOWN,
            Builtin::Abs => Interval::ordered(least.max(-greatest).max(0.0), greatest.max(-least)),
            Builtin::Sqrt => Interval::ordered(least.sqrt(), greatest.sqrt()),
            Builtin::Floor => Interval::ordered(least.floor(), greatest.floor()),
            Builtin::Round => Interval::ordered(least.round(), greatest.round()),
            _ => Interval::UNKNOWN,
        }
    }

    /// Applies `min` or `max`.
    pub fn extreme(self, builtin: Builtin, other: Interval) -> Interval {
        match builtin {
            _ if self.least.is_nan() || other.least.is_nan() => Interval::UNKNOWN,
            Builtin::Min => Interval::ordered(self.least.min(other.least), self.greatest.min(other.greatest)),
            _ => Interval::ordered(self.least.max(other.least), self.greatest.max(other.greatest)),
        }
    }

    #[inline]
    fn ordered(least: f64, greatest: f64) -> Interval {
        if least.is_finite() && greatest.is_finite() { Interval { least, greatest } } else { Interval::UNKNOWN }
    }

    #[inline]
    fn spanning<const N: usize>(ends: [f64; N]) -> Interval {
        if !ends.iter().all(|end| end.is_finite()) {
            return Interval::UNKNOWN;
        }
        let widen = |(least, greatest): (f64, f64), end: f64| {
            (if end < least { end } else { least }, if end > greatest { end } else { greatest })
        };
        let (least, greatest) = ends.into_iter().fold((ends[0], ends[0]), widen);
        Interval { least, greatest }
    }
}
