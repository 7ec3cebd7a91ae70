//! Which objects reach one another in a relation. It answers `contains(reachable(r, a), a)` without a search from each `a`.

use petgraph::graph::{DiGraph, NodeIndex};
use vgram_analysis::ir::Link;
use vgram_pictures::ObjectId;

use super::Relations;
use crate::eval::Evaluator;

/// For each object that lies on a circle, the number of its strongly connected component.
pub(super) struct Circles(Vec<Option<u32>>);

impl Circles {
    pub fn new(eval: &mut Evaluator, relations: &mut Relations, link: Link) -> Circles {
        let count = eval.store.scene.picture.object_count();
        let mut graph: DiGraph<(), ()> = DiGraph::with_capacity(count, count);
        (0..count).for_each(|_| _ = graph.add_node(()));
        for from in eval.store.scene.objects.clone() {
            let targets = relations.related(eval, link, from);
            eval.store.meter.hold(targets.len() / 2);
            if eval.store.meter.tick().is_err() {
                break;
            }
            graph.extend_with_edges(
                targets.into_iter().map(|to| (NodeIndex::new(from.index()), NodeIndex::new(to.index()))),
            );
        }
        let mut components: Vec<Option<u32>> = vec![None; count];
        // Unlike petgraph's other algorithm for this, it does not recurse.
        for (members, number) in petgraph::algo::kosaraju_scc(&graph).into_iter().zip(0..) {
            if members.len() > 1 || graph.contains_edge(members[0], members[0]) {
                members.into_iter().for_each(|member| components[member.index()] = Some(number));
            }
        }
        Circles(components)
    }

    /// Tells whether `from` reaches `to`, if their components decide that.
    pub fn reaches(&self, from: ObjectId, to: ObjectId) -> Option<bool> {
        let share_a_circle = self.0[from.index()].is_some() && self.0[from.index()] == self.0[to.index()];
        (share_a_circle || from == to).then_some(share_a_circle)
    }
}
