//! Strongly connected components over dense indices.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

pub(crate) struct Components {
    /// Each component's nodes in ascending order. A component comes after all that it points to.
    pub members: Vec<Vec<usize>>,
    /// The component of each node.
    pub of: Vec<usize>,
}

pub(crate) fn components(node_count: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Components {
    let mut graph = DiGraph::<(), ()>::with_capacity(node_count, 0);
    for _ in 0..node_count {
        graph.add_node(());
    }
    graph.extend_with_edges(edges.into_iter().map(|(from, to)| (NodeIndex::new(from), NodeIndex::new(to))));
    let mut components = Components { members: Vec::new(), of: vec![0; node_count] };
    // Unlike petgraph's Tarjan, its Kosaraju does not recurse.
    for nodes in kosaraju_scc(&graph) {
        let mut members: Vec<usize> = nodes.into_iter().map(NodeIndex::index).collect();
        members.sort_unstable();
        for &member in &members {
            components.of[member] = components.members.len();
        }
        components.members.push(members);
    }
    components
}
