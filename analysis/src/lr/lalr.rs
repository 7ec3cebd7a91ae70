//! LALR lookaheads, after DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets".
//!
//! No rule is empty, so their `reads` relation is empty too. `includes` and `lookback` follow a rule from every
//! state that predicts it. Those paths soon meet, so here kernel items are nodes too, and each step is one edge.
//! States that predict the same rules pool their lookaheads, and take the first step of most of those rules once.

use fixedbitset::Block;
use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::automaton::{State, States};
use super::backbone::{Backbone, ItemId};
use super::limits::Meter;
use super::lookaheads::Lookaheads;
use super::{StateId, TableError, digraph};
use crate::ir::SymbolId;

/// What has a set of lookaheads: first the kernel items, then the transitions on nonterminals, then their pools.
type Node = u32;

pub(super) fn add_reductions(
    states: &mut States,
    backbone: &Backbone,
    lookaheads: &mut Lookaheads,
    meter: &mut Meter,
) -> Result<(), TableError> {
    let mut nodes = Nodes::new(states, backbone);
    let families = families(states, backbone);
    let pools = families.iter().filter(|family| family.len() > 1).map(|family| nodes.gotos.of(family[0]).count());
    let count = nodes.count() + pools.sum::<usize>();
    meter.charge_sets(count, lookaheads.width() + 8 * 4 * size_of::<Node>())?;
    let mut set = lookaheads.empty_set();
    let mut sets = Rows::new(count, set.as_slice().len());
    // The first node is the start item.
    set.insert(lookaheads.end());
    sets.row(0).copy_from_slice(set.as_slice());

    let mut edges = Edges::default();
    let mut goto_on: IndexVec<SymbolId, Node> = index_vec![0; backbone.rules.len()];
    let mut pool_of = goto_on.clone();
    let mut last_pool = nodes.count() as Node - 1;
    // The latest family in which a kernel item reads each symbol. Other symbols lead all its states to one target.
    let mut read_in: IndexVec<SymbolId, usize> = index_vec![usize::MAX; backbone.rules.len()];
    // The predicted items, each with its rule's symbol, that every state of the family follows by itself.
    let mut apart: Vec<(SymbolId, ItemId)> = Vec::new();
    for (number, family) in families.iter().enumerate() {
        let kernels = family.iter().flat_map(|&id| states[id].kernel.iter());
        kernels.filter_map(|&item| backbone.next[item]).for_each(|symbol| read_in[symbol] = number);
        apart.clear();
        for &id in family {
            let known = edges.len();
            nodes.enter(&states[id]);
            for (goto, symbol) in nodes.gotos.of(id) {
                goto_on[symbol] = goto;
                sets.row(goto).copy_from_slice(lookaheads.set(states[nodes.steps.target[symbol]].shifts).as_slice());
                if id == family[0] {
                    last_pool += Node::from(family.len() > 1);
                    pool_of[symbol] = if family.len() > 1 { last_pool } else { goto };
                    for &first in &backbone.rules[symbol] {
                        let Some(corner) = backbone.next[first] else { continue };
                        if read_in[corner] == number || ends_with(backbone, first, corner) {
                            apart.push((symbol, first));
                        } else {
                            edges.step(
                                backbone,
                                first,
                                nodes.steps.advance(&nodes.kernels, first, corner),
                                pool_of[symbol],
                            );
                        }
                    }
                }
                if pool_of[symbol] != goto {
                    edges.inner.push((pool_of[symbol], goto));
                }
            }
            for (from, item) in
                nodes.kernels.of(id).chain(apart.iter().map(|&(symbol, first)| (goto_on[symbol], first)))
            {
                let Some(symbol) = backbone.next[item] else { continue };
                edges.step(backbone, item, nodes.steps.advance(&nodes.kernels, item, symbol), from);
                if ends_with(backbone, item, symbol) {
                    edges.inner.push((goto_on[symbol], from));
                }
            }
            meter.charge((edges.len() - known) * 3 * size_of::<Node>())?;
        }
    }
    digraph::close_pairs(count, edges.inner, |into, from| sets.absorb(into, from), meter)?;
    edges.last.into_iter().for_each(|(into, from)| sets.absorb(into as usize, from as usize));

    for (id, state) in states.iter_mut_enumerated() {
        for (node, item) in nodes.kernels.of(id) {
            let Some(rule) = backbone.completed_rule(item) else { continue };
            set.as_mut_slice().copy_from_slice(sets.row(node));
            state.reductions.push((rule, lookaheads.intern(&set, meter)?));
        }
    }
    Ok(())
}

/// Each pair is a node and one whose lookaheads it gets.
#[derive(Default)]
struct Edges {
    inner: Vec<(Node, Node)>,
    /// The edges into complete items, which are most of the edges. They lead no further, so they need no place in the
    /// traversal.
    last: Vec<(Node, Node)>,
}

impl Edges {
    /// Adds the edge by which an item moves its dot.
    #[inline]
    fn step(&mut self, backbone: &Backbone, item: ItemId, into: Node, from: Node) {
        if backbone.next[item + 1].is_none() { &mut self.last } else { &mut self.inner }.push((into, from));
    }

    fn len(&self) -> usize {
        self.inner.len() + self.last.len()
    }
}

/// Whether the symbol after an item's dot is a nonterminal that ends the rule.
fn ends_with(backbone: &Backbone, item: ItemId, symbol: SymbolId) -> bool {
    backbone.next[item + 1].is_none() && backbone.is_nonterminal(symbol)
}

/// Groups the states by the nonterminals that their kernels predict.
fn families(states: &States, backbone: &Backbone) -> Vec<Vec<StateId>> {
    let mut families: IndexMap<SmallVec<[SymbolId; 4]>, Vec<StateId>, FxBuildHasher> = IndexMap::default();
    for (id, state) in states.iter_enumerated() {
        let next = state.kernel.iter().filter_map(|&item| backbone.next[item]);
        let mut nonterminals: SmallVec<_> = next.filter(|&symbol| backbone.is_nonterminal(symbol)).collect();
        nonterminals.sort_unstable();
        nonterminals.dedup();
        families.entry(nonterminals).or_default().push(id);
    }
    families.into_values().collect()
}

struct Nodes {
    kernels: Runs<ItemId>,
    gotos: Runs<SymbolId>,
    steps: Steps,
}

impl Nodes {
    fn new(states: &States, backbone: &Backbone) -> Nodes {
        let kernels = Runs::new(0, states.iter().map(|state| state.kernel.iter().copied()));
        let symbols = states.iter().map(|state| {
            state.transitions.iter().map(|&(symbol, _)| symbol).filter(|&symbol| backbone.is_nonterminal(symbol))
        });
        let steps = Steps {
            target: index_vec![StateId::FIRST; backbone.rules.len()],
            latest: index_vec![(StateId::FIRST, 0); backbone.items.len()],
        };
        Nodes { gotos: Runs::new(kernels.keys.len(), symbols), kernels, steps }
    }

    fn count(&self) -> usize {
        self.kernels.keys.len() + self.gotos.keys.len()
    }

    fn enter(&mut self, state: &State) {
        for &(symbol, target) in &state.transitions {
            self.steps.target[symbol] = target;
        }
    }
}

/// The transitions of the state in hand.
struct Steps {
    target: IndexVec<SymbolId, StateId>,
    /// Where each item last led, which is where it mostly leads again. Nothing leads to the first state.
    latest: IndexVec<ItemId, (StateId, Node)>,
}

impl Steps {
    /// The kernel item that an item becomes when the symbol after its dot is read.
    #[inline]
    fn advance(&mut self, kernels: &Runs<ItemId>, item: ItemId, symbol: SymbolId) -> Node {
        let (target, latest) = (self.target[symbol], &mut self.latest[item]);
        if latest.0 != target {
            *latest = (target, kernels.node(target, item + 1));
        }
        latest.1
    }
}

/// Numbers pairs of a state and a key densely, from `offset`. Each state's keys are in ascending order.
struct Runs<K> {
    offset: usize,
    keys: Vec<K>,
    starts: Vec<usize>,
}

impl<K: Copy + Ord> Runs<K> {
    fn new(offset: usize, states: impl Iterator<Item = impl Iterator<Item = K>>) -> Runs<K> {
        let mut runs = Runs { offset, keys: Vec::new(), starts: vec![0] };
        for keys in states {
            runs.keys.extend(keys);
            runs.starts.push(runs.keys.len());
        }
        runs
    }

    fn of(&self, state: StateId) -> impl Iterator<Item = (Node, K)> {
        let indices = self.starts[state.index()]..self.starts[state.index() + 1];
        indices.map(|index| ((self.offset + index) as Node, self.keys[index]))
    }

    fn node(&self, state: StateId, key: K) -> Node {
        let start = self.starts[state.index()];
        let place = self.keys[start..self.starts[state.index() + 1]].partition_point(|&other| other < key);
        (self.offset + start + place) as Node
    }
}

/// Bit sets of one width, in one allocation.
struct Rows {
    blocks: Vec<Block>,
    width: usize,
}

impl Rows {
    fn new(count: usize, width: usize) -> Rows {
        Rows { blocks: vec![0; count * width], width }
    }

    fn row(&mut self, node: Node) -> &mut [Block] {
        &mut self.blocks[node as usize * self.width..][..self.width]
    }

    #[inline]
    fn absorb(&mut self, into: usize, from: usize) {
        let ranges = [into, from].map(|row| row * self.width..(row + 1) * self.width);
        if let Ok([into, from]) = self.blocks.get_disjoint_mut(ranges) {
            into.iter_mut().zip(from).for_each(|(into, from)| *into |= *from);
        }
    }
}
