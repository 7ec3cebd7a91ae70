//! The largest parts that did parse. A failure inside one of them explains nothing.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use vgram_analysis::ir::SymbolId;

use super::Explainer;
use crate::clues::{Blocked, Fault};
use crate::cover::Cover;
use crate::forest::NodeId;

/// Failures in any further islands are too small to be the first suspects anyway.
const MAX_ISLANDS: usize = 64;

pub(super) struct Islands {
    /// The nodes share no object. The largest is first and, of equals, the last made, which is the outermost.
    pub nodes: Vec<NodeId>,
    groups: FxHashSet<(SymbolId, Cover)>,
}

impl Explainer<'_, '_> {
    pub(super) fn find_islands(&mut self) -> Islands {
        let mut all: Vec<NodeId> = self.forest.nodes().rev().collect();
        all.sort_by_key(|&node| Reverse(self.checker.eval.store.covers.len(self.forest.cover(node))));
        let groups = all.iter().map(|&node| (self.forest.symbol(node), self.forest.cover(node))).collect();
        all.retain(|&node| self.grammar.symbols[self.forest.symbol(node)].helper.is_none());
        let mut taken = Cover::EMPTY;
        let apart = all.into_iter().filter(|&node| {
            let is_apart = self.checker.eval.store.covers.are_disjoint(taken, self.forest.cover(node));
            if is_apart {
                taken = self.checker.eval.store.covers.union(taken, self.forest.cover(node));
            }
            is_apart
        });
        Islands { nodes: apart.take(MAX_ISLANDS).collect(), groups }
    }

    /// Whether a larger part that holds all these objects parsed.
    pub(super) fn is_inland(&mut self, islands: &Islands, cover: Cover) -> bool {
        let mut covers = islands.nodes.iter().map(|&node| self.forest.cover(node));
        let island = covers.find(|&island| !self.checker.eval.store.covers.are_disjoint(island, cover));
        island.is_some_and(|island| island != cover && self.checker.eval.store.covers.union(island, cover) == island)
    }

    /// Among the blocked rules that nothing made up for, finds the one over the most objects, and their number.
    /// Among equals it is the one that came nearest to applying.
    pub(super) fn most_promising_rule(&mut self, islands: &Islands) -> Option<(usize, Blocked)> {
        let ranked = self.clues.blocked.iter().filter_map(|blocked| {
            let cover = self.checker.cover_around(self.forest, &blocked.children);
            let is_made_up_for = islands.groups.contains(&(self.grammar.rules[blocked.rule].symbol, cover))
                || self.is_inland(islands, cover);
            // A search through groups tries every candidate, so an expander that fails says the least.
            let rank = (
                !matches!(blocked.fault, Fault::Expander(_)),
                self.checker.eval.store.covers.len(cover),
                blocked.fault,
                Reverse(blocked.rule),
            );
            (!is_made_up_for).then_some((rank, blocked))
        });
        ranked.max_by_key(|(rank, _)| *rank).map(|(rank, blocked)| (rank.1, blocked.clone()))
    }
}
