//! The map back from lowering: tells the core grammar's rules, elements and LR items in the author's terms.
//!
//! ```text
//! written             List -> "[" Item* "]";
//!
//! core item           List#1.1 -> List#1.1 Item •
//! shown to the user   List -> "[" Item* • "]"
//! ```

use std::ops::Range;

use crate::compiled::Grammar;
use crate::core::{CoreElement, CoreGrammar, CoreRule, CoreRuleId, CoreSymbol};
use crate::grammar::{Dot, Element, Rule};
use crate::ir::RuleId;
use crate::lr::{Direction, Item};

/// Every item of a rule repeats the rule, so a very long one is cut to this many elements on each side of the dot.
const ITEM_CONTEXT: usize = 32;

/// The text of most items fits in this many bytes.
const USUAL_ITEM_LENGTH: usize = 128;

#[doc(hidden)]
impl Grammar {
    /// The id of the written rule that a core rule was lowered from.
    pub fn origin(&self, rule: CoreRuleId) -> RuleId {
        self.core().rules[rule].origin
    }

    /// The written rule that a core rule was lowered from.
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
        if let Some(id) = item.rule
            && self.written_rule(id).pattern.is_some()
        {
            let rule: &CoreRule = &self.core().rules[id];
            return self.dotted_rule_text(rule.origin, written_dot(self.core(), rule, item.dot, direction));
        }
        self.item_text(item, direction)
    }

    /// Spells an item as it is read, with its links unless they are implied: `E -> E • <hor> "+" <hor> T`.
    pub fn item_text(&self, item: Item, direction: Direction) -> String {
        let core: &CoreGrammar = self.core();
        let Some(id) = item.rule else {
            let start: String = core.symbols[core.start].written();
            return if item.dot == 0 { format!("{start}' -> • {start}") } else { format!("{start}' -> {start} •") };
        };
        let rule: &CoreRule = &core.rules[id];
        let length: usize = rule.elements.len();
        let shown_steps: Range<usize> = item.dot.saturating_sub(ITEM_CONTEXT)..length.min(item.dot + ITEM_CONTEXT);

        let mut text = String::with_capacity(USUAL_ITEM_LENGTH);
        text += &core.symbols[rule.symbol].name;
        text += " ->";
        if shown_steps.start > 0 {
            text += " …";
        }
        for step in shown_steps.clone() {
            if step == item.dot {
                text += " •";
            }
            push_element(&mut text, core, rule, step, direction);
        }
        if item.dot == length {
            text += " •";
        } else if shown_steps.end < length {
            text += " …";
        }
        text
    }
}

/// Finds where the dot stands in the written rule once `read_count` elements of a core rule have been read.
///
/// The written rule is never turned round, so reading backward moves the dot to the left.
fn written_dot(core: &CoreGrammar, rule: &CoreRule, read_count: usize, direction: Direction) -> Dot {
    if read_count == 0 {
        let next: &CoreElement = direction.element(&rule.elements, 0);
        return match direction {
            Direction::Forward => Dot::Before(next.origin),
            Direction::Reverse => Dot::After(next.origin),
        };
    }
    let last_read: &CoreElement = direction.element(&rule.elements, read_count - 1);
    match direction {
        Direction::Forward => Dot::After(last_read.origin),
        // A helper holds everything back to the start of the written rule.
        Direction::Reverse if core.symbols[last_read.symbol].helper.is_some() => Dot::Before(0),
        Direction::Reverse => Dot::Before(last_read.origin),
    }
}

/// Appends the element that is read after `step` others, and before it its link if the author wrote one.
fn push_element(text: &mut String, core: &CoreGrammar, rule: &CoreRule, step: usize, direction: Direction) {
    if let Some(holder) = direction.link_holder(&rule.elements, step)
        && holder.link_span.is_some()
        && let Some(link) = direction.link(&rule.elements, step)
    {
        text.push_str(&format!(" <{}>", core.link_name(link)));
    }
    text.push(' ');
    let symbol: &CoreSymbol = &core.symbols[direction.element(&rule.elements, step).symbol];
    if symbol.is_quoted {
        text.push_str(&symbol.written());
    } else {
        text.push_str(&symbol.name);
    }
}
