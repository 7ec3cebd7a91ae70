//! Arithmetic on the numbers that a tape records. Only fitting and drawing begin a tape, so a parse never comes here.

use vgram_analysis::ir::{AttributeId, BinaryOp, Builtin, Field};
use vgram_pictures::ObjectId;

use super::tape::{Operation, Term, Unknowns, Variable};
use super::{Store, Value, View, operators};
use crate::cover::Cover;

/// The fields of a box along one axis.
struct Axis {
    start: Field,
    length: Field,
    end: Field,
}

impl Axis {
    fn of(field: Field) -> Axis {
        if matches!(field, Field::X | Field::W | Field::Left | Field::Right | Field::Cx) {
            Axis { start: Field::X, length: Field::W, end: Field::Right }
        } else {
            Axis { start: Field::Y, length: Field::H, end: Field::Bottom }
        }
    }
}

impl Store<'_> {
    /// Turns a term into its present value, and leaves any other value as it is.
    #[inline]
    pub fn concrete(&mut self, value: Value) -> Value {
        match value.as_term() {
            Some(term) => self.decide_by(term),
            None => value,
        }
    }

    #[cold]
    fn decide_by(&mut self, term: Term) -> Value {
        let Some(tape) = &mut self.tape else { return Value::UNSET };
        tape.decisive.insert(term);
        Value::number(tape.value(term))
    }

    /// Gives the value to keep for a `let` without parameters. If that depends on boxes, it does so a little on each of
    /// them, and would make every term that reads it depend on them all.
    pub(crate) fn value_of_constant(&mut self, value: Value) -> Value {
        if self.tapes_boxes() { self.concrete(value) } else { value }
    }

    /// Gives a number as a term of the tape.
    pub fn term(&mut self, value: Value) -> Option<Term> {
        match value.view() {
            View::Term(term) => Some(term),
            View::Number(number) => Some(self.tape.as_mut()?.constant(number)),
            _ => None,
        }
    }

    /// Gives the `tuned` number with this index.
    #[inline]
    pub(crate) fn tuned(&mut self, number: f64, index: usize) -> Value {
        match &mut self.tape {
            Some(tape) if tape.unknowns == Unknowns::Tuned => {
                Value::term(tape.variable(Variable::Tuned(index), number))
            }
            _ => Value::number(number),
        }
    }

    /// Applies an operator to two values of which at least one is a term.
    #[cold]
    pub(crate) fn taped_operator(&mut self, operator: BinaryOp, left: Value, right: Value) -> Value {
        match operator {
            BinaryOp::Add => self.record(Operation::Add, left, right),
            BinaryOp::Subtract => self.record(Operation::Subtract, left, right),
            BinaryOp::Multiply => self.record(Operation::Multiply, left, right),
            BinaryOp::Divide => self.record(Operation::Divide, left, right),
            _ => match (self.concrete(left).as_number(), self.concrete(right).as_number()) {
                (Some(left), Some(right)) => operators::on_numbers(operator, left, right),
                _ if operator == BinaryOp::Equal => Value::FALSE,
                _ if operator == BinaryOp::NotEqual => Value::TRUE,
                _ => Value::UNSET,
            },
        }
    }

    /// Applies a function to numbers or to a list's items, if it is one that a tape can record and any of them is a term.
    #[cold]
    pub(super) fn taped_function(&mut self, builtin: Builtin, operands: &[Value]) -> Option<Value> {
        operands.iter().find_map(|operand| operand.as_term())?;
        let operation = match (builtin, operands) {
            (Builtin::Abs, &[only]) => return Some(self.record(Operation::Abs, only, only)),
            (Builtin::Sqrt, &[only]) => return Some(self.record(Operation::Sqrt, only, only)),
            (Builtin::Ln, &[only]) => return Some(self.record(Operation::Ln, only, only)),
            (Builtin::Num, &[only]) => return Some(only),
            (Builtin::Pow, _) => Operation::Pow,
            (Builtin::Min, _) => Operation::Min,
            (Builtin::Max, _) => Operation::Max,
            (Builtin::Sum, _) => Operation::Add,
            _ => return None,
        };
        operands.iter().copied().reduce(|left, right| self.record(operation, left, right))
    }

    /// Whether the boxes of objects are variables of the tape.
    #[inline]
    pub(super) fn tapes_boxes(&self) -> bool {
        self.tape.as_ref().is_some_and(|tape| matches!(tape.unknowns, Unknowns::Layout(_)))
    }

    /// Gives a field of an object's box as a term.
    #[cold]
    pub(super) fn taped_field(&mut self, object: ObjectId, field: Field) -> Value {
        let Some(rect) = self.scene.picture.object(object).bounds() else { return Value::UNSET };
        let Some(tape) = &mut self.tape else { return Value::UNSET };
        let axis = Axis::of(field);
        let is_horizontal = axis.start == Field::X;
        let start = tape.variable(Variable::Box(object, axis.start), if is_horizontal { rect.x } else { rect.y });
        let length = tape.variable(Variable::Box(object, axis.length), if is_horizontal { rect.w } else { rect.h });
        let offset = match field {
            Field::W | Field::H => return Value::term(length),
            Field::Right | Field::Bottom => Value::term(length),
            Field::Cx | Field::Cy => self.record(Operation::Multiply, Value::term(length), Value::number(0.5)),
            _ => return Value::term(start),
        };
        self.record(Operation::Add, Value::term(start), offset)
    }

    /// Gives a field of the box around some objects as a term.
    #[cold]
    pub(super) fn taped_extent(&mut self, cover: Cover, field: Field) -> Value {
        let objects = self.objects_in(cover);
        let axis = Axis::of(field);
        let start = self.outermost_side(&objects, axis.start, Operation::Min);
        let end = self.outermost_side(&objects, axis.end, Operation::Max);
        match field {
            Field::W | Field::H => self.record(Operation::Subtract, end, start),
            Field::Right | Field::Bottom => end,
            Field::Cx | Field::Cy => {
                let sum = self.record(Operation::Add, start, end);
                self.record(Operation::Multiply, sum, Value::number(0.5))
            }
            _ => start,
        }
    }

    fn outermost_side(&mut self, objects: &[ObjectId], side: Field, extreme: Operation) -> Value {
        let sides: Vec<Value> = objects.iter().map(|&object| self.taped_field(object, side)).collect();
        sides.into_iter().reduce(|one, other| self.record(extreme, one, other)).unwrap_or_default()
    }

    /// Gives a number in an object's props as a term, if that prop is an unknown.
    #[cold]
    pub(super) fn taped_prop(&mut self, object: ObjectId, name: AttributeId) -> Option<Value> {
        let tape = self.tape.as_mut()?;
        if !matches!(&tape.unknowns, Unknowns::Layout(props) if props.contains(&name)) {
            return None;
        }
        let number = self.scene.picture.object(object).prop(&self.grammar.attributes[name])?.as_f64()?;
        Some(Value::term(tape.variable(Variable::Prop(object, name), number)))
    }

    fn record(&mut self, operation: Operation, left: Value, right: Value) -> Value {
        let left = self.term(left);
        let right = self.term(right);
        let (Some(left), Some(right), Some(tape)) = (left, right, &mut self.tape) else { return Value::UNSET };
        let known_count = tape.terms().len();
        let term = tape.apply(operation, [left, right]);
        self.meter.hold(tape.terms().len() - known_count);
        Value::term(term)
    }
}
