//! Resolves `error` and `warning`, as statements and as clauses.

use vgram_syntax::ast;

use super::Resolver;
use super::scope::Scope;
use crate::Severity;
use crate::ir::{Expr, ExprKind, Finding};

impl<'a> Resolver<'a> {
    pub(super) fn finding_statement(&mut self, written: &'a ast::Finding) {
        let finding = self.finding(written, &mut Scope::of_definition(written.code.span));
        self.grammar.findings.push(finding);
    }

    pub(super) fn finding(&mut self, written: &'a ast::Finding, scope: &mut Scope<'a>) -> Finding {
        Finding {
            code: written.code.text.clone(),
            code_span: written.code.span,
            severity: Some(if written.is_error { Severity::Error } else { Severity::Warning }),
            iterations: self.iterations(&written.message, &written.rounds, scope),
        }
    }

    /// Makes a comprehension with a list for each round: the item, and then the variables.
    pub(super) fn iterations(&mut self, item: &'a ast::Expr, rounds: &'a ast::Rounds, scope: &mut Scope<'a>) -> Expr {
        let span = item.span;
        let kind = self.comprehension(rounds, scope, |resolver, scope| {
            let variables = scope.locals.iter().enumerate().map(|(index, name)| Expr::local(index, name.span));
            let mut parts: Vec<Expr> = variables.collect();
            parts.insert(0, resolver.expr(item, scope));
            Expr { kind: ExprKind::List(parts), span }
        });
        Expr { kind, span }
    }
}
