//! The islands of a rejected picture: the largest parts that did parse.
//!
//! A search fails all the time on alternatives that a good picture does not use. So a failure inside an island explains
//! nothing, and only those at its shore or outside it are worth reporting.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::SymbolId;
use vgram_queries::cover::Cover;

use super::Explainer;
use crate::clues::{Blocked, Fault};
use crate::forest::NodeId;

/// Failures in any further islands are too small to be the first suspects anyway.
const MAX_ISLANDS: usize = 64;

pub(super) struct Islands {
    /// The nodes share no object. The largest is first and, of equals, the last made, which is the outermost.
    nodes: Vec<NodeId>,
    /// Every group of the forest, whether or not it is an island.
    groups: FxHashSet<Group>,
}

/// Objects that parse as a symbol.
#[derive(PartialEq, Eq, Hash)]
struct Group {
    symbol: SymbolId,
    cover: Cover,
}

/// A blocked rule that may be why the picture is rejected.
pub(super) struct SuspectRule {
    pub blocked: Blocked,
    /// The number of objects under its children.
    pub size: usize,
}

/// How well a blocked rule explains a rejection. The greater is better, and the fields compare in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Promise {
    /// A search through groups tries every candidate, so an expander that fails says the least.
    has_passed_expanders: bool,
    size: usize,
    /// A later fault means that the rule came nearer to applying.
    fault: Fault,
    /// Of equals, the rule that is written first is blamed.
    rule: Reverse<CoreRuleId>,
}

impl Islands {
    pub fn largest(&self) -> Option<NodeId> {
        self.nodes.first().copied()
    }
}

impl Explainer<'_, '_> {
    /// Picks the islands greedily, the largest first.
    pub(super) fn find_islands(&mut self) -> Islands {
        let mut largest_first: Vec<NodeId> = self.forest.nodes().rev().collect();
        largest_first.sort_by_key(|&node| Reverse(self.covers().len(self.forest.cover(node))));
        let groups: FxHashSet<Group> = largest_first
            .iter()
            .map(|&node| Group { symbol: self.forest.symbol(node), cover: self.forest.cover(node) })
            .collect();

        let mut nodes: Vec<NodeId> = Vec::new();
        let mut taken = Cover::EMPTY;
        for node in largest_first {
            if nodes.len() == MAX_ISLANDS {
                break;
            }
            // The user has never seen the symbols that lowering adds, so they cannot be named as parts that parse.
            let is_written = self.grammar.symbols[self.forest.symbol(node)].helper.is_none();
            let cover: Cover = self.forest.cover(node);
            if is_written && self.covers().are_disjoint(taken, cover) {
                taken = self.covers_mut().union(taken, cover);
                nodes.push(node);
            }
        }
        Islands { nodes, groups }
    }

    /// Whether some island holds all these objects, and more.
    pub(super) fn is_inside_an_island(&mut self, islands: &Islands, cover: Cover) -> bool {
        for &node in &islands.nodes {
            let island: Cover = self.forest.cover(node);
            // Islands are disjoint, so only the first that shares an object could hold them all.
            if !self.covers().are_disjoint(island, cover) {
                return island != cover && self.covers_mut().union(island, cover) == island;
            }
        }
        false
    }

    /// Among the blocked rules whose objects did not parse in some other way, finds the one that explains the most.
    pub(super) fn most_promising_rule(&mut self, islands: &Islands) -> Option<SuspectRule> {
        let promises =
            self.clues.blocked.iter().filter_map(|blocked| Some((self.promise_of(blocked, islands)?, blocked)));
        let (promise, blocked) = promises.max_by_key(|(promise, _)| *promise)?;
        Some(SuspectRule { blocked: blocked.clone(), size: promise.size })
    }

    /// Gives nothing if another rule made the same group, or if the objects are inside an island.
    fn promise_of(&mut self, blocked: &Blocked, islands: &Islands) -> Option<Promise> {
        let cover: Cover = self.checker.cover_around(self.forest, &blocked.children);
        let group = Group { symbol: self.grammar.rules[blocked.rule].symbol, cover };
        // A rule that lacks an element would have made a larger group.
        let is_made_otherwise: bool = islands.groups.contains(&group) && !matches!(blocked.fault, Fault::NoPartner(_));
        if is_made_otherwise || self.is_inside_an_island(islands, cover) {
            return None;
        }
        Some(Promise {
            has_passed_expanders: !matches!(blocked.fault, Fault::Expander(_) | Fault::NoPartner(_)),
            size: self.covers().len(cover),
            fault: blocked.fault,
            rule: Reverse(blocked.rule),
        })
    }
}
