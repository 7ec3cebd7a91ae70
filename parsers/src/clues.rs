//! What engines note as they go, in case the picture is rejected.
//!
//! Most failures are harmless alternatives inside parts that do parse, and only the finished forest tells
//! which. So the latest are all kept, and sifted afterwards.

use std::collections::VecDeque;

use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{Link, SymbolId};
use vgram_pictures::{EdgeId, ObjectId};

use crate::cover::Cover;
use crate::forest::{Part, Parts};

const MAX_CLUES: usize = 1 << 14;

/// A symbol that a partial parse looked for.
#[derive(Clone, Copy)]
pub(crate) struct Want {
    /// What the partial parse held.
    pub cover: Cover,
    /// The object that it looked from, unless it sought the first object or looked from a whole group.
    pub from: Option<ObjectId>,
    pub link: Option<Link>,
    pub symbol: SymbolId,
}

/// What blocked a rule. The greater it is, the nearer the rule came to applying. An index counts within the rule's
/// plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fault {
    Expander(usize),
    Equation(usize),
    Test(usize),
    Cost(usize),
    UnusedEdge(EdgeId),
}

/// A rule that a clause kept from its children.
#[derive(Clone)]
pub(crate) struct Blocked {
    pub rule: CoreRuleId,
    pub children: Parts,
    pub fault: Fault,
}

#[derive(Default)]
pub(crate) struct Clues {
    pub blocked: VecDeque<Blocked>,
    pub wants: VecDeque<Want>,
    /// The objects that no member of a free set can hold.
    pub unheld: Vec<ObjectId>,
    /// Neighbours from left to right that `right` does not join.
    pub broken_row: Option<[ObjectId; 2]>,
}

impl Clues {
    #[inline]
    pub fn note_blocked(&mut self, rule: CoreRuleId, children: &[Part], fault: Fault) {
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
