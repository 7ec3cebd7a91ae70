use super::Direction;
use crate::grammar::{Element, Grammar, Link, RuleId};

/// A rule with a dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// None for the added rule `S' -> S`.
    pub rule: Option<RuleId>,
    /// How many elements have been read: from the rule's end, in the reverse grammar.
    pub dot: usize,
}

impl Item {
    pub fn is_complete(self, grammar: &Grammar) -> bool {
        self.dot == self.rule.map_or(1, |rule| grammar.rules[rule].elements.len())
    }

    /// The item as it is read, with its links unless they are implied: `E -> E • <hor> "+" <hor> T`.
    pub fn text(self, grammar: &Grammar, direction: Direction) -> String {
        /// Every item of a rule repeats the rule, so a very long one is cut to this many elements beside the dot.
        const CONTEXT: usize = 32;

        let Some(rule) = self.rule.map(|rule| &grammar.rules[rule]) else {
            let start = grammar.symbols[grammar.start].written();
            return if self.dot == 0 { format!("{start}' -> • {start}") } else { format!("{start}' -> {start} •") };
        };
        let length = rule.elements.len();
        let shown = self.dot.saturating_sub(CONTEXT)..length.min(self.dot + CONTEXT);
        let mut text = String::with_capacity(128);
        text.extend([grammar.symbols[rule.symbol].name.as_str(), if shown.start > 0 { " -> …" } else { " ->" }]);
        for step in shown.clone() {
            if step == self.dot {
                text += " •";
            }
            let is_written =
                direction.link_holder(&rule.elements, step).is_some_and(|holder| holder.link_span.is_some());
            if let Some(link) = direction.link(&rule.elements, step).filter(|_| is_written) {
                text += &format!(" <{}>", grammar.link_name(link));
            }
            text.push(' ');
            text += &grammar.symbols[direction.element(&rule.elements, step).symbol].written();
        }
        if self.dot == length {
            text += " •";
        } else if shown.end < length {
            text += " …";
        }
        text
    }
}

impl Direction {
    /// The element that is read after `step` others.
    pub fn element(self, elements: &[Element], step: usize) -> &Element {
        match self {
            Direction::Forward => &elements[step],
            Direction::Reverse => &elements[elements.len() - 1 - step],
        }
    }

    /// The link that leads to that element.
    pub fn link(self, elements: &[Element], step: usize) -> Option<Link> {
        let link = self.link_holder(elements, step)?.link?;
        Some(if self == Direction::Reverse { link.inverse() } else { link })
    }

    /// The element before which that link is written.
    pub(crate) fn link_holder(self, elements: &[Element], step: usize) -> Option<&Element> {
        match self {
            _ if step == 0 || step >= elements.len() => None,
            Direction::Forward => Some(&elements[step]),
            Direction::Reverse => Some(&elements[elements.len() - step]),
        }
    }
}
