//! Resolves a `let` that is a clause. It is an *alias*: each use of its name is replaced by a copy of its expression.
//!
//! So a clause means what it would if it were written out. An alias of a path can be unified or handed to `expand`, and a
//! `check` is still tested as soon as the elements that it reads are found.

use vgram_syntax::MAX_NESTING;
use vgram_syntax::ast::{self, Name};

use super::Resolver;
use super::scope::Scope;
use crate::ir::{Base, Expr, ExprKind};
use crate::names::Target;
use crate::{Code, Diagnostic};

/// Aliases that use one another twice are exponential when they are written out, so each has at most this many parts.
const MAX_SIZE: usize = 1000;

pub(super) struct Alias<'a> {
    pub name: &'a Name,
    value: Expr,
}

impl<'a> Resolver<'a> {
    pub(super) fn alias(&mut self, name: &'a Name, written: &'a ast::Expr, scope: &mut Scope<'a>) {
        let mut value: Expr = self.expr(written, scope);
        if size(&value) > MAX_SIZE || depth(&value) > MAX_NESTING {
            let message = format!("`{}` is too large, with the names that it uses written out", name.text);
            let error = Diagnostic::new(Code::Syntax, name.span, message);
            self.diagnostics.push(error.with_note("make a part of it a function, with a `let` statement"));
            value.kind = ExprKind::Unknown;
        }
        self.define(name.span, Target::Local(name.span));
        self.facts.private_names.insert(name.span);
        scope.aliases.push(Alias { name, value });
    }

    /// A `let` that did not parse still declares its name, so that its uses cause no further errors.
    pub(super) fn broken_clause(&mut self, mentions: &'a [Name], scope: &mut Scope<'a>) {
        self.doubt(mentions);
        if let [keyword, name, ..] = mentions
            && keyword.text == "let"
        {
            self.define(name.span, Target::Local(name.span));
            scope.aliases.push(Alias { name, value: Expr { kind: ExprKind::Unknown, span: name.span } });
        }
    }
}

impl Alias<'_> {
    /// Gives a copy of its expression, for a place at which `local_count` variables are in scope.
    pub fn written_out(&self, local_count: usize) -> ExprKind {
        let mut copy: Expr = self.value.clone();
        shift_locals(&mut copy, local_count);
        copy.kind
    }
}

/// No variable is in scope where an alias is defined, so all that it reads are its own, and all are renumbered.
fn shift_locals(expr: &mut Expr, distance: usize) {
    if let ExprKind::Path(path) | ExprKind::Has(path) = &mut expr.kind
        && let Base::Local(index) = &mut path.base
    {
        *index += distance;
    }
    for operand in expr.operands_mut() {
        shift_locals(operand, distance);
    }
}

fn size(expr: &Expr) -> usize {
    1 + expr.operands().iter().map(size).sum::<usize>()
}

fn depth(expr: &Expr) -> usize {
    1 + expr.operands().iter().map(depth).max().unwrap_or(0)
}
