//! Edge relations, answered from each object's list of edges.

use smallvec::SmallVec;
use vgram_analysis::grammar::{Link, RelationId, RelationKind};
use vgram_pictures::{Edge, EdgeId, LabelId, ObjectId};

use super::Objects;
use crate::eval::Evaluator;

impl Evaluator<'_> {
    /// The edges along which `relation` holds from one object to the other.
    pub fn edges_between(&mut self, relation: RelationId, from: ObjectId, to: ObjectId) -> SmallVec<[EdgeId; 4]> {
        self.classify_labels(relation);
        let (at_from, at_to) = (self.scene.edges_at(from), self.scene.edges_at(to));
        let fewer = if at_from.len() <= at_to.len() { at_from } else { at_to };
        let forward = Link { relation, inverted: false };
        fewer.iter().copied().filter(|&edge| self.far_end(edge, forward, from) == Some(to)).collect()
    }

    pub(super) fn along_edges(&mut self, link: Link, object: ObjectId) -> Objects {
        self.classify_labels(link.relation);
        let mut ends: Objects =
            self.scene.edges_at(object).iter().filter_map(|&edge| self.far_end(edge, link, object)).collect();
        ends.sort_unstable();
        ends.dedup();
        ends
    }

    /// Where `link` leads from `object` along this edge, if it does.
    pub fn end_of_edge(&mut self, edge: EdgeId, link: Link, object: ObjectId) -> Option<ObjectId> {
        self.classify_labels(link.relation);
        self.far_end(edge, link, object)
    }

    fn far_end(&self, edge: EdgeId, link: Link, object: ObjectId) -> Option<ObjectId> {
        let Edge { from, to, label, undirected, .. } = self.scene.picture.edges()[edge.index()];
        let (near, far) = if link.inverted { (to, from) } else { (from, to) };
        let end = if near == object { Some(far) } else { (undirected && far == object).then_some(near) };
        end.filter(|_| self.relations.labels[link.relation][label.index()])
    }

    fn classify_labels(&mut self, relation: RelationId) {
        let fitting = &mut self.relations.labels[relation];
        for label in fitting.len()..self.scene.picture.label_count() {
            let label = self.scene.picture.label(LabelId::new(label));
            fitting.push(
                matches!(&self.grammar.relations[relation].kind, RelationKind::Edge(pattern) if pattern.fits(label)),
            );
        }
    }
}
