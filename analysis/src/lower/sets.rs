//! Cuts a set rule into segments, apart from its free sets.
//!
//! The plain elements come first, and then the options, which are spelled out as those of a chain are. Each fixed set
//! then adds its members in a helper of its own, a *stage*. `stages` has the constraints that steer those.
//!
//! ```text
//! written   Class -> box, note?, fields:[field] { expand on(box, note); expand owns(box, fields); };
//!
//! core      Class#1.1 -> box                  enters the stage
//!           Class#1.1 -> box, note            enters it with the option
//!           Class#1.1 -> Class#1.1, field     takes a member
//!           Class     -> Class#1.1            leaves the stage
//! ```

use std::ops::Range;

use super::segments::{self, RulePiece, Segment};
use super::stages::{Stage, Stages};
use super::{ElementId, Lowering};
use crate::grammar::{Automaton, Count, Rule, Transition};
use crate::ir::{RuleId, SymbolId};

const OPTIONAL: Count = Count { can_be_absent: true, can_be_many: false };

/// Gives the segments of all elements but the free sets. Those that have all these elements make `goal`.
pub(super) fn segments(lowering: &mut Lowering, id: RuleId, stages: &Stages, goal: SymbolId) -> Vec<Segment> {
    let rule: &Rule = &lowering.grammar.rules[id];
    let mut elements: Vec<ElementId> = elements_with_count(rule, Count::ONCE).collect();
    // Without one member of each of these sets, no search could get from one plain element to all the others.
    elements.extend(stages.iter().filter(|stage| stage.is_connecting).map(Stage::set));
    let required_count: usize = elements.len();
    elements.extend(elements_with_count(rule, OPTIONAL));

    // Each stage leads to the next, and the last one to the goal.
    let mut symbols: Vec<SymbolId> = stages.iter().map(|stage| stage.symbol).collect();
    symbols.push(goal);

    let automaton: Automaton = automaton_with_options(required_count, elements.len());
    let mut segments: Vec<Segment> = segments::cut(lowering, id, &automaton, &elements, symbols[0]);
    for (stage, &next_symbol) in stages.iter().zip(&symbols[1..]) {
        let members_so_far = RulePiece::Helper(stage.symbol);
        segments.push(Segment::new(stage.symbol, vec![members_so_far, RulePiece::unlinked(stage.set())]));
        segments.push(Segment::new(next_symbol, vec![members_so_far]));
    }
    segments
}

fn elements_with_count(rule: &Rule, count: Count) -> impl Iterator<Item = ElementId> {
    ElementId::all(rule).filter(move |element| element.of(rule).count == count)
}

/// Makes the automaton of `state_count` elements in a row, of which all but the first `required_count` may be absent.
fn automaton_with_options(required_count: usize, state_count: usize) -> Automaton {
    // A required element cannot be skipped. Once those are all passed, any later option can come next.
    let states_from =
        |state: usize| -> Range<usize> { if state < required_count { state..state + 1 } else { state..state_count } };
    let mut follow: Vec<Vec<Transition>> = Vec::with_capacity(state_count);
    for state in 0..state_count {
        follow.push(states_from(state + 1).map(|to| Transition { to, link: None, link_span: None }).collect());
    }
    let last_required: usize = required_count.saturating_sub(1);
    Automaton { first: states_from(0).collect(), last: (last_required..state_count).collect(), follow }
}
