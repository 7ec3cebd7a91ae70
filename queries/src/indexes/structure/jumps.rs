//! Chooses the edges to blame when a flowgraph does not fold.
//!
//! Structural analysis would make an improper or otherwise unstructured region of what is left. A user wants to know
//! which arrow to remove instead. So the open edge that is likeliest to be a *jump*, like a `goto`, is cut, and folding
//! goes on, until no open edge is left. The choice is greedy, so the jumps are few, but not always the fewest.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;

use super::flowgraph::{FlowEdge, FlowNode, Flowgraph};
use super::folding::Folding;
use super::regions::{RegionEdge, RegionEdgeId};

/// A trial folds all the open edges anew, so each is tried out as the jump only if there are no more than this.
const MAX_TRIED_EDGES: usize = 96;
/// Where there are too many for trials, one in this many of the suspects is cut before the rest are weighed again.
const SUSPECTS_PER_CUT: usize = 16;

/// Folds a flowgraph, and cuts jumps until it is fully folded or `may_continue` says no.
pub(super) fn fold_with_jumps(folding: &mut Folding, roots: &[FlowNode], mut may_continue: impl FnMut() -> bool) {
    folding.fold();
    let mut open_edges: Vec<RegionEdgeId> = folding.graph.open_edges().collect();
    if open_edges.is_empty() {
        return;
    }
    let evidence = JumpEvidence::new(folding.flowgraph, roots);
    while !open_edges.is_empty() && may_continue() {
        let suspects: Vec<RegionEdgeId> = ranked_suspects(folding, &evidence, &open_edges);
        if open_edges.len() <= MAX_TRIED_EDGES {
            cut_best_by_trial(folding, &suspects, &open_edges);
        } else {
            cut_likeliest(folding, &suspects);
        }
        open_edges = folding.graph.open_edges().collect();
    }
}

/// The open edges that may be cut next, the likeliest jump first. There is at least one.
fn ranked_suspects(folding: &Folding, evidence: &JumpEvidence, open_edges: &[RegionEdgeId]) -> Vec<RegionEdgeId> {
    // A node with no successor is as good as an end, so the edges into such nodes go before all others.
    let leads_to_dead_end = |edge: RegionEdgeId| folding.flowgraph.successors[target_of(folding, edge)].is_empty();
    let mut suspects: Vec<RegionEdgeId> =
        open_edges.iter().copied().filter(|&edge| leads_to_dead_end(edge) && !is_only_entry(folding, edge)).collect();
    if suspects.is_empty() {
        suspects = open_edges.to_vec();
    }
    suspects.sort_by_cached_key(|&edge| evidence.innocence(folding, edge));
    suspects
}

/// Cuts the suspect that leaves the least to blame, or the likeliest of several that tie.
fn cut_best_by_trial(folding: &mut Folding, suspects: &[RegionEdgeId], open_edges: &[RegionEdgeId]) {
    let trial = |&edge: &RegionEdgeId| TrialOutcome {
        is_only_entry: is_only_entry(folding, edge),
        blame: blame_after_cut(folding, open_edges, edge),
    };
    if let Some(best) = suspects.iter().copied().min_by_key(trial) {
        folding.cut(best);
        folding.fold();
    }
}

/// Cuts the first few suspects. The first is always cut, so that each iteration makes progress.
fn cut_likeliest(folding: &mut Folding, suspects: &[RegionEdgeId]) {
    let count: usize = suspects.len().div_ceil(SUSPECTS_PER_CUT);
    for (rank, &edge) in suspects[..count].iter().enumerate() {
        // The cuts before this one may have folded the edge away, or left it as the only entry of its target.
        if folding.graph.is_open(edge) && (rank == 0 || !is_only_entry(folding, edge)) {
            folding.cut(edge);
            folding.fold();
        }
    }
}

fn target_of(folding: &Folding, open_edge: RegionEdgeId) -> FlowNode {
    folding.graph.edge(open_edge).target.expect("an open edge has a target")
}

/// The header of the region that an edge leaves.
fn source_header(folding: &Folding, edge: RegionEdgeId) -> FlowNode {
    folding.graph.regions[folding.graph.edge(edge).source].header
}

/// Whether cutting an open edge would leave its target unreachable.
fn is_only_entry(folding: &Folding, open_edge: RegionEdgeId) -> bool {
    let target: FlowNode = target_of(folding, open_edge);
    if folding.is_root(target) || source_header(folding, open_edge) == target {
        return false;
    }
    let back_edges: usize = folding.graph.count_edges(folding.graph.region_of(target), target);
    folding.graph.in_degree(target) - back_edges <= 1
}

/// How far a node is from the entry of the program.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct NodeDepth {
    /// The index of the first root that reaches it.
    root_index: usize,
    /// The length of the shortest path from that root.
    distance: usize,
}

impl NodeDepth {
    fn one_deeper(self) -> NodeDepth {
        NodeDepth { root_index: self.root_index, distance: self.distance + 1 }
    }
}

/// The reasons to think that an edge is not a jump, the weightiest first. The least innocent edge is the likeliest
/// jump.
///
/// People add a jump to a chart that was whole. So it is a single arrow, the chart is connected without it, it is not
/// what closes a loop, and it is seldom the shortest path to its target.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Innocence {
    is_only_entry: bool,
    /// The number of the flowgraph's edges that would be blamed with it.
    tail_count: usize,
    /// Whether its tail has no other successor.
    is_only_exit: bool,
    is_in_cycle: bool,
    is_on_shortest_path: bool,
    /// The number of edges out of its tail and into its target.
    degree: usize,
    /// Of edges that tie in all else, the one furthest from the entry is blamed.
    shallowness: Reverse<Option<NodeDepth>>,
}

/// What the flowgraph tells about each node, for weighing its edges as jumps.
struct JumpEvidence {
    /// A node that no root reaches has no depth.
    depths: IndexVec<FlowNode, Option<NodeDepth>>,
    in_degrees: IndexVec<FlowNode, usize>,
    scc_numbers: IndexVec<FlowNode, usize>,
}

impl JumpEvidence {
    fn new(flowgraph: &Flowgraph, roots: &[FlowNode]) -> JumpEvidence {
        let mut depths: IndexVec<FlowNode, Option<NodeDepth>> = index_vec![None; flowgraph.node_count()];
        let mut in_degrees: IndexVec<FlowNode, usize> = index_vec![0; flowgraph.node_count()];
        let mut seen: FixedBitSet = flowgraph.empty_node_set();
        for (root_index, &root) in roots.iter().enumerate() {
            depths[root] = Some(NodeDepth { root_index, distance: 0 });
            flowgraph.breadth_first(root, &mut seen, |FlowEdge { source, target }| {
                in_degrees[target] += 1;
                if depths[target].is_none() {
                    depths[target] = depths[source].map(NodeDepth::one_deeper);
                }
            });
        }
        JumpEvidence { depths, in_degrees, scc_numbers: flowgraph.scc_numbers() }
    }

    /// Weighs an open edge by the first of the flowgraph's edges that it ends in.
    fn innocence(&self, folding: &Folding, open_edge: RegionEdgeId) -> Innocence {
        let tails: &[FlowNode] = &folding.graph.edge(open_edge).tails;
        let target: FlowNode = target_of(folding, open_edge);
        let tail: FlowNode = tails.first().copied().unwrap_or(target);
        let out_degree: usize = folding.flowgraph.successors[tail].len();
        Innocence {
            is_only_entry: is_only_entry(folding, open_edge),
            tail_count: tails.len(),
            is_only_exit: out_degree == 1,
            is_in_cycle: self.scc_numbers[tail] == self.scc_numbers[target],
            is_on_shortest_path: self.depths[tail].map(NodeDepth::one_deeper) == self.depths[target],
            degree: out_degree + self.in_degrees[target],
            shallowness: Reverse(self.depths[tail]),
        }
    }
}

/// What cutting an edge would lead to. The lesser outcome is the better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct TrialOutcome {
    is_only_entry: bool,
    blame: usize,
}

/// Tells how much there would be to blame if `jump` were cut: its own arrows and the edges that would still be open,
/// with a gathering as half of one.
///
/// The trial folds a new flowgraph that has only what is still open. Its nodes are the headers of the regions, then a
/// node in the middle of each open edge, since two of those may be parallel, and last an end.
fn blame_after_cut(folding: &Folding, open_edges: &[RegionEdgeId], jump: RegionEdgeId) -> usize {
    let mut headers: IndexSet<FlowNode> = IndexSet::new();
    for &edge in open_edges {
        headers.insert(source_header(folding, edge));
        headers.insert(target_of(folding, edge));
    }
    let trial_node = |header: FlowNode| FlowNode::new(headers.get_index_of(&header).expect("all headers are listed"));
    let end = FlowNode::new(headers.len() + open_edges.len());
    let mut flowgraph = Flowgraph::with_nodes(end.index() + 1);
    flowgraph.ends.insert(end.index());

    for (index, &edge) in open_edges.iter().enumerate() {
        let source: FlowNode = trial_node(source_header(folding, edge));
        let middle = FlowNode::new(headers.len() + index);
        let target: FlowNode = if edge == jump { end } else { trial_node(target_of(folding, edge)) };
        // One edge to the end stands for all the edges of the region that stop.
        let is_first_edge_of_source: bool = flowgraph.successors[source].is_empty();
        if is_first_edge_of_source && folding.graph.count_stopping_edges(folding.graph.edge(edge).source) > 0 {
            flowgraph.successors[source].push(end);
        }
        flowgraph.successors[source].push(middle);
        flowgraph.successors[middle].push(target);
    }

    let roots: Vec<FlowNode> =
        headers.iter().copied().filter(|&header| folding.is_root(header)).map(trial_node).collect();
    let mut trial = Folding::new(&flowgraph, &roots);
    trial.fold();
    let cut_edge: &RegionEdge = folding.graph.edge(jump);
    2 * (trial.graph.open_edges().count() + cut_edge.tails.len()) + trial.gathering_count
}
