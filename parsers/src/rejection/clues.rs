//! What engines note as they go, in case the picture is rejected.
//!
//! Most failures are harmless alternatives inside parts that do parse, and only the finished forest tells
//! which. So the latest are all kept, and sifted afterwards.

use std::collections::VecDeque;

use vgram_analysis::grammar::{Link, RuleId, SymbolId};
use vgram_pictures::ObjectId;

use crate::cover::Cover;
use crate::forest::{Fault, Part, Parts};

const MAX_CLUES: usize = 1 << 14;

/// A symbol that a partial parse looked for.
#[derive(Clone, Copy)]
pub(crate) struct Want {
    /// What the partial parse held.
    pub cover: Cover,
    /// The object that it looked from. None for the first object, or from a whole group.
    pub from: Option<ObjectId>,
    pub link: Option<Link>,
    pub symbol: SymbolId,
}

/// A rule that a clause kept from its children.
#[derive(Clone)]
pub(super) struct Blocked {
    pub rule: RuleId,
    pub children: Parts,
    pub fault: Fault,
}

#[derive(Default)]
pub(crate) struct Clues {
    pub(super) blocked: VecDeque<Blocked>,
    pub(super) wants: VecDeque<Want>,
    /// Neighbours from left to right that `right` does not join.
    pub(super) broken_row: Option<[ObjectId; 2]>,
}

impl Clues {
    #[inline]
    pub fn note_blocked(&mut self, rule: RuleId, children: &[Part], fault: Fault) {
        keep_latest(&mut self.blocked, Blocked { rule, children: Parts::from_slice(children), fault });
    }

    #[inline]
    pub fn note_wanted(&mut self, want: Want) {
        keep_latest(&mut self.wants, want);
    }

    pub fn note_broken_row(&mut self, left: ObjectId, right: ObjectId) {
        self.broken_row = Some([left, right]);
    }
}

#[inline]
fn keep_latest<T>(clues: &mut VecDeque<T>, clue: T) {
    if clues.len() == MAX_CLUES {
        clues.pop_front();
    }
    clues.push_back(clue);
}
