//! The types of operators, built-in functions and paths.

use super::{Checker, Frame, Read, Type};
use crate::grammar::SymbolKind;
use crate::ir::{AttributeId, Base, BinaryOp, Builtin, Callee, Expr, ExprKind, Field, Path, SymbolId, UnaryOp};

const ORDERED: &[Type] = &[Type::Number, Type::Text];

impl<'a> Checker<'a> {
    pub(super) fn expr(&mut self, expr: &'a Expr, frame: &mut Frame) -> Type {
        self.depth += 1;
        let found = match &expr.kind {
            ExprKind::Number(_) | ExprKind::TreeCount => Type::Number,
            ExprKind::Text(_) => Type::Text,
            ExprKind::Bool(_) => Type::Bool,
            ExprKind::Unknown => Type::Any,
            ExprKind::Path(path) => self.path(path, frame),
            ExprKind::Has(path) => {
                let known = self.reads.len();
                self.path(path, frame);
                self.reads[known..].iter_mut().for_each(|read| read.is_asked = true);
                Type::Bool
            }
            ExprKind::Unary(UnaryOp::Not, _) => self.operator(expr, Type::Bool, Type::Bool, "`!`", frame),
            ExprKind::Unary(UnaryOp::Negate, _) => self.operator(expr, Type::Number, Type::Number, "`-`", frame),
            ExprKind::Binary(op, operands) => self.binary(expr, *op, operands, frame),
            ExprKind::Conditional(operands) => self.conditional(operands, frame),
            ExprKind::Builtin(Builtin::Str, _) => self.operator(expr, Type::Any, Type::Text, "`str`", frame),
            ExprKind::Builtin(Builtin::Replace, _) => self.operator(expr, Type::Text, Type::Text, "`replace`", frame),
            ExprKind::Builtin(Builtin::Num, operands) => {
                self.expect(&operands[0], &[Type::Text, Type::Number], "`num`", frame);
                Type::Number
            }
            ExprKind::Builtin(..) => self.operator(expr, Type::Number, Type::Number, "this function", frame),
            ExprKind::Matches(..) => self.operator(expr, Type::Text, Type::Bool, "`matches`", frame),
            ExprKind::AnyOutside(operands) => self.any_outside(operands, frame),
            ExprKind::Function(id, _) => self.call(Callee::Function(*id), expr, false, frame),
            ExprKind::Relation(link, _) => self.call(Callee::Relation(link.relation), expr, link.inverted, frame),
        };
        self.depth -= 1;
        found
    }

    /// An expression whose operands are all of one type.
    fn operator(&mut self, expr: &'a Expr, takes: Type, gives: Type, name: &str, frame: &mut Frame) -> Type {
        let errors = self.diagnostics.len();
        for operand in expr.operands() {
            self.expect(operand, &[takes], name, frame);
        }
        if self.diagnostics.len() == errors { gives } else { Type::Any }
    }

    fn binary(&mut self, expr: &'a Expr, op: BinaryOp, [left, right]: &'a [Expr; 2], frame: &mut Frame) -> Type {
        let (allowed, user) = match op {
            BinaryOp::Or => return self.operator(expr, Type::Bool, Type::Bool, "`||`", frame),
            BinaryOp::And => return self.operator(expr, Type::Bool, Type::Bool, "`&&`", frame),
            BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide => {
                return self.operator(expr, Type::Number, Type::Number, "arithmetic", frame);
            }
            BinaryOp::Add => (ORDERED, "`+`"),
            BinaryOp::Equal | BinaryOp::NotEqual => (&[Type::Any][..], "a comparison"),
            _ => (ORDERED, "a comparison"),
        };
        let (left, right) = (self.expect(left, allowed, user, frame), self.expect(right, allowed, user, frame));
        if !left.fits(right) {
            self.report(expr.span, unlike(user, left, right), frame);
            return Type::Any;
        }
        match (op, left) {
            (BinaryOp::Add, Type::Any) => right,
            (BinaryOp::Add, _) => left,
            _ => Type::Bool,
        }
    }

    fn conditional(&mut self, [test, yes, no]: &'a [Expr; 3], frame: &mut Frame) -> Type {
        self.expect(test, &[Type::Bool], "`?`", frame);
        let was_branch = std::mem::replace(&mut frame.is_branch, frame.call.is_some());
        let (yes, no) = (self.expr(yes, frame), self.expr(no, frame));
        frame.is_branch = was_branch;
        if yes == no { yes } else { Type::Any }
    }

    fn any_outside(&mut self, [group, condition]: &'a [Expr; 2], frame: &mut Frame) -> Type {
        self.expect(group, &[Type::Group(self.context.grammar.start), Type::Object], "`any_outside`", frame);
        frame.locals.push(Type::Object);
        self.expect(condition, &[Type::Bool], "`any_outside`", frame);
        frame.locals.pop();
        Type::Bool
    }

    pub(super) fn path(&mut self, path: &Path, frame: &Frame) -> Type {
        let grammar = self.context.grammar;
        let mut found = match path.base {
            Base::Local(index) => frame.locals[index],
            base => {
                self.symbol(frame.rule.and_then(|rule| grammar.rules[rule].symbol_at(base)).unwrap_or(grammar.start))
            }
        };
        for &attribute in &path.names {
            let owner = match found {
                Type::Any => break,
                Type::Object => None,
                Type::Group(symbol) => Some(symbol),
                _ => {
                    let name = &self.context.grammar.attributes[attribute];
                    self.report(path.span, format!("{} has no `{name}`", found.words()), frame);
                    return Type::Any;
                }
            };
            self.reads.push(Read {
                owner,
                attribute,
                path: path.span,
                call: frame.call,
                is_optional: frame.is_adaptive,
                rule: frame.rule,
                base: Some(path.base).filter(|base| !matches!(base, Base::Local(_))),
                is_asked: false,
            });
            found = self.member(owner, attribute);
        }
        found
    }

    fn symbol(&self, symbol: SymbolId) -> Type {
        match self.context.grammar.symbols[symbol].kind {
            SymbolKind::Terminal { .. } => Type::Object,
            SymbolKind::Nonterminal => Type::Group(symbol),
            SymbolKind::Unknown => Type::Any,
        }
    }

    fn member(&self, owner: Option<SymbolId>, attribute: AttributeId) -> Type {
        match (owner, attribute.field()) {
            (_, Some(field)) if field.is_of_box() => Type::Number,
            (None, Some(Field::Id | Field::Kind | Field::Text)) => Type::Text,
            (None, None) if attribute.is_chain_end() => Type::Object,
            (Some(symbol), None) if self.context.traces.objects.contains(&(symbol, attribute)) => Type::Object,
            _ => Type::Any,
        }
    }
}

fn unlike(user: &str, left: Type, right: Type) -> String {
    let converts = ORDERED.contains(&left) && ORDERED.contains(&right);
    let hint = if converts { "; convert one with `num(...)` or `str(...)`" } else { "" };
    format!("{user} needs two of a kind, but these are {} and {}{hint}", left.words(), right.words())
}
