//! Reads from a trace why an expression has its value: the operands that decided it, followed into the functions that it
//! calls.

use vgram_analysis::Span;
use vgram_analysis::ir::{BinaryOp, Builtin, Comprehension, Expr, ExprKind, Path, RelationKind};
use vgram_pictures::ObjectId;

use super::Trace;
use crate::eval::Evaluator;
use crate::values::Value;

/// More values than this would only bury the first ones.
const MAX_VALUES: usize = 8;

/// A part of the grammar, with its value in words.
#[derive(PartialEq)]
pub struct BlamedValue {
    pub span: Span,
    pub description: String,
}

/// What made an expression have its value.
#[derive(Default)]
pub struct Blame {
    pub values: Vec<BlamedValue>,
    /// The objects that decided an `any_outside`, an `any` or an `all`.
    pub witnesses: Vec<ObjectId>,
}

struct Blamer<'b, 'a> {
    evaluator: &'b mut Evaluator<'a>,
    /// The place of the whole expression that is explained.
    whole: Span,
    blame: Blame,
}

impl Evaluator<'_> {
    /// Explains the value of an expression of the rule in scope.
    pub fn blame(&mut self, expr: &Expr) -> Blame {
        let mut blamer = Blamer { evaluator: self, whole: expr.span, blame: Blame::default() };
        blamer.explain(expr, &[]);
        blamer.blame
    }
}

impl Blamer<'_, '_> {
    fn explain(&mut self, expr: &Expr, locals: &[Value]) {
        // Functions that call others twice have exponentially many calls to follow.
        if self.blame.values.len() < MAX_VALUES && self.evaluator.store.meter.tick().is_ok() {
            let trace = self.evaluator.trace(expr, locals);
            self.read(&trace, locals);
        }
    }

    fn read(&mut self, trace: &Trace, locals: &[Value]) {
        let Some(value) = trace.value.filter(|_| self.blame.values.len() < MAX_VALUES) else { return };
        let span = trace.expr.span;
        match &trace.expr.kind {
            ExprKind::Path(path) => self.note(path.span, value),
            ExprKind::Has(path) => self.note_path(path, locals),
            ExprKind::Binary(operator @ (BinaryOp::And | BinaryOp::Or), _) => {
                // If one operand decided it, that is the last that was evaluated.
                let is_decided_by_one = (value == Value::TRUE) == (*operator == BinaryOp::Or);
                match trace.operands.iter().rfind(|operand| operand.value.is_some()) {
                    Some(deciding) if is_decided_by_one => self.read(deciding, locals),
                    _ => self.read_operands(trace, locals),
                }
            }
            ExprKind::Let(_) if let [named, body] = &trace.operands[..] => {
                self.read(body, &[locals, &[named.value.unwrap_or_default()]].concat());
            }
            ExprKind::AnyOutside(_) => self.note_any_outside(trace.expr, value, locals),
            ExprKind::Builtin(quantifier @ (Builtin::All | Builtin::Any), arguments)
                if let ExprKind::Comprehension(comprehension) = &arguments[0].kind =>
            {
                let deciding_truth = *quantifier == Builtin::Any;
                let has_deciding_item = value == Value::truth(deciding_truth);
                if !has_deciding_item || !self.explain_iteration(comprehension, deciding_truth, locals) {
                    self.note(span, value);
                }
            }
            ExprKind::TreeCount
            | ExprKind::Comprehension(_)
            | ExprKind::Member(..)
            | ExprKind::Query(..)
            | ExprKind::Everything(_)
            | ExprKind::Found(_)
            | ExprKind::Format
            | ExprKind::Findings => self.note(span, value),
            // A number or a list says more than the values that it was computed from.
            ExprKind::Function(..) | ExprKind::Builtin(..)
                if value != Value::TRUE && value != Value::FALSE && span != self.whole =>
            {
                self.note(span, value);
            }
            ExprKind::Function(..) | ExprKind::Relation(..) => self.read_call(trace, locals),
            _ => self.read_operands(trace, locals),
        }
    }

    fn read_operands(&mut self, trace: &Trace, locals: &[Value]) {
        for operand in &trace.operands {
            self.read(operand, locals);
        }
    }

    fn read_call(&mut self, call: &Trace, locals: &[Value]) {
        let grammar = self.evaluator.store.grammar;
        let mut arguments: Vec<Value> = call.operands.iter().map(|operand| operand.value.unwrap_or_default()).collect();
        let body: Option<&Expr> = match call.expr.kind {
            // A recursion can be as deep as the picture is large.
            ExprKind::Function(function, _) if grammar.functions[function].recursion.is_some() => None,
            ExprKind::Function(function, _) => Some(&grammar.functions[function].body),
            ExprKind::Relation(link, _)
                if let RelationKind::Computed { condition, nearest: None, .. } =
                    &grammar.relations[link.relation].kind =>
            {
                if link.inverted {
                    arguments.reverse();
                }
                Some(condition)
            }
            _ => None,
        };
        // Inside a function, its arguments have been named already.
        if locals.is_empty() || body.is_none() {
            self.read_operands(call, locals);
        }
        if let Some(body) = body {
            self.explain(body, &arguments);
        }
    }

    /// Explains the first item that has the deciding truth, and tells whether there is one.
    fn explain_iteration(&mut self, comprehension: &Comprehension, deciding_truth: bool, locals: &[Value]) -> bool {
        let decides = |_: &mut Evaluator, item: Value| (item == Value::TRUE) == deciding_truth;
        let Some(inner_locals) = self.evaluator.first_iterations(comprehension, locals, 1, decides).pop() else {
            return false;
        };
        self.explain(comprehension.item(), &inner_locals);
        let variables = inner_locals[locals.len()..].iter().rev();
        self.blame.witnesses.extend(variables.filter_map(|variable| variable.as_object()));
        true
    }

    fn note_any_outside(&mut self, any_outside: &Expr, value: Value, locals: &[Value]) {
        let witness: Option<ObjectId> = self.evaluator.find_outside(any_outside, locals);
        let description = match witness {
            Some(object) => format!("true, for {}", self.evaluator.store.scene.describe(object)),
            None => self.evaluator.describe(value),
        };
        self.blame.values.push(BlamedValue { span: any_outside.span, description });
        self.blame.witnesses.extend(witness);
    }

    /// Notes what the path in a `has` holds, which says more than that it is set.
    fn note_path(&mut self, path: &Path, locals: &[Value]) {
        let read = Expr { kind: ExprKind::Path(path.clone()), span: path.span };
        self.explain(&read, locals);
    }

    fn note(&mut self, span: Span, value: Value) {
        let blamed = BlamedValue { span, description: self.evaluator.describe(value) };
        if !self.blame.values.contains(&blamed) {
            self.blame.values.push(blamed);
        }
    }
}
