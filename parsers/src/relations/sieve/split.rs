//! Splits a condition, with all that it calls, into known values and terms over the sought box.

use std::rc::Rc;

use indexmap::IndexSet;
use smallvec::SmallVec;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{Base, BinaryOp, Builtin, Expr, ExprKind, Field, RelationKind, UnaryOp};

use super::term::Term;
use crate::eval::Evaluator;
use crate::relations::Relations;
use crate::relations::intervals::Interval;
use crate::values::Value;

/// Functions that call others twice are exponential when they are written out, so only this many parts are followed.
const MAX_PARTS: usize = 1000;

/// What a condition requires. The numbers are indices into `known`.
#[derive(Default)]
pub(super) struct Split {
    pub known: Vec<Known>,
    /// These must be true, whatever is sought.
    pub premises: Vec<usize>,
    /// Each compares a field of the box with a known value.
    pub windows: Vec<(Field, BinaryOp, usize)>,
    pub tests: Vec<Term>,
    pub keys: Vec<Term>,
    /// What each [`Term::Known`] of the tests and keys stands for, and whether it is read as a truth.
    pub operands: IndexSet<(usize, bool)>,
}

/// An expression that reads nothing of what is sought.
#[derive(Clone)]
pub(super) struct Known {
    expr: Rc<Expr>,
    /// The arguments of the call in whose body it stands, as far as it reads them. The condition itself has none.
    arguments: Option<Rc<[Option<Known>]>>,
    is_in_relation: bool,
}

impl Known {
    #[inline]
    pub fn value(&self, eval: &mut Evaluator, relations: &mut Relations, frame: usize) -> Value {
        let Some(arguments) = &self.arguments else { return eval.value_in(&self.expr, frame, relations) };
        let mut values: SmallVec<[Value; 4]> = SmallVec::new();
        for argument in arguments.iter() {
            values.push(argument.as_ref().map_or(Value::Unset, |known| known.value(eval, relations, frame)));
        }
        let is_hiding = self.is_in_relation && !eval.scope.missing().is_empty();
        eval.with_locals(&values, |eval, frame| {
            let mut body = |eval: &mut Evaluator| eval.value_in(&self.expr, frame, relations);
            // A relation does not see the props that the rule in scope has filled in.
            if is_hiding { eval.on_picture_alone(body) } else { body(eval) }
        })
    }
}

/// What is known of a local.
#[derive(Clone)]
enum Local {
    /// It is known. Only a local of the condition itself has no expression.
    Known(Option<Known>),
    Sought,
    /// It follows from the sought box: as a number, and as a truth.
    Open(Option<Term>, Option<Term>),
}

struct Frame {
    locals: Vec<Local>,
    is_outermost: bool,
    is_in_relation: bool,
}

struct Splitter<'g> {
    grammar: &'g CoreGrammar,
    split: Split,
    parts_left: usize,
}

pub(super) fn split(grammar: &CoreGrammar, condition: &Expr, keys: &[Expr], locals: usize, sought: usize) -> Split {
    let locals = (0..locals).map(|local| if local == sought { Local::Sought } else { Local::Known(None) }).collect();
    let frame = Frame { locals, is_outermost: true, is_in_relation: false };
    let mut splitter = Splitter { grammar, split: Split::default(), parts_left: MAX_PARTS };
    splitter.require(condition, &frame);
    let keys = keys.iter().map(|key| splitter.number(key, &frame).unwrap_or(Term::Constant(Interval::UNKNOWN)));
    let mut split = Split { keys: keys.collect(), ..splitter.split };
    for term in split.tests.iter_mut().chain(&mut split.keys) {
        term.walk(&mut |part| {
            if let Term::Known(index, is_truth) = part {
                *index = split.operands.insert_full((*index, *is_truth)).0;
            }
        });
    }
    split
}

impl Frame {
    fn known(&self, expr: &Expr) -> Option<Known> {
        let mut arguments: Vec<Option<Known>> = vec![None; self.locals.len()];
        let is_open = expr.any(&mut |part| {
            let Some(Base::Local(index)) = part.path().map(|path| path.base) else { return false };
            match self.locals.get(index) {
                Some(Local::Known(known)) => arguments[index].clone_from(known),
                other => return other.is_some(),
            }
            false
        });
        let arguments = (!self.is_outermost).then(|| arguments.into());
        (!is_open).then(|| Known { expr: Rc::new(expr.clone()), arguments, is_in_relation: self.is_in_relation })
    }
}

impl<'g> Splitter<'g> {
    /// Adds what must hold for a condition to be true.
    fn require(&mut self, condition: &Expr, frame: &Frame) {
        if let Some(premise) = self.known(condition, frame) {
            return self.split.premises.push(premise);
        }
        if let ExprKind::Binary(BinaryOp::And, operands) = &condition.kind {
            return operands.iter().for_each(|operand| self.require(operand, frame));
        }
        if let Some((body, inner)) = self.callee(condition, frame) {
            return self.require(body, &inner);
        }
        if let Some(test) = self.truth(condition, frame).filter(|test| test.can_decide(false)) {
            match window(&test) {
                Some(window) => self.split.windows.push(window),
                None => self.split.tests.push(test),
            }
        }
    }

    /// Gives a term for an expression that is either true or false.
    fn truth(&mut self, expr: &Expr, frame: &Frame) -> Option<Term> {
        self.spend(1)?;
        match &expr.kind {
            ExprKind::Path(_) => self.local(expr, frame, |_, truth| truth),
            ExprKind::Unary(UnaryOp::Not, operand) => Some(Term::Not(self.truth(operand, frame)?.into())),
            ExprKind::Binary(operator @ (BinaryOp::And | BinaryOp::Or), operands) => {
                Some(Term::Binary(*operator, operands.each_ref().map(|operand| self.holds(operand, frame)).into()))
            }
            ExprKind::Binary(operator, operands) if !is_arithmetic(*operator) => {
                self.binary(*operator, operands, frame)
            }
            ExprKind::Conditional(operands) => {
                let branch = |this: &mut Self, index: usize| match operands[index].kind {
                    ExprKind::Bool(truth) => Term::Constant(Interval::decided(truth, !truth)),
                    _ => this.truth(&operands[index], frame).unwrap_or(Term::Constant(Interval::UNDECIDED)),
                };
                Some(Term::Conditional([self.holds(&operands[0], frame), branch(self, 1), branch(self, 2)].into()))
            }
            ExprKind::Function(..) => self.callee(expr, frame).and_then(|(body, inner)| self.truth(body, &inner)),
            _ => None,
        }
    }

    /// Gives a term that tells whether an expression of any kind is true.
    fn holds(&mut self, expr: &Expr, frame: &Frame) -> Term {
        if let Some(known) = self.known(expr, frame) {
            return Term::Known(known, true);
        }
        let undecided = Term::Constant(Interval::UNDECIDED);
        let ExprKind::Relation(link, _) = expr.kind else { return self.truth(expr, frame).unwrap_or(undecided) };
        let Some((condition, inner)) = self.callee(expr, frame) else { return undecided };
        let holds = self.holds(condition, &inner);
        let may_lose = self.grammar.relations[link.relation].nearest().is_some();
        if may_lose { Term::Binary(BinaryOp::And, [holds, undecided].into()) } else { holds }
    }

    fn number(&mut self, expr: &Expr, frame: &Frame) -> Option<Term> {
        if let Some(known) = self.known(expr, frame) {
            return Some(Term::Known(known, false));
        }
        self.spend(1)?;
        match &expr.kind {
            ExprKind::Path(path) => match (path.base, &path.names[..]) {
                (Base::Local(index), [name]) if matches!(frame.locals.get(index), Some(Local::Sought)) => {
                    name.field().filter(|field| field.is_of_box()).map(Term::Field)
                }
                _ => self.local(expr, frame, |number, _| number),
            },
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                let zero = Term::Constant(Interval::of_number(Value::number(0.0)));
                Some(Term::Binary(BinaryOp::Subtract, [zero, self.number(operand, frame)?].into()))
            }
            ExprKind::Binary(operator, operands) if is_arithmetic(*operator) => self.binary(*operator, operands, frame),
            ExprKind::Conditional(operands) => {
                let condition = self.holds(&operands[0], frame);
                let branches = [1, 2].map(|index| self.number(&operands[index], frame));
                let [then, otherwise] = branches.map(|branch| branch.unwrap_or(Term::Constant(Interval::UNKNOWN)));
                Some(Term::Conditional([condition, then, otherwise].into()))
            }
            ExprKind::Builtin(builtin, arguments) => {
                let terms: Vec<Term> =
                    arguments.iter().map(|argument| self.number(argument, frame)).collect::<Option<_>>()?;
                match (builtin, &terms[..]) {
                    (Builtin::Min | Builtin::Max, [_, _, ..]) => {
                        terms.into_iter().reduce(|best, next| Term::Extreme(*builtin, [best, next].into()))
                    }
                    (Builtin::Abs | Builtin::Sqrt | Builtin::Floor | Builtin::Round, [only]) => {
                        Some(Term::Call(*builtin, only.clone().into()))
                    }
                    _ => None,
                }
            }
            ExprKind::Function(..) => self.callee(expr, frame).and_then(|(body, inner)| self.number(body, &inner)),
            _ => None,
        }
    }

    fn binary(&mut self, operator: BinaryOp, [left, right]: &[Expr; 2], frame: &Frame) -> Option<Term> {
        Some(Term::Binary(operator, [self.number(left, frame)?, self.number(right, frame)?].into()))
    }

    /// Gives the term that a bare parameter stands for. `pick` chooses between its number and its truth.
    fn local(
        &mut self,
        expr: &Expr,
        frame: &Frame,
        pick: impl for<'t> Fn(&'t Option<Term>, &'t Option<Term>) -> &'t Option<Term>,
    ) -> Option<Term> {
        let Some(Local::Open(number, truth)) = bare_local(expr, frame) else { return None };
        let (mut term, mut size) = (pick(number, truth).clone()?, 0);
        term.walk(&mut |_| size += 1);
        self.spend(size).map(|()| term)
    }

    /// Gives the body of a call, with its frame. That of a `nearest` relation is only its condition.
    fn callee(&mut self, call: &Expr, frame: &Frame) -> Option<(&'g Expr, Frame)> {
        let (body, link) = match call.kind {
            ExprKind::Function(function, _) => (&self.grammar.functions[function].body, None),
            ExprKind::Relation(link, _) => match &self.grammar.relations[link.relation].kind {
                RelationKind::Computed { condition, .. } => (condition, Some(link)),
                _ => return None,
            },
            _ => return None,
        };
        self.spend(1 + call.operands().len())?;
        let local = |argument: &Expr| match (bare_local(argument, frame), frame.known(argument)) {
            (_, Some(known)) => Local::Known(Some(known)),
            (Some(Local::Sought), _) => Local::Sought,
            _ => Local::Open(self.number(argument, frame), self.truth(argument, frame)),
        };
        let mut locals: Vec<Local> = call.operands().iter().map(local).collect();
        locals.rotate_left(usize::from(link.is_some_and(|link| link.inverted)));
        Some((body, Frame { locals, is_outermost: false, is_in_relation: frame.is_in_relation || link.is_some() }))
    }

    fn known(&mut self, expr: &Expr, frame: &Frame) -> Option<usize> {
        self.spend(1)?;
        self.split.known.push(frame.known(expr)?);
        Some(self.split.known.len() - 1)
    }

    fn spend(&mut self, parts: usize) -> Option<()> {
        self.parts_left = self.parts_left.saturating_sub(parts);
        (self.parts_left > 0).then_some(())
    }
}

fn bare_local<'f>(expr: &Expr, frame: &'f Frame) -> Option<&'f Local> {
    let ExprKind::Path(path) = &expr.kind else { return None };
    let Base::Local(index) = path.base else { return None };
    frame.locals.get(index).filter(|_| path.names.is_empty())
}

fn is_arithmetic(operator: BinaryOp) -> bool {
    matches!(operator, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Remainder)
}

/// Reads a test as a comparison of a field with a known value, in that order.
fn window(test: &Term) -> Option<(Field, BinaryOp, usize)> {
    let Term::Binary(operator, operands) = test else { return None };
    let mirrored = match operator {
        BinaryOp::Less => BinaryOp::Greater,
        BinaryOp::LessOrEqual => BinaryOp::GreaterOrEqual,
        BinaryOp::Greater => BinaryOp::Less,
        BinaryOp::GreaterOrEqual => BinaryOp::LessOrEqual,
        BinaryOp::Equal => BinaryOp::Equal,
        _ => return None,
    };
    match **operands {
        [Term::Field(field), Term::Known(known, _)] => Some((field, *operator, known)),
        [Term::Known(known, _), Term::Field(field)] => Some((field, mirrored, known)),
        _ => None,
    }
}
