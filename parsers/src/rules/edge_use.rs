//! Which edges a rule uses, under `cover edges`.

use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{Expander, RelationId, RelationKind};
use vgram_pictures::{EdgeId, ObjectId};
use vgram_queries::cover::Cover;
use vgram_queries::features::Cell;
use vgram_queries::values::Value;

use super::checker::Checker;
use crate::clues::Fault;
use crate::forest::{Forest, Part};
use crate::plan::Test;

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
        used = with_test(checker, used, test);
    }
    if !checker.may_strand_edges
        && checker.plan.hides_edges()
        && let Some(edge) = find_stranded(checker, forest, children, used, &checker.frozen)
    {
        return Err(Fault::UnusedEdge(edge));
    }
    Ok(used)
}

/// Gives the edges that are used under those children that have been found.
pub(super) fn below(checker: &mut Checker, forest: &Forest, children: &[Part]) -> Cover {
    let nodes = children.iter().filter_map(|child| child.node().ok());
    nodes.fold(Cover::EMPTY, |used, node| checker.edge_covers.union(used, forest.used_edges(node)))
}

/// Adds the edges that an expander uses, if it is an edge relation between two objects.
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

/// Adds the edges that a test of the rule in scope uses.
pub(super) fn with_test(checker: &mut Checker, used: Cover, test: &Test) -> Cover {
    let Some(call) = &test.edge_call else { return used };
    let Some(from) = checker.eval.value(&call.from).as_object() else { return used };
    let Some(to) = checker.eval.value(&call.to).as_object() else { return used };
    with_edges(checker, used, call.relation, from, to)
}

fn with_edges(checker: &mut Checker, mut used: Cover, relation: RelationId, from: ObjectId, to: ObjectId) -> Cover {
    let Checker { grammar, eval, edge_covers, .. } = checker;
    if !matches!(grammar.relations[relation].kind, RelationKind::Edge(_)) {
        return used;
    }
    let stored_before = edge_covers.parts();
    for edge in eval.store.scene.edges_between(relation, from, to) {
        let single = edge_covers.single(edge.index());
        used = edge_covers.union(used, single);
    }
    eval.store.meter.hold(edge_covers.parts() - stored_before);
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
    let stranded_at = |object: ObjectId| {
        if exposed.contains(&Cell::Atom(Value::object(object))) {
            return None;
        }
        let mut edges = checker.eval.store.scene.edges_at(object).iter().copied();
        edges.find(|edge| !checker.edge_covers.contains(used, edge.index())).filter(|_| is_inside(object))
    };
    children.iter().find_map(|child| match child.node() {
        Ok(node) => forest.cells(node).iter().filter_map(|cell| cell.as_object()).find_map(stranded_at),
        Err(object) => stranded_at(object),
    })
}
