//! LALR lookaheads, after DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets".
//!
//! No rule is empty, so their `reads` relation is empty too. `includes` and `lookback` follow a rule from every
//! state that predicts it. Those paths soon meet, so here kernel items are nodes too, and each step is one edge.

use fixedbitset::Block;
use index_vec::{IndexVec, index_vec};

use super::automaton::{State, States};
use super::backbone::{Backbone, ItemId};
use super::limits::Meter;
use super::lookaheads::Lookaheads;
use super::{StateId, TableError, digraph};
use crate::grammar::SymbolId;

/// A kernel item of a state, or after all those, a transition on a nonterminal. It has a set of lookaheads.
type Node = u32;

pub(super) fn add_reductions(
    states: &mut States,
    backbone: &Backbone,
    lookaheads: &mut Lookaheads,
    meter: &mut Meter,
) -> Result<(), TableError> {
    let mut nodes = Nodes::new(states, backbone);
    meter.charge_sets(nodes.count(), lookaheads.width() + 8 * 4 * size_of::<Node>())?;
    let mut set = lookaheads.empty_set();
    let mut sets = Rows::new(nodes.count(), set.as_slice().len());
    // The first node is the start item.
    set.insert(lookaheads.end());
    sets.row(0).copy_from_slice(set.as_slice());

    // Lists of keywords make most of the edges. Those lead no further, so they are not stored but taken last.
    let is_word = |&first: &ItemId| {
        backbone.next[first + 1].is_none() && !backbone.rest(first).any(|only| backbone.is_nonterminal(only))
    };
    let (words, phrases): (Vec<Vec<ItemId>>, Vec<Vec<ItemId>>) =
        backbone.rules.iter().map(|rules| rules.iter().copied().partition(is_word)).unzip();

    let mut edges: Vec<(Node, Node)> = Vec::new();
    let mut goto_on: IndexVec<SymbolId, Node> = index_vec![0; backbone.rules.len()];
    for (id, state) in states.iter_enumerated() {
        nodes.enter(state);
        for (goto, symbol) in nodes.gotos.of(id) {
            goto_on[symbol] = goto;
            sets.row(goto).copy_from_slice(lookaheads.set(states[nodes.steps.target[symbol]].shifts).as_slice());
        }
        let known = edges.len();
        let mut pass_on = |from: Node, item: ItemId| {
            let Some(symbol) = backbone.next[item] else { return };
            edges.push((nodes.steps.advance(&nodes.kernels, item, symbol), from));
            if backbone.next[item + 1].is_none() && backbone.is_nonterminal(symbol) {
                edges.push((goto_on[symbol], from));
            }
        };
        nodes.kernels.of(id).for_each(|(node, item)| pass_on(node, item));
        for (goto, symbol) in nodes.gotos.of(id) {
            phrases[symbol.index()].iter().for_each(|&first| pass_on(goto, first));
        }
        meter.charge((edges.len() - known) * 3 * size_of::<Node>())?;
    }
    digraph::close_pairs(nodes.count(), edges, |into, from| sets.absorb(into, from), meter)?;

    for (id, state) in states.iter_enumerated() {
        meter.poll()?;
        nodes.enter(state);
        for (goto, symbol) in nodes.gotos.of(id) {
            for &first in &words[symbol.index()] {
                let Some(word) = backbone.next[first] else { continue };
                sets.absorb(nodes.steps.advance(&nodes.kernels, first, word) as usize, goto as usize);
            }
        }
    }
    for (id, state) in states.iter_mut_enumerated() {
        for (node, item) in nodes.kernels.of(id) {
            let Some(rule) = backbone.completed_rule(item) else { continue };
            set.as_mut_slice().copy_from_slice(sets.row(node));
            state.reductions.push((rule, lookaheads.intern(&set, meter)?));
        }
    }
    Ok(())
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
