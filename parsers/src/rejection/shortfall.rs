//! Pictures whose objects all parse as the start symbol, but that fail a condition on the whole tree.

use vgram_analysis::ir::Fringe;
use vgram_pictures::{Edge, EdgeId, ObjectId};
use vgram_queries::cover::Cover;

use super::Explainer;
use crate::forest::NodeId;
use crate::outcome::Rejection;
use crate::rules::roots::{self, Shortfall};

impl Explainer<'_, '_> {
    /// Gives nothing unless some node of the start symbol holds every object.
    pub(super) fn explain_shortfall(&mut self) -> Option<Rejection> {
        let spanning = self.forest.nodes().filter(|&node| roots::spans_picture(self.checker, self.forest, node));
        // The node that uses the most edges leaves the fewest to blame.
        let node: NodeId = spanning.max_by_key(|&node| self.checker.edge_covers.len(self.forest.used_edges(node)))?;
        let rejection: Rejection = match roots::shortfall(self.checker, self.forest, node, self.first)? {
            Shortfall::UnusedEdges => self.blame_unused_edges(self.unused_edges(node)),
            Shortfall::OtherFirst => self.blame_chosen_first(),
            Shortfall::BeforeFringe { fringe, least, before } => self.blame_object_before_fringe(fringe, least, before),
        };
        Some(rejection)
    }

    pub(super) fn blame_unused_edges(&self, edges: Vec<EdgeId>) -> Rejection {
        let message = format!(
            "every object parses, but no rule uses {}, and the grammar has `cover edges`",
            self.list_edges(&edges)
        );
        Rejection { objects: self.ends_of(&edges), edges, ..Rejection::new(message) }
    }

    fn blame_chosen_first(&self) -> Rejection {
        let objects: Vec<ObjectId> = self.first.into_iter().collect();
        let message = format!("no tree begins with {}", self.list_objects(&objects));
        Rejection { objects, ..Rejection::new(message) }
    }

    /// `least` should come first in the fringe's relation, but `before` precedes it.
    fn blame_object_before_fringe(&self, fringe: &Fringe, least: ObjectId, before: ObjectId) -> Rejection {
        let message = format!(
            "every object parses, but {} stands in `{}` before {}, which is the root's `{}`",
            self.scene().describe(before),
            self.grammar.link_name(fringe.link),
            self.scene().describe(least),
            self.grammar.attributes[fringe.lo]
        );
        Rejection { objects: vec![before, least], ..Rejection::new(message) }
    }

    /// The edges that a node does not use. There are none unless the grammar has `cover edges`.
    pub(super) fn unused_edges(&self, node: NodeId) -> Vec<EdgeId> {
        if !self.grammar.covers_edges {
            return Vec::new();
        }
        let used: Cover = self.forest.used_edges(node);
        self.scene()
            .edges
            .iter()
            .copied()
            .filter(|edge| !self.checker.edge_covers.contains(used, edge.index()))
            .collect()
    }

    /// The objects at the ends of these edges, in file order.
    pub(super) fn ends_of(&self, edges: &[EdgeId]) -> Vec<ObjectId> {
        let mut ends: Vec<ObjectId> = Vec::new();
        for id in edges {
            let edge: Edge = self.scene().picture.edges()[id.index()];
            ends.push(edge.from);
            ends.push(edge.to);
        }
        ends.sort_unstable();
        ends.dedup();
        ends
    }
}
