//! The abstract flowgraph of structural analysis: the graph that is left while a flowgraph is being folded.
//!
//! Its nodes are *regions*, each of which stands for the nodes that have been folded into it. A region is entered only
//! at its *header*. An edge leads from a region to a header, and carries the block of statements that lies along it.
//!
//! Folding asks the same few questions of a region again and again, such as how many different targets it has. The
//! answers are kept up to date as edges come and go, so that a node with many edges does not make folding quadratic.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::control_tree::Block;
use super::flowgraph::{FlowNode, Flowgraph};

index_vec::define_index_type! {
    /// A region. At first there is one for each node, with the same index.
    pub(super) struct RegionId = u32;
}

index_vec::define_index_type! {
    /// An edge between regions. It keeps its id after it has been folded away.
    pub(super) struct RegionEdgeId = u32;
}

/// A part of the flowgraph that has been folded into one node.
pub(super) struct Region {
    pub header: FlowNode,
    /// The statements before `fork`, or all of them if there is none.
    pub prefix: Block,
    /// The node that the region's edges leave from, until that has been made a statement. A region with no fork has one
    /// edge, or none once it has been folded into another.
    pub fork: Option<FlowNode>,
    edges: Vec<RegionEdgeId>,
    /// The number of its edges.
    pub out_degree: usize,
    /// The number of different targets of its edges. All the edges that stop count as one target.
    pub target_count: usize,
    /// The number of nodes along its edges that stop.
    pub stopping_size: usize,
}

/// A path of the flowgraph that has been folded into one edge.
pub(super) struct RegionEdge {
    pub source: RegionId,
    /// The header that it leads to. An edge that *stops* has none.
    pub target: Option<FlowNode>,
    /// The first node of the path, to which the source's fork leads.
    pub entry: Option<FlowNode>,
    /// The statements along the path.
    pub block: Block,
    /// The nodes whose own edges in the flowgraph lead to the target. There are several if the path ends in a choice.
    pub tails: Vec<FlowNode>,
}

/// The edges into one header.
///
/// Their ids are only needed if there is one edge, and their sources only if all are the same. Sums tell both, and
/// unlike lists they can be updated in constant time.
#[derive(Clone, Copy, Default)]
struct IncomingEdges {
    count: usize,
    id_sum: usize,
    source_sum: usize,
}

/// What parallel edges have in common.
#[derive(PartialEq, Eq, Hash)]
struct EdgeEnds {
    source: RegionId,
    target: Option<FlowNode>,
}

/// The regions, and the edges between them.
pub(super) struct RegionGraph {
    pub regions: IndexVec<RegionId, Region>,
    /// All the edges that there have been.
    edges: IndexVec<RegionEdgeId, RegionEdge>,
    /// Whether each edge is in the graph now.
    is_linked: IndexVec<RegionEdgeId, bool>,
    /// The region that each header begins. The entries of other nodes are out of date.
    region_of: IndexVec<FlowNode, RegionId>,
    incoming: IndexVec<FlowNode, IncomingEdges>,
    parallel_counts: FxHashMap<EdgeEnds, usize>,
    /// The regions that have changed, or whose edges have, since folding last looked at them.
    pub worklist: Vec<RegionId>,
}

impl RegionGraph {
    /// Makes a region of each node, and puts all but the ends on the worklist.
    pub fn new(flowgraph: &Flowgraph) -> RegionGraph {
        let single_node = |header: FlowNode| Region {
            header,
            prefix: Block::EMPTY,
            fork: Some(header),
            edges: Vec::new(),
            out_degree: 0,
            target_count: 0,
            stopping_size: 0,
        };
        let statements = || flowgraph.successors.indices().filter(|&node| !flowgraph.is_end(node));
        let mut graph = RegionGraph {
            regions: flowgraph.successors.indices().map(single_node).collect(),
            edges: IndexVec::new(),
            is_linked: IndexVec::new(),
            region_of: (0..flowgraph.node_count()).map(RegionId::new).collect(),
            incoming: index_vec![IncomingEdges::default(); flowgraph.node_count()],
            parallel_counts: FxHashMap::default(),
            worklist: statements().map(|node| RegionId::new(node.index())).collect(),
        };
        for node in statements() {
            let source: RegionId = graph.region_of[node];
            // A node that leads nowhere stops, as if it led to an end.
            if flowgraph.successors[node].is_empty() {
                graph.add_edge(RegionEdge {
                    source,
                    target: None,
                    entry: None,
                    block: Block::EMPTY,
                    tails: vec![node],
                });
            }
            for &successor in &flowgraph.successors[node] {
                graph.add_edge(RegionEdge {
                    source,
                    target: if flowgraph.is_end(successor) { None } else { Some(successor) },
                    entry: Some(successor),
                    block: Block::EMPTY,
                    tails: vec![node],
                });
            }
        }
        graph
    }

    pub fn edge(&self, id: RegionEdgeId) -> &RegionEdge {
        &self.edges[id]
    }

    /// The region that a header begins.
    pub fn region_of(&self, header: FlowNode) -> RegionId {
        self.region_of[header]
    }

    /// Whether an edge is *open*: it is still in the graph, and does not stop. A fully folded graph has no such edge.
    pub fn is_open(&self, id: RegionEdgeId) -> bool {
        self.is_linked[id] && self.edges[id].target.is_some()
    }

    pub fn open_edges(&self) -> impl Iterator<Item = RegionEdgeId> {
        self.edges.indices().filter(|&id| self.is_open(id))
    }

    /// The number of edges from a region to a header.
    pub fn count_edges(&self, source: RegionId, target: FlowNode) -> usize {
        self.count_parallel(EdgeEnds { source, target: Some(target) })
    }

    /// The number of a region's edges that stop.
    pub fn count_stopping_edges(&self, source: RegionId) -> usize {
        self.count_parallel(EdgeEnds { source, target: None })
    }

    /// The number of a region's *back edges*, which return to its own header.
    pub fn count_back_edges(&self, region: RegionId) -> usize {
        self.count_edges(region, self.regions[region].header)
    }

    fn count_parallel(&self, ends: EdgeEnds) -> usize {
        self.parallel_counts.get(&ends).copied().unwrap_or(0)
    }

    /// The number of edges into a header, back edges included.
    pub fn in_degree(&self, header: FlowNode) -> usize {
        self.incoming[header].count
    }

    /// The edge into a header, if there is exactly one.
    pub fn only_edge_into(&self, header: FlowNode) -> Option<RegionEdgeId> {
        let incoming: IncomingEdges = self.incoming[header];
        if incoming.count == 1 { Some(RegionEdgeId::new(incoming.id_sum)) } else { None }
    }

    /// The region from which all the edges into a header come, if there is one.
    pub fn only_predecessor(&self, header: FlowNode) -> Option<RegionId> {
        let incoming: IncomingEdges = self.incoming[header];
        // If all the sources are the same region, then it is their mean.
        let mean_source = RegionId::new(incoming.source_sum.checked_div(incoming.count)?);
        if self.count_edges(mean_source, header) == incoming.count { Some(mean_source) } else { None }
    }

    /// Lets a region begin at another header, whose own region has been folded into it.
    pub fn move_header(&mut self, region: RegionId, header: FlowNode) {
        self.regions[region].header = header;
        self.region_of[header] = region;
        self.worklist.push(region);
    }

    pub fn add_edge(&mut self, edge: RegionEdge) {
        let source: RegionId = edge.source;
        let id: RegionEdgeId = self.edges.push(edge);
        self.is_linked.push(false);
        self.regions[source].edges.push(id);
        self.link(id);
    }

    /// Removes all the edges of a region, and gives them.
    pub fn take_edges(&mut self, region: RegionId) -> Vec<RegionEdge> {
        self.take_edges_where(region, |_| true)
    }

    /// Removes the edge of a region that has no fork, and gives it.
    pub fn take_only_edge(&mut self, region: RegionId) -> RegionEdge {
        self.take_edges(region).remove(0)
    }

    /// Removes some of the edges of a region, and gives them.
    pub fn take_edges_where(&mut self, region: RegionId, is_wanted: impl Fn(&RegionEdge) -> bool) -> Vec<RegionEdge> {
        let mut taken: Vec<RegionEdge> = Vec::new();
        for id in std::mem::take(&mut self.regions[region].edges) {
            if is_wanted(&self.edges[id]) {
                let edge: &mut RegionEdge = self.unlink(id);
                let tails: Vec<FlowNode> = std::mem::take(&mut edge.tails);
                taken.push(RegionEdge { tails, ..*edge });
            } else {
                self.regions[region].edges.push(id);
            }
        }
        taken
    }

    /// Takes an edge out of all the counts, and puts the regions at its ends on the worklist. It can then be changed,
    /// and linked again.
    pub fn unlink(&mut self, id: RegionEdgeId) -> &mut RegionEdge {
        let RegionEdge { source, target, block, .. } = self.edges[id];
        self.is_linked[id] = false;
        let parallel_count: &mut usize = self.parallel_counts.entry(EdgeEnds { source, target }).or_default();
        *parallel_count -= 1;
        let region: &mut Region = &mut self.regions[source];
        region.out_degree -= 1;
        if *parallel_count == 0 {
            region.target_count -= 1;
        }
        match target {
            Some(header) => {
                let incoming: &mut IncomingEdges = &mut self.incoming[header];
                incoming.count -= 1;
                incoming.id_sum -= id.index();
                incoming.source_sum -= source.index();
                self.worklist.push(self.region_of[header]);
            }
            None => region.stopping_size -= block.size,
        }
        self.worklist.push(source);
        &mut self.edges[id]
    }

    /// Gives an edge that has been unlinked, to be changed.
    pub fn unlinked_edge_mut(&mut self, id: RegionEdgeId) -> &mut RegionEdge {
        debug_assert!(!self.is_linked[id], "changing a linked edge would leave the counts wrong");
        &mut self.edges[id]
    }

    /// Adds an edge to all the counts, and puts the regions at its ends on the worklist.
    pub fn link(&mut self, id: RegionEdgeId) {
        let RegionEdge { source, target, block, .. } = self.edges[id];
        self.is_linked[id] = true;
        let parallel_count: &mut usize = self.parallel_counts.entry(EdgeEnds { source, target }).or_default();
        *parallel_count += 1;
        let region: &mut Region = &mut self.regions[source];
        region.out_degree += 1;
        if *parallel_count == 1 {
            region.target_count += 1;
        }
        match target {
            Some(header) => {
                let incoming: &mut IncomingEdges = &mut self.incoming[header];
                incoming.count += 1;
                incoming.id_sum += id.index();
                incoming.source_sum += source.index();
                self.worklist.push(self.region_of[header]);
            }
            None => region.stopping_size += block.size,
        }
        self.worklist.push(source);
    }
}
