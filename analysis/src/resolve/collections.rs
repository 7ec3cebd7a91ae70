//! Resolves records, comprehensions and the questions that give lists.

use rustc_hash::FxHashMap;
use vgram_syntax::Span;
use vgram_syntax::ast::{self, Call, Name, SymbolName};

use super::Resolver;
use super::calls::bare_name;
use super::scope::Scope;
use crate::grammar::SymbolKind;
use crate::ir::{Comprehension, Expr, ExprKind, Query, RelationKind, Step, SymbolId};

impl<'a> Resolver<'a> {
    pub(super) fn record(&mut self, fields: &'a [(Name, ast::Expr)], scope: &mut Scope<'a>) -> ExprKind {
        let mut seen: FxHashMap<&str, Span> = FxHashMap::default();
        let (mut keys, mut values) = (Vec::new(), Vec::new());
        for (key, value) in fields {
            if let Some(first) = seen.insert(&key.text, key.span) {
                self.duplicate(
                    key.span,
                    first,
                    format!("this record has two fields named {}", crate::ir::quote(&key.text)),
                );
            }
            // A key that is written as a name is renamed along with the paths that read it.
            if key.span.range().len() == key.text.len() {
                self.attribute(key);
            }
            keys.push(self.text(&key.text));
            values.push(self.expr(value, scope));
        }
        ExprKind::Record(keys.into(), values.into())
    }

    /// `item` is resolved with the variables of all the rounds in scope.
    pub(super) fn comprehension(
        &mut self,
        rounds: &'a ast::Rounds,
        scope: &mut Scope<'a>,
        item: impl FnOnce(&mut Self, &mut Scope<'a>) -> Expr,
    ) -> ExprKind {
        let outer = scope.locals.len();
        let (mut steps, mut operands) = (Vec::new(), Vec::new());
        for step in &rounds.steps {
            operands.push(self.expr(&step.operand, scope));
            steps.push(match step.kind {
                ast::StepKind::For(_) => Step::For,
                ast::StepKind::Let(_) => Step::Let,
                ast::StepKind::If => Step::If,
            });
            if let Some(variable) = step.variable() {
                self.bind(variable, scope);
            }
        }
        operands.push(item(self, scope));
        operands.extend(rounds.key.as_ref().map(|key| self.expr(key, scope)));
        scope.locals.truncate(outer);
        ExprKind::Comprehension(Box::new(Comprehension { steps, operands }))
    }

    pub(super) fn is(&mut self, object: Expr, terminal: &'a SymbolName) -> ExprKind {
        let (id, span) = self.symbol_named(terminal);
        match self.grammar.symbols[id].kind {
            SymbolKind::Terminal { .. } => return ExprKind::Is(Box::new(object), id),
            SymbolKind::Nonterminal => {
                let name = &self.grammar.symbols[id].name;
                self.mismatch(span, format!("`is` needs a terminal, but `{name}` has rules"));
            }
            SymbolKind::Unknown => {}
        }
        ExprKind::Unknown
    }

    pub(super) fn found(&mut self, call: &'a Call) -> Option<ExprKind> {
        self.takes(call, 1)?;
        let Some(name) = bare_name(&call.arguments[0]) else {
            self.mismatch(call.arguments[0].span, "the argument of `found` is the name of a nonterminal");
            self.doubt_names_in(&call.arguments);
            return None;
        };
        let id: SymbolId = self.named_symbol(name);
        match self.grammar.symbols[id].kind {
            SymbolKind::Nonterminal => return Some(ExprKind::Found(id)),
            SymbolKind::Terminal { .. } => {
                let instead = format!("`[o for o in objects if o is {}]` lists its objects", name.text);
                self.mismatch(name.span, format!("`found` needs a nonterminal, but this is a terminal; {instead}"));
            }
            SymbolKind::Unknown => {}
        }
        None
    }

    pub(super) fn query(
        &mut self,
        call: &'a Call,
        query: Query,
        inverted: bool,
        scope: &mut Scope<'a>,
    ) -> Option<ExprKind> {
        let user = format!("`{}`", call.name.text);
        let operands: Vec<Expr> = call.arguments[1..].iter().map(|operand| self.expr(operand, scope)).collect();
        let origin = match <[Expr; 1]>::try_from(operands) {
            Ok([only]) => only,
            Err(several) => Expr { kind: ExprKind::List(several), span: call.span },
        };
        let Some(name) = bare_name(&call.arguments[0]) else {
            self.mismatch(call.arguments[0].span, format!("the first argument of {user} is the name of a relation"));
            self.doubt_names_in(&call.arguments);
            return None;
        };
        let link = self.binary_relation(name, &user).ok()?;
        if query == Query::Edges && matches!(self.grammar.relations[link.relation].kind, RelationKind::Computed { .. })
        {
            let other = if inverted { "sources" } else { "targets" };
            self.mismatch(
                name.span,
                format!("{user} needs an edge relation; `{other}` gives the objects of any other"),
            );
            return None;
        }
        Some(ExprKind::Query(query, if inverted { link.inverse() } else { link }, Box::new(origin)))
    }
}
