//! Rules out boxes that cannot meet a condition, without evaluating it.
//!
//! A condition is split once into what is known before a search and what depends on the box that is sought. A search
//! evaluates the known parts once, and then tests one box, or all those under a node of an R-tree, by arithmetic alone.

mod split;
mod term;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::ir::{BinaryOp, Expr, Field};

use self::split::{Split, split};
use super::Relations;
use super::intervals::{Boxes, Interval};
use crate::eval::Evaluator;
use crate::values::{Bits, Value};

/// The conditions that have been split, by their address, their sought local and their number of keys.
#[derive(Default)]
pub(super) struct Splits(FxHashMap<(*const Expr, usize, usize), Rc<Split>>);

/// The range that a field of the box must meet.
struct Window {
    field: Field,
    least: f64,
    greatest: f64,
}

pub(super) struct Sieve {
    split: Rc<Split>,
    windows: SmallVec<[Window; 4]>,
    known: SmallVec<[Interval; 8]>,
}

impl Sieve {
    /// The locals of `frame` are the last on the stack, and `sought` counts among them. Gives nothing if no box can
    /// meet the condition.
    pub fn new(
        eval: &mut Evaluator,
        relations: &mut Relations,
        (condition, keys): (&Expr, &[Expr]),
        frame: usize,
        sought: usize,
    ) -> Option<Sieve> {
        let new = || Rc::new(split(eval.store.grammar, condition, keys, eval.locals.len() - frame, sought));
        let split = Rc::clone(relations.splits.0.entry((condition, sought, keys.len())).or_insert_with(new));
        let (mut windows, mut known) = (SmallVec::<[Window; 4]>::new(), SmallVec::<[Interval; 8]>::new());
        let mut value = |index: usize| {
            let known = split.known[index].value(eval, relations, frame);
            eval.store.concrete(known)
        };
        if !split.premises.iter().all(|&premise| value(premise) == Value::TRUE) {
            return None;
        }
        for &(field, operator, bound) in &split.windows {
            let Value::Number(Bits(bound)) = value(bound) else { return None };
            let (least, greatest) = match operator {
                BinaryOp::Less => (f64::NEG_INFINITY, bound.next_down()),
                BinaryOp::LessOrEqual => (f64::NEG_INFINITY, bound),
                BinaryOp::Greater => (bound.next_up(), f64::INFINITY),
                BinaryOp::GreaterOrEqual => (bound, f64::INFINITY),
                _ => (bound, bound),
            };
            match windows.iter_mut().find(|window| window.field == field) {
                Some(same) => (same.least, same.greatest) = (same.least.max(least), same.greatest.min(greatest)),
                None => windows.push(Window { field, least, greatest }),
            }
        }
        if windows.iter().any(|window| window.least > window.greatest) {
            return None;
        }
        for &(index, is_truth) in &split.operands {
            let value = value(index);
            let is_true = value == Value::TRUE;
            known.push(if is_truth { Interval::decided(is_true, !is_true) } else { Interval::of_number(value) });
        }
        Some(Sieve { split, windows, known })
    }

    /// Whether some such box may meet the condition.
    #[inline]
    pub fn admits(&self, boxes: &Boxes) -> bool {
        let is_met = |window: &Window| {
            let field = Interval::of_field(boxes, window.field);
            field.greatest >= window.least && field.least <= window.greatest
        };
        self.windows.iter().all(is_met) && !self.split.tests.iter().any(|test| test.over(boxes, &self.known).is_false())
    }

    /// A lower bound for each key of a `nearest` relation.
    pub fn least_keys(&self, boxes: &Boxes) -> impl Iterator<Item = f64> {
        // The greater of an unknown bound and any number is that number.
        self.split.keys.iter().map(|key| key.over(boxes, &self.known).least.max(f64::NEG_INFINITY))
    }
}
