//! The flowgraph that structural analysis starts from, and the searches that need nothing else.
//!
//! There is a node for each object of the picture, and an edge for each pair of objects that the relation links.

use std::cmp::Reverse;
use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

/// Comparing the roots takes a search from each, so it is done only if there are no more than this.
const MAX_COMPARED_ROOTS: usize = 16;

index_vec::define_index_type! {
    /// A node of a flowgraph.
    pub(super) struct FlowNode = u32;
}

/// A directed graph of control flow.
pub(super) struct Flowgraph {
    pub successors: IndexVec<FlowNode, Vec<FlowNode>>,
    /// The nodes at which the program ends. They are not statements and have no successors, and an edge into one
    /// *stops*.
    pub ends: FixedBitSet,
}

/// An edge of a flowgraph.
#[derive(Clone, Copy)]
pub(super) struct FlowEdge {
    pub source: FlowNode,
    pub target: FlowNode,
}

impl Flowgraph {
    /// Makes a graph with no edges and no ends.
    pub fn with_nodes(count: usize) -> Flowgraph {
        Flowgraph { successors: index_vec![Vec::new(); count], ends: FixedBitSet::with_capacity(count) }
    }

    pub fn node_count(&self) -> usize {
        self.successors.len()
    }

    pub fn is_end(&self, node: FlowNode) -> bool {
        self.ends.contains(node.index())
    }

    /// Makes an empty set of this graph's nodes.
    pub fn empty_node_set(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.node_count())
    }

    /// Finds the *roots*, at which control enters the graph: the nodes that no edge leads to, and one node of each
    /// cycle that no edge leads into. That node is one of `starts` if the cycle has any.
    ///
    /// The likeliest entry of the main program is first: starts come before the others, and then those that reach most.
    pub fn roots(&self, starts: &FixedBitSet) -> Vec<FlowNode> {
        let mut entered: FixedBitSet = self.empty_node_set();
        for target in self.successors.iter().flatten() {
            entered.insert(target.index());
        }
        let mut candidates: Vec<FlowNode> = self.successors.indices().collect();
        candidates.sort_by_key(|node| (entered.contains(node.index()), !starts.contains(node.index())));

        let mut seen: FixedBitSet = self.empty_node_set();
        let mut root_set: FixedBitSet = self.empty_node_set();
        for candidate in candidates {
            if !seen.contains(candidate.index()) {
                // An earlier root that this one reaches was not an entry after all.
                self.breadth_first(candidate, &mut seen, |edge| root_set.remove(edge.target.index()));
                root_set.insert(candidate.index());
            }
        }

        let mut roots: Vec<FlowNode> = root_set.ones().map(FlowNode::new).collect();
        roots.retain(|&root| !self.successors[root].is_empty());
        if (2..=MAX_COMPARED_ROOTS).contains(&roots.len()) {
            roots.sort_by_cached_key(|&root| Reverse(self.count_reachable_edges(root)));
        }
        roots.sort_by_key(|root| !starts.contains(root.index()));
        roots
    }

    fn count_reachable_edges(&self, root: FlowNode) -> usize {
        let mut count: usize = 0;
        self.breadth_first(root, &mut self.empty_node_set(), |_| count += 1);
        count
    }

    /// Searches from `root` through the nodes that are not yet `seen`, and visits every edge out of those.
    pub fn breadth_first(&self, root: FlowNode, seen: &mut FixedBitSet, mut visit: impl FnMut(FlowEdge)) {
        let mut queue: VecDeque<FlowNode> = VecDeque::from([root]);
        seen.insert(root.index());
        while let Some(source) = queue.pop_front() {
            for &target in &self.successors[source] {
                visit(FlowEdge { source, target });
                if !seen.contains(target.index()) {
                    seen.insert(target.index());
                    queue.push_back(target);
                }
            }
        }
    }

    /// Numbers the strongly connected components (SCCs), and gives each node's number.
    pub fn scc_numbers(&self) -> IndexVec<FlowNode, usize> {
        let mut graph: DiGraph<(), ()> = DiGraph::new();
        for _ in 0..self.node_count() {
            graph.add_node(());
        }
        for (source, targets) in self.successors.iter_enumerated() {
            for target in targets {
                graph.add_edge(source.raw().into(), target.raw().into(), ());
            }
        }
        let mut numbers: IndexVec<FlowNode, usize> = index_vec![0; self.node_count()];
        for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
            for member in members {
                numbers[FlowNode::new(member.index())] = number;
            }
        }
        numbers
    }
}
