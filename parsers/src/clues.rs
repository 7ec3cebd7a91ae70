//! What engines note as they go, in case the picture is rejected.
//!
//! Most failures are harmless alternatives inside parts that do parse, and only the finished forest tells which. So the
//! latest failures are all kept, in a form that is cheap to note, and `rejection` sifts them afterwards.

use std::collections::VecDeque;

use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{Link, SymbolId};
use vgram_pictures::{EdgeId, ObjectId};
use vgram_queries::cover::Cover;

use crate::forest::{Part, Parts};
use crate::plan::JoinEnd;

/// The most clues of one kind that are kept. A search ends near its fault, so the oldest are dropped.
const MAX_CLUES: usize = 1 << 14;

/// A symbol that a partial parse looked for.
#[derive(Clone, Copy)]
pub(crate) struct Want {
    /// The objects that the partial parse held.
    pub cover: Cover,
    /// The object that it looked from, unless it sought the first object or looked from a whole group.
    pub from: Option<ObjectId>,
    /// The link that it looked along, unless it sought the first object.
    pub link: Option<Link>,
    pub symbol: SymbolId,
}

/// What blocked a rule. The variants are in the order in which a rule is evaluated, so the greater a fault is, the nearer
/// the rule came to applying.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fault {
    /// No element has been found for the other side of this join.
    NoPartner(JoinEnd),
    /// The rule's expander with this index does not hold.
    Expander(usize),
    /// The deciding equation with this index in the rule's plan clashes.
    Equation(usize),
    /// The test with this index in the rule's plan fails.
    Test(usize),
    /// The rule's cost with this index is unset or not finite.
    Cost(usize),
    /// Under `cover edges`, no rule further up could use this edge.
    UnusedEdge(EdgeId),
}

/// A rule that did not apply to some children.
#[derive(Clone)]
pub(crate) struct Blocked {
    pub rule: CoreRuleId,
    /// Those that had not been found yet are [`Part::MISSING`].
    pub children: Parts,
    pub fault: Fault,
}

/// Two objects that are neighbours from left to right, but that the relation `right` does not join.
#[derive(Clone, Copy)]
pub(crate) struct BrokenRow {
    pub left: ObjectId,
    pub right: ObjectId,
}

/// The clues of one search, the oldest first.
#[derive(Default)]
pub(crate) struct Clues {
    pub blocked: VecDeque<Blocked>,
    pub wants: VecDeque<Want>,
    /// The objects that no member of a free set can hold.
    pub unheld: Vec<ObjectId>,
    /// What was in hand when a greedy parse had no step left, in the order of the earliest objects.
    pub left_in_hand: Vec<Part>,
    /// Only the head-driven engines note this, since they need the picture to be one row.
    pub broken_row: Option<BrokenRow>,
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
        self.broken_row = Some(BrokenRow { left, right });
    }
}

/// Adds a clue, and drops the oldest if the list is full.
#[inline]
fn keep_latest<T>(clues: &mut VecDeque<T>, clue: T) {
    if clues.len() == MAX_CLUES {
        clues.pop_front();
    }
    clues.push_back(clue);
}
