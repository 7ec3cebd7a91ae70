//! Puts each `expand` clause into the segments in which the later of its two elements stands.
//!
//! The earlier element may by then lie under a helper, and is read through a slot. The clause stays an expander if a
//! search can start from that slot, and otherwise becomes a check.
//!
//! ```text
//! written   Star -> hub, rays:[ray] { expand spoke(hub, rays); };
//!
//! core      Star#1.1 -> hub               { self.#1 = hub; }
//!           Star#1.1 -> Star#1.1, ray     { expand spoke(Star#1.1.#1, ray); self.#1 = Star#1.1.#1; }
//!           Star     -> Star#1.1
//! ```

use super::ElementId;
use super::build::Builder;
use super::rule_lowering::RuleLowering;
use super::segments::Segment;
use crate::core::{CoreRule, Reason};
use crate::grammar::Count;
use crate::ir::{Anchor, Base, Expander, Expr, ExprKind, Join, Link, Path};

pub(super) fn add(context: &mut RuleLowering, segment: &Segment, core_rule: &mut CoreRule) {
    for expander in &context.rule.expanders {
        let names_piece = |anchor: &Anchor| segment.has_directly(ElementId::new(anchor.element));
        if !expander.is_link && expander.arguments.iter().any(names_piece) {
            add_expander(context, segment, expander, core_rule);
        }
    }
    core_rule.joins.extend(context.rule.joins.iter().filter_map(|join| join_within(context, segment, join)));
}

/// Gives a join for a segment that has both its elements as pieces. Elsewhere its check is all that is left of it.
fn join_within(context: &RuleLowering, segment: &Segment, written: &Join) -> Option<Join> {
    let mut join: Join = written.clone();
    for side in &mut join.sides {
        let element = ElementId::new(side.element);
        side.element = context.last_holder(segment, &[element]).filter(|_| segment.has_directly(element))?;
        read_at(&mut side.value, side.element);
    }
    Some(join)
}

/// Makes an expression that reads one element read the piece at a position.
fn read_at(expr: &mut Expr, position: usize) {
    if let ExprKind::Path(path) | ExprKind::Has(path) = &mut expr.kind
        && let Base::Element(element) = &mut path.base
    {
        *element = position;
    }
    for operand in expr.operands_mut() {
        read_at(operand, position);
    }
}

/// Adds one `expand`, unless one of its elements is absent or comes in a later segment.
fn add_expander(context: &mut RuleLowering, segment: &Segment, expander: &Expander, core_rule: &mut CoreRule) {
    let written_from: Anchor = expander.arguments[0];
    let written_to: Anchor = expander.arguments[1];
    let from_path: Option<Path> = context.locate_anchor(segment, written_from);
    let to_path: Option<Path> = context.locate_anchor(segment, written_to);
    let Some(from_path) = from_path else { return };
    let Some(to_path) = to_path else { return };

    if let Some(from) = searchable_anchor(context, segment, written_from, &from_path)
        && let Some(to) = searchable_anchor(context, segment, written_to, &to_path)
    {
        core_rule.expanders.push(Expander {
            relation: expander.relation,
            arguments: [from, to],
            is_link: false,
            span: expander.span,
        });
    } else {
        let build = Builder::at(expander.span);
        let link = Link { relation: expander.relation, inverted: false };
        let holds: Expr = build.expr(ExprKind::Relation(link, vec![build.read(from_path), build.read(to_path)]));
        core_rule.require(holds, Reason::Expander);
    }
}

/// Gives an argument of an `expand` as an anchor of the segment, if that can drive a search. `path` leads to it.
fn searchable_anchor(context: &RuleLowering, segment: &Segment, written: Anchor, path: &Path) -> Option<Anchor> {
    let element = ElementId::new(written.element);
    if segment.has_directly(element) {
        let position: usize = context.last_holder(segment, &[element])?;
        return Some(Anchor { element: position, attribute: written.attribute });
    }
    // A slot can drive a search only if it is sure to hold a single object.
    let is_always_there: bool = element.of(context.rule).count == Count::ONCE;
    let is_object: bool = written.attribute.is_some() || context.are_terminals(&[element]);
    if is_always_there && is_object { context.as_anchor(segment, path) } else { None }
}
