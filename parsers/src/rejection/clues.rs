//! What engines note as they go, in case the picture is rejected.

use vgram_analysis::grammar::{Link, RuleId, SymbolId};
use vgram_pictures::ObjectId;

use crate::cover::Cover;
use crate::forest::{Fault, Part, Parts};

const MAX_WANTS: usize = 64;

/// A symbol that an engine looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Want {
    /// The object that it looked from. None for the first object, or from a whole group.
    pub from: Option<ObjectId>,
    pub link: Option<Link>,
    pub symbol: SymbolId,
}

/// A rule that a clause kept from its children.
#[derive(Clone)]
pub(super) struct Blocked {
    pub size: usize,
    pub rule: RuleId,
    pub children: Parts,
    pub fault: Fault,
}

/// The most objects that one partial parse held, and what it looked for next.
#[derive(Clone)]
pub(super) struct Frontier {
    pub size: usize,
    pub cover: Cover,
    pub wants: Vec<Want>,
}

#[derive(Default)]
pub(crate) struct Clues {
    pub(super) blocked: Option<Blocked>,
    pub(super) frontier: Option<Frontier>,
    /// Neighbours from left to right that `right` does not join.
    pub(super) broken_row: Option<[ObjectId; 2]>,
}

impl Clues {
    /// `size` is the number of objects under the children.
    #[inline]
    pub fn note_blocked(&mut self, size: usize, rule: RuleId, children: &[Part], fault: Fault) {
        // An engine that tries every candidate fails expanders all the time, which says little.
        let weight = |size: usize, fault: Fault| (!matches!(fault, Fault::Expander(_)), size);
        if self.blocked.as_ref().is_none_or(|known| weight(size, fault) > weight(known.size, known.fault)) {
            self.blocked = Some(Blocked { size, rule, children: children.into(), fault });
        }
    }

    pub fn note_broken_row(&mut self, left: ObjectId, right: ObjectId) {
        self.broken_row = Some([left, right]);
    }

    #[inline]
    pub fn is_as_far(&self, size: usize) -> bool {
        self.frontier.as_ref().is_none_or(|frontier| size >= frontier.size)
    }

    #[inline]
    pub fn note_wanted(&mut self, size: usize, cover: Cover, want: Want) {
        let frontier = self.frontier.get_or_insert_with(|| Frontier { size, cover, wants: Vec::new() });
        if size > frontier.size {
            (frontier.size, frontier.cover) = (size, cover);
            frontier.wants.clear();
        }
        if cover == frontier.cover && frontier.wants.len() < MAX_WANTS && !frontier.wants.contains(&want) {
            frontier.wants.push(want);
        }
    }
}
