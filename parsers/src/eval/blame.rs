//! Why an expression has its value: the operands that decided it, followed into the functions that it calls.

use vgram_analysis::Span;
use vgram_analysis::ir::{BinaryOp, Builtin, Comprehension, Expr, ExprKind, RelationKind, Step};
use vgram_pictures::ObjectId;

use super::{Evaluator, Queries, export};
use crate::outcome::FailedClause;
use crate::values::Value;

const MAX_VALUES: usize = 8;

struct Blame<'s, Q> {
    queries: &'s mut Q,
    clause: FailedClause,
    /// The objects that decided an `any_outside`, an `any` or an `all`.
    witnesses: Vec<ObjectId>,
}

/// Gives the values that made an expression of the rule in scope fail, and the objects that those blame.
pub(crate) fn explain(eval: &mut Evaluator, expr: &Expr, queries: &mut impl Queries) -> (FailedClause, Vec<ObjectId>) {
    let clause = FailedClause { span: expr.span, values: Vec::new() };
    let (mut blame, frame) = (Blame { queries, clause, witnesses: Vec::new() }, eval.locals.len());
    blame.blame(eval, expr, frame);
    (blame.clause, blame.witnesses)
}

impl<Q: Queries> Blame<'_, Q> {
    fn blame(&mut self, eval: &mut Evaluator, expr: &Expr, frame: usize) {
        if self.clause.values.len() >= MAX_VALUES {
            return;
        }
        let value = eval.value_in(expr, frame, self.queries);
        match (&expr.kind, expr.path()) {
            (_, Some(path)) => {
                let value = eval.read(path, frame);
                self.note(eval, path.span, value);
            }
            (ExprKind::TreeCount, _) => self.note(eval, expr.span, value),
            (ExprKind::Binary(operator @ (BinaryOp::And | BinaryOp::Or), operands), _) => {
                let is_decided_by_one = (value == Value::TRUE) == (*operator == BinaryOp::Or);
                let deciding = operands.iter().position(|operand| {
                    is_decided_by_one && eval.is_true(operand, frame, self.queries) == (value == Value::TRUE)
                });
                let operands = deciding.map_or(&operands[..], |index| &operands[index..=index]);
                operands.iter().for_each(|operand| self.blame(eval, operand, frame));
            }
            (ExprKind::Conditional(operands), _) => {
                let branch = if eval.is_true(&operands[0], frame, self.queries) { 1 } else { 2 };
                [0, branch].into_iter().for_each(|index| self.blame(eval, &operands[index], frame));
            }
            (ExprKind::AnyOutside(operands), _) => {
                let witness = eval.find_outside(operands, frame, self.queries).flatten();
                let text = witness
                    .map(|object| format!("true, for {}", eval.store.scene.describe(object)))
                    .unwrap_or_else(|| export::describe(eval, value));
                self.clause.values.push((expr.span, text));
                self.witnesses.extend(witness);
            }
            (ExprKind::Invariant(_, inner), _) => self.blame(eval, inner, frame),
            (ExprKind::Builtin(builtin @ (Builtin::All | Builtin::Any), arguments), _)
                if let ExprKind::Comprehension(rounds) = &arguments[0].kind =>
            {
                let decides = *builtin == Builtin::Any;
                if value != Value::Bool(decides) || !self.blame_round(eval, rounds, 0, (decides, frame)) {
                    self.note(eval, expr.span, value);
                }
            }
            (
                ExprKind::Comprehension(_)
                | ExprKind::Member(..)
                | ExprKind::Query(..)
                | ExprKind::Everything(_)
                | ExprKind::Findings,
                _,
            ) => self.note(eval, expr.span, value),
            (ExprKind::Function(..) | ExprKind::Builtin(..), _)
                if !matches!(value, Value::Bool(_)) && expr.span != self.clause.span =>
            {
                self.note(eval, expr.span, value);
            }
            (ExprKind::Function(..) | ExprKind::Relation(..), _) => self.blame_call(eval, expr, frame),

            _ => expr.operands().iter().for_each(|operand| self.blame(eval, operand, frame)),
        }
    }

    /// Finds the first round from this step on whose item has the truth that `decides`, and blames that item.
    fn blame_round(
        &mut self,
        eval: &mut Evaluator,
        rounds: &Comprehension,
        step: usize,
        (decides, frame): (bool, usize),
    ) -> bool {
        let value = eval.value_in(&rounds.operands[step], frame, self.queries);
        match (rounds.steps.get(step), value) {
            (None, _) if (value == Value::TRUE) == decides => {
                self.blame(eval, rounds.item(), frame);
                true
            }
            (Some(Step::If), Value::Bool(true)) => self.blame_round(eval, rounds, step + 1, (decides, frame)),
            (Some(Step::For), Value::List(list)) => eval.store.items(list).iter().any(|&item| {
                let is_blamed =
                    eval.with_locals(&[item], |eval, _| self.blame_round(eval, rounds, step + 1, (decides, frame)));
                if let (true, Value::Object(object)) = (is_blamed, item) {
                    self.witnesses.push(object);
                }
                is_blamed
            }),
            _ => false,
        }
    }

    fn blame_call(&mut self, eval: &mut Evaluator, call: &Expr, frame: usize) {
        let mut arguments = eval.arguments(call.operands(), frame, self.queries);
        let body = match call.kind {
            ExprKind::Function(function, _) => Some(&eval.store.grammar.functions[function].body),
            ExprKind::Relation(link, _) => match &eval.store.grammar.relations[link.relation].kind {
                RelationKind::Computed { condition, nearest: None, .. } => {
                    arguments.rotate_left(usize::from(link.inverted));
                    Some(condition)
                }
                _ => None,
            },
            _ => None,
        };
        // Inside a function its arguments have been named already.
        if frame == eval.locals.len() || body.is_none() {
            call.operands().iter().for_each(|argument| self.blame(eval, argument, frame));
        }
        if let Some(body) = body {
            eval.with_locals(&arguments, |eval, frame| self.blame(eval, body, frame));
        }
    }

    fn note(&mut self, eval: &mut Evaluator, span: Span, value: Value) {
        let noted = (span, export::describe(eval, value));
        if !self.clause.values.contains(&noted) {
            self.clause.values.push(noted);
        }
    }
}
