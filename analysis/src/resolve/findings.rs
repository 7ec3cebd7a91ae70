//! Resolves `error` and `warning`, as statements and as clauses.

use vgram_syntax::ast;

use super::Resolver;
use super::scope::Scope;
use crate::Severity;
use crate::ir::{Base, Expr, ExprKind, Finding, Names, Path};

impl<'a> Resolver<'a> {
    pub(super) fn finding_statement(&mut self, written: &'a ast::Finding) {
        let finding = self.finding(written, &mut Scope::of_definition(written.code.span));
        self.grammar.findings.push(finding);
    }

    pub(super) fn finding(&mut self, written: &'a ast::Finding, scope: &mut Scope<'a>) -> Finding {
        let span = written.message.span;
        let kind = self.comprehension(&written.rounds, scope, |resolver, scope| {
            let variables = scope.locals.iter().enumerate().map(|(index, &&ast::Name { span, .. })| Expr {
                kind: ExprKind::Path(Path { base: Base::Local(index), names: Names::new(), span }),
                span,
            });
            let mut parts: Vec<Expr> = variables.collect();
            parts.insert(0, resolver.expr(&written.message, scope));
            Expr { kind: ExprKind::List(parts), span }
        });
        Finding {
            code: written.code.text.clone(),
            code_span: written.code.span,
            severity: Some(if written.is_error { Severity::Error } else { Severity::Warning }),
            iterations: Expr { kind, span },
        }
    }
}
