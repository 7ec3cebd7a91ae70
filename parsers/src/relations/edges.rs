//! Edge relations, answered from each object's list of edges.

use index_vec::IndexVec;

use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{Link, RelationId, RelationKind};
use vgram_pictures::{Edge, EdgeId, LabelId, ObjectId};

use super::neighbours::Objects;
use crate::values::Store;

/// For each edge relation, whether each label of the picture fits it.
pub(crate) struct EdgeIndex(IndexVec<RelationId, Vec<bool>>);

impl EdgeIndex {
    pub(super) fn new(grammar: &CoreGrammar) -> EdgeIndex {
        EdgeIndex(grammar.relations.iter().map(|_| Vec::new()).collect())
    }

    /// The edges along which `relation` holds from one object to the other.
    #[inline]
    pub fn between(
        &mut self,
        store: &Store,
        relation: RelationId,
        from: ObjectId,
        to: ObjectId,
    ) -> impl Iterator<Item = EdgeId> {
        let (at_from, at_to) = (store.scene.edges_at(from), store.scene.edges_at(to));
        let fewer = if at_from.len() <= at_to.len() { at_from } else { at_to };
        let forward = Link { relation, inverted: false };
        fewer.iter().copied().filter(move |&edge| self.far_end(store, edge, forward, from) == Some(to))
    }

    pub(super) fn neighbours(&mut self, store: &Store, link: Link, object: ObjectId) -> Objects {
        let edges = store.scene.edges_at(object).iter();
        let mut ends = Objects::new();
        edges.filter_map(|&edge| self.far_end(store, edge, link, object)).for_each(|end| ends.push(end));
        if ends.len() > 1 {
            ends.sort_unstable();
            ends.dedup();
        }
        ends
    }

    /// Where `link` leads from `object` along this edge, if it does.
    #[inline]
    pub fn far_end(&mut self, store: &Store, edge: EdgeId, link: Link, object: ObjectId) -> Option<ObjectId> {
        let Edge { from, to, label, undirected, .. } = store.scene.picture.edges()[edge.index()];
        let (near, far) = if link.inverted { (to, from) } else { (from, to) };
        let end = if near == object { Some(far) } else { (undirected && far == object).then_some(near) }?;
        if label.index() >= self.0[link.relation].len() {
            self.classify_labels(store, link.relation);
        }
        (self.0[link.relation][label.index()] || store.scene.is_selected(link.relation, edge)).then_some(end)
    }

    #[cold]
    fn classify_labels(&mut self, store: &Store, relation: RelationId) {
        let (fitting, kind) = (&mut self.0[relation], &store.grammar.relations[relation].kind);
        for label in fitting.len()..store.scene.picture.label_count() {
            let label = store.scene.picture.label(LabelId::new(label));
            fitting.push(matches!(kind, RelationKind::Edge(pattern) if pattern.fits(label)));
        }
    }
}
