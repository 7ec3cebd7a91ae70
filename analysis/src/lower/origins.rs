//! The map back: tells the core grammar's rules, elements and LR items in the author's terms.

use crate::core::{CoreElement, CoreRuleId};
use crate::grammar::{Dot, Element, Grammar, Rule};
use crate::ir::RuleId;
use crate::lr::{Direction, Item};

/// Every item of a rule repeats the rule, so a very long one is cut to this many elements beside the dot.
const ITEM_CONTEXT: usize = 32;

#[doc(hidden)]
impl Grammar {
    /// The id of the written rule that a core rule was lowered from.
    pub fn origin(&self, rule: CoreRuleId) -> RuleId {
        self.core().rules[rule].origin
    }

    pub fn written_rule(&self, rule: CoreRuleId) -> &Rule {
        &self.rules[self.origin(rule)]
    }

    /// The written element that an element of this core rule stands for.
    pub fn written_element(&self, rule: CoreRuleId, element: &CoreElement) -> &Element {
        &self.written_rule(rule).elements[element.origin]
    }

    /// Like [`Grammar::item_text`], but an item of a pattern is its whole written rule, with a dot at the element that was
    /// read last.
    pub fn written_item_text(&self, item: Item, direction: Direction) -> String {
        let pattern = item.rule.filter(|&id| self.written_rule(id).pattern.is_some()).map(|id| &self.core().rules[id]);
        let Some(rule) = pattern else { return self.item_text(item, direction) };
        let Some(step) = item.dot.checked_sub(1) else {
            let next = direction.element(&rule.elements, 0).origin;
            return self.dotted_rule_text(
                rule.origin,
                if direction == Direction::Forward { Dot::Before(next) } else { Dot::After(next) },
            );
        };
        let read = direction.element(&rule.elements, step);
        let dot = match (direction, &self.core().symbols[read.symbol].helper) {
            (Direction::Forward, _) => Dot::After(read.origin),
            (Direction::Reverse, None) => Dot::Before(read.origin),
            (Direction::Reverse, Some(_)) => Dot::Before(0),
        };
        self.dotted_rule_text(rule.origin, dot)
    }

    /// Spells an item as it is read, with its links unless they are implied: `E -> E • <hor> "+" <hor> T`.
    pub fn item_text(&self, item: Item, direction: Direction) -> String {
        let core = self.core();
        let Some(rule) = item.rule.map(|id| &core.rules[id]) else {
            let start = core.symbols[core.start].written();
            return if item.dot == 0 { format!("{start}' -> • {start}") } else { format!("{start}' -> {start} •") };
        };
        let length = rule.elements.len();
        let shown = item.dot.saturating_sub(ITEM_CONTEXT)..length.min(item.dot + ITEM_CONTEXT);
        let mut text = String::with_capacity(128);
        text.extend([core.symbols[rule.symbol].name.as_str(), if shown.start > 0 { " -> …" } else { " ->" }]);
        for step in shown.clone() {
            if step == item.dot {
                text += " •";
            }
            let holder = direction.link_holder(&rule.elements, step);
            let is_written = holder.is_some_and(|holder| holder.link_span.is_some());
            if let Some(link) = direction.link(&rule.elements, step).filter(|_| is_written) {
                text += &format!(" <{}>", core.link_name(link));
            }
            text.push(' ');
            text += &core.symbols[direction.element(&rule.elements, step).symbol].written();
        }
        if item.dot == length {
            text += " •";
        } else if shown.end < length {
            text += " …";
        }
        text
    }
}
