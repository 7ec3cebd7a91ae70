//! An expression over the fields of one box, and over values that are known.

use vgram_analysis::ir::{BinaryOp, Builtin, Field};

use crate::relations::intervals::{Boxes, Interval};

#[derive(Clone)]
pub(super) enum Term {
    Constant(Interval),
    /// A known value by its index, and whether it is read as a truth.
    Known(usize, bool),
    Field(Field),
    Not(Box<Term>),
    Binary(BinaryOp, Box<[Term; 2]>),
    Conditional(Box<[Term; 3]>),
    Call(Builtin, Box<Term>),
    Extreme(Builtin, Box<[Term; 2]>),
}

impl Term {
    /// Bounds its value over all these boxes.
    #[inline(always)]
    pub fn over(&self, boxes: &Boxes, known: &[Interval]) -> Interval {
        match self {
            Term::Known(index, _) => known[*index],
            Term::Field(field) => Interval::of_field(boxes, *field),
            _ => self.compound_over(boxes, known),
        }
    }

    #[inline(never)]
    fn compound_over(&self, boxes: &Boxes, known: &[Interval]) -> Interval {
        match self {
            Term::Binary(operator, operands) => match (operator, operands[0].over(boxes, known)) {
                (BinaryOp::And, left) if left.is_false() => left,
                (BinaryOp::Or, left) if left.is_true() => left,
                (_, left) => left.binary(*operator, operands[1].over(boxes, known)),
            },
            Term::Not(operand) => {
                let truth = operand.over(boxes, known);
                Interval::decided(truth.is_false(), truth.is_true())
            }
            Term::Conditional(operands) => match operands[0].over(boxes, known) {
                condition if condition.is_true() => operands[1].over(boxes, known),
                condition if condition.is_false() => operands[2].over(boxes, known),
                _ => operands[1].over(boxes, known).hull(operands[2].over(boxes, known)),
            },
            Term::Call(builtin, operand) => operand.over(boxes, known).apply(*builtin),
            Term::Extreme(builtin, operands) => {
                operands[0].over(boxes, known).extreme(*builtin, operands[1].over(boxes, known))
            }
            Term::Constant(interval) => *interval,
            Term::Known(..) | Term::Field(_) => unreachable!("a leaf is no compound"),
        }
    }

    /// Whether, as a truth, it can ever be sure to be `wanted`.
    pub fn can_decide(&self, wanted: bool) -> bool {
        match self {
            Term::Constant(truth) => {
                if wanted {
                    truth.is_true()
                } else {
                    truth.is_false()
                }
            }
            Term::Not(operand) => operand.can_decide(!wanted),
            Term::Binary(operator @ (BinaryOp::And | BinaryOp::Or), operands) => {
                let deciding = operands.iter().filter(|operand| operand.can_decide(wanted)).count();
                deciding > usize::from((*operator == BinaryOp::And) == wanted)
            }
            Term::Conditional(operands) => operands[1..].iter().any(|branch| branch.can_decide(wanted)),
            _ => true,
        }
    }

    /// Visits this term and all inside it.
    pub fn walk(&mut self, visit: &mut impl FnMut(&mut Term)) {
        visit(self);
        let operands: &mut [Term] = match self {
            Term::Not(operand) | Term::Call(_, operand) => std::slice::from_mut(operand),
            Term::Binary(_, operands) | Term::Extreme(_, operands) => &mut operands[..],
            Term::Conditional(operands) => &mut operands[..],
            Term::Constant(_) | Term::Known(..) | Term::Field(_) => &mut [],
        };
        operands.iter_mut().for_each(|operand| operand.walk(visit));
    }
}
