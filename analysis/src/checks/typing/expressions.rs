//! The types of expressions and their operators.

use super::{Checker, Frame, Pass};
use crate::ir::{BinaryOp, Callee, Collection, Expr, ExprKind, FINDING_FIELDS, UnaryOp};
use crate::types::Type;

pub(super) const ORDERED: &[Type] = &[Type::Number, Type::Text];

impl<'a> Checker<'a> {
    pub(super) fn expr(&mut self, expr: &'a Expr, frame: &mut Frame) -> Type {
        self.depth += 1;
        let found = match &expr.kind {
            ExprKind::Number(_) | ExprKind::Tuned(..) | ExprKind::TreeCount => Type::Number,
            ExprKind::Text(_) | ExprKind::Format => Type::Text,
            ExprKind::Bool(_) => Type::Truth,
            ExprKind::Unknown | ExprKind::Unset | ExprKind::NextMember(..) => Type::Unknown,
            ExprKind::Path(path) => self.path(path, frame),
            ExprKind::Has(path) => {
                let known = self.reads.len();
                self.path(path, frame);
                self.reads[known..].iter_mut().for_each(|read| read.is_asked = true);
                Type::Truth
            }
            ExprKind::Unary(UnaryOp::Not, _) => self.operator(expr, Type::Truth, Type::Truth, "`!`", frame),
            ExprKind::Unary(UnaryOp::Negate, _) => self.operator(expr, Type::Number, Type::Number, "`-`", frame),
            ExprKind::Binary(op, operands) => self.binary(expr, *op, operands, frame),
            ExprKind::Conditional(operands) => self.conditional(operands, frame),
            ExprKind::Coalesce(operands) => {
                let value: Type = self.doubted(&operands[0], frame);
                let fallback: Type = self.expr(&operands[1], frame);
                self.either(value, fallback)
            }
            ExprKind::Let(operands) => {
                let value: Type = self.expr(&operands[0], frame);
                frame.locals.push(value);
                let body: Type = self.expr(&operands[1], frame);
                frame.locals.pop();
                body
            }
            ExprKind::Builtin(builtin, arguments) => self.builtin(expr, *builtin, arguments, frame),
            ExprKind::List(items) => self.list(items, frame),
            ExprKind::Record(keys, values) => {
                let values: Vec<Type> = values.iter().map(|value| self.expr(value, frame)).collect();
                let texts = &self.context.grammar.texts;
                self.record(keys.iter().map(|&key| texts[key].as_str()).zip(values))
            }
            ExprKind::Comprehension(comprehension) => self.comprehension(comprehension, frame, Self::expr),
            ExprKind::Member(owner, name) => {
                let owner = self.expr(owner, frame);
                self.follow(owner, &[*name], (expr.span, None), frame)
            }
            ExprKind::Is(object, _) if self.pass != Pass::Errors => {
                self.expr(object, frame);
                Type::Truth
            }
            ExprKind::Is(..) => self.operator(expr, Type::Object, Type::Truth, "`is`", frame),
            ExprKind::Everything(Collection::Objects) => self.types.list_of(Type::Object),
            ExprKind::Everything(Collection::Edges) => self.types.list_of(Type::Edge),
            ExprKind::Found(symbol) => self.types.list_of(Type::Group(*symbol)),
            ExprKind::Emitted => self.emitted(),
            ExprKind::Findings => {
                let objects: Type = self.types.list_of(Type::Object);
                let edges: Type = self.types.list_of(Type::Edge);
                let finding: Type =
                    self.record(FINDING_FIELDS.into_iter().zip([Type::Text, Type::Text, Type::Text, objects, edges]));
                self.types.list_of(finding)
            }
            ExprKind::Query(query, _, origin) => self.query(*query, origin, frame),
            ExprKind::Matches(..) => self.operator(expr, Type::Text, Type::Truth, "`matches`", frame),
            ExprKind::Substitute(..) => self.operator(expr, Type::Text, Type::Text, "`replace`", frame),
            ExprKind::AnyOutside(operands) => self.any_outside(operands, frame),
            ExprKind::Function(id, _) => self.call(Callee::Function(*id), expr, false, frame),
            ExprKind::Relation(link, _) => self.call(Callee::Relation(link.relation), expr, link.inverted, frame),
        };
        self.depth -= 1;
        found
    }

    /// An expression that is expected to be unset at times.
    pub(super) fn doubted(&mut self, expr: &'a Expr, frame: &mut Frame) -> Type {
        let known: usize = self.reads.len();
        let found: Type = self.expr(expr, frame);
        self.reads[known..].iter_mut().for_each(|read| read.is_asked = true);
        found
    }

    /// An expression whose operands are all of one type.
    pub(super) fn operator(&mut self, expr: &'a Expr, takes: Type, gives: Type, name: &str, frame: &mut Frame) -> Type {
        let errors = self.diagnostics.len();
        for operand in expr.operands() {
            self.expect(operand, &[takes], name, frame);
        }
        if self.diagnostics.len() == errors { gives } else { Type::Unknown }
    }

    fn binary(&mut self, expr: &'a Expr, op: BinaryOp, operands: &'a [Expr; 2], frame: &mut Frame) -> Type {
        let (allowed, user) = match op {
            BinaryOp::Or => return self.operator(expr, Type::Truth, Type::Truth, "`||`", frame),
            BinaryOp::And => return self.operator(expr, Type::Truth, Type::Truth, "`&&`", frame),
            BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Remainder => {
                return self.operator(expr, Type::Number, Type::Number, "arithmetic", frame);
            }
            BinaryOp::Add => (&[Type::Number, Type::Text, Type::LIST][..], "`+`"),
            BinaryOp::Equal | BinaryOp::NotEqual => (&[Type::Unknown][..], "a comparison"),
            _ => (ORDERED, "a comparison"),
        };
        let left: Type = self.expect(&operands[0], allowed, user, frame);
        let right: Type = self.expect(&operands[1], allowed, user, frame);
        if !left.fits(right) {
            let known: usize = self.diagnostics.len();
            self.report(expr.span, unlike(user, left, right), frame);
            // A literal has the type that its author meant, so it is the other side that should be converted.
            if matches!(operands[0].kind, ExprKind::Number(_) | ExprKind::Text(_)) {
                self.offer_conversion(known, &operands[1], right, left, frame);
            } else if matches!(operands[1].kind, ExprKind::Number(_) | ExprKind::Text(_)) {
                self.offer_conversion(known, &operands[0], left, right, frame);
            }
            return Type::Unknown;
        }
        match (op, left, right) {
            (BinaryOp::Add, Type::List(_), Type::List(_)) if self.pass != Pass::Errors => self.types.join(left, right),
            (BinaryOp::Add, Type::Nothing, only) | (BinaryOp::Add, only, Type::Nothing) => only,
            (BinaryOp::Add, Type::List(_), _) | (BinaryOp::Add, Type::Unknown, Type::List(_)) if left != right => {
                Type::LIST
            }
            (BinaryOp::Add, Type::Unknown, _) => right,
            (BinaryOp::Add, ..) => left,
            _ => Type::Truth,
        }
    }

    fn conditional(&mut self, [test, yes, no]: &'a [Expr; 3], frame: &mut Frame) -> Type {
        self.expect(test, &[Type::Truth], "`?`", frame);
        let was_branch = std::mem::replace(&mut frame.is_branch, frame.call.is_some());
        let yes: Type = self.expr(yes, frame);
        let no: Type = self.expr(no, frame);
        frame.is_branch = was_branch;
        self.either(yes, no)
    }

    fn any_outside(&mut self, [group, condition]: &'a [Expr; 2], frame: &mut Frame) -> Type {
        self.expect(group, &[Type::Group(self.context.grammar.start), Type::Object], "`any_outside`", frame);
        frame.locals.push(Type::Object);
        self.expect(condition, &[Type::Truth], "`any_outside`", frame);
        frame.locals.pop();
        Type::Truth
    }
}

fn unlike(user: &str, left: Type, right: Type) -> String {
    let converts = ORDERED.contains(&left) && ORDERED.contains(&right);
    let appends = user == "`+`" && [left, right].iter().any(|side| matches!(side, Type::List(_)));
    let hint = if converts {
        "; convert one with `num(...)` or `str(...)`"
    } else if appends {
        "; put the item in `[...]`"
    } else {
        ""
    };
    format!("{user} needs two of a kind, but these are {} and {}{hint}", left.words(), right.words())
}
