//! Rules out boxes that cannot meet a condition, without evaluating it.
//!
//! A search evaluates the known parts of a [`Sieve`] once. It then tests one box, or all those under a node of an R-tree,
//! by arithmetic alone.

use smallvec::SmallVec;
use vgram_analysis::ir::{BinaryOp, Field};

use super::intervals::{Boxes, Interval};
use crate::form::{Formula, Sieve};

/// A bound for each key of a `nearest` relation.
pub(crate) type KeyBounds = SmallVec<[f64; 2]>;

/// The range that a field of the box must meet.
struct Window {
    field: Field,
    range: Interval,
}

/// A sieve whose known parts have their values.
pub(crate) struct BoundSieve<'s> {
    sieve: &'s Sieve,
    windows: SmallVec<[Window; 4]>,
    operands: SmallVec<[Interval; 8]>,
}

impl<'s> BoundSieve<'s> {
    /// Begins with no values. The caller adds those of the sieve's windows and operands.
    pub fn new(sieve: &'s Sieve) -> BoundSieve<'s> {
        BoundSieve { sieve, windows: SmallVec::new(), operands: SmallVec::new() }
    }

    /// Requires that `field operator bound`, and tells whether any box still can.
    pub fn add_window(&mut self, field: Field, operator: BinaryOp, bound: f64) -> bool {
        let mut range = Interval { least: f64::NEG_INFINITY, greatest: f64::INFINITY };
        match operator {
            BinaryOp::Less => range.greatest = bound.next_down(),
            BinaryOp::LessOrEqual => range.greatest = bound,
            BinaryOp::Greater => range.least = bound.next_up(),
            BinaryOp::GreaterOrEqual => range.least = bound,
            _ => range = Interval { least: bound, greatest: bound },
        }
        let Some(same) = self.windows.iter_mut().find(|window| window.field == field) else {
            self.windows.push(Window { field, range });
            return true;
        };
        same.range.least = same.range.least.max(range.least);
        same.range.greatest = same.range.greatest.min(range.greatest);
        same.range.least <= same.range.greatest
    }

    pub fn add_operand(&mut self, operand: Interval) {
        self.operands.push(operand);
    }

    /// Whether some such box may meet the condition.
    #[inline]
    pub fn admits(&self, boxes: &Boxes) -> bool {
        let is_met = |window: &Window| {
            let field = Interval::of_field(boxes, window.field);
            field.greatest >= window.range.least && field.least <= window.range.greatest
        };
        self.windows.iter().all(is_met) && !self.sieve.tests.iter().any(|test| self.bounds(test, boxes).is_false())
    }

    /// Gives a lower bound for each key of a `nearest` relation.
    pub fn least_keys(&self, boxes: &Boxes) -> KeyBounds {
        // An unknown bound is NaN, and the greater of NaN and a number is that number.
        self.sieve.keys.iter().map(|key| self.bounds(key, boxes).least.max(f64::NEG_INFINITY)).collect()
    }

    /// Bounds the value of a formula over all these boxes.
    #[inline(always)]
    fn bounds(&self, formula: &Formula, boxes: &Boxes) -> Interval {
        match formula {
            Formula::Known(index) => self.operands[*index],
            Formula::Field(field) => Interval::of_field(boxes, *field),
            _ => self.bounds_of_compound(formula, boxes),
        }
    }

    #[inline(never)]
    fn bounds_of_compound(&self, formula: &Formula, boxes: &Boxes) -> Interval {
        match formula {
            Formula::Binary { operator, left, right } => match (operator, self.bounds(left, boxes)) {
                (BinaryOp::And, left) if left.is_false() => left,
                (BinaryOp::Or, left) if left.is_true() => left,
                (_, left) => left.binary(*operator, self.bounds(right, boxes)),
            },
            Formula::Not(operand) => {
                let truth = self.bounds(operand, boxes);
                Interval::decided(truth.is_false(), truth.is_true())
            }
            Formula::Conditional { condition, then, otherwise } => match self.bounds(condition, boxes) {
                truth if truth.is_true() => self.bounds(then, boxes),
                truth if truth.is_false() => self.bounds(otherwise, boxes),
                _ => self.bounds(then, boxes).hull(self.bounds(otherwise, boxes)),
            },
            Formula::Negate(operand) => self.bounds(operand, boxes).negated(),
            Formula::Square(operand) => self.bounds(operand, boxes).squared(),
            Formula::Apply { builtin, operand } => self.bounds(operand, boxes).apply(*builtin),
            Formula::Extreme { builtin, left, right } => {
                self.bounds(left, boxes).extreme(*builtin, self.bounds(right, boxes))
            }
            Formula::Truth(truth) => Interval::of_truth(*truth),
            Formula::Undecided => Interval::UNDECIDED,
            Formula::Unknown => Interval::UNKNOWN,
            Formula::Known(_) | Formula::Field(_) => unreachable!("a leaf is no compound"),
        }
    }
}
