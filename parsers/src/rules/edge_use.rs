//! Which edges a rule uses, under `cover edges`.

use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{Expander, Expr, ExprKind, Link, RelationId, RelationKind};
use vgram_pictures::{EdgeId, ObjectId};

use super::checker::Checker;
use crate::clues::Fault;
use crate::cover::Cover;
use crate::forest::{Forest, Part};
use crate::values::{Cell, Value};

/// Gives the edges that are used in and below a rule which has just been evaluated.
pub(super) fn of_rule(
    checker: &mut Checker,
    forest: &Forest,
    id: CoreRuleId,
    children: &[Part],
) -> Result<Cover, Fault> {
    if !checker.grammar.covers_edges {
        return Ok(Cover::EMPTY);
    }
    let mut used = below(checker, forest, children);
    for expander in &checker.grammar.rules[id].expanders {
        used = with_expander(checker, forest, used, expander, children);
    }
    for test in &checker.plan.rules[id].tests {
        used = with_test(checker, used, test.condition);
    }
    let stranded =
        if checker.plan.hides_edges() { find_stranded(checker, forest, children, used, &checker.frozen) } else { None };
    stranded.map_or(Ok(used), |edge| Err(Fault::UnusedEdge(edge)))
}

/// Gives the edges that are used under those children that have been found.
pub(super) fn below(checker: &mut Checker, forest: &Forest, children: &[Part]) -> Cover {
    let nodes = children.iter().filter_map(|child| child.node().ok());
    nodes.fold(Cover::EMPTY, |used, node| checker.edge_covers.union(used, forest.used_edges(node)))
}

pub(super) fn with_expander(
    checker: &mut Checker,
    forest: &Forest,
    used: Cover,
    expander: &Expander,
    children: &[Part],
) -> Cover {
    match expander.arguments.map(|anchor| checker.object_at(forest, children[anchor.element], anchor.attribute)) {
        [Some(from), Some(to)] => with_edges(checker, used, expander.relation, from, to),
        _ => used,
    }
}

/// Adds the edges that a condition of the rule in scope uses, if it is a call of an edge relation.
pub(super) fn with_test(checker: &mut Checker, used: Cover, condition: &Expr) -> Cover {
    if let ExprKind::Relation(Link { relation, inverted }, arguments) = &condition.kind
        && let [from, to] = &arguments[..]
        && let (Value::Object(from), Value::Object(to)) = (checker.value(from), checker.value(to))
    {
        let (from, to) = if *inverted { (to, from) } else { (from, to) };
        return with_edges(checker, used, *relation, from, to);
    }
    used
}

fn with_edges(checker: &mut Checker, used: Cover, relation: RelationId, from: ObjectId, to: ObjectId) -> Cover {
    let Checker { grammar, eval, relations, edge_covers, .. } = checker;
    if !matches!(grammar.relations[relation].kind, RelationKind::Edge(_)) {
        return used;
    }
    let parts_before = edge_covers.parts();
    let used = relations.edges.between(&eval.store, relation, from, to).fold(used, |used, edge| {
        let single = edge_covers.single(edge.index());
        edge_covers.union(used, single)
    });
    eval.store.meter.hold(edge_covers.parts() - parts_before);
    used
}

/// Finds an unused edge at an object that a rule hides from all rules above, if `exposed` are its deciding attributes.
pub(super) fn find_stranded(
    checker: &Checker,
    forest: &Forest,
    children: &[Part],
    used: Cover,
    exposed: &[Cell],
) -> Option<EdgeId> {
    // An attribute can also hold an object that was found by asking about the picture.
    let is_inside = |object: ObjectId| {
        children.iter().any(|child| match child.node() {
            Ok(node) => checker.eval.store.covers.contains(forest.cover(node), object.index()),
            Err(leaf) => leaf == object,
        })
    };
    let stranded_at = |cell: &Cell| match *cell {
        Cell::Atom(Value::Object(object)) if !exposed.contains(cell) => {
            let mut edges = checker.eval.store.scene.edges_at(object).iter().copied();
            edges.find(|edge| !checker.edge_covers.contains(used, edge.index())).filter(|_| is_inside(object))
        }
        _ => None,
    };
    children.iter().find_map(|child| match child.node() {
        Ok(node) => forest.cells(node).iter().find_map(stranded_at),
        Err(object) => stranded_at(&Cell::Atom(Value::Object(object))),
    })
}
