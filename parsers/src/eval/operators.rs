//! Operators and built-in functions. A computation on an unset value, or on one of the wrong type, is unset.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;
use vgram_analysis::grammar::{AttributeId, BinaryOp, Builtin, UnaryOp};

use super::{Bits, CellId, Evaluator, Value};

impl Evaluator<'_> {
    #[inline]
    pub fn unary(operator: UnaryOp, operand: Value) -> Value {
        match (operator, operand) {
            (UnaryOp::Not, Value::Bool(truth)) => Value::Bool(!truth),
            (UnaryOp::Negate, Value::Number(Bits(number))) => Value::number(-number),
            _ => Value::Unset,
        }
    }

    /// Any operator but `&&` and `||`.
    #[inline]
    pub fn binary(&mut self, operator: BinaryOp, left: Value, right: Value) -> Value {
        let (Value::Number(Bits(a)), Value::Number(Bits(b))) = (left, right) else {
            return self.binary_on_others(operator, left, right);
        };
        match operator {
            BinaryOp::Add => Value::number(a + b),
            BinaryOp::Subtract => Value::number(a - b),
            BinaryOp::Multiply => Value::number(a * b),
            BinaryOp::Divide => Value::number(a / b),
            _ => compare(operator, &a, &b),
        }
    }

    fn binary_on_others(&mut self, operator: BinaryOp, left: Value, right: Value) -> Value {
        match (operator, left, right) {
            (_, Value::Unset, _) | (_, _, Value::Unset) => Value::Unset,
            (BinaryOp::Equal, ..) => Value::Bool(self.are_equal(left, right)),
            (BinaryOp::NotEqual, ..) => Value::Bool(!self.are_equal(left, right)),
            (BinaryOp::Add, Value::Text(a), Value::Text(b)) => Value::Text(self.texts.join(a, b, &mut self.meter)),
            (_, Value::Text(_), Value::Text(_)) => compare(operator, &self.order(left, right), &Ordering::Equal),
            _ => Value::Unset,
        }
    }

    /// A total order of numbers, then strings by code point.
    pub fn order(&mut self, left: Value, right: Value) -> Ordering {
        match (self.settle(left), self.settle(right)) {
            (Value::Number(Bits(a)), Value::Number(Bits(b))) => a.partial_cmp(&b).unwrap_or(Ordering::Equal),
            (Value::Text(a), Value::Text(b)) => self.texts.settled(a).cmp(self.texts.settled(b)),
            (Value::Bool(a), Value::Bool(b)) => a.cmp(&b),
            (a, b) => {
                let rank = |value: Value| (matches!(value, Value::Bool(_)), matches!(value, Value::Text(_)));
                rank(a).cmp(&rank(b))
            }
        }
    }

    pub(super) fn are_equal(&mut self, left: Value, right: Value) -> bool {
        match (self.settle(left), self.settle(right)) {
            (Value::Number(Bits(a)), Value::Number(Bits(b))) => a == b,
            (Value::Structure(a), Value::Structure(b)) => self.have_equal_content(a, b),
            (Value::Group(_), Value::Group(_) | Value::Structure(_)) | (Value::Structure(_), Value::Group(_)) => {
                self.footprint(left).map(|(cover, _)| cover) == self.footprint(right).map(|(cover, _)| cover)
            }
            (a, b) => a == b,
        }
    }

    fn have_equal_content(&mut self, one: CellId, other: CellId) -> bool {
        let mut assumed: FxHashSet<(CellId, CellId)> = FxHashSet::default();
        let mut pending: Vec<(Value, Value)> = vec![(Value::Structure(one), Value::Structure(other))];
        while let Some((left, right)) = pending.pop() {
            let (Value::Structure(a), Value::Structure(b)) = (left, right) else {
                let (left, right) = (self.follow(left, &[]), self.follow(right, &[]));
                if !self.are_equal(left, right) {
                    return false;
                }
                continue;
            };
            if a != b && assumed.insert((a, b)) && self.meter.tick().is_ok() {
                let names: Vec<AttributeId> = self.features(a).chain(self.features(b)).map(|(name, _)| name).collect();
                pending.extend(names.into_iter().map(|name| (self.member(left, name), self.member(right, name))));
            }
        }
        true
    }

    /// Applies a built-in function to the locals from `frame` on.
    pub fn builtin(&mut self, builtin: Builtin, frame: usize) -> Value {
        let text = match (builtin, self.locals[frame]) {
            (Builtin::Abs, Value::Number(Bits(number))) => return Value::number(number.abs()),
            (Builtin::Sqrt, Value::Number(Bits(number))) => return Value::number(number.sqrt()),
            (Builtin::Replace, _) => return self.replace(frame).unwrap_or(Value::Unset),
            (Builtin::Min, _) => return self.extreme(frame, Ordering::Less),
            (Builtin::Max, _) => return self.extreme(frame, Ordering::Greater),
            (Builtin::Num, same @ Value::Number(_)) | (Builtin::Str, same @ Value::Text(_)) => return same,
            (Builtin::Num, Value::Text(text)) => {
                let number = self.texts.read(text, &mut self.meter).trim().parse::<f64>();
                return number.ok().filter(|number| number.is_finite()).map_or(Value::Unset, Value::number);
            }
            // Adding zero turns -0 into 0.
            (Builtin::Str, Value::Number(Bits(number))) => (number + 0.0).to_string(),
            (Builtin::Str, Value::Bool(truth)) => truth.to_string(),
            (Builtin::Str, Value::Object(object)) => self.scene.picture.object(object).id().into_owned(),
            (Builtin::Str, Value::Json(index)) => self.json[index as usize].to_string(),
            _ => return Value::Unset,
        };
        Value::Text(self.texts.intern(&text))
    }

    fn replace(&mut self, frame: usize) -> Option<Value> {
        let [Value::Text(whole), Value::Text(from), Value::Text(to)] =
            [0, 1, 2].map(|index| self.settle(self.locals[frame + index]))
        else {
            return None;
        };
        let [text, from, to] = [whole, from, to].map(|text| self.texts.settled(text));
        if from.is_empty() {
            return Some(Value::Text(whole));
        }
        self.meter
            .reserve_bytes(text.matches(from).count().saturating_mul(to.len()).saturating_add(text.len()))
            .ok()?;
        let replaced = text.replace(from, to);
        Some(Value::Text(self.texts.intern(&replaced)))
    }

    fn extreme(&mut self, frame: usize, better: Ordering) -> Value {
        let mut best = self.locals[frame];
        for index in frame + 1..self.locals.len() {
            let next = self.locals[index];
            best = match (best, next) {
                (Value::Number(Bits(a)), Value::Number(Bits(b))) if a.is_nan() || b.is_nan() => Value::number(f64::NAN),
                (Value::Number(Bits(a)), Value::Number(Bits(b))) => {
                    Value::number(if better == Ordering::Less { a.min(b) } else { a.max(b) })
                }
                (Value::Text(_), Value::Text(_)) if self.order(next, best) == better => next,
                (Value::Text(_), Value::Text(_)) => best,
                _ => return Value::Unset,
            };
        }
        best
    }
}

#[inline]
fn compare<T: PartialOrd>(operator: BinaryOp, left: &T, right: &T) -> Value {
    Value::Bool(match operator {
        BinaryOp::Equal => left == right,
        BinaryOp::NotEqual => left != right,
        BinaryOp::Less => left < right,
        BinaryOp::LessOrEqual => left <= right,
        BinaryOp::Greater => left > right,
        BinaryOp::GreaterOrEqual => left >= right,
        _ => return Value::Unset,
    })
}
