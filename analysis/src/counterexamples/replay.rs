//! Turns a search's moves into two whole derivations.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::frontier::{MAX_WEIGHT, Move};
use super::rules::{Rules, Use, Weight};
use super::space::Space;
use super::{Derivation, Node};
use crate::core::CoreRuleId;
use crate::ir::SymbolId;
use crate::lr::{Direction, Item};

struct Draft {
    symbol: SymbolId,
    rule: Option<CoreRuleId>,
    /// The children are in reading order.
    children: Vec<usize>,
    is_filler: bool,
}

/// A tree that grows from the symbol that was read last, which is its node 0.
struct Growing<'r> {
    rules: &'r Rules<'r>,
    item: Item,
    nodes: Vec<Draft>,
    root: usize,
    /// The leaves on the right that are still to be matched, the nearest last.
    open: Vec<usize>,
}

/// With `shares_lookahead`, both sentences go on with the same terminal. Gives nothing if they are too long.
pub(super) fn replay(space: &Space, moves: &[Move], shares_lookahead: bool) -> Option<[Derivation; 2]> {
    let (rules, &Move::Begin(items)) = (&space.rules, moves.first()?) else { return None };
    let mut trees = items.map(|item| Growing::new(rules, item, space.last_read(item)));
    for &step in moves {
        match step {
            Move::Begin(_) => {}
            Move::Ascend(side, place) => trees[side].ascend(place, false),
            Move::Expand(side, rule) => trees[side].expand_next(rule)?,
            Move::Match => trees.iter_mut().for_each(|tree| _ = tree.open.pop()),
        }
    }
    if shares_lookahead && let [Some(one), Some(other)] = trees.each_ref().map(Growing::next_symbol) {
        steer(rules, &mut trees, [one, other])?;
    }
    let [one, other] = trees.map(Growing::finish);
    Some([one?, other?])
}

/// Derives each tree's next symbol so that both begin with one terminal, unless they are the same already.
fn steer(rules: &Rules, trees: &mut [Growing; 2], symbols: [SymbolId; 2]) -> Option<()> {
    if symbols[0] == symbols[1] {
        return Some(());
    }
    let routes = symbols.map(|symbol| routes_to_corners(rules, symbol));
    let shared = routes[0].iter().filter_map(|(&corner, (one, _))| {
        Some((
            one.saturating_add(routes[1].get(&corner)?.0).saturating_add(rules.yields[corner].0.saturating_mul(2)),
            corner,
        ))
    });
    let (_, corner) = shared.min()?;
    for (tree, routes) in trees.iter_mut().zip(&routes) {
        let upward: Vec<CoreRuleId> =
            std::iter::successors(routes[&corner].1, |&rule| routes[&rules.productions[rule].symbol].1).collect();
        upward.into_iter().rev().try_for_each(|rule| tree.expand_next(rule))?;
    }
    Some(())
}

/// For each symbol that `from` can begin with, the least weight beside it, and the last rule on the way.
fn routes_to_corners(rules: &Rules, from: SymbolId) -> FxHashMap<SymbolId, (Weight, Option<CoreRuleId>)> {
    let mut routes: FxHashMap<SymbolId, (Weight, Option<CoreRuleId>)> = FxHashMap::default();
    let mut queue: BinaryHeap<Reverse<(Weight, Option<CoreRuleId>, SymbolId)>> = [Reverse((0, None, from))].into();
    while let Some(Reverse((weight, rule, symbol))) = queue.pop() {
        routes.entry(symbol).or_insert_with(|| {
            let step = |&rule: &CoreRuleId| {
                (
                    weight.saturating_add(rules.weight_around((rule, 0))),
                    Some(rule),
                    rules.productions[rule].entries[0].symbol,
                )
            };
            queue.extend(rules.of(symbol).iter().map(step).map(Reverse));
            (weight, rule)
        });
    }
    routes
}

impl<'r> Growing<'r> {
    fn new(rules: &'r Rules<'r>, item: Item, place @ (rule, index): Use) -> Growing<'r> {
        let mut tree = Growing { rules, item, nodes: Vec::new(), root: 0, open: Vec::new() };
        tree.add_leaf(rules.productions[rule].entries[index].symbol);
        tree.ascend(place, false);
        tree
    }

    fn next_symbol(&self) -> Option<SymbolId> {
        self.open.last().map(|&leaf| self.nodes[leaf].symbol)
    }

    fn add_leaf(&mut self, symbol: SymbolId) -> usize {
        self.nodes.push(Draft { symbol, rule: None, children: Vec::new(), is_filler: false });
        self.nodes.len() - 1
    }

    fn derive(&mut self, node: usize, rule: CoreRuleId, is_filler: bool) {
        let children = self.rules.productions[rule].entries.iter().map(|entry| self.add_leaf(entry.symbol)).collect();
        self.nodes[node] = Draft { symbol: self.nodes[node].symbol, rule: Some(rule), children, is_filler };
    }

    fn ascend(&mut self, (rule, index): Use, is_filler: bool) {
        let parent = self.add_leaf(self.rules.productions[rule].symbol);
        self.derive(parent, rule, is_filler);
        self.nodes[parent].children[index] = std::mem::replace(&mut self.root, parent);
        self.open.splice(..0, self.nodes[parent].children[index + 1..].iter().rev().copied());
    }

    fn expand_next(&mut self, rule: CoreRuleId) -> Option<()> {
        let leaf = self.open.pop()?;
        self.derive(leaf, rule, false);
        self.open.extend(self.nodes[leaf].children.iter().rev());
        Some(())
    }

    /// Fills in the cheapest context and the cheapest yields. These are the same for both trees.
    fn finish(mut self) -> Option<Derivation> {
        while let Some(place) = self.rules.contexts[self.nodes[self.root].symbol].1 {
            self.ascend(place, true);
        }
        let is_forward = self.rules.direction == Direction::Forward;
        let mut derivation = Derivation { item: self.item, nodes: Vec::new(), dot: 0 };
        let mut pending = vec![(*self.nodes[self.root].children.first()?, 0, (0, None, None))];
        let mut leaves: usize = 0;
        // Where node 0's words end, in reading order, is the place of the conflict.
        let mut depth_of_last_read: Option<usize> = None;
        // A helper has no node in the result, so `shown` counts the depth without those.
        while let Some((node, depth, (shown, link, place))) = pending.pop() {
            if let (None, Some(rule)) = (self.nodes[node].rule, self.rules.yields[self.nodes[node].symbol].1) {
                self.derive(node, rule, true);
            }
            let Draft { symbol, rule, ref children, is_filler } = self.nodes[node];
            depth_of_last_read =
                if node == 0 { Some(depth) } else { depth_of_last_read.filter(|&outer| depth > outer) };
            leaves += usize::from(rule.is_none());
            if is_forward && depth_of_last_read.is_some() || node == 0 {
                derivation.dot = if is_forward { leaves } else { leaves - usize::from(rule.is_none()) };
            }
            if leaves > MAX_WEIGHT as usize {
                return None;
            }
            let written = rule.map(|rule| self.rules.grammar.rules[rule].origin);
            let is_shown = self.rules.grammar.symbols[symbol].helper.is_none();
            derivation.nodes.extend(is_shown.then_some(Node {
                symbol,
                depth: shown,
                rule: written,
                place,
                link,
                is_filler,
            }));
            for (index, element) in
                rule.iter().flat_map(|&rule| self.rules.grammar.rules[rule].elements.iter().enumerate().rev())
            {
                pending.push((
                    children[if is_forward { index } else { children.len() - 1 - index }],
                    depth + 1,
                    (shown + usize::from(is_shown), element.link, written.map(|rule| (rule, element.origin))),
                ));
            }
        }
        Some(derivation)
    }
}
