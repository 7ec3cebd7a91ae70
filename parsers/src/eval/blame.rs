//! Why an expression has its value: the operands that decided it, followed into the functions that it calls.

use vgram_analysis::Span;
use vgram_analysis::grammar::{BinaryOp, Expr, ExprKind, RelationKind};
use vgram_pictures::ObjectId;

use super::{Evaluator, Value};
use crate::FailedClause;

const MAX_VALUES: usize = 8;

struct Blame {
    clause: FailedClause,
    /// The outside objects that made an `any_outside` true.
    witnesses: Vec<ObjectId>,
}

impl Evaluator<'_> {
    /// An expression of the rule at hand that failed, with the values behind that, and the objects that they blame.
    pub fn explain(&mut self, expr: &Expr) -> (FailedClause, Vec<ObjectId>) {
        let mut blame = Blame { clause: FailedClause { span: expr.span, values: Vec::new() }, witnesses: Vec::new() };
        self.blame(expr, self.locals.len(), &mut blame);
        (blame.clause, blame.witnesses)
    }

    fn blame(&mut self, expr: &Expr, frame: usize, blame: &mut Blame) {
        if blame.clause.values.len() >= MAX_VALUES {
            return;
        }
        let value = self.value_in(expr, frame);
        match (&expr.kind, expr.path()) {
            (_, Some(path)) => {
                let value = self.read(path, frame);
                self.note(path.span, value, blame);
            }
            (ExprKind::TreeCount, _) => self.note(expr.span, value, blame),
            (ExprKind::Binary(operator @ (BinaryOp::And | BinaryOp::Or), operands), _) => {
                let is_decided_by_one = (value == Value::TRUE) == (*operator == BinaryOp::Or);
                let deciding = operands
                    .iter()
                    .position(|operand| is_decided_by_one && self.is_true(operand, frame) == (value == Value::TRUE));
                let operands = deciding.map_or(&operands[..], |index| &operands[index..=index]);
                operands.iter().for_each(|operand| self.blame(operand, frame, blame));
            }
            (ExprKind::Conditional(operands), _) => {
                let branch = if self.is_true(&operands[0], frame) { 1 } else { 2 };
                [0, branch].into_iter().for_each(|index| self.blame(&operands[index], frame, blame));
            }
            (ExprKind::AnyOutside(operands), _) => {
                let group = self.value_in(&operands[0], frame);
                let witness = self.find_outside(group, &operands[1], frame).flatten();
                let text = witness
                    .map(|object| format!("true, for {}", self.describe_object(object)))
                    .unwrap_or_else(|| self.describe(value));
                blame.clause.values.push((expr.span, text));
                blame.witnesses.extend(witness);
            }
            (ExprKind::Function(..) | ExprKind::Builtin(..), _)
                if !matches!(value, Value::Bool(_)) && expr.span != blame.clause.span =>
            {
                self.note(expr.span, value, blame);
            }
            (ExprKind::Function(..) | ExprKind::Relation(..), _) => self.blame_call(expr, frame, blame),

            _ => expr.operands().iter().for_each(|operand| self.blame(operand, frame, blame)),
        }
    }

    fn blame_call(&mut self, call: &Expr, frame: usize, blame: &mut Blame) {
        let mut arguments: Vec<Value> = call.operands().iter().map(|argument| self.value_in(argument, frame)).collect();
        let body = match call.kind {
            ExprKind::Function(function, _) => Some(&self.grammar.functions[function].body),
            ExprKind::Relation(link, _) => match &self.grammar.relations[link.relation].kind {
                RelationKind::Computed { condition, nearest: None, .. } => {
                    arguments.rotate_left(usize::from(link.inverted));
                    Some(condition)
                }
                _ => None,
            },
            _ => None,
        };
        // Inside a function its arguments have been named already.
        if frame == self.locals.len() || body.is_none() {
            call.operands().iter().for_each(|argument| self.blame(argument, frame, blame));
        }
        if let Some(body) = body {
            self.with_locals(&arguments, |this, frame| this.blame(body, frame, blame));
        }
    }

    fn note(&mut self, span: Span, value: Value, blame: &mut Blame) {
        let noted = (span, self.describe(value));
        if !blame.clause.values.contains(&noted) {
            blame.clause.values.push(noted);
        }
    }
}
