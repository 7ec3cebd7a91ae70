//! Puts the clauses of a written rule into the last segments of its spellings.

use std::collections::BTreeSet;

use super::build::Builder;
use super::folds;
use super::segments::Segment;
use super::slots::{Projection, Slot, Slots};
use crate::core::{CoreRule, Reason};
use crate::ir::{Aspect, Base, BinaryOp, Builtin, Equation, Expr, ExprKind, Finding, Origin, Path, Read, Step};

pub(super) fn add(slots: &mut Slots, segment: &Segment, core: &mut CoreRule) {
    let rule = slots.rule;
    let mut equations: Vec<&Equation> =
        rule.equations.iter().filter(|equation| equation.origin != Origin::ChainEnd).collect();
    // An equation with a list on its right becomes a computed one, but holds before those that were written so.
    equations.sort_by_key(|equation| !equation.is_plain());
    for equation in equations {
        let right = match &equation.right.kind {
            ExprKind::Path(path) if slots.elements(path.base).is_none_or(|(_, is_list)| !is_list) => {
                Builder(equation.right.span).read(side(slots, segment, path))
            }
            _ => folded(slots, segment, &equation.right),
        };
        core.equations.push(Equation { left: side(slots, segment, &equation.left), right, ..*equation });
    }
    for (check, message) in &rule.messages {
        core.reasons.push((core.checks.len() + check, Reason::Worded(rewritten(slots, segment, message))));
    }
    for check in &rule.checks {
        if check.any(&mut |part| folds::find(slots, segment, part).is_some()) {
            core.quotations.push((core.checks.len(), rewritten(slots, segment, check)));
        }
        core.checks.push(folded(slots, segment, check));
    }
    core.costs = rule.costs.iter().map(|cost| folded(slots, segment, cost)).collect();
    let warnings =
        rule.warnings.iter().map(|it| Finding { rounds: rewritten(slots, segment, &it.rounds), ..it.clone() });
    core.warnings = warnings.collect();
}

/// Rewrites one side of an equation. What an absent element would have is a hidden attribute of `self`, since two
/// equations can share a value through it, as they can through a slot that is unset.
fn side(slots: &mut Slots, segment: &Segment, path: &Path) -> Path {
    let Some((elements, _)) = slots.elements(path.base) else { return path.clone() };
    let located = slots.locate(segment, &elements, &path.names).unwrap_or_else(|| {
        let stand_in = slots.attribute(&Slot::Latest(elements, path.names.first().copied()));
        slots.lowering.give(slots.rule.symbol, stand_in);
        slots.build.path(Base::Own, [stand_in].into_iter().chain(path.names.iter().skip(1).copied()))
    });
    Path { span: path.span, ..located }
}

/// Like [`rewritten`], with a running result in place of each fold that can have one.
fn folded(slots: &mut Slots, segment: &Segment, expr: &Expr) -> Expr {
    let mut expr = expr.clone();
    fold(slots, segment, &mut expr);
    expr
}

fn fold(slots: &mut Slots, segment: &Segment, expr: &mut Expr) {
    if let Some((rounds, elements)) = folds::find(slots, segment, expr) {
        let projection = read_of_items(slots, rounds, 0, 0);
        expr.kind = folds::add(slots, segment, expr, elements, projection).map_or(ExprKind::Unset, |it| it.kind);
    } else if matches!(expr.kind, ExprKind::Unary(..) | ExprKind::Binary(..) | ExprKind::Conditional(_))
        && expr.any(&mut |part| folds::find(slots, segment, part).is_some())
    {
        expr.operands_mut().iter_mut().for_each(|operand| fold(slots, segment, operand));
    } else {
        rewrite(slots, segment, expr, 0, None);
    }
}

fn rewritten(slots: &mut Slots, segment: &Segment, expr: &Expr) -> Expr {
    let mut expr = expr.clone();
    rewrite(slots, segment, &mut expr, 0, None);
    expr
}

/// `locals` are in scope. If the expression is a list, `projection` is what is read of its items.
fn rewrite(slots: &mut Slots, segment: &Segment, expr: &mut Expr, locals: usize, projection: Projection) {
    let Some((path, (elements, is_list))) = expr.path().and_then(|path| Some((path, slots.elements(path.base)?)))
    else {
        for index in 0..expr.operands().len() {
            let inner = match (&expr.kind, index) {
                // The item that an index picks has the same names read of it.
                (ExprKind::Builtin(Builtin::Index, _), 0) => projection.clone().filter(|names| !names.is_empty()),
                _ => read_of_items(slots, expr, index, locals),
            };
            let locals = locals + expr.locals_around(index);
            rewrite(slots, segment, &mut expr.operands_mut()[index], locals, inner);
        }
        return;
    };
    let (span, is_asked) = (path.span, matches!(expr.kind, ExprKind::Has(_)));
    let outer = std::mem::replace(&mut slots.build, Builder(span));
    expr.kind = match (is_list, is_asked) {
        (true, true) => ExprKind::Bool(true),
        (true, false) => slots.list(segment, elements, projection).kind,
        (false, true) if path.names.is_empty() => {
            slots.value(segment, &Slot::Presence(elements)).map_or(ExprKind::Unset, |it| it.kind)
        }
        (false, true) => slots.locate(segment, &elements, &path.names).map_or(ExprKind::Bool(false), ExprKind::Has),
        (false, false) => slots.locate(segment, &elements, &path.names).map_or(ExprKind::Unset, ExprKind::Path),
    };
    slots.build = outer;
}

/// Finds what an expression reads of the items of one operand, should that be a list of elements.
fn read_of_items(slots: &mut Slots, expr: &Expr, index: usize, locals: usize) -> Projection {
    let is_empty_list = |other: &Expr| matches!(&other.kind, ExprKind::List(items) if items.is_empty());
    match &expr.kind {
        ExprKind::Builtin(Builtin::Len, _) => Some(BTreeSet::new()),
        ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, sides) if is_empty_list(&sides[1 - index]) => {
            Some(BTreeSet::new())
        }
        ExprKind::Member(owner, name) if matches!(owner.kind, ExprKind::Builtin(Builtin::Index, _)) => {
            Some([*name].into())
        }
        ExprKind::Comprehension(rounds)
            if rounds.steps.get(index) == Some(&Step::For) && rounds.operands[index].path().is_some() =>
        {
            let (variable, mut reads) = (Base::Local(locals + expr.locals_around(index)), Vec::<Read>::new());
            rounds.operands[index + 1..].iter().for_each(|inner| slots.lowering.reads.of_expr(inner, &mut reads));
            let aspects = reads.into_iter().filter(|(base, _)| *base == variable);
            aspects.map(|(_, aspect)| if let Aspect::Name(name) = aspect { Some(name) } else { None }).collect()
        }
        _ => None,
    }
}
