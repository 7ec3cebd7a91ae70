//! Operators and built-in functions. A computation on an unset value, or on one of the wrong type, is unset.

use std::cmp::Ordering;

use vgram_analysis::ir::{BinaryOp, Builtin, UnaryOp};

use super::{Bits, Store, Value};

#[inline]
pub(crate) fn unary(operator: UnaryOp, operand: Value) -> Value {
    match (operator, operand) {
        (UnaryOp::Not, Value::Bool(truth)) => Value::Bool(!truth),
        (UnaryOp::Negate, Value::Number(Bits(number))) => Value::number(-number),
        _ => Value::Unset,
    }
}

/// Applies any binary operator but `&&` and `||` to two numbers.
#[inline]
pub(crate) fn on_numbers(operator: BinaryOp, left: f64, right: f64) -> Value {
    match operator {
        BinaryOp::Add => Value::number(left + right),
        BinaryOp::Subtract => Value::number(left - right),
        BinaryOp::Multiply => Value::number(left * right),
        BinaryOp::Divide => Value::number(left / right),
        _ => compare(operator, &left, &right),
    }
}

/// Joins or compares two strings.
pub(crate) fn on_texts(store: &mut Store, operator: BinaryOp, left: Value, right: Value) -> Value {
    match (operator, left, right) {
        (BinaryOp::Add, Value::Text(a), Value::Text(b)) => Value::Text(store.texts.join(a, b, &mut store.meter)),
        (_, Value::Text(_), Value::Text(_)) => compare(operator, &order(store, left, right), &Ordering::Equal),
        _ => Value::Unset,
    }
}

/// Orders all values: numbers first, then strings by code point.
pub(crate) fn order(store: &mut Store, left: Value, right: Value) -> Ordering {
    match (store.settle(left), store.settle(right)) {
        (Value::Number(Bits(a)), Value::Number(Bits(b))) => a.partial_cmp(&b).unwrap_or(Ordering::Equal),
        (Value::Text(a), Value::Text(b)) => store.texts.settled(a).cmp(store.texts.settled(b)),
        (Value::Bool(a), Value::Bool(b)) => a.cmp(&b),
        (a, b) => {
            let rank = |value: Value| (matches!(value, Value::Bool(_)), matches!(value, Value::Text(_)));
            rank(a).cmp(&rank(b))
        }
    }
}

pub(crate) fn builtin(store: &mut Store, builtin: Builtin, arguments: &[Value]) -> Value {
    let text = match (builtin, arguments[0]) {
        (Builtin::Abs, Value::Number(Bits(number))) => return Value::number(number.abs()),
        (Builtin::Sqrt, Value::Number(Bits(number))) => return Value::number(number.sqrt()),
        (Builtin::Replace, _) => return replace(store, arguments).unwrap_or(Value::Unset),
        (Builtin::Min, _) => return extreme(store, arguments, Ordering::Less),
        (Builtin::Max, _) => return extreme(store, arguments, Ordering::Greater),
        (Builtin::Num, same @ Value::Number(_)) | (Builtin::Str, same @ Value::Text(_)) => return same,
        (Builtin::Num, Value::Text(text)) => {
            let number = store.text(text).trim().parse::<f64>();
            return number.ok().filter(|number| number.is_finite()).map_or(Value::Unset, Value::number);
        }
        // Adding zero turns -0 into 0.
        (Builtin::Str, Value::Number(Bits(number))) => (number + 0.0).to_string(),
        (Builtin::Str, Value::Bool(truth)) => truth.to_string(),
        (Builtin::Str, Value::Object(object)) => store.scene.picture.object(object).id().into_owned(),
        (Builtin::Str, Value::Json(index)) => store.json(index).to_string(),
        _ => return Value::Unset,
    };
    Value::Text(store.texts.intern(&text))
}

fn replace(store: &mut Store, arguments: &[Value]) -> Option<Value> {
    let [Value::Text(whole), Value::Text(from), Value::Text(to)] =
        [0, 1, 2].map(|index| store.settle(arguments[index]))
    else {
        return None;
    };
    let [text, from, to] = [whole, from, to].map(|text| store.texts.settled(text));
    if from.is_empty() {
        return Some(Value::Text(whole));
    }
    store.meter.reserve_bytes(text.matches(from).count().saturating_mul(to.len()).saturating_add(text.len())).ok()?;
    let replaced = text.replace(from, to);
    Some(Value::Text(store.texts.intern(&replaced)))
}

fn extreme(store: &mut Store, arguments: &[Value], better: Ordering) -> Value {
    let mut best = arguments[0];
    for &next in &arguments[1..] {
        best = match (best, next) {
            (Value::Number(Bits(a)), Value::Number(Bits(b))) if a.is_nan() || b.is_nan() => Value::number(f64::NAN),
            (Value::Number(Bits(a)), Value::Number(Bits(b))) => {
                Value::number(if better == Ordering::Less { a.min(b) } else { a.max(b) })
            }
            (Value::Text(_), Value::Text(_)) if order(store, next, best) == better => next,
            (Value::Text(_), Value::Text(_)) => best,
            _ => return Value::Unset,
        };
    }
    best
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
