//! Marks the expressions that read nothing of a loop around them, so that they are computed once.

use crate::core::CoreGrammar;
use crate::ir::{Base, BinaryOp, Expr, ExprKind, RelationKind};

pub(super) fn mark(grammar: &mut CoreGrammar) {
    for function in &mut grammar.functions {
        mark_top(&mut function.body, function.arity);
    }
    for relation in &mut grammar.relations {
        let RelationKind::Computed { arity, .. } = relation.kind else { continue };
        relation.expressions_mut().into_iter().for_each(|expr| mark_top(expr, arity));
    }
    let selections = &mut grammar.selections;
    selections.terminals.values_mut().chain(selections.relations.values_mut()).for_each(|expr| mark_top(expr, 1));
    for rule in &mut grammar.rules {
        let right_sides = rule.equations.iter_mut().map(|equation| &mut equation.right);
        let warnings = rule.warnings.iter_mut().map(|warning| &mut warning.rounds);
        right_sides.chain(&mut rule.checks).chain(&mut rule.costs).for_each(|expr| mark_top(expr, 0));
        warnings.for_each(|rounds| mark_operands(rounds, &mut Vec::new()));
    }
    grammar.findings.iter_mut().for_each(|finding| mark_operands(&mut finding.rounds, &mut Vec::new()));
}

fn mark_top(expr: &mut Expr, parameters: usize) {
    mark_within(expr, &mut vec![false; parameters]);
}

/// `locals` tells, for each local in scope, whether a `for` binds it.
fn mark_within(expr: &mut Expr, locals: &mut Vec<bool>) {
    match lifetime(expr, locals) {
        Some(lifetime) => {
            // A part of it may outlast it, but only in a loop that lies further out.
            let is_further_out = |(index, &is_loop): (usize, &bool)| is_loop && Some(index) < lifetime;
            mark_operands(expr, &mut locals.iter().enumerate().map(is_further_out).collect());
            let inner = Expr { kind: std::mem::replace(&mut expr.kind, ExprKind::Unknown), span: expr.span };
            expr.kind = ExprKind::Invariant(lifetime, Box::new(inner));
        }
        None => mark_operands(expr, locals),
    }
}

fn mark_operands(expr: &mut Expr, locals: &mut Vec<bool>) {
    let (outer, is_loop) = (locals.len(), matches!(expr.kind, ExprKind::Comprehension(_)));
    for index in 0..expr.operands().len() {
        locals.resize(outer + expr.locals_around(index), is_loop);
        mark_within(&mut expr.operands_mut()[index], locals);
    }
    locals.truncate(outer);
}

/// Tells how long an expression's value can be kept, as [`ExprKind::Invariant`] does, if that is worth it.
fn lifetime(expr: &Expr, locals: &[bool]) -> Option<Option<usize>> {
    // The parser looks into these for the edges that they use, and for what narrows a search.
    if expr.operands().is_empty() || matches!(expr.kind, ExprKind::Relation(..) | ExprKind::Binary(BinaryOp::And, _)) {
        return None;
    }
    let (mut locals_read, mut reads_rule, mut makes_list) = (0, false, false);
    expr.walk(&mut |part| {
        makes_list |= matches!(
            part.kind,
            ExprKind::Comprehension(_) | ExprKind::Query(..) | ExprKind::Everything(_) | ExprKind::List(_)
        );
        match part.path().map(|path| path.base) {
            Some(Base::Local(index)) if index < locals.len() => locals_read = locals_read.max(index + 1),
            Some(Base::Local(_)) | None => {}
            Some(_) => reads_rule = true,
        }
    });
    if makes_list && locals_read == 0 && !reads_rule {
        return Some(None);
    }
    (locals_read..locals.len()).find(|&index| locals[index]).map(Some)
}
