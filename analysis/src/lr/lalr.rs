//! LALR lookaheads, after DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets".
//!
//! Lookaheads flow along the edges of a graph, whose transitive closure gives each complete item its set. No rule is
//! empty, so the paper's `reads` relation is empty too. Its `includes` and `lookback` follow a rule from every state that
//! predicts it. Those paths soon meet, so here kernel items are nodes too, and each move of a dot is one edge.
//!
//! In a grammar like SQL's, hundreds of states predict the same hundreds of rules `name -> KEYWORD`, and an edge for each
//! pair would be most of the work. So states that predict the same rules form a *family*, and unite their lookaheads in
//! *pool* nodes, from which the first move of a rule is made once for many states.

use fixedbitset::{Block, FixedBitSet};
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::automaton::States;
use super::backbone::{Backbone, ItemId};
use super::digraph::{self, Edge};
use super::limits::Meter;
use super::lookaheads::{Lookaheads, SetId};
use super::{StateId, TableError};
use crate::ir::SymbolId;

/// What has a set of lookaheads. The kernel items come first, and then the transitions on nonterminals and the pools.
type Node = u32;

/// The node of the start item, which is the only kernel item of the first state.
const START_NODE: Node = 0;

/// What a node takes besides its set while the closure is found, in bits.
const NODE_OVERHEAD_BITS: usize = 8 * 4 * size_of::<Node>();

/// What an edge takes, as itself and in the adjacency lists.
const EDGE_BYTES: usize = size_of::<Edge>() + size_of::<Node>();

/// Up to this many kernel items are quicker to look through than a state's transitions.
const SHORT_KERNEL: usize = 8;

/// Gives each state of an LR(0) automaton its reductions.
pub(super) fn add_reductions(
    states: &mut States,
    backbone: &Backbone,
    lookaheads: &mut Lookaheads,
    meter: &mut Meter,
) -> Result<(), TableError> {
    let graph: FlowGraph = GraphBuilder::new(states, backbone, lookaheads.width(), meter)?.build()?;

    let mut set: FixedBitSet = lookaheads.empty_set();
    let mut sets = Rows::new(graph.node_count, set.as_slice().len());
    set.insert(lookaheads.end());
    sets.row(START_NODE).copy_from_slice(set.as_slice());
    for direct_read in &graph.direct_reads {
        sets.row(direct_read.goto).copy_from_slice(lookaheads.set(direct_read.shifts).as_slice());
    }
    digraph::close_edges(graph.node_count, graph.inner_edges, |into, from| sets.absorb(into, from), meter)?;
    for edge in &graph.final_edges {
        sets.absorb(edge.into as usize, edge.from as usize);
    }

    for (id, state) in states.iter_mut_enumerated() {
        for (index, &item) in state.kernel.iter().enumerate() {
            let Some(rule) = backbone.completed_rule(item) else { continue };
            set.as_mut_slice().copy_from_slice(sets.row(graph.first_kernel_nodes[id] + index as Node));
            state.reductions.push((rule, lookaheads.intern(&set, meter)?));
        }
    }
    Ok(())
}

/// How lookaheads flow.
struct FlowGraph {
    node_count: usize,
    /// The node of each state's first kernel item. Those of its other kernel items follow.
    first_kernel_nodes: IndexVec<StateId, Node>,
    direct_reads: Vec<DirectRead>,
    inner_edges: Vec<Edge>,
    /// The edges into complete items, which are most of the edges. They lead no further, so they need no place in the
    /// traversal.
    final_edges: Vec<Edge>,
}

/// The lookaheads that a transition on a nonterminal begins with: those that its target shifts.
struct DirectRead {
    goto: Node,
    shifts: SetId,
}

/// A state of the family in hand.
#[derive(Clone, Copy)]
struct Member {
    state: StateId,
    /// The node of its transition on the family's first nonterminal. Those of the others follow.
    first_goto: Node,
}

/// The kernel item that an item became when its dot last moved.
#[derive(Clone, Copy)]
struct LatestMove {
    target: StateId,
    node: Node,
}

struct GraphBuilder<'a, 'b> {
    states: &'a States,
    backbone: &'a Backbone,
    lookahead_count: usize,
    meter: &'a mut Meter<'b>,
    graph: FlowGraph,
    /// The nodes and the edges that the meter has been charged for.
    charged_nodes: usize,
    charged_edges: usize,
    /// The index of each nonterminal among those that the family in hand has transitions on.
    goto_offsets: IndexVec<SymbolId, Node>,
    /// The first state of that family, and the target of each of its transitions. The other states have mostly the same,
    /// so this spares most moves a binary search through hundreds of transitions.
    representative: StateId,
    representative_targets: IndexVec<SymbolId, StateId>,
    /// An item mostly moves to the same state as it did before.
    latest_moves: IndexVec<ItemId, LatestMove>,
    /// The symbols that a kernel item of the members in hand reads are marked with the number of their pool.
    read_in_pool: IndexVec<SymbolId, Node>,
}

impl<'a, 'b> GraphBuilder<'a, 'b> {
    fn new(
        states: &'a States,
        backbone: &'a Backbone,
        lookahead_count: usize,
        meter: &'a mut Meter<'b>,
    ) -> Result<GraphBuilder<'a, 'b>, TableError> {
        let mut first_kernel_nodes: IndexVec<StateId, Node> = IndexVec::with_capacity(states.len());
        let mut node_count: usize = 0;
        for state in states {
            first_kernel_nodes.push(node_count as Node);
            node_count += state.kernel.len();
        }
        let graph = FlowGraph {
            node_count,
            first_kernel_nodes,
            direct_reads: Vec::new(),
            inner_edges: Vec::with_capacity(node_count),
            final_edges: Vec::with_capacity(node_count),
        };
        let symbol_count: usize = backbone.rules.len();
        // No transition leads to the first state, and no pool is the first node, so neither default is ever matched.
        let no_move = LatestMove { target: StateId::FIRST, node: START_NODE };
        let mut builder = GraphBuilder {
            states,
            backbone,
            lookahead_count,
            meter,
            graph,
            charged_nodes: 0,
            charged_edges: 0,
            goto_offsets: index_vec![0; symbol_count],
            representative: StateId::FIRST,
            representative_targets: index_vec![StateId::FIRST; symbol_count],
            latest_moves: index_vec![no_move; backbone.items.len()],
            read_in_pool: index_vec![START_NODE; symbol_count],
        };
        builder.charge()?;
        Ok(builder)
    }

    fn build(mut self) -> Result<FlowGraph, TableError> {
        for family in families(self.states, self.backbone) {
            self.add_family(&family)?;
        }
        Ok(self.graph)
    }

    /// Charges the meter for the nodes and edges that were added since it was last charged.
    fn charge(&mut self) -> Result<(), TableError> {
        let edge_count: usize = self.graph.inner_edges.len() + self.graph.final_edges.len();
        self.meter
            .charge_sets(self.graph.node_count - self.charged_nodes, self.lookahead_count + NODE_OVERHEAD_BITS)?;
        self.meter.charge((edge_count - self.charged_edges) * EDGE_BYTES)?;
        self.charged_nodes = self.graph.node_count;
        self.charged_edges = edge_count;
        Ok(())
    }

    fn add_node(&mut self) -> Node {
        self.graph.node_count += 1;
        (self.graph.node_count - 1) as Node
    }

    /// Adds the edges out of every item of a family's states.
    fn add_family(&mut self, family: &[StateId]) -> Result<(), TableError> {
        let backbone: &Backbone = self.backbone;
        let nonterminals: Vec<SymbolId> = self.choose_representative(family[0]);
        // A rule `A -> B` hands the lookaheads of `A` to `B`, within each state that predicts it.
        let mut unit_edges: Vec<Edge> = Vec::new();
        for &nonterminal in &nonterminals {
            for &item in &backbone.rules[nonterminal] {
                if let Some(only_symbol) = final_nonterminal(backbone, item) {
                    unit_edges
                        .push(Edge { into: self.goto_offsets[only_symbol], from: self.goto_offsets[nonterminal] });
                }
            }
        }

        let mut members: Vec<Member> = Vec::with_capacity(family.len());
        for &state in family {
            let member: Member = self.add_gotos(state, &nonterminals);
            for edge in &unit_edges {
                let first_goto: Node = member.first_goto;
                self.graph.inner_edges.push(Edge { into: first_goto + edge.into, from: first_goto + edge.from });
            }
            self.add_kernel_edges(member);
            self.charge()?;
            members.push(member);
        }
        for &nonterminal in &nonterminals {
            self.add_predicted_edges(&members, nonterminal, &backbone.rules[nonterminal])?;
        }
        Ok(())
    }

    /// Indexes the transitions of a family's first state, and gives the nonterminals that all its states have one on.
    fn choose_representative(&mut self, state: StateId) -> Vec<SymbolId> {
        self.representative = state;
        let mut nonterminals: Vec<SymbolId> = Vec::new();
        for &(symbol, target) in &self.states[state].transitions {
            self.representative_targets[symbol] = target;
            if self.backbone.is_nonterminal(symbol) {
                self.goto_offsets[symbol] = nonterminals.len() as Node;
                nonterminals.push(symbol);
            }
        }
        nonterminals
    }

    /// Adds a node for each transition of a state on a nonterminal.
    fn add_gotos(&mut self, state: StateId, nonterminals: &[SymbolId]) -> Member {
        let first_goto = self.graph.node_count as Node;
        for &nonterminal in nonterminals {
            let goto: Node = self.add_node();
            let shifts: SetId = self.states[self.target(state, nonterminal)].shifts;
            self.graph.direct_reads.push(DirectRead { goto, shifts });
        }
        Member { state, first_goto }
    }

    fn goto_node(&self, member: Member, nonterminal: SymbolId) -> Node {
        member.first_goto + self.goto_offsets[nonterminal]
    }

    fn add_kernel_edges(&mut self, member: Member) {
        let first_node: Node = self.graph.first_kernel_nodes[member.state];
        for (index, &item) in self.states[member.state].kernel.iter().enumerate() {
            let node: Node = first_node + index as Node;
            self.move_dot(member.state, item, node);
            // Whatever follows a rule follows its last symbol too.
            if let Some(last_symbol) = final_nonterminal(self.backbone, item) {
                self.graph.inner_edges.push(Edge { into: self.goto_node(member, last_symbol), from: node });
            }
        }
    }

    /// Makes the first move of some rules of a nonterminal from all these members. `items` are the rules' first items.
    ///
    /// Gives a node that has the lookaheads of the nonterminal in all the members together.
    ///
    /// A rule leads all members to one state, unless a kernel item of one of them reads the rule's first symbol too. Such
    /// rules are left to the two halves of the members. A symbol that one member reads so costs a logarithmic number of
    /// edges, and not one for each member.
    fn add_predicted_edges(
        &mut self,
        members: &[Member],
        nonterminal: SymbolId,
        items: &[ItemId],
    ) -> Result<Node, TableError> {
        if let [only] = *members {
            let goto: Node = self.goto_node(only, nonterminal);
            for &item in items {
                self.move_dot(only.state, item, goto);
            }
            self.charge()?;
            return Ok(goto);
        }

        let pool: Node = self.add_node();
        self.mark_symbols_read(members, pool);
        let mut diverging_items: Vec<ItemId> = Vec::new();
        for &item in items {
            if self.backbone.next[item].is_some_and(|first_symbol| self.read_in_pool[first_symbol] == pool) {
                diverging_items.push(item);
            } else {
                self.move_dot(members[0].state, item, pool);
            }
        }

        if diverging_items.is_empty() {
            for &member in members {
                self.graph.inner_edges.push(Edge { into: pool, from: self.goto_node(member, nonterminal) });
            }
        } else {
            for half in members.chunks(members.len().div_ceil(2)) {
                let half_node: Node = self.add_predicted_edges(half, nonterminal, &diverging_items)?;
                self.graph.inner_edges.push(Edge { into: pool, from: half_node });
            }
        }
        self.charge()?;
        Ok(pool)
    }

    fn mark_symbols_read(&mut self, members: &[Member], pool: Node) {
        for member in members {
            for &item in self.states[member.state].kernel.iter() {
                if let Some(symbol) = self.backbone.next[item] {
                    self.read_in_pool[symbol] = pool;
                }
            }
        }
    }

    /// Adds the edge by which an item of a state passes on the lookaheads of the node `from`, unless it is complete.
    #[inline]
    fn move_dot(&mut self, state: StateId, item: ItemId, from: Node) {
        let Some(symbol) = self.backbone.next[item] else { return };
        let moved_item: ItemId = item + 1;
        let target: StateId = self.target(state, symbol);
        let latest: &mut LatestMove = &mut self.latest_moves[item];
        if latest.target != target {
            let index: usize = self.states[target].kernel.partition_point(|&other| other < moved_item);
            *latest = LatestMove { target, node: self.graph.first_kernel_nodes[target] + index as Node };
        }
        let edge = Edge { into: latest.node, from };
        if self.backbone.next[moved_item].is_none() {
            self.graph.final_edges.push(edge);
        } else {
            self.graph.inner_edges.push(edge);
        }
    }

    /// Gives the state that a member of the family in hand reaches by a symbol which one of its items reads.
    #[inline]
    fn target(&self, state: StateId, symbol: SymbolId) -> StateId {
        // Members predict the same items, so only a kernel item can make their targets differ.
        if state == self.representative
            || !(self.kernel_may_read(state, symbol) || self.kernel_may_read(self.representative, symbol))
        {
            return self.representative_targets[symbol];
        }
        self.states[state].goto(symbol).expect("a state has a transition on each symbol that its items read")
    }

    /// Whether a kernel item of a state may read a symbol. A long kernel is not searched, as that would save nothing.
    #[inline]
    fn kernel_may_read(&self, state: StateId, symbol: SymbolId) -> bool {
        let kernel: &[ItemId] = &self.states[state].kernel;
        kernel.len() > SHORT_KERNEL || kernel.iter().any(|&item| self.backbone.next[item] == Some(symbol))
    }
}

/// Gives the symbol after an item's dot, if that is a nonterminal and ends the rule.
fn final_nonterminal(backbone: &Backbone, item: ItemId) -> Option<SymbolId> {
    let symbol: SymbolId = backbone.next[item]?;
    if backbone.next[item + 1].is_none() && backbone.is_nonterminal(symbol) { Some(symbol) } else { None }
}

/// Groups the states by the nonterminals that their kernels predict.
fn families(states: &States, backbone: &Backbone) -> Vec<Vec<StateId>> {
    let mut families: IndexMap<SmallVec<[SymbolId; 4]>, Vec<StateId>, FxBuildHasher> = IndexMap::default();
    for (id, state) in states.iter_enumerated() {
        let next_symbols = state.kernel.iter().filter_map(|&item| backbone.next[item]);
        let mut nonterminals: SmallVec<[SymbolId; 4]> =
            next_symbols.filter(|&symbol| backbone.is_nonterminal(symbol)).collect();
        nonterminals.sort_unstable();
        nonterminals.dedup();
        families.entry(nonterminals).or_default().push(id);
    }
    families.into_values().collect()
}

/// A bit set for each node, all in one allocation.
struct Rows {
    blocks: Vec<Block>,
    /// The number of blocks in a set.
    width: usize,
}

impl Rows {
    fn new(count: usize, width: usize) -> Rows {
        Rows { blocks: vec![0; count * width], width }
    }

    fn row(&mut self, node: Node) -> &mut [Block] {
        &mut self.blocks[node as usize * self.width..][..self.width]
    }

    /// Adds one node's set to another's.
    #[inline]
    fn absorb(&mut self, into: usize, from: usize) {
        let into_range = into * self.width..(into + 1) * self.width;
        let from_range = from * self.width..(from + 1) * self.width;
        // The ranges overlap only if a node absorbs itself, which changes nothing.
        if let Ok([into_row, from_row]) = self.blocks.get_disjoint_mut([into_range, from_range]) {
            for (into_block, from_block) in into_row.iter_mut().zip(from_row) {
                *into_block |= *from_block;
            }
        }
    }
}
