//! Best-first search with a quota, which remembers the moves that led to each configuration.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::rules::{Use, WORD, Weight};
use crate::core::CoreRuleId;
use crate::lr::Item;
use crate::{Budget, Stop};

/// An example of more words than this would explain nothing.
pub(super) const MAX_WEIGHT: Weight = 1000 * WORD;

const MOVES_PER_POLL: usize = 512;

#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    Begin([Item; 2]),
    /// Gives one tree a new root.
    Ascend(usize, Use),
    /// Derives the next symbol that one tree has open on its right.
    Expand(usize, CoreRuleId),
    /// Takes the next open symbol of both trees as the same text.
    Match,
}

/// The work that a search may still do.
pub(super) struct Quota<'b> {
    pub moves: usize,
    pub budget: &'b Budget,
}

impl Quota<'_> {
    /// Counts one move that was considered.
    pub fn spend(&mut self) -> Result<(), Stop> {
        self.moves = self.moves.saturating_sub(1);
        if self.moves % MOVES_PER_POLL == 1 { self.budget.poll() } else { Ok(()) }
    }
}

/// How a search ended.
pub(super) enum Ending {
    Found(Vec<Move>),
    /// There is nothing to find.
    Exhausted,
    GaveUp,
}

/// A configuration, and the weights that it has gathered on its way.
#[derive(Clone, Copy)]
pub(super) struct Visit<C> {
    pub config: C,
    pub weights: [Weight; 2],
    /// The index of this entry in the frontier.
    pub id: u32,
}

pub(super) struct Frontier<C> {
    visits: Vec<(Visit<C>, Option<u32>, Move)>,
    queue: BinaryHeap<Reverse<(Weight, Weight, u32)>>,
    seen: FxHashSet<C>,
    has_dropped: bool,
}

impl<C: Copy + Eq + Hash> Frontier<C> {
    pub fn new() -> Frontier<C> {
        Frontier { visits: Vec::new(), queue: BinaryHeap::new(), seen: FxHashSet::default(), has_dropped: false }
    }

    /// `rank` is an estimate of the final weight, then what breaks ties.
    pub fn push(&mut self, from: Option<u32>, step: Move, config: C, weights: [Weight; 2], rank: (Weight, Weight)) {
        if rank.0 > MAX_WEIGHT {
            self.has_dropped = true;
        } else if !self.seen.contains(&config) {
            let id = self.visits.len() as u32;
            self.visits.push((Visit { config, weights, id }, from, step));
            self.queue.push(Reverse((rank.0, rank.1, id)));
        }
    }

    /// The most promising configuration that has not been visited.
    pub fn pop(&mut self, quota: &Quota) -> Result<Visit<C>, Ending> {
        while let Some(Reverse((.., id))) = self.queue.pop() {
            let visit = self.visits[id as usize].0;
            if quota.moves == 0 {
                return Err(Ending::GaveUp);
            } else if self.seen.insert(visit.config) {
                return Ok(visit);
            }
        }
        Err(if self.has_dropped { Ending::GaveUp } else { Ending::Exhausted })
    }

    pub fn moves_to(&self, id: u32) -> Vec<Move> {
        let ids = std::iter::successors(Some(id), |&id| self.visits[id as usize].1);
        let mut moves: Vec<Move> = ids.map(|id| self.visits[id as usize].2).collect();
        moves.reverse();
        moves
    }
}
