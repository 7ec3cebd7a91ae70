//! Gives a chain its segments, and each of those its links and its ends.
//!
//! A link joins the `last` object of one element to the `first` object of the next. A helper therefore has both
//! attributes, as any other group of a chain does.
//!
//! ```text
//! written   Column -> Cell (<down> Cell)*;
//!
//! core      Column#1.1 -> Column#1.1 <down> Cell {
//!               expand down(Column#1.1.last, Cell.first);
//!               self.first = Column#1.1.first;
//!               self.last = Cell.last;
//!           }
//!           and three more rules
//! ```

use vgram_syntax::Span;

use super::rule_lowering::RuleLowering;
use super::segments::{self, Segment};
use super::{ElementId, Lowering};
use crate::core::{CoreElement, CoreRule, CoreSymbol};
use crate::grammar::{Automaton, Rule, Transition};
use crate::ir::{Anchor, AttributeId, Expander, RuleId};

/// Cuts a chain into segments.
pub(super) fn segments(lowering: &mut Lowering, id: RuleId) -> Vec<Segment> {
    let rule: &Rule = &lowering.grammar.rules[id];
    let elements: Vec<ElementId> = ElementId::all(rule).collect();
    match &rule.pattern {
        Some(pattern) => segments::cut(lowering, id, &pattern.automaton, &elements, rule.symbol),
        None => segments::cut(lowering, id, &linear_automaton(rule), &elements, rule.symbol),
    }
}

/// Makes the automaton of a chain with no pattern, which is here only for its precedence. It has a single path.
fn linear_automaton(rule: &Rule) -> Automaton {
    let mut follow: Vec<Vec<Transition>> = vec![Vec::new(); rule.elements.len()];
    for (index, element) in rule.elements.iter().enumerate().skip(1) {
        follow[index - 1].push(Transition { to: index, link: element.link, link_span: element.link_span });
    }
    Automaton { first: vec![0], last: vec![rule.elements.len() - 1], follow }
}

/// Adds the expander that each link of a segment stands for. The segments of a set rule have no links.
pub(super) fn add_links(context: &RuleLowering, segment: &Segment, core_rule: &mut CoreRule) {
    for position in 1..core_rule.elements.len() {
        let previous: &CoreElement = &core_rule.elements[position - 1];
        let element: &CoreElement = &core_rule.elements[position];
        let Some(link) = element.link else { continue };
        // An implied link has no text, so it is shown as the two elements that it joins.
        let both_elements: Span =
            context.rule.elements[previous.origin].span.to(context.rule.elements[element.origin].span);
        let from: Anchor = end_anchor(context, segment, position - 1, AttributeId::LAST);
        let to: Anchor = end_anchor(context, segment, position, AttributeId::FIRST);
        core_rule.expanders.push(Expander::of_link(link, [from, to], element.link_span.unwrap_or(both_elements)));
    }
}

/// Sets `self.first` and `self.last` from the elements at the ends of a segment.
pub(super) fn add_ends(context: &mut RuleLowering, segment: &Segment, core_rule: &mut CoreRule) {
    for end in [AttributeId::FIRST, AttributeId::LAST] {
        if !context.finishes_rule(segment) {
            context.lowering.declare_attribute(segment.symbol, end);
        } else if !context.rule.implies_end(end) {
            // The author sets this end, and that equation comes with the other clauses.
            continue;
        }
        if context.lowering.has_attribute(segment.symbol, end)
            && let Some(anchor) = own_end(context, segment, end)
        {
            let build = context.build;
            core_rule.equations.push(build.assign(end, build.read(build.anchor(anchor))));
            core_rule.percolation.push((end, anchor));
        }
    }
}

/// Gives the anchor of the segment's own `first` or `last` object, unless the group at that end has no such attribute.
pub(super) fn own_end(context: &RuleLowering, segment: &Segment, end: AttributeId) -> Option<Anchor> {
    let position: usize = segment.position_of_end(end);
    let symbol: &CoreSymbol = &context.lowering.core.symbols[context.symbol_of(segment.pieces[position])];
    // A helper gets its ends only when its own segments are lowered, which may be later.
    if symbol.is_terminal() || symbol.helper.is_some() || symbol.attributes.contains(&end) {
        Some(end_anchor(context, segment, position, end))
    } else {
        None
    }
}

/// Gives the anchor of the `first` or `last` object of the piece at a position. A terminal is both its own ends.
fn end_anchor(context: &RuleLowering, segment: &Segment, position: usize, end: AttributeId) -> Anchor {
    let attribute: Option<AttributeId> = if context.is_terminal(segment.pieces[position]) { None } else { Some(end) };
    Anchor { element: position, attribute }
}
