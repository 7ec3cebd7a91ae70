//! An LR item: a core rule with a dot in it.

use super::Direction;
use crate::core::{CoreElement, CoreGrammar, CoreRuleId};
use crate::ir::Link;

/// A rule with a dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// The added rule `S' -> S` has no id.
    pub rule: Option<CoreRuleId>,
    /// How many elements have been read: from the rule's end, in the reverse grammar.
    pub dot: usize,
}

impl Item {
    pub fn is_complete(self, grammar: &CoreGrammar) -> bool {
        self.dot == self.rule.map_or(1, |rule| grammar.rules[rule].elements.len())
    }
}

impl Direction {
    /// The element that is read after `step` others.
    pub fn element(self, elements: &[CoreElement], step: usize) -> &CoreElement {
        match self {
            Direction::Forward => &elements[step],
            Direction::Reverse => &elements[elements.len() - 1 - step],
        }
    }

    /// The link that leads to that element.
    pub fn link(self, elements: &[CoreElement], step: usize) -> Option<Link> {
        let link = self.link_holder(elements, step)?.link?;
        Some(if self == Direction::Reverse { link.inverse() } else { link })
    }

    /// The element before which that link is written.
    pub(crate) fn link_holder(self, elements: &[CoreElement], step: usize) -> Option<&CoreElement> {
        match self {
            _ if step == 0 || step >= elements.len() => None,
            Direction::Forward => Some(&elements[step]),
            Direction::Reverse => Some(&elements[elements.len() - step]),
        }
    }
}
