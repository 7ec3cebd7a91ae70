//! Structural analysis of a flowgraph, after Sharir, "Structural Analysis: A New Approach to Flow Analysis in
//! Optimizing Compilers".
//!
//! It looks for a region of a known schema, which is a sequence, a choice or a loop, and *folds* it into one node. That
//! is repeated until no edge is left or no schema fits. Each fold adds to the control tree.
//!
//! Unlike in Sharir's schemas, any branch may *stop*, as an early `return` does. A region can then fit more than one
//! schema, so the folds are tried in this order, from the surest to the least sure:
//!
//! 1. sequences, choices whose branches all have one target, and loops with no exit;
//! 2. loops with one exit;
//! 3. choices and loops in which some branches stop;
//! 4. *gatherings*, where a node joins only some of the branches of a choice.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;

use super::control_tree::{Block, Branch, ChoiceJoin, ControlTree, Statement, TestedLoop};
use super::flowgraph::{FlowNode, Flowgraph};
use super::regions::{Region, RegionEdge, RegionEdgeId, RegionGraph, RegionId};

/// A region that could be folded if its edges that stop are taken as early stops.
///
/// One of them may instead be the exit of a loop that has not been folded yet. The order of the fields puts those first
/// of which that is least likely.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct EarlyStopCandidate {
    /// The number of nodes along those edges. An early stop is short, while the rest of a program follows a loop's
    /// exit.
    stopping_size: usize,
    /// A header that several edges lead to may be that of a loop.
    has_several_entries: bool,
    region: RegionId,
}

/// The structural analysis of one flowgraph.
pub(super) struct Folding<'g> {
    pub flowgraph: &'g Flowgraph,
    pub graph: RegionGraph,
    pub tree: ControlTree,
    /// The number of gatherings that have been folded.
    pub gathering_count: usize,
    /// The nodes at which control enters the graph. They are never folded into a predecessor.
    roots: FixedBitSet,
    /// The regions that looked like a loop with one exit.
    loop_candidates: Vec<RegionId>,
    early_stop_candidates: BinaryHeap<Reverse<EarlyStopCandidate>>,
    /// The headers that looked like the node of a gathering.
    gathering_candidates: Vec<FlowNode>,
}

impl<'g> Folding<'g> {
    pub fn new(flowgraph: &'g Flowgraph, roots: &[FlowNode]) -> Folding<'g> {
        Folding {
            flowgraph,
            graph: RegionGraph::new(flowgraph),
            tree: ControlTree::new(flowgraph.node_count()),
            gathering_count: 0,
            roots: roots.iter().map(|root| root.index()).collect(),
            loop_candidates: Vec::new(),
            early_stop_candidates: BinaryHeap::new(),
            gathering_candidates: Vec::new(),
        }
    }

    pub fn is_root(&self, node: FlowNode) -> bool {
        self.roots.contains(node.index())
    }

    /// Folds until no schema fits. The graph may change while a candidate waits, so each is checked again in its turn.
    pub fn fold(&mut self) {
        loop {
            if let Some(region) = self.graph.worklist.pop() {
                self.examine(region);
            } else if let Some(region) = self.loop_candidates.pop() {
                if self.is_loop_with_one_exit(region) {
                    self.fold_fork(region);
                }
            } else if let Some(Reverse(candidate)) = self.early_stop_candidates.pop() {
                if self.as_early_stop_candidate(candidate.region) == Some(candidate) {
                    self.fold_fork(candidate.region);
                }
            } else if let Some(header) = self.gathering_candidates.pop() {
                self.fold_gathering(header);
            } else {
                return;
            }
        }
    }

    /// Takes an open edge as a jump. For folding, that is the same as an edge that stops.
    pub fn cut(&mut self, id: RegionEdgeId) {
        let edge: &mut RegionEdge = self.graph.unlink(id);
        if let Some(target) = edge.target.take() {
            for &tail in &edge.tails {
                self.tree.statements[tail].jumps.push(target);
            }
        }
        self.graph.link(id);
    }

    /// Folds a region if it fits one of the surest schemas, and otherwise lists it as a candidate for the others.
    fn examine(&mut self, region: RegionId) {
        let Region { header, fork, out_degree, target_count, .. } = self.graph.regions[region];
        // A region with no edge has been folded into another.
        if out_degree == 0 {
            return;
        }
        let has_back_edge: bool = self.graph.count_back_edges(region) > 0;
        if fork.is_some() && target_count == 1 {
            self.fold_fork(region);
        } else if self.is_loop_with_one_exit(region) {
            // This waits, since the edge that looks like the exit may yet turn out to lead back to the header.
            self.loop_candidates.push(region);
        } else if fork.is_none() && has_back_edge {
            self.fold_endless_loop(region);
        } else {
            if let Some(candidate) = self.as_early_stop_candidate(region) {
                self.early_stop_candidates.push(Reverse(candidate));
            }
            if !has_back_edge && !self.is_root(header) {
                self.examine_predecessors(region);
            }
        }
    }

    /// Folds a region into a sequence with its predecessor if it can, or lists it as a candidate for a gathering.
    fn examine_predecessors(&mut self, region: RegionId) {
        let Region { header, fork, .. } = self.graph.regions[region];
        if let Some(entering) = self.graph.only_edge_into(header) {
            let predecessor: RegionId = self.graph.edge(entering).source;
            if fork.is_none() {
                self.fold_into_entering_edge(region, entering);
            } else if self.graph.regions[predecessor].fork.is_none() {
                self.absorb_predecessor(region, predecessor);
            }
        } else if fork.is_none() && self.graph.in_degree(header) > 1 {
            self.gathering_candidates.push(header);
        }
    }

    /// Whether all the edges of a region's fork but one are back edges.
    fn is_loop_with_one_exit(&self, region: RegionId) -> bool {
        let Region { fork, out_degree, .. } = self.graph.regions[region];
        fork.is_some() && out_degree > 1 && self.graph.count_back_edges(region) == out_degree - 1
    }

    /// Describes a region if it has edges that stop, and would be a choice or a loop without them.
    fn as_early_stop_candidate(&self, region: RegionId) -> Option<EarlyStopCandidate> {
        let Region { header, fork, out_degree, target_count, stopping_size, .. } = self.graph.regions[region];
        let stopping_edges: usize = self.graph.count_stopping_edges(region);
        if fork.is_none() || stopping_edges == 0 {
            return None;
        }
        let back_edges: usize = self.graph.count_back_edges(region);
        let fits_schema: bool = if back_edges > 0 {
            // A loop may have one more edge, as its exit.
            out_degree <= stopping_edges + back_edges + 1
        } else {
            // Stopping counts as one target, so the other branches of the choice share the second.
            target_count == 2
        };
        if !fits_schema {
            return None;
        }
        Some(EarlyStopCandidate { stopping_size, has_several_entries: self.graph.in_degree(header) > 1, region })
    }

    /// Makes a statement of a region's fork, which leaves the region with one edge. The statement is a loop if some of
    /// the fork's edges are back edges and others are not.
    fn fold_fork(&mut self, region: RegionId) {
        let header: FlowNode = self.graph.regions[region].header;
        let Some(fork) = self.graph.regions[region].fork.take() else { return };
        let edges: Vec<RegionEdge> = self.graph.take_edges(region);
        let back_edges: usize = edges.iter().filter(|edge| edge.target == Some(header)).count();
        if 0 < back_edges && back_edges < edges.len() {
            self.fold_loop(region, fork, edges);
        } else {
            self.fold_choice(region, fork, edges);
        }
    }

    /// Folds a loop. Its branches are the statements before its test, and the test's edges other than the exit.
    fn fold_loop(&mut self, region: RegionId, test: FlowNode, mut edges: Vec<RegionEdge>) {
        let Region { header, prefix, .. } = self.graph.regions[region];
        let exit: RegionEdge = edges.remove(exit_index(&edges, header));
        self.tree.statements[test].tested_loop = Some(TestedLoop { header, exit: exit.entry });
        self.tree.attach(prefix, Branch { owner: test, entry: None, stops: false });
        let branches_size: usize = self.attach_branches(test, &edges);
        let statement = Block::of_statement(test, prefix.size + branches_size);
        self.graph.regions[region].prefix = self.tree.concatenate(statement, exit.block);
        self.add_onward_edge(region, exit.target, exit.tails);
    }

    /// Folds a choice whose edges all stop or have the same target. A fork with one edge is just a plain statement.
    fn fold_choice(&mut self, region: RegionId, fork: FlowNode, edges: Vec<RegionEdge>) {
        let target: Option<FlowNode> = edges.iter().find_map(|edge| edge.target);
        let added: Block = if let [only_edge] = &edges[..] {
            self.tree.concatenate(Block::of_statement(fork, 0), only_edge.block)
        } else {
            let branch_count: usize = edges.iter().filter(|edge| edge.target.is_some()).count();
            self.tree.statements[fork].join = target.map(|node| ChoiceJoin { node, branch_count });
            let branches_size: usize = self.attach_branches(fork, &edges);
            Block::of_statement(fork, branches_size)
        };
        let prefix: Block = self.graph.regions[region].prefix;
        self.graph.regions[region].prefix = self.tree.concatenate(prefix, added);
        self.add_onward_edge(region, target, merged_tails(edges));
    }

    /// Gives a region whose fork has just been folded its one edge.
    fn add_onward_edge(&mut self, source: RegionId, target: Option<FlowNode>, tails: Vec<FlowNode>) {
        self.graph.add_edge(RegionEdge { source, target, entry: None, block: Block::EMPTY, tails });
    }

    /// Folds a region whose only edge is a back edge. Control never leaves it, so the edge becomes one that stops.
    fn fold_endless_loop(&mut self, region: RegionId) {
        let Region { header, prefix, .. } = self.graph.regions[region];
        self.tree.mark_endless(prefix, header);
        let back_edge: RegionEdge = self.graph.take_only_edge(region);
        self.graph.add_edge(RegionEdge { target: None, ..back_edge });
    }

    /// Folds a sequence: a region with one edge in and one out becomes part of the edge that enters it.
    fn fold_into_entering_edge(&mut self, region: RegionId, entering: RegionEdgeId) {
        let predecessor: RegionId = self.graph.unlink(entering).source;
        let leaving: RegionEdge = self.graph.take_only_edge(region);
        let added: Block = self.graph.regions[region].prefix;
        // After a fork the statements belong to one branch. With no fork they simply continue the predecessor.
        let block: &mut Block = match self.graph.regions[predecessor].fork {
            Some(_) => &mut self.graph.unlinked_edge_mut(entering).block,
            None => &mut self.graph.regions[predecessor].prefix,
        };
        *block = self.tree.concatenate(*block, added);
        let edge: &mut RegionEdge = self.graph.unlinked_edge_mut(entering);
        edge.target = leaving.target;
        edge.tails = leaving.tails;
        self.graph.link(entering);
    }

    /// Folds a sequence: a region with a fork takes in its only predecessor, which has none.
    ///
    /// It is the predecessor that goes, so that the edges of the fork, which may be many, can stay as they are.
    fn absorb_predecessor(&mut self, region: RegionId, predecessor: RegionId) {
        self.graph.take_edges(predecessor);
        let Region { header, prefix, .. } = self.graph.regions[predecessor];
        let own_prefix: Block = self.graph.regions[region].prefix;
        self.graph.regions[region].prefix = self.tree.concatenate(prefix, own_prefix);
        self.graph.move_header(region, header);
    }

    /// Folds a gathering, if all the edges into `join` come from one fork. They become branches of the join, and one
    /// edge takes their place.
    fn fold_gathering(&mut self, join: FlowNode) {
        let region: RegionId = self.graph.region_of(join);
        let Some(predecessor) = self.graph.only_predecessor(join) else { return };
        let Some(choice) = self.graph.regions[predecessor].fork else { return };
        if predecessor == region || self.graph.in_degree(join) < 2 || !self.can_own_gathered_branches(region, join) {
            return;
        }
        let edges: Vec<RegionEdge> = self.graph.take_edges_where(predecessor, |edge| edge.target == Some(join));
        let branches_size: usize = self.attach_branches(join, &edges);
        self.graph.regions[region].prefix.size += branches_size;
        self.tree.statements[join].gathers = Some(choice);
        self.gathering_count += 1;
        let entry: Option<FlowNode> = edges[0].entry;
        self.graph.add_edge(RegionEdge {
            source: predecessor,
            target: Some(join),
            entry,
            block: Block::EMPTY,
            tails: merged_tails(edges),
        });
    }

    /// Whether `join` is the first statement of a region with no fork, and has no branches of its own.
    fn can_own_gathered_branches(&self, region: RegionId, join: FlowNode) -> bool {
        let Region { prefix, fork, out_degree, .. } = self.graph.regions[region];
        fork.is_none() && out_degree == 1 && prefix.first() == Some(join) && self.flowgraph.successors[join].len() <= 1
    }

    /// Makes edges the branches of a statement, and gives the number of nodes in them.
    fn attach_branches(&mut self, owner: FlowNode, edges: &[RegionEdge]) -> usize {
        let some_go_on: bool = edges.iter().any(|edge| edge.target.is_some());
        let mut size: usize = 0;
        for edge in edges {
            // If all the branches stop, then it is the statement that stops, and none of them stops early.
            let stops: bool = some_go_on && edge.target.is_none();
            if edge.block.first().is_some() {
                self.tree.attach(edge.block, Branch { owner, entry: edge.entry, stops });
            } else if let Some(entry) = edge.entry {
                // An empty branch has no statement that could name its owner, so the owner lists it.
                let statement: &mut Statement = &mut self.tree.statements[owner];
                if stops {
                    statement.halts.push(entry);
                } else {
                    statement.skips.push(entry);
                }
            }
            size += edge.block.size;
        }
        size
    }
}

/// Picks a loop's exit among the edges of its test: the one that goes on or, if all stop, the longest.
fn exit_index(edges: &[RegionEdge], header: FlowNode) -> usize {
    let leaving = (0..edges.len()).filter(|&index| edges[index].target != Some(header));
    let exit: Option<usize> = leaving.max_by_key(|&index| (edges[index].target.is_some(), edges[index].block.size));
    exit.expect("a loop with a test has an edge that leaves it")
}

/// The tails of all the edges that do not stop.
fn merged_tails(edges: Vec<RegionEdge>) -> Vec<FlowNode> {
    let mut merged: Vec<FlowNode> = Vec::new();
    for edge in edges {
        if edge.target.is_none() {
            continue;
        }
        // The longer list takes in the shorter, so that deeply nested choices are not quadratic.
        let mut shorter: Vec<FlowNode> = edge.tails;
        if shorter.len() > merged.len() {
            std::mem::swap(&mut shorter, &mut merged);
        }
        merged.extend(shorter);
    }
    merged
}
