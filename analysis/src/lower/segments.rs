//! Cuts the paths of a position automaton into segments.
//!
//! A path is cut where it can loop, and where too many paths have met. What lies before a cut is a left-recursive
//! helper. Anything else stays in one piece, so a rule with a few options has the conflicts that its spellings would.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Lowering;
use super::precedence::Operators;
use crate::core::Helper;
use crate::grammar::{Automaton, Transition};
use crate::ir::{RuleId, SymbolId};

/// More paths than this do not go on side by side, which keeps their number from doubling with each option.
const MAX_PATHS: usize = 16;

#[derive(Clone, Copy)]
pub(super) enum Part {
    /// A written element, with the link that leads to it.
    Element(Transition),
    Helper(SymbolId),
}

impl Part {
    pub fn unlinked(element: usize) -> Part {
        Part::Element(Transition { to: element, link: None, link_span: None })
    }
}

/// What becomes one core rule.
pub(super) struct Segment {
    pub symbol: SymbolId,
    pub parts: Vec<Part>,
    /// What precedence needs to know of the spelling, up to the end of this segment.
    pub operators: Operators,
}

impl Segment {
    pub fn new(symbol: SymbolId, parts: Vec<Part>) -> Segment {
        Segment { symbol, parts, operators: Operators::default() }
    }
}

/// All that tells one helper from another: what can follow, whether the rule can end, and the operators so far.
type State<'a> = (&'a [Transition], bool, Operators);

/// Gives the segments of every path, of which the last ones make `whole`. The automaton's states are indices into
/// `elements`, and each transition leads to a later one unless it begins another round.
pub(super) fn cut(
    lowering: &mut Lowering,
    id: RuleId,
    automaton: &Automaton,
    elements: &[usize],
    whole: SymbolId,
) -> Vec<Segment> {
    let (grammar, is_cut) = (lowering.grammar, find_cuts(automaton));
    let rule = &grammar.rules[id];
    let mut is_last = vec![false; elements.len()];
    automaton.last.iter().for_each(|&state| is_last[state] = true);
    let first: Vec<Transition> =
        automaton.first.iter().map(|&to| Transition { to, link: None, link_span: None }).collect();
    let mut helpers: IndexMap<State, SymbolId, FxBuildHasher> = IndexMap::default();
    let mut segments: Vec<Segment> = Vec::new();
    let mut origin: Option<(State, Option<SymbolId>)> = Some(((&first, false, Operators::new(grammar, rule)), None));
    let mut next_helper = 0..;
    while let Some(((steps, can_end, operators), prefix)) = origin {
        let mut parts: Vec<Part> = prefix.map(Part::Helper).into_iter().collect();
        segments.extend(can_end.then(|| Segment { symbol: whole, parts: parts.clone(), operators }));
        let mut pending: Vec<(usize, Transition, Operators)> =
            steps.iter().rev().map(|&step| (parts.len(), step, operators)).collect();
        while let Some((length, step @ Transition { to: state, .. }, before)) = pending.pop() {
            let (element, follow) = (elements[state], &automaton.follow[state][..]);
            let operators = before.then(grammar, rule, element);
            parts.truncate(length);
            parts.push(Part::Element(Transition { to: element, ..step }));
            if is_cut[state] {
                let helper = || Helper { element, stands_for: Vec::new(), collects_set: false };
                let symbol = *helpers
                    .entry((follow, is_last[state], operators))
                    .or_insert_with(|| lowering.add_helper(id, helper()));
                stand_for(lowering, symbol, rule.elements[element].symbol);
                segments.push(Segment { symbol, parts: parts.clone(), operators });
            } else {
                segments.extend(is_last[state].then(|| Segment { symbol: whole, parts: parts.clone(), operators }));
                pending.extend(follow.iter().rev().map(|&step| (length + 1, step, operators)));
            }
        }
        origin = next_helper
            .next()
            .and_then(|index| helpers.get_index(index))
            .map(|(&state, &helper)| (state, Some(helper)));
    }
    segments
}

fn stand_for(lowering: &mut Lowering, helper: SymbolId, symbol: SymbolId) {
    let shown = lowering.core.symbols[helper].helper.iter_mut().map(|helper| &mut helper.stands_for);
    shown.filter(|shown| !shown.contains(&symbol)).for_each(|shown| shown.push(symbol));
}

fn find_cuts(automaton: &Automaton) -> Vec<bool> {
    let mut paths: Vec<usize> = vec![0; automaton.follow.len()];
    automaton.first.iter().for_each(|&state| paths[state] = 1);
    let each = automaton.follow.iter().enumerate().map(|(state, follow)| {
        let is_cut = follow.iter().any(|step| step.to <= state) || paths[state] > MAX_PATHS && !follow.is_empty();
        let onward = if is_cut { 1 } else { paths[state].max(1) };
        follow.iter().for_each(|step| paths[step.to] += onward);
        is_cut
    });
    each.collect()
}
