//! Lowers `all`, `any` and `sum` over a repeated element to a running result in the helpers.
//!
//! A list would tell apart every way to cut a repetition, or to choose a free set. A truth value tells apart two.

use super::build::Builder;
use super::segments::{Part, Segment};
use super::slots::{Projection, Slot, Slots};
use crate::ir::{Base, BinaryOp, Builtin, Comprehension, Expr, ExprKind, Step};

#[derive(Clone)]
pub(super) struct Fold {
    builtin: Builtin,
    rounds: Comprehension,
    projection: Projection,
}

/// Gives the rounds of a fold that a helper can compute, and the elements that they go over. Such rounds read nothing of
/// the rule but their own item.
pub(super) fn find<'e>(slots: &Slots, segment: &Segment, expr: &'e Expr) -> Option<(&'e Expr, Vec<usize>)> {
    let ExprKind::Builtin(builtin @ (Builtin::All | Builtin::Any | Builtin::Sum), arguments) = &expr.kind else {
        return None;
    };
    let [whole @ Expr { kind: ExprKind::Comprehension(rounds), .. }] = &arguments[..] else { return None };
    let (elements, is_list) = slots.elements(rounds.operands[0].path()?.base)?;
    let reads_rule =
        |operand: &Expr| operand.any(&mut |part| part.path().is_some_and(|path| !matches!(path.base, Base::Local(_))));
    // The order of a sum's terms can change its last digit, and only these are found in the order of their list.
    let is_in_order = slots.rule.is_chain || elements.len() == 1 && slots.rule.fixer(elements[0]).is_some();
    let is_possible = is_list
        && (is_in_order || *builtin != Builtin::Sum)
        && rounds.key().is_none()
        && !rounds.steps[1..].contains(&Step::For)
        && !rounds.operands[1..].iter().any(reads_rule);
    let is_of_use = segment.parts.iter().any(|&part| matches!(part, Part::Helper(_)) && slots.holds(part, &elements));
    (is_possible && is_of_use).then_some((whole, elements))
}

/// Registers a fold that [`find`] has found, and gives its value in the segment.
pub(super) fn add(
    slots: &mut Slots,
    segment: &Segment,
    call: &Expr,
    elements: Vec<usize>,
    projection: Projection,
) -> Option<Expr> {
    let (ExprKind::Builtin(builtin, _), ExprKind::Comprehension(rounds)) = (&call.kind, &call.operands()[0].kind)
    else {
        return None;
    };
    let projection = slots.smallest(&elements, projection);
    slots.folds.insert(call.span, Fold { builtin: *builtin, rounds: (**rounds).clone(), projection });
    slots.value(segment, &Slot::Fold(elements, call.span))
}

impl Fold {
    pub fn projection(&self) -> &Projection {
        &self.projection
    }

    /// Gives the result for these items alone.
    pub fn of(&self, build: Builder, items: Vec<Expr>) -> Expr {
        let mut rounds = self.rounds.clone();
        rounds.operands[0] = build.expr(ExprKind::List(items));
        build.call(self.builtin, vec![build.expr(ExprKind::Comprehension(Box::new(rounds)))])
    }

    /// Joins the results for two lists. It uses no `&&`, at which a check would be cut in two.
    pub fn join(&self, build: Builder, earlier: Expr, later: Expr) -> Expr {
        match self.builtin {
            Builtin::All => {
                build.expr(ExprKind::Conditional(Box::new([earlier, later, build.expr(ExprKind::Bool(false))])))
            }
            Builtin::Any => build.binary(earlier, BinaryOp::Or, later),
            _ => build.binary(earlier, BinaryOp::Add, later),
        }
    }
}
