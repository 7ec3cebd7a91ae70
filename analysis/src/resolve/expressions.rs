//! Resolves expressions and paths.

use vgram_syntax::{MAX_NESTING, ast};

use super::scope::{Meaning, Scope};
use super::{Resolver, Value};
use crate::ir::{AttributeId, Base, Builtin, Expr, ExprKind, Names, Path, UnaryOp};
use crate::names::Target;

const REGEX_MISPLACED: &str = "a regex can only be the second argument of `matches` or `replace`";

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
            ast::ExprKind::Coalesce(operands) => ExprKind::Coalesce(self.operands(operands, scope)),
            ast::ExprKind::Let(name, operands) => self.let_in(name, operands, scope),
            ast::ExprKind::Slice(slice) => self.slice(slice, scope),
            ast::ExprKind::List(items) => ExprKind::List(items.iter().map(|item| self.expr(item, scope)).collect()),
            ast::ExprKind::Record(fields) => self.record(fields, scope),
            ast::ExprKind::Comprehension(parts) => {
                self.comprehension(&parts.1, scope, |resolver, scope| resolver.expr(&parts.0, scope))
            }
            ast::ExprKind::Member(owner, name) => {
                ExprKind::Member(Box::new(self.expr(owner, scope)), self.attribute(name))
            }
            ast::ExprKind::Index(operands) => {
                ExprKind::Builtin(Builtin::Index, Vec::from(*self.operands(operands, scope)))
            }
            ast::ExprKind::Is(object, terminal) => {
                let object = self.expr(object, scope);
                self.is(object, terminal)
            }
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

    fn let_in(&mut self, name: &'a ast::Name, [value, body]: &'a [ast::Expr; 2], scope: &mut Scope<'a>) -> ExprKind {
        let value: Expr = self.expr(value, scope);
        self.bind(name, scope);
        let body: Expr = self.expr(body, scope);
        scope.locals.pop();
        ExprKind::Let(Box::new([value, body]))
    }

    /// Brings a variable into scope, as the next local.
    pub(super) fn bind(&mut self, variable: &'a ast::Name, scope: &mut Scope<'a>) {
        self.define(variable.span, Target::Local(variable.span));
        scope.locals.push(variable);
    }

    fn slice(&mut self, slice: &'a ast::Slice, scope: &mut Scope<'a>) -> ExprKind {
        let whole: Expr = self.expr(&slice.whole, scope);
        let mut bound = |written: &'a Option<ast::Expr>, default: f64| match written {
            Some(written) => self.expr(written, scope),
            None => Expr { kind: ExprKind::Number(default), span: slice.whole.span },
        };
        let start: Expr = bound(&slice.start, 0.0);
        let end: Expr = bound(&slice.end, f64::MAX);
        ExprKind::Builtin(Builtin::Slice, vec![whole, start, end])
    }

    /// A path, or what it reads of a constant or a built-in value.
    pub(super) fn path(&mut self, path: &'a ast::Path, scope: &Scope<'a>) -> Option<ExprKind> {
        let mut meaning: Option<Meaning> = self.meaning(&path.base, scope);
        let mut names: Names = path.names.iter().map(|name| self.attribute(name)).collect();
        // An alias of a path is that path, which these names continue.
        if let Some(Meaning::Expression(ExprKind::Path(aliased))) = &meaning {
            names.insert_from_slice(0, &aliased.names);
            meaning = Some(Meaning::Base(aliased.base));
        }
        let name = &path.base.text;
        let fault = match meaning? {
            Meaning::Base(base) if scope.is_list(base) && !names.is_empty() && !scope.names_members => {
                let field = &self.grammar.attributes[names[0]];
                let message = format!(
                    "`{name}` is a list, so it has no `{field}`; write `{name}[0].{field}` for one, or `[x.{field} for x in {name}]` for all"
                );
                self.invalid_repetition(path.span, message);
                return None;
            }
            Meaning::Base(base) => {
                if let Base::Element(index) = base
                    && self.grammar.symbols[scope.elements[index].symbol].is_terminal()
                {
                    let ends = names.iter().take_while(|name| name.is_chain_end()).count();
                    names.drain(..ends);
                }
                return Some(ExprKind::Path(Path { base, names, span: path.span }));
            }
            _ if names.len() > MAX_NESTING => format!("this path has more than {MAX_NESTING} names"),
            Meaning::Expression(value) => return Some(members(value, path, &names)),
            Meaning::Value(Value::Relation(link)) => {
                self.arity(link)?;
                format!("`{name}` is a relation; call it with its arguments")
            }
            Meaning::Value(Value::Function(id)) if self.regex_constants.contains_key(&id) => REGEX_MISPLACED.into(),
            Meaning::Value(Value::Function(id)) if self.grammar.functions[id].arity > 0 => {
                format!("`{name}` is a function; call it with its arguments")
            }

            Meaning::Value(Value::Function(id)) => {
                return Some(members(ExprKind::Function(id, Vec::new()), path, &names));
            }
        };
        self.mismatch(path.base.span, fault);
        None
    }
}

/// Reads the names of a path, one after another, of the value that its base stands for.
fn members(value: ExprKind, path: &ast::Path, names: &[AttributeId]) -> ExprKind {
    let start = Expr { kind: value, span: path.base.span };
    let read = |owner: Expr, (&name, written): (&AttributeId, &ast::Name)| Expr {
        span: owner.span.to(written.span),
        kind: ExprKind::Member(Box::new(owner), name),
    };
    names.iter().zip(&path.names).fold(start, read).kind
}
