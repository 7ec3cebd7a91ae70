//! Spells out what a rule needs as comparisons of terms.

use vgram_analysis::core::{CoreRule, Reason};
use vgram_analysis::ir::{Anchor, BinaryOp, Builtin, Expr, ExprKind, Link, Nearest, RelationKind, Step, UnaryOp};
use vgram_pictures::ObjectId;

use super::Term;
use crate::eval::Evaluator;
use crate::relations::Relations;
use crate::values::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    LessOrEqual,
    Equal,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    /// No variable has a say in it.
    Fixed(bool),
    Compare(Comparison, [Term; 2]),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    /// Joins conditions of which all must hold, or else one.
    pub fn joined(needs_all: bool, parts: impl IntoIterator<Item = Condition>) -> Condition {
        let mut open: Vec<Condition> = Vec::new();
        for part in parts {
            match (part, needs_all) {
                (Condition::Fixed(truth), _) if truth == needs_all => {}
                (fixed @ Condition::Fixed(_), _) => return fixed,
                (Condition::All(inner), true) | (Condition::Any(inner), false) => open.extend(inner),
                (part, _) => open.push(part),
            }
        }
        match open.len() {
            0 | 1 => open.pop().unwrap_or(Condition::Fixed(needs_all)),
            _ if needs_all => Condition::All(open),
            _ => Condition::Any(open),
        }
    }
}

/// Whether conditions take in the objects that a rule does not name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Each `any_outside` is taken to be as the rule wants it, and no rival of a `nearest` object to be nearer.
    Rule,
    Picture,
}

pub(super) struct Walker<'w, 'a> {
    pub relations: &'w mut Relations<'a>,
    pub reach: Reach,
    /// The picture's objects in the order in which a chain reads them.
    pub leaves: &'w [ObjectId],
}

impl Walker<'_, '_> {
    /// Gives what the rule in scope needs. A part that no variable can mend is kept beside the others, which still tell
    /// where the objects belong.
    pub fn rule(mut self, eval: &mut Evaluator, rule: &CoreRule) -> Condition {
        let mut parts: Vec<Condition> = Vec::new();
        let grammar = eval.store.grammar;
        for (index, element) in rule.elements.iter().enumerate() {
            let (object, condition) = (eval.scope.elements[index], grammar.selections.terminals.get(&element.symbol));
            parts.extend(condition.map(|condition| self.holds(eval, condition, &[object], true)));
        }
        for expander in &rule.expanders {
            let argument =
                |anchor: Anchor| eval.follow(eval.scope.elements[anchor.element], anchor.attribute.as_slice());
            let arguments = expander.arguments.map(argument);
            parts.push(self.relation(eval, Link { relation: expander.relation, inverted: false }, &arguments, true));
        }
        for (index, check) in rule.checks.iter().enumerate() {
            let may_be_unset = matches!(rule.reason(index), Some(Reason::Expander));
            for conjunct in check.conjuncts() {
                if !may_be_unset || eval.value(conjunct, self.relations) != Value::Unset {
                    parts.push(self.of(eval, conjunct, eval.locals.len(), true));
                }
            }
        }
        Condition::All(parts)
    }

    /// Gives what it takes for an expression to be true, or not to be.
    fn of(&mut self, eval: &mut Evaluator, expr: &Expr, frame: usize, wanted: bool) -> Condition {
        eval.store.meter.hold(1);
        if eval.store.meter.tick().is_err() {
            return Condition::Fixed(false);
        }
        match (&expr.kind, expr.operands()) {
            (ExprKind::Unary(UnaryOp::Not, inner), _) => self.of(eval, inner, frame, !wanted),
            (ExprKind::Invariant(_, inner), _) => self.of(eval, inner, frame, wanted),
            (ExprKind::Binary(operator @ (BinaryOp::And | BinaryOp::Or), _), operands) => Condition::joined(
                (*operator == BinaryOp::And) == wanted,
                operands.iter().map(|operand| self.of(eval, operand, frame, wanted)),
            ),
            (ExprKind::Conditional(_), [test, then, otherwise]) => {
                let branch = |(truth, branch): (bool, &Expr)| {
                    let parts = [(test, truth), (branch, wanted)].into_iter();
                    Condition::joined(true, parts.map(|(part, truth)| self.of(eval, part, frame, truth)))
                };
                Condition::joined(false, [(true, then), (false, otherwise)].into_iter().map(branch))
            }
            (ExprKind::Binary(operator, _), [left, right]) => {
                let operands = [left, right].map(|operand| eval.value_in(operand, frame, self.relations));
                compared(eval, *operator, operands, wanted)
                    .unwrap_or_else(|| Condition::Fixed(eval.is_true(expr, frame, self.relations) == wanted))
            }
            (ExprKind::Function(function, _), arguments) => {
                let (values, grammar) = (eval.arguments(arguments, frame, self.relations), eval.store.grammar);
                eval.with_locals(&values, |eval, frame| {
                    self.of(eval, &grammar.functions[*function].body, frame, wanted)
                })
            }
            (ExprKind::Relation(link, _), arguments) => {
                let values = eval.arguments(arguments, frame, self.relations);
                self.relation(eval, *link, &values, wanted)
            }
            (ExprKind::AnyOutside(_), _) if self.reach == Reach::Rule => Condition::Fixed(true),
            (ExprKind::AnyOutside(_), [group, condition]) => {
                let group = eval.value_in(group, frame, self.relations);
                let is_outside =
                    |object: &Value| eval.apply(Builtin::Contains, &mut [group, *object]) == Value::Bool(false);
                let outside = Vec::from_iter(self.leaves.iter().copied().map(Value::Object).filter(is_outside));
                self.quantified(eval, (&outside, !wanted), condition, frame, wanted)
            }
            (
                ExprKind::Builtin(fold @ (Builtin::All | Builtin::Any), _),
                [Expr { kind: ExprKind::Comprehension(rounds), .. }],
            ) if rounds.steps == [Step::For] => {
                let Value::List(list) = eval.value_in(&rounds.operands[0], frame, self.relations) else {
                    return Condition::Fixed(!wanted);
                };
                let items = eval.store.items(list);
                self.quantified(eval, (&items, (*fold == Builtin::All) == wanted), rounds.item(), frame, wanted)
            }
            _ => Condition::Fixed(eval.is_true(expr, frame, self.relations) == wanted),
        }
    }

    /// Joins what a condition takes with each of the items as its next local.
    fn quantified(
        &mut self,
        eval: &mut Evaluator,
        (items, needs_all): (&[Value], bool),
        condition: &Expr,
        frame: usize,
        wanted: bool,
    ) -> Condition {
        let of_item = |&item: &Value| eval.with_locals(&[item], |eval, _| self.of(eval, condition, frame, wanted));
        Condition::joined(needs_all, items.iter().map(of_item))
    }

    pub fn relation(&mut self, eval: &mut Evaluator, link: Link, arguments: &[Value], wanted: bool) -> Condition {
        let (grammar, mut arguments) = (eval.store.grammar, arguments.to_vec());
        if link.inverted {
            arguments.swap(0, 1);
        }
        let relation = &grammar.relations[link.relation];
        let RelationKind::Computed { condition, nearest, .. } = &relation.kind else {
            return Condition::Fixed((eval.relate(link.relation, &arguments, self.relations) == Value::TRUE) == wanted);
        };
        let own = match relation.follows_end_of() {
            Some(right) => self.newline(eval, (condition, right), &arguments, wanted),
            None => self.holds(eval, condition, &arguments, wanted),
        };
        let (Some(nearest), Reach::Picture, &[from, Value::Object(to)]) = (nearest, self.reach, &arguments[..]) else {
            return own;
        };
        let read = if nearest.unread { self.leaves.iter().position(|&leaf| leaf == to).unwrap_or(0) } else { 0 };
        let rivals =
            self.leaves[read..].iter().map(|&leaf| Value::Object(leaf)).filter(|rival| !arguments.contains(rival));
        let loses = |rival: Value| {
            let last = if relation.follows_end_of().is_some() { &condition.operands()[1] } else { condition };
            let fails = self.holds(eval, last, &[from, rival], !wanted);
            let pair = if wanted { [Value::Object(to), rival] } else { [rival, Value::Object(to)] };
            Condition::joined(!wanted, [fails, self.is_nearer(eval, nearest, (from, pair), wanted)])
        };
        Condition::joined(wanted, [own].into_iter().chain(rivals.map(loses)))
    }

    /// The built-in `newline` asks for the neighbours in `right`, which hides the comparisons behind them.
    fn newline(
        &mut self,
        eval: &mut Evaluator,
        (condition, right): (&Expr, Link),
        arguments: &[Value],
        wanted: bool,
    ) -> Condition {
        let (grammar, is_below) = (eval.store.grammar, self.holds(eval, &condition.operands()[1], arguments, wanted));
        let (Some(is_right), Reach::Picture) = (grammar.relations[right.relation].expressions().next(), self.reach)
        else {
            return is_below;
        };
        let others = self.leaves.iter().map(|&leaf| Value::Object(leaf)).filter(|&other| other != arguments[0]);
        let ends_line = others.map(|other| self.holds(eval, is_right, &[arguments[0], other], !wanted));
        Condition::joined(wanted, [is_below].into_iter().chain(ends_line))
    }

    fn holds(&mut self, eval: &mut Evaluator, condition: &Expr, arguments: &[Value], wanted: bool) -> Condition {
        eval.with_locals(arguments, |eval, frame| self.of(eval, condition, frame, wanted))
    }

    /// Gives what it takes for the first of two objects to have the lower keys, or equal ones if they may tie.
    fn is_nearer(
        &mut self,
        eval: &mut Evaluator,
        nearest: &Nearest,
        (from, pair): (Value, [Value; 2]),
        may_tie: bool,
    ) -> Condition {
        nearest.keys.iter().rev().enumerate().fold(Condition::Fixed(false), |later, (place, key)| {
            let keys =
                pair.map(|to| eval.with_locals(&[from, to], |eval, frame| eval.value_in(key, frame, self.relations)));
            let order = if may_tie && place == 0 { BinaryOp::LessOrEqual } else { BinaryOp::Less };
            let [less, equal] = [order, BinaryOp::Equal]
                .map(|operator| compared(eval, operator, keys, true).unwrap_or(Condition::Fixed(true)));
            Condition::joined(false, [less, Condition::joined(true, [equal, later])])
        })
    }
}

/// Gives nothing unless the operator compares two numbers, of which at least one depends on a variable.
fn compared(eval: &mut Evaluator, operator: BinaryOp, operands: [Value; 2], wanted: bool) -> Option<Condition> {
    operands.iter().find(|operand| matches!(operand, Value::Term(_)))?;
    let [a, b] = [eval.store.term(operands[0])?, eval.store.term(operands[1])?];
    eval.store.tape.as_mut()?.decisive.extend([a, b]);
    let less = |operands: [Term; 2]| Condition::Compare(Comparison::Less, operands);
    Some(match (operator, wanted) {
        (BinaryOp::Less, true) | (BinaryOp::GreaterOrEqual, false) => less([a, b]),
        (BinaryOp::Greater, true) | (BinaryOp::LessOrEqual, false) => less([b, a]),
        (BinaryOp::LessOrEqual, true) | (BinaryOp::Greater, false) => {
            Condition::Compare(Comparison::LessOrEqual, [a, b])
        }
        (BinaryOp::GreaterOrEqual, true) | (BinaryOp::Less, false) => {
            Condition::Compare(Comparison::LessOrEqual, [b, a])
        }
        (BinaryOp::Equal, true) | (BinaryOp::NotEqual, false) => Condition::Compare(Comparison::Equal, [a, b]),
        (BinaryOp::Equal | BinaryOp::NotEqual, _) => Condition::Any(vec![less([a, b]), less([b, a])]),
        _ => return None,
    })
}
