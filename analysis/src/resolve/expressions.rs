//! Resolves expressions and paths.

use vgram_syntax::ast;

use super::scope::{Meaning, Scope};
use super::{Resolver, Value};
use crate::ir::{Base, Expr, ExprKind, Names, Path, UnaryOp};

const REGEX_MISPLACED: &str = "a regex can only be the second argument of `matches`";

impl<'a> Resolver<'a> {
    pub(super) fn expr(&mut self, expr: &'a ast::Expr, scope: &mut Scope<'a>) -> Expr {
        let kind = match &expr.kind {
            ast::ExprKind::Number(number) => ExprKind::Number(*number),
            ast::ExprKind::Bool(truth) => ExprKind::Bool(*truth),
            ast::ExprKind::Text(text) => ExprKind::Text(self.text(text)),
            ast::ExprKind::Regex(_) => {
                self.mismatch(expr.span, REGEX_MISPLACED);
                ExprKind::Unknown
            }
            ast::ExprKind::Path(path) => self.path(path, scope).unwrap_or(ExprKind::Unknown),
            ast::ExprKind::Call(call) => self.call(call, scope).unwrap_or(ExprKind::Unknown),
            ast::ExprKind::Parenthesised(inner) => self.expr(inner, scope).kind,
            ast::ExprKind::Unary(op, operand) => match (op, self.expr(operand, scope)) {
                (UnaryOp::Negate, Expr { kind: ExprKind::Number(number), .. }) => ExprKind::Number(-number),
                (_, operand) => ExprKind::Unary(*op, Box::new(operand)),
            },
            ast::ExprKind::Binary(op, operands) => ExprKind::Binary(*op, self.operands(operands, scope)),
            ast::ExprKind::Conditional(operands) => ExprKind::Conditional(self.operands(operands, scope)),
        };
        Expr { kind, span: expr.span }
    }

    fn operands<const N: usize>(&mut self, operands: &'a [ast::Expr; N], scope: &mut Scope<'a>) -> Box<[Expr; N]> {
        let mut resolved = Box::new(operands.each_ref().map(|operand| super::declarations::unknown(operand.span)));
        for (slot, operand) in resolved.iter_mut().zip(operands) {
            *slot = self.expr(operand, scope);
        }
        resolved
    }

    /// A path, the constant that it names, or `trees`.
    pub(super) fn path(&mut self, path: &'a ast::Path, scope: &Scope<'a>) -> Option<ExprKind> {
        let meaning = self.meaning(&path.base, scope);
        let mut names: Names = path.names.iter().map(|name| self.attribute(name)).collect();
        let name = &path.base.text;
        let fault = match meaning? {
            Meaning::Base(base) => {
                if let Base::Element(index) = base
                    && self.grammar.symbols[scope.elements[index].1].is_terminal()
                {
                    let ends = names.iter().take_while(|name| name.is_chain_end()).count();
                    names.drain(..ends);
                }
                return Some(ExprKind::Path(Path { base, names, span: path.span }));
            }
            Meaning::TreeCount if names.is_empty() => return Some(ExprKind::TreeCount),
            Meaning::TreeCount => "`trees` is a number, so it has no attributes".into(),
            Meaning::Value(Value::Relation(link)) => {
                self.arity(link)?;
                format!("`{name}` is a relation; call it with its arguments")
            }
            Meaning::Value(Value::Function(id)) if self.regex_constants.contains_key(&id) => REGEX_MISPLACED.into(),
            Meaning::Value(Value::Function(id)) if self.grammar.functions[id].arity > 0 => {
                format!("`{name}` is a function; call it with its arguments")
            }
            Meaning::Value(Value::Function(id)) if names.is_empty() => return Some(ExprKind::Function(id, Vec::new())),
            Meaning::Value(Value::Function(_)) => format!("`{name}` is a constant, so it has no attributes"),
        };
        self.mismatch(path.base.span, fault);
        None
    }
}
