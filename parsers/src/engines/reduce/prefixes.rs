//! Partial matches. A *prefix* is a row of groups in hand with which a written rule can begin.
//!
//! A pattern can read one row in several ways, so a prefix has a *thread* for each, as in a simulation of an automaton.
//! Prefixes form a trie, and one dies as soon as any of its groups is taken.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::core::CoreRuleId;
use vgram_pictures::ObjectId;

use super::hand::{Child, HeldId};
use crate::forest::Parts;

index_vec::define_index_type! {
    /// Prefixes are numbered in the order in which they were made.
    pub(super) struct PrefixId = u32;
}

index_vec::define_index_type! { pub(super) struct PlacementId = u32; }

/// One core rule, with its elements before the dot filled.
#[derive(Clone)]
pub(super) struct Thread {
    pub rule: CoreRuleId,
    pub dot: usize,
    pub parts: Parts,
    /// The last child that it has placed.
    pub latest: Option<PlacementId>,
    /// Of two threads of one prefix, the one with the earlier written elements has the lower rank.
    pub rank: u32,
}

impl Thread {
    pub fn is_finished(&self) -> bool {
        self.dot == self.parts.len()
    }
}

/// A child, in a list that threads with the same beginning share.
struct Placement {
    child: Child,
    earlier: Option<PlacementId>,
}

struct Prefix {
    /// The earliest object of its first group.
    first: ObjectId,
    /// A dead prefix has none.
    threads: Vec<Thread>,
    extensions: SmallVec<[PrefixId; 2]>,
}

#[derive(Default)]
pub(super) struct Prefixes {
    all: IndexVec<PrefixId, Prefix>,
    /// For each group, the prefixes that end with it.
    by_last_group: FxHashMap<HeldId, SmallVec<[PrefixId; 2]>>,
    placements: IndexVec<PlacementId, Placement>,
}

impl Prefixes {
    /// Adds the prefix that has `last` after `parent`, or as its only group.
    pub fn add(&mut self, parent: Option<PrefixId>, last: HeldId, first: ObjectId, threads: Vec<Thread>) -> PrefixId {
        let id: PrefixId = self.all.push(Prefix { first, threads, extensions: SmallVec::new() });
        self.by_last_group.entry(last).or_default().push(id);
        if let Some(parent) = parent {
            self.all[parent].extensions.push(id);
        }
        id
    }

    /// The id that the next prefix will get.
    pub fn next_id(&self) -> PrefixId {
        self.all.next_idx()
    }

    pub fn first(&self, prefix: PrefixId) -> ObjectId {
        self.all[prefix].first
    }

    pub fn threads(&self, prefix: PrefixId) -> &[Thread] {
        &self.all[prefix].threads
    }

    pub fn is_alive(&self, prefix: PrefixId) -> bool {
        !self.all[prefix].threads.is_empty()
    }

    /// Ends every prefix that holds a group.
    pub fn forget(&mut self, group: HeldId) {
        let mut dying: SmallVec<[PrefixId; 2]> = self.by_last_group.remove(&group).unwrap_or_default();
        while let Some(id) = dying.pop() {
            self.all[id].threads = Vec::new();
            dying.extend(std::mem::take(&mut self.all[id].extensions));
        }
    }

    pub fn place(&mut self, child: Child, earlier: Option<PlacementId>) -> PlacementId {
        self.placements.push(Placement { child, earlier })
    }

    /// The id that the next placement will get.
    pub fn next_placement(&self) -> PlacementId {
        self.placements.next_idx()
    }

    /// Frees the placements from this one on, which no thread may have any more.
    pub fn unplace(&mut self, first: PlacementId) {
        self.placements.truncate(first.index());
    }

    /// The children of a thread, in the order in which they were placed.
    pub fn children(&self, thread: &Thread) -> SmallVec<[Child; 4]> {
        let backward = std::iter::successors(thread.latest, |&placement| self.placements[placement].earlier);
        let mut children: SmallVec<[Child; 4]> = backward.map(|placement| self.placements[placement].child).collect();
        children.reverse();
        children
    }
}
