//! The strongly connected components (SCCs) of a relation. They answer `contains(reachable(r, a), a)` without a search
//! from each `a`.

use petgraph::graph::{DiGraph, NodeIndex};
use vgram_pictures::ObjectId;

index_vec::define_index_type! { pub(crate) struct ComponentId = u32; }

/// For each object that lies on a cycle, its component.
pub(crate) struct Components(Vec<Option<ComponentId>>);

impl Components {
    /// Each node of the graph has the index of its object.
    pub fn new(graph: &DiGraph<(), ()>) -> Components {
        let mut components: Vec<Option<ComponentId>> = vec![None; graph.node_count()];
        // Unlike petgraph's implementation of Tarjan's algorithm, this one does not recurse.
        for (index, members) in petgraph::algo::kosaraju_scc(graph).into_iter().enumerate() {
            let first: NodeIndex = members[0];
            if members.len() == 1 && !graph.contains_edge(first, first) {
                continue;
            }
            for member in members {
                components[member.index()] = Some(ComponentId::new(index));
            }
        }
        Components(components)
    }

    /// Gives an object's component, if it lies on a cycle.
    pub fn of(&self, object: ObjectId) -> Option<ComponentId> {
        self.0[object.index()]
    }

    pub fn share_a_cycle(&self, one: ObjectId, other: ObjectId) -> bool {
        self.of(one).is_some() && self.of(one) == self.of(other)
    }

    /// Tells whether `from` reaches `to`, if their components decide that.
    pub fn reaches(&self, from: ObjectId, to: ObjectId) -> Option<bool> {
        let share_a_cycle: bool = self.share_a_cycle(from, to);
        (share_a_cycle || from == to).then_some(share_a_cycle)
    }
}
