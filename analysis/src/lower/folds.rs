//! Lowers `all`, `any` and `sum` over a repeated element to a running result in the helpers.
//!
//! A slot that held the list would tell apart every way to divide a repetition, or to choose a free set, and there can be
//! exponentially many. A slot that holds a truth value tells apart two.
//!
//! ```text
//! written   Row -> cell+ { check any(c.text == "x" for c in cell); };
//!
//! core      Row#1.1 -> cell            { self.#1 = any(c.text == "x" for c in [cell]); }
//!           Row     -> Row#1.1         { check Row#1.1.#1; }
//!           Row#1.1 -> Row#1.1 cell    { self.#1 = Row#1.1.#1 || any(c.text == "x" for c in [cell]); }
//! ```

use vgram_syntax::Span;

use super::ElementId;
use super::build::Builder;
use super::lists::Projection;
use super::rule_lowering::{Referent, RuleLowering};
use super::segments::{RulePiece, Segment};
use crate::ir::{Base, BinaryOp, Builtin, Comprehension, Expr, ExprKind, Step};

/// The functions that can be computed piece by piece.
#[derive(Clone, Copy, PartialEq)]
enum Aggregate {
    All,
    Any,
    Sum,
}

impl Aggregate {
    fn of(builtin: Builtin) -> Option<Aggregate> {
        match builtin {
            Builtin::All => Some(Aggregate::All),
            Builtin::Any => Some(Aggregate::Any),
            Builtin::Sum => Some(Aggregate::Sum),
            _ => None,
        }
    }

    fn builtin(self) -> Builtin {
        match self {
            Aggregate::All => Builtin::All,
            Aggregate::Any => Builtin::Any,
            Aggregate::Sum => Builtin::Sum,
        }
    }
}

/// A written call that the helpers can compute.
pub(super) struct FoldCall<'e> {
    aggregate: Aggregate,
    span: Span,
    /// Its argument, whose first operand names the list.
    pub comprehension: &'e Comprehension,
    /// The elements that make up that list.
    elements: Vec<ElementId>,
}

/// What a helper needs to compute a fold for its own elements.
#[derive(Clone)]
pub(super) struct Fold {
    aggregate: Aggregate,
    comprehension: Comprehension,
    /// What the comprehension reads of each item.
    pub projection: Projection,
}

/// Recognises a call that the helpers of a segment can compute.
pub(super) fn recognise<'e>(context: &RuleLowering, segment: &Segment, expr: &'e Expr) -> Option<FoldCall<'e>> {
    let ExprKind::Builtin(builtin, arguments) = &expr.kind else { return None };
    let aggregate = Aggregate::of(*builtin)?;
    let [argument] = &arguments[..] else { return None };
    let ExprKind::Comprehension(comprehension) = &argument.kind else { return None };
    let source: Referent = context.referent(comprehension.operands[0].path()?.base)?;
    if !source.is_list || !treats_items_separately(comprehension) {
        return None;
    }
    // The order of a sum's terms can change its last digit.
    if aggregate == Aggregate::Sum && !are_found_in_list_order(context, &source.elements) {
        return None;
    }
    // With no item under a helper, the list is a literal and costs nothing.
    let hides_items = |&piece: &RulePiece| piece.is_helper() && context.holds(piece, &source.elements);
    if !segment.pieces.iter().any(hides_items) {
        return None;
    }
    Some(FoldCall { aggregate, span: expr.span, comprehension, elements: source.elements })
}

/// Whether an expression is such a call, or has one inside it.
pub(super) fn occurs_in(context: &RuleLowering, segment: &Segment, expr: &Expr) -> bool {
    expr.any(&mut |subexpression| recognise(context, segment, subexpression).is_some())
}

/// Whether a comprehension is one unsorted loop, whose iterations read nothing of the rule but their own item.
fn treats_items_separately(comprehension: &Comprehension) -> bool {
    let is_rule_path = |expr: &Expr| expr.path().is_some_and(|path| !matches!(path.base, Base::Local(_)));
    let reads_rule = |operand: &Expr| operand.any(&mut |subexpression| is_rule_path(subexpression));
    comprehension.key().is_none()
        && !comprehension.steps[1..].contains(&Step::For)
        && !comprehension.operands[1..].iter().any(reads_rule)
}

/// Whether helpers take these elements in the order of their list, as they do those of a chain or of one fixed set.
fn are_found_in_list_order(context: &RuleLowering, elements: &[ElementId]) -> bool {
    context.rule.is_chain || matches!(elements, [set] if context.rule.fixer(set.index()).is_some())
}

/// Has the helpers compute a call, and gives its value in the segment. `projection` is what it reads of each item.
pub(super) fn lower(context: &mut RuleLowering, segment: &Segment, call: &FoldCall, projection: Projection) -> Expr {
    let fold = Fold {
        aggregate: call.aggregate,
        comprehension: call.comprehension.clone(),
        projection: context.cheapest_projection(&call.elements, projection),
    };
    context.slots.folds.insert(call.span, fold);
    context.fold_so_far(segment, &call.elements, call.span)
}

impl Fold {
    /// Gives the result for these items alone.
    pub fn over(&self, build: Builder, items: Vec<Expr>) -> Expr {
        let mut comprehension: Comprehension = self.comprehension.clone();
        comprehension.operands[0] = build.list(items);
        build.call(self.aggregate.builtin(), vec![build.expr(ExprKind::Comprehension(Box::new(comprehension)))])
    }

    /// Gives the result for two lists together, from the result for each.
    pub fn combine(&self, build: Builder, earlier: Expr, later: Expr) -> Expr {
        match self.aggregate {
            // The parser splits a check at each `&&`, and would report the halves as if the author had written them.
            Aggregate::All => build.conditional(earlier, later, build.boolean(false)),
            Aggregate::Any => build.binary(earlier, BinaryOp::Or, later),
            Aggregate::Sum => build.binary(earlier, BinaryOp::Add, later),
        }
    }
}
