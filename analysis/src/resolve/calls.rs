//! Resolves calls of relations, `let`s and built-in functions, and checks their arity.

use vgram_syntax::ast::{self, Call, Name};

use super::scope::Scope;
use super::{Namespace, Resolver, Value};
use crate::Remedy;
use crate::ir::builtins::{self, BuiltinName, Meaning};
use crate::ir::{Builtin, Expr, ExprKind, FunctionId, RegexId};
use crate::names::Target;

impl<'a> Resolver<'a> {
    pub(super) fn call(&mut self, call: &'a Call, scope: &mut Scope<'a>) -> Option<ExprKind> {
        if let Some(value) = self.value(&call.name.text) {
            let arguments = self.arguments(call, scope);
            return self.declared_call(call, value, arguments);
        }
        match builtins::find(&call.name.text).map(|builtin| (builtin, builtin.meaning)) {
            Some((_, Meaning::Matches)) => self.matches(call, scope),
            Some((_, Meaning::AnyOutside)) => self.any_outside(call, scope),
            Some((_, Meaning::Found)) => self.found(call),
            Some((_, Meaning::Tuned)) => self.tuned(call, scope),
            Some((builtin, Meaning::Has)) => {
                let argument = self.built_in_arguments(call, builtin, scope)?.pop()?;
                Some(has(argument))
            }
            Some((_, Meaning::Function(Builtin::Replace)))
                if call.arguments.get(1).is_some_and(|it| self.is_regex(it, scope)) =>
            {
                self.substitute(call, scope)
            }
            Some((builtin, Meaning::Function(function))) => {
                Some(ExprKind::Builtin(function, self.built_in_arguments(call, builtin, scope)?))
            }
            Some((builtin, Meaning::Query { query, inverted })) => {
                self.takes(call, builtin.arity())?;
                self.query(call, query, inverted, scope)
            }
            Some((builtin, meaning @ (Meaning::Everything(_) | Meaning::Format))) => {
                let what: &str = if meaning == Meaning::Format { "a string" } else { "a list" };
                self.mismatch(call.span, format!("`{}` is {what}, so it cannot be called", builtin.name));
                self.doubt_names_in(&call.arguments);
                None
            }
            Some((_, Meaning::Direction { .. } | Meaning::Newline)) | None => {
                self.undefined_call(call);
                None
            }
        }
    }

    fn arguments(&mut self, call: &'a Call, scope: &mut Scope<'a>) -> Vec<Expr> {
        let mut arguments = Vec::with_capacity(call.arguments.len());
        for argument in &call.arguments {
            arguments.push(self.expr(argument, scope));
        }
        arguments
    }

    pub(super) fn takes(&mut self, call: &Call, arity: usize) -> Option<()> {
        if call.arguments.len() == arity {
            return Some(());
        }
        let plural = if arity == 1 { "" } else { "s" };
        self.mismatch(
            call.span,
            format!("`{}` takes {arity} argument{plural}, not {}", call.name.text, call.arguments.len()),
        );
        self.doubt_names_in(&call.arguments);
        None
    }

    fn declared_call(&mut self, call: &'a Call, value: Value, arguments: Vec<Expr>) -> Option<ExprKind> {
        self.refer_to_value(&call.name, value);
        match value {
            Value::Relation(link) => self.takes(call, self.arity(link)?).map(|()| ExprKind::Relation(link, arguments)),
            Value::Function(id) if self.grammar.functions[id].arity == 0 => {
                self.mismatch(call.span, format!("`{}` is a constant, so it cannot be called", call.name.text));
                None
            }
            Value::Function(id) => {
                self.takes(call, self.grammar.functions[id].arity).map(|()| ExprKind::Function(id, arguments))
            }
        }
    }

    /// Resolves the arguments, and gives them if there are as many as the function takes.
    fn built_in_arguments(
        &mut self,
        call: &'a Call,
        builtin: &BuiltinName,
        scope: &mut Scope<'a>,
    ) -> Option<Vec<Expr>> {
        let (arguments, arity) = (self.arguments(call, scope), builtin.arity());
        if !builtin.is_variadic() {
            self.takes(call, arity)?;
        } else if arguments.len() < arity {
            let message = format!("`{}` takes a list, or 2 or more numbers", builtin.name);
            self.mismatch(call.span, message);
            return None;
        }
        Some(arguments)
    }

    fn tuned(&mut self, call: &'a Call, scope: &mut Scope<'a>) -> Option<ExprKind> {
        self.takes(call, 1)?;
        let Expr { kind, span } = self.expr(&call.arguments[0], scope);
        match kind {
            ExprKind::Number(number) => {
                return Some(ExprKind::Tuned(number, self.grammar.tuned.insert_full(span, number).0));
            }
            ExprKind::Unknown => {}
            _ => self.mismatch(span, "`tuned` takes a number that is written out, such as `tuned(0.5)`"),
        }
        None
    }

    fn matches(&mut self, call: &'a Call, scope: &mut Scope<'a>) -> Option<ExprKind> {
        self.takes(call, 2)?;
        let text = self.expr(&call.arguments[0], scope);
        Some(ExprKind::Matches(Box::new(text), self.regex_argument(&call.arguments[1], scope)?))
    }

    fn substitute(&mut self, call: &'a Call, scope: &mut Scope<'a>) -> Option<ExprKind> {
        self.takes(call, 3)?;
        let operands = [0, 2].map(|index| self.expr(&call.arguments[index], scope));
        let whole = self.regex_argument(&call.arguments[1], scope)?;
        Some(ExprKind::Substitute(Box::new(operands), self.unanchored(whole, call.arguments[1].span)?))
    }

    fn is_regex(&self, argument: &ast::Expr, scope: &Scope<'a>) -> bool {
        let argument = unparenthesised(argument);
        matches!(argument.kind, ast::ExprKind::Regex(_)) || self.regex_constant(argument, scope).is_some()
    }

    /// The `let` that an expression names, if that is a regex.
    fn regex_constant(&self, argument: &ast::Expr, scope: &Scope<'a>) -> Option<FunctionId> {
        let name = bare_name(argument)
            .filter(|name| scope.local(&name.text).is_none() && scope.alias(&name.text).is_none())
            .filter(|name| scope.labelled(&name.text).is_none())?;
        match self.value(&name.text)? {
            Value::Function(id) if self.regex_constants.contains_key(&id) => Some(id),
            _ => None,
        }
    }

    fn regex_argument(&mut self, argument: &'a ast::Expr, scope: &mut Scope<'a>) -> Option<RegexId> {
        let argument = unparenthesised(argument);
        if let ast::ExprKind::Regex(source) = &argument.kind {
            return self.regex(source, argument.span);
        }
        if let Some(id) = self.regex_constant(argument, scope) {
            self.refer(argument.span, Target::Function(id));
            return self.regex_constants[&id];
        }
        let errors_before = self.diagnostics.len();
        let resolved = self.expr(argument, scope);
        if self.diagnostics.len() == errors_before && !matches!(resolved.kind, ExprKind::Unknown) {
            self.mismatch(
                argument.span,
                "the second argument of `matches` is a regex, `re\"...\"`, or a `let` that is one",
            );
        }
        None
    }

    fn any_outside(&mut self, call: &'a Call, scope: &mut Scope<'a>) -> Option<ExprKind> {
        self.takes(call, 3)?;
        let group = self.expr(&call.arguments[0], scope);
        let Some(variable) = bare_name(&call.arguments[1]).filter(|name| name.text != "self") else {
            self.mismatch(
                call.arguments[1].span,
                "the second argument of `any_outside` is a new name for the outside object",
            );
            self.doubt_names_in(&call.arguments);
            return None;
        };
        self.bind(variable, scope);
        let condition = self.expr(&call.arguments[2], scope);
        scope.locals.pop();
        Some(ExprKind::AnyOutside(Box::new([group, condition])))
    }

    /// The arguments of an undefined call stay unresolved: for a misspelt `any_outside` or `matches` they would look
    /// wrong too.
    fn undefined_call(&mut self, call: &'a Call) {
        self.doubt_names_in(&call.arguments);
        self.report_once(Namespace::Values, &call.name, |resolver| {
            let callable = |resolver: &Self| {
                let declared = resolver.nameable(&resolver.values, Namespace::Values).into_iter();
                declared.chain(builtins::ALL.iter().map(|builtin| builtin.name)).collect()
            };
            let message = format!("no relation or function is named `{}`", call.name.text);
            let mut error = resolver.undefined(&call.name, message, callable);
            error.remedies.extend((call.arguments.len() == 2).then_some(Remedy::DeclareRelation));
            error.with_remedy(Remedy::DeclareLet(call.arguments.len()))
        });
    }

    pub(super) fn doubt_names_in<'e>(&mut self, exprs: impl IntoIterator<Item = &'e ast::Expr>) {
        for expr in exprs {
            match &expr.kind {
                ast::ExprKind::Path(ast::Path { base: name, .. })
                | ast::ExprKind::Call(Call { name, .. })
                | ast::ExprKind::Is(_, ast::SymbolName::Named(name)) => self.doubt([name]),
                _ => {}
            }
            self.doubt_names_in(expr.operands());
        }
    }
}

fn has(argument: Expr) -> ExprKind {
    match argument.kind {
        ExprKind::Path(path) => ExprKind::Has(path),
        _ => ExprKind::Builtin(Builtin::IsSet, vec![argument]),
    }
}

pub(super) fn bare_name(expr: &ast::Expr) -> Option<&Name> {
    match &expr.kind {
        ast::ExprKind::Path(path) if path.names.is_empty() => Some(&path.base),
        _ => None,
    }
}

pub(super) fn unparenthesised(mut expr: &ast::Expr) -> &ast::Expr {
    while let ast::ExprKind::Parenthesised(inner) = &expr.kind {
        expr = inner;
    }
    expr
}
