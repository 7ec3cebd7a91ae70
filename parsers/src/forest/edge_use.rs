//! Which edges a rule uses, under `cover edges`.

use vgram_analysis::grammar::{ExprKind, Link, RelationId, RelationKind, RuleId};
use vgram_pictures::{EdgeId, ObjectId};

use super::{Fault, Part};
use crate::cover::Cover;
use crate::eval::{Cell, Value};
use crate::session::Session;

impl Session<'_> {
    /// The edges used in and below a rule that has just been evaluated.
    pub(super) fn use_edges(&mut self, id: RuleId, children: &[Part]) -> Result<Cover, Fault> {
        let mut used = Cover::EMPTY;
        if self.grammar.cover_edges.is_none() {
            return Ok(used);
        }
        for node in children.iter().filter_map(|child| child.node().ok()) {
            used = self.edge_covers.union(used, self.forest.used_edges(node));
        }
        for expander in &self.grammar.rules[id].expanders {
            if let [Some(from), Some(to)] =
                expander.arguments.map(|anchor| self.object_at(children[anchor.element], anchor.attribute))
            {
                used = self.with_edges(used, expander.relation, from, to);
            }
        }
        for test in &self.plan.rules[id].tests {
            if let ExprKind::Relation(Link { relation, inverted }, arguments) = &test.condition.kind
                && let [from, to] = &arguments[..]
                && let (Value::Object(from), Value::Object(to)) = (self.eval.value(from), self.eval.value(to))
            {
                let (from, to) = if *inverted { (to, from) } else { (from, to) };
                used = self.with_edges(used, *relation, from, to);
            }
        }
        self.find_stranded_edge(children, used).map_or(Ok(used), |edge| Err(Fault::UnusedEdge(edge)))
    }

    fn with_edges(&mut self, used: Cover, relation: RelationId, from: ObjectId, to: ObjectId) -> Cover {
        if !matches!(self.grammar.relations[relation].kind, RelationKind::Edge(_)) {
            return used;
        }
        let parts_before = self.edge_covers.parts();
        let used = self.eval.edges_between(relation, from, to).into_iter().fold(used, |used, edge| {
            let single = self.edge_covers.single(edge.index());
            self.edge_covers.union(used, single)
        });
        self.eval.meter.hold(self.edge_covers.parts() - parts_before);
        used
    }

    /// An unused edge at an object that this rule hides from all rules above.
    fn find_stranded_edge(&self, children: &[Part], used: Cover) -> Option<EdgeId> {
        let stranded_at = |cell: &Cell| match *cell {
            Cell::Atom(Value::Object(object)) if !self.frozen.contains(cell) => self
                .eval
                .scene
                .edges_at(object)
                .iter()
                .copied()
                .find(|edge| !self.edge_covers.contains(used, edge.index())),
            _ => None,
        };
        children.iter().find_map(|child| match child.node() {
            Ok(node) => self.forest.cells(node).iter().find_map(stranded_at),
            Err(object) => stranded_at(&Cell::Atom(Value::Object(object))),
        })
    }
}
