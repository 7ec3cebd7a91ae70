//! Interval arithmetic, which evaluates an expression for many boxes at once.
//!
//! Rounding is monotonic, so the same operations on an interval's ends bound the results exactly.

use vgram_analysis::ir::{BinaryOp, Builtin, Field};

use crate::values::{Extent, Value};

/// The relative error that is allowed for where a number is not computed just as the evaluator computes it.
const SLACK: f64 = 8.0 * f64::EPSILON;
/// An R-tree's arithmetic overflows on larger coordinates.
const MAX_INDEXED: f64 = 1e100;

/// Some number from `least` to `greatest`. A truth counts as 0 or 1.
#[derive(Clone, Copy)]
pub(crate) struct Interval {
    pub least: f64,
    pub greatest: f64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    width: f64,
    height: f64,
}

/// Some box, each side of which lies between that of `low` and that of `high`.
pub(crate) struct Boxes {
    pub low: Extent,
    pub high: Extent,
    /// The box is no wider and no higher than this. Its sides alone would let it span all the boxes.
    pub largest: Size,
}

impl Size {
    /// Grows until it would hold a box.
    pub fn enlarge(&mut self, extent: Extent) {
        self.width = self.width.max(extent.right - extent.left);
        self.height = self.height.max(extent.bottom - extent.top);
    }
}

impl Boxes {
    #[inline]
    pub fn only(extent: Extent) -> Boxes {
        Boxes { low: extent, high: extent, largest: Size { width: f64::INFINITY, height: f64::INFINITY } }
    }
}

/// Whether there is a box, and one that an R-tree can hold.
#[inline]
pub(super) fn is_indexable(Extent { left, top, right, bottom }: Extent) -> bool {
    left.abs() + top.abs() + right.abs() + bottom.abs() < MAX_INDEXED
}

impl Interval {
    /// It may be any value, and need be no number. It fails every comparison, so it decides none.
    pub const UNKNOWN: Interval = Interval { least: f64::NAN, greatest: f64::NAN };
    pub const UNDECIDED: Interval = Interval { least: 0.0, greatest: 1.0 };

    pub fn of_number(value: Value) -> Interval {
        value.as_number().map_or(Interval::UNKNOWN, |number| Interval::ordered(number, number))
    }

    #[inline]
    pub fn of_truth(truth: bool) -> Interval {
        Interval::decided(truth, !truth)
    }

    #[inline]
    pub fn decided(is_always_true: bool, is_never_true: bool) -> Interval {
        Interval { least: f64::from(is_always_true), greatest: f64::from(!is_never_true) }
    }

    #[inline(always)]
    pub fn of_field(Boxes { low, high, largest }: &Boxes, field: Field) -> Interval {
        // A width or a centre is rounded on its way from the sides.
        let with_slack = |least: f64, greatest: f64, start: f64, end: f64| {
            let error = SLACK * (start.abs() + end.abs());
            Interval { least: least - error, greatest: greatest + error }
        };
        match field {
            Field::X | Field::Left => Interval { least: low.left, greatest: high.left },
            Field::Y | Field::Top => Interval { least: low.top, greatest: high.top },
            Field::Right => Interval { least: low.right, greatest: high.right },
            Field::Bottom => Interval { least: low.bottom, greatest: high.bottom },
            Field::Cx => with_slack((low.left + low.right) / 2.0, (high.left + high.right) / 2.0, low.left, high.right),
            Field::Cy => with_slack((low.top + low.bottom) / 2.0, (high.top + high.bottom) / 2.0, low.top, high.bottom),
            Field::W => {
                let narrowest = (low.right - high.left).max(0.0);
                with_slack(narrowest, (high.right - low.left).min(largest.width), low.left, high.right)
            }
            Field::H => {
                let lowest = (low.bottom - high.top).max(0.0);
                with_slack(lowest, (high.bottom - low.top).min(largest.height), low.top, high.bottom)
            }
            Field::Id | Field::Kind | Field::Text | Field::Props => Interval::UNKNOWN,
        }
    }

    #[inline]
    pub fn is_false(self) -> bool {
        self.greatest == 0.0
    }

    #[inline]
    pub fn is_true(self) -> bool {
        self.least == 1.0
    }

    /// The least interval that holds both.
    pub fn hull(self, other: Interval) -> Interval {
        Interval::spanning([self.least, self.greatest, other.least, other.greatest])
    }

    #[inline]
    pub fn binary(self, operator: BinaryOp, other: Interval) -> Interval {
        let Interval { least: a, greatest: b } = self;
        let Interval { least: c, greatest: d } = other;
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

    pub fn negated(self) -> Interval {
        Interval { least: -self.greatest, greatest: -self.least }
    }

    /// Bounds both `x * x` and `pow(x, 2)`, which need not round alike.
    pub fn squared(self) -> Interval {
        let size = self.apply(Builtin::Abs);
        Interval::ordered(size.least * size.least, size.greatest * size.greatest).loosened()
    }

    /// Applies a function of one number. `pow` stands for the power of one half.
    pub fn apply(self, builtin: Builtin) -> Interval {
        let Interval { least, greatest } = self;
        match builtin {
            _ if least.is_nan() => Interval::UNKNOWN,
            Builtin::Abs => Interval::ordered(least.max(-greatest).max(0.0), greatest.max(-least)),
            Builtin::Sqrt => Interval::ordered(least.sqrt(), greatest.sqrt()),
            Builtin::Pow => Interval::ordered(least.sqrt(), greatest.sqrt()).loosened(),
            Builtin::Ceil => Interval::ordered(least.ceil(), greatest.ceil()),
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

    /// Widens an interval that has no negative number, to allow for another way of rounding.
    fn loosened(self) -> Interval {
        Interval::ordered(self.least * (1.0 - SLACK), self.greatest * (1.0 + SLACK))
    }

    #[inline]
    fn ordered(least: f64, greatest: f64) -> Interval {
        if least.is_finite() && greatest.is_finite() { Interval { least, greatest } } else { Interval::UNKNOWN }
    }

    #[inline]
    fn spanning(ends: [f64; 4]) -> Interval {
        if !ends.iter().all(|end| end.is_finite()) {
            return Interval::UNKNOWN;
        }
        let mut span = Interval { least: ends[0], greatest: ends[0] };
        for end in ends {
            // These are quicker than `min` and `max`, which must look out for NaN.
            span.least = if end < span.least { end } else { span.least };
            span.greatest = if end > span.greatest { end } else { span.greatest };
        }
        span
    }
}
