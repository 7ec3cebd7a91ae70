//! Operators. A computation on an unset value, or on one of the wrong type, is unset.

use std::cmp::Ordering;

use vgram_analysis::ir::{BinaryOp, UnaryOp};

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
#[inline(always)]
pub(crate) fn on_numbers(operator: BinaryOp, left: f64, right: f64) -> Value {
    match operator {
        BinaryOp::Add => Value::number(left + right),
        BinaryOp::Subtract => Value::number(left - right),
        BinaryOp::Multiply => Value::number(left * right),
        BinaryOp::Divide => Value::number(left / right),
        BinaryOp::Remainder => {
            let rest = left % right;
            Value::number(if rest != 0.0 && (rest < 0.0) != (right < 0.0) { rest + right } else { rest + 0.0 })
        }
        _ => compare(operator, &left, &right),
    }
}

/// Joins two strings or two lists, or compares two strings.
pub(crate) fn on_sequences(store: &mut Store, operator: BinaryOp, left: Value, right: Value) -> Value {
    match (operator, left, right) {
        (BinaryOp::Add, Value::Text(a), Value::Text(b)) => Value::Text(store.texts.join(a, b, &mut store.meter)),
        (BinaryOp::Add, Value::List(a), Value::List(b)) => Value::List(store.lists.join(a, b, &mut store.meter)),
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
