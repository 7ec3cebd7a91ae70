//! Arithmetic on the numbers that a tape records. Only a tracer's store has a tape, so a parse never comes here.

use vgram_analysis::ir::{AttributeId, BinaryOp, Builtin, Field};
use vgram_pictures::{ObjectId, Rect};

use super::tape::{Operation, Term, Unknowns, Variable};
use super::{Bits, Store, Value, operators};
use crate::cover::Cover;

impl Store<'_> {
    /// Turns a term into its present value, and leaves any other value as it is.
    #[inline]
    pub fn concrete(&mut self, value: Value) -> Value {
        if let Value::Term(term) = value { self.decide_by(term) } else { value }
    }

    #[cold]
    fn decide_by(&mut self, term: Term) -> Value {
        self.tape.as_mut().map_or(Value::Unset, |tape| {
            tape.decisive.insert(term);
            Value::number(tape.value(term))
        })
    }

    /// Gives the value of a `let` without parameters. If that depends on boxes, it does so on all of them and a little on
    /// each, and would make every term dense.
    pub fn constant(&mut self, value: Value) -> Value {
        if self.traces_boxes() { self.concrete(value) } else { value }
    }

    pub fn term(&mut self, value: Value) -> Option<Term> {
        match value {
            Value::Term(term) => Some(term),
            Value::Number(Bits(number)) => Some(self.tape.as_mut()?.constant(number)),
            _ => None,
        }
    }

    pub fn tuned(&mut self, number: f64, index: usize) -> Value {
        let tape = self.tape.as_mut().filter(|tape| tape.unknowns == Unknowns::Tuned);
        tape.map_or(Value::number(number), |tape| Value::Term(tape.variable(Variable::Tuned(index), number)))
    }

    #[cold]
    pub fn traced_operator(&mut self, operator: BinaryOp, operands: [Value; 2]) -> Value {
        let operation = match operator {
            BinaryOp::Add => Operation::Add,
            BinaryOp::Subtract => Operation::Subtract,
            BinaryOp::Multiply => Operation::Multiply,
            BinaryOp::Divide => Operation::Divide,
            _ => {
                return match operands.map(|operand| self.concrete(operand)) {
                    [Value::Number(Bits(a)), Value::Number(Bits(b))] => operators::on_numbers(operator, a, b),
                    _ if operator == BinaryOp::Equal => Value::Bool(false),
                    _ if operator == BinaryOp::NotEqual => Value::TRUE,
                    _ => Value::Unset,
                };
            }
        };
        self.record(operation, operands)
    }

    /// Applies a function to numbers or to a list's items, if it is one that a tape can record and any of them is a term.
    #[cold]
    pub(super) fn traced_function(&mut self, builtin: Builtin, operands: &[Value]) -> Option<Value> {
        operands.iter().find(|operand| matches!(operand, Value::Term(_)))?;
        let operation = match (builtin, operands) {
            (Builtin::Abs, &[only]) => return Some(self.record(Operation::Abs, [only; 2])),
            (Builtin::Sqrt, &[only]) => return Some(self.record(Operation::Sqrt, [only; 2])),
            (Builtin::Num, &[only]) => return Some(only),
            (Builtin::Ln, &[only]) => return Some(self.record(Operation::Ln, [only; 2])),
            (Builtin::Pow, _) => Operation::Pow,
            (Builtin::Min, _) => Operation::Min,
            (Builtin::Max, _) => Operation::Max,
            (Builtin::Sum, _) => Operation::Add,
            _ => return None,
        };
        operands.iter().copied().reduce(|a, b| self.record(operation, [a, b]))
    }

    pub(super) fn traces_boxes(&self) -> bool {
        self.tape.as_ref().is_some_and(|tape| matches!(tape.unknowns, Unknowns::Layout(_)))
    }

    /// Gives a field of an object's box as a term.
    #[cold]
    pub(super) fn traced_field(&mut self, object: ObjectId, field: Field) -> Value {
        let (Some(Rect { x, y, w, h }), Some(tape)) = (self.scene.picture.object(object).bounds(), &mut self.tape)
        else {
            return Value::Unset;
        };
        let axis = if is_horizontal(field) { [(Field::X, x), (Field::W, w)] } else { [(Field::Y, y), (Field::H, h)] };
        let [start, length] =
            axis.map(|(field, value)| Value::Term(tape.variable(Variable::Box(object, field), value)));
        let share = match field {
            Field::W | Field::H => return length,
            Field::Right | Field::Bottom => length,
            Field::Cx | Field::Cy => self.record(Operation::Multiply, [length, Value::number(0.5)]),
            _ => return start,
        };
        self.record(Operation::Add, [start, share])
    }

    /// Gives a field of the box around some objects as a term.
    #[cold]
    pub(super) fn traced_extent(&mut self, cover: Cover, field: Field) -> Value {
        let (objects, sides) = (
            self.objects_in(cover),
            if is_horizontal(field) { [Field::Left, Field::Right] } else { [Field::Top, Field::Bottom] },
        );
        let [start, end] = [(sides[0], Operation::Min), (sides[1], Operation::Max)].map(|(side, operation)| {
            let edges = Vec::from_iter(objects.iter().map(|&object| self.traced_field(object, side)));
            edges.into_iter().reduce(|a, b| self.record(operation, [a, b])).unwrap_or_default()
        });
        match field {
            Field::W | Field::H => self.record(Operation::Subtract, [end, start]),
            Field::Right | Field::Bottom => end,
            Field::Cx | Field::Cy => {
                let sum = self.record(Operation::Add, [start, end]);
                self.record(Operation::Multiply, [sum, Value::number(0.5)])
            }
            _ => start,
        }
    }

    /// Gives a number in an object's props as a term, if that prop is an unknown.
    pub(super) fn traced_prop(&mut self, object: ObjectId, name: AttributeId) -> Option<Value> {
        let tape = self
            .tape
            .as_mut()
            .filter(|tape| matches!(&tape.unknowns, Unknowns::Layout(props) if props.contains(&name)))?;
        let value = self.scene.picture.object(object).prop(&self.grammar.attributes[name])?.as_f64()?;
        Some(Value::Term(tape.variable(Variable::Prop(object, name), value)))
    }

    fn record(&mut self, operation: Operation, operands: [Value; 2]) -> Value {
        let ([Some(a), Some(b)], Some(tape)) = (operands.map(|operand| self.term(operand)), &mut self.tape) else {
            return Value::Unset;
        };
        let known = tape.terms().len();
        let term = tape.apply(operation, [a, b]);
        self.meter.hold(tape.terms().len() - known);
        Value::Term(term)
    }
}

fn is_horizontal(field: Field) -> bool {
    matches!(field, Field::X | Field::W | Field::Left | Field::Right | Field::Cx)
}
