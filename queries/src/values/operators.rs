//! Operators. A computation on an unset value, or on one of the wrong type, is unset.

use std::cmp::Ordering;

use vgram_analysis::ir::BinaryOp;

use super::{Store, Value, View};

#[inline]
pub(crate) fn not(operand: Value) -> Value {
    match operand {
        Value::TRUE => Value::FALSE,
        Value::FALSE => Value::TRUE,
        _ => Value::UNSET,
    }
}

pub(crate) fn negate(store: &mut Store, operand: Value) -> Value {
    match operand.view() {
        View::Number(number) => Value::number(-number),
        View::Term(_) => store.taped_operator(BinaryOp::Subtract, Value::number(0.0), operand),
        _ => Value::UNSET,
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
        BinaryOp::Remainder => Value::number(floored_remainder(left, right)),
        _ => compare(operator, &left, &right),
    }
}

/// The remainder that has the sign of the divisor.
#[inline(never)]
fn floored_remainder(dividend: f64, divisor: f64) -> f64 {
    let remainder = dividend % divisor;
    let has_wrong_sign = remainder != 0.0 && (remainder < 0.0) != (divisor < 0.0);
    // Adding zero turns -0 into 0.
    if has_wrong_sign { remainder + divisor } else { remainder + 0.0 }
}

/// Joins two strings or two lists, or compares two strings.
pub(crate) fn on_sequences(store: &mut Store, operator: BinaryOp, left: Value, right: Value) -> Value {
    match (operator, left.view(), right.view()) {
        (BinaryOp::Add, View::Text(left), View::Text(right)) => {
            Value::text(store.texts.join(left, right, &mut store.meter))
        }
        (BinaryOp::Add, View::List(left), View::List(right)) => {
            Value::list(store.lists.join(left, right, &mut store.meter))
        }
        (_, View::Text(_), View::Text(_)) => compare(operator, &order(store, left, right), &Ordering::Equal),
        _ => Value::UNSET,
    }
}

/// Orders all values: numbers first, then strings by code point, then truths.
pub(crate) fn order(store: &mut Store, left: Value, right: Value) -> Ordering {
    let rank = |value: View| match value {
        View::Text(_) => 1,
        View::Bool(_) => 2,
        _ => 0,
    };
    match (store.settle(left).view(), store.settle(right).view()) {
        (View::Number(left), View::Number(right)) => left.partial_cmp(&right).unwrap_or(Ordering::Equal),
        (View::Text(left), View::Text(right)) => store.texts.get(left).cmp(store.texts.get(right)),
        (View::Bool(left), View::Bool(right)) => left.cmp(&right),
        (left, right) => rank(left).cmp(&rank(right)),
    }
}

#[inline]
fn compare<T: PartialOrd>(operator: BinaryOp, left: &T, right: &T) -> Value {
    let holds = match operator {
        BinaryOp::Equal => left == right,
        BinaryOp::NotEqual => left != right,
        BinaryOp::Less => left < right,
        BinaryOp::LessOrEqual => left <= right,
        BinaryOp::Greater => left > right,
        BinaryOp::GreaterOrEqual => left >= right,
        _ => return Value::UNSET,
    };
    Value::truth(holds)
}
