//! Loop-invariant code motion: marks the expressions that read nothing of a loop around them, so that each is computed
//! once and not in every iteration.
//!
//! ```text
//! written   Box -> frame { check all(o.w < frame.w / 2 for o in targets(inside, frame)); };
//!
//! core      Box -> frame { check all(o.w < «frame.w / 2» for o in targets(inside, frame)); }
//! ```
//!
//! Here `«…»` is an [`ExprKind::Invariant`], whose value is kept while the loop over `o` runs. An expression that makes a
//! list and reads no variable or element, such as `[o for o in objects if o is frame]`, is kept for the whole picture.

use crate::core::CoreGrammar;
use crate::ir::{Base, BinaryOp, Expr, ExprKind, RelationKind};

/// What binds a local variable. A scope is a list of these, indexed as [`Base::Local`] is.
#[derive(Clone, Copy, PartialEq)]
enum Binder {
    /// A `for`, out of which expressions can be moved.
    Loop,
    /// A parameter, an `any_outside`, or a loop that the expression has already been moved out of.
    Other,
}

/// How long the value of an expression stays the same.
#[derive(Clone, Copy)]
enum Lifetime {
    WholePicture,
    /// While the loop that binds the local with this index runs.
    Loop(usize),
}

pub(super) fn mark(grammar: &mut CoreGrammar) {
    for function in &mut grammar.functions {
        mark_body(&mut function.body, function.arity);
    }
    for relation in &mut grammar.relations {
        let RelationKind::Computed { arity, .. } = relation.kind else { continue };
        for expr in relation.expressions_mut() {
            mark_body(expr, arity);
        }
    }
    // The condition of a terminal or of an edge relation has one parameter: the object or the edge.
    for condition in grammar.selections.terminals.values_mut() {
        mark_body(condition, 1);
    }
    for condition in grammar.selections.relations.values_mut() {
        mark_body(condition, 1);
    }
    for rule in &mut grammar.rules {
        for equation in &mut rule.equations {
            mark_body(&mut equation.right, 0);
        }
        for expr in rule.checks.iter_mut().chain(&mut rule.costs) {
            mark_body(expr, 0);
        }
        // The parser runs a finding's comprehension itself, so that must stay at the top, unwrapped.
        for warning in &mut rule.warnings {
            mark_operands(&mut warning.rounds, &mut Vec::new());
        }
    }
    for finding in &mut grammar.findings {
        mark_operands(&mut finding.rounds, &mut Vec::new());
    }
}

/// Marks an expression that has only parameters in scope.
fn mark_body(expr: &mut Expr, parameter_count: usize) {
    mark_expr(expr, &mut vec![Binder::Other; parameter_count]);
}

fn mark_expr(expr: &mut Expr, scope: &mut Vec<Binder>) {
    let Some(lifetime) = useful_lifetime(expr, scope) else {
        mark_operands(expr, scope);
        return;
    };
    let loop_local: Option<usize> = match lifetime {
        Lifetime::WholePicture => None,
        Lifetime::Loop(local) => Some(local),
    };

    // The expression now runs once for its loop, so a part of it gains only from a loop that lies further out.
    let mut outer_loops: Vec<Binder> = scope.clone();
    outer_loops[loop_local.unwrap_or(0)..].fill(Binder::Other);
    mark_operands(expr, &mut outer_loops);

    let unmarked = Expr { kind: std::mem::replace(&mut expr.kind, ExprKind::Unknown), span: expr.span };
    expr.kind = ExprKind::Invariant(loop_local, Box::new(unmarked));
}

fn mark_operands(expr: &mut Expr, scope: &mut Vec<Binder>) {
    let outer_local_count: usize = scope.len();
    let binder = if matches!(expr.kind, ExprKind::Comprehension(_)) { Binder::Loop } else { Binder::Other };
    for index in 0..expr.operands().len() {
        scope.resize(outer_local_count + expr.locals_around(index), binder);
        mark_expr(&mut expr.operands_mut()[index], scope);
    }
    scope.truncate(outer_local_count);
}

/// Tells how long an expression's value can be kept, if keeping it saves any work.
fn useful_lifetime(expr: &Expr, scope: &[Binder]) -> Option<Lifetime> {
    // A literal or a path costs no more to evaluate than to look up.
    if expr.operands().is_empty() {
        return None;
    }
    // The parser looks into these for the edges that they use, and for what narrows a search.
    if matches!(expr.kind, ExprKind::Relation(..) | ExprKind::Binary(BinaryOp::And, _)) {
        return None;
    }
    let summary = ExprSummary::of(expr, scope.len());
    if summary.makes_list && summary.locals_needed == 0 && !summary.reads_rule {
        return Some(Lifetime::WholePicture);
    }
    let outermost_unread_loop = (summary.locals_needed..scope.len()).find(|&local| scope[local] == Binder::Loop)?;
    Some(Lifetime::Loop(outermost_unread_loop))
}

/// What an expression depends on, and whether it is costly.
struct ExprSummary {
    /// How many of the locals in scope, counted from the outermost, include all that it reads.
    locals_needed: usize,
    /// Whether it reads `self` or an element.
    reads_rule: bool,
    makes_list: bool,
}

impl ExprSummary {
    /// `local_count` variables are in scope around the expression. Any others are bound inside it, and do not count.
    fn of(expr: &Expr, local_count: usize) -> ExprSummary {
        let mut summary = ExprSummary { locals_needed: 0, reads_rule: false, makes_list: false };
        expr.walk(&mut |subexpression| {
            summary.makes_list |= matches!(
                subexpression.kind,
                ExprKind::Comprehension(_) | ExprKind::Query(..) | ExprKind::Everything(_) | ExprKind::List(_)
            );
            let Some(path) = subexpression.path() else { return };
            match path.base {
                Base::Local(local) if local < local_count => {
                    summary.locals_needed = summary.locals_needed.max(local + 1);
                }
                Base::Local(_) => {}
                Base::Own | Base::Element(_) | Base::Varying(_) => summary.reads_rule = true,
            }
        });
        summary
    }
}
