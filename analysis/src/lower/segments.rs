//! Cuts the paths of a position automaton into segments.
//!
//! The automaton has a state for each written element, and each of its paths is one spelling of the rule. A path is cut
//! after a state that has a back edge, which begins another iteration, and after one where too many paths have met.
//! What lies before a cut becomes a helper, which is the first piece of each segment that goes on from there.
//!
//! ```text
//! written   List -> "[" Item* ";"? "]";
//!
//! core      List#1.1 -> "[" Item
//!           List     -> "[" ";" "]"
//!           List     -> "[" "]"
//!           List#1.1 -> List#1.1 Item
//!           List     -> List#1.1 ";" "]"
//!           List     -> List#1.1 "]"
//! ```
//!
//! An option such as `";"?` is spelled out and gets no helper, since reducing a helper would force an LR parser to
//! decide early. So a rule with a few options has just the conflicts that its spellings would.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use vgram_syntax::Span;

use super::precedence::Operators;
use super::{ElementId, Lowering};
use crate::core::Helper;
use crate::grammar::{Automaton, Rule, Transition, WrittenGrammar};
use crate::ir::{AttributeId, Link, RuleId, SymbolId};

/// Where more paths than this meet, they are cut. Otherwise each further option would double the number of segments.
const MAX_PATHS: usize = 16;

/// What becomes one core rule.
pub(super) struct Segment {
    /// The written rule's own symbol, or a helper.
    pub symbol: SymbolId,
    /// The right side. It is never empty.
    pub pieces: Vec<RulePiece>,
    /// What precedence needs to know of the spelling, up to the end of this segment.
    pub operators: Operators,
}

/// What becomes one element of a core rule.
#[derive(Clone, Copy)]
pub(super) enum RulePiece {
    /// A written element. In a chain it has the link that leads to it, and where that is written unless it is implied.
    Element { element: ElementId, link: Option<Link>, link_span: Option<Span> },
    /// A helper, under which earlier elements lie.
    Helper(SymbolId),
}

impl RulePiece {
    /// Makes a piece of a set rule, which has no links.
    pub fn unlinked(element: ElementId) -> RulePiece {
        RulePiece::Element { element, link: None, link_span: None }
    }

    pub fn is_helper(self) -> bool {
        matches!(self, RulePiece::Helper(_))
    }
}

impl Segment {
    /// Makes a segment that precedence does not apply to.
    pub fn new(symbol: SymbolId, pieces: Vec<RulePiece>) -> Segment {
        Segment { symbol, pieces, operators: Operators::default() }
    }

    /// Gives the position of the piece that supplies the attribute `first` or `last`.
    pub fn position_of_end(&self, end: AttributeId) -> usize {
        if end == AttributeId::FIRST { 0 } else { self.pieces.len() - 1 }
    }

    /// Whether a written element is itself a piece of this segment, and not just under a helper.
    pub fn has_directly(&self, wanted: ElementId) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, RulePiece::Element { element, .. } if *element == wanted))
    }
}

/// Gives the segments of every path. Those that reach the end of their path have the symbol `goal`.
///
/// `elements` has the written element of each state. Every transition but a back edge must lead to a later state.
pub(super) fn cut(
    lowering: &mut Lowering,
    id: RuleId,
    automaton: &Automaton,
    elements: &[ElementId],
    goal: SymbolId,
) -> Vec<Segment> {
    let grammar: &WrittenGrammar = lowering.grammar;
    let entries: Vec<Transition> =
        automaton.first.iter().map(|&state| Transition { to: state, link: None, link_span: None }).collect();
    let mut cutter = Cutter {
        lowering,
        id,
        states: describe_states(automaton, elements),
        goal,
        helpers: IndexMap::default(),
        segments: Vec::new(),
    };
    let operators = Operators::new(grammar, &grammar.rules[id]);
    cutter.follow_paths(None, Continuation { transitions: &entries, can_end: false, operators });

    // The paths from one helper may add further helpers, so the map is also the work list.
    let mut helpers_done: usize = 0;
    while let Some((&continuation, &helper)) = cutter.helpers.get_index(helpers_done) {
        cutter.follow_paths(Some(helper), continuation);
        helpers_done += 1;
    }
    cutter.segments
}

/// A state of the automaton, with all that cutting needs to know of it.
#[derive(Clone, Copy)]
struct AutomatonState<'a> {
    element: ElementId,
    transitions: &'a [Transition],
    /// Whether a spelling can end here.
    is_final: bool,
    /// Whether every segment that reaches this state ends here, and makes a helper.
    is_cut: bool,
}

fn describe_states<'a>(automaton: &'a Automaton, elements: &[ElementId]) -> Vec<AutomatonState<'a>> {
    // For each state, the number of paths that reach it from the start or from a cut.
    let mut path_counts: Vec<usize> = vec![0; automaton.follow.len()];
    for &state in &automaton.first {
        path_counts[state] = 1;
    }

    let mut states: Vec<AutomatonState> = Vec::with_capacity(automaton.follow.len());
    for (state, transitions) in automaton.follow.iter().enumerate() {
        let has_back_edge: bool = transitions.iter().any(|transition| transition.to <= state);
        let has_too_many_paths: bool = path_counts[state] > MAX_PATHS && !transitions.is_empty();
        let is_cut: bool = has_back_edge || has_too_many_paths;
        // A state that only a back edge leads to has not been counted yet, and still has a path.
        let onward_paths: usize = if is_cut { 1 } else { path_counts[state].max(1) };
        for transition in transitions {
            path_counts[transition.to] += onward_paths;
        }
        states.push(AutomatonState { element: elements[state], transitions, is_final: false, is_cut });
    }
    for &state in &automaton.last {
        states[state].is_final = true;
    }
    states
}

/// All that matters of a path for how it can go on. Cuts with equal continuations share one helper.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Continuation<'a> {
    transitions: &'a [Transition],
    /// Whether the spelling can also end here.
    can_end: bool,
    operators: Operators,
}

/// A transition that the depth-first search has yet to take.
struct PendingTransition {
    transition: Transition,
    /// The number of pieces on the path before the transition.
    depth: usize,
    /// The operators of that path.
    operators: Operators,
}

/// Collects the segments of one automaton.
struct Cutter<'a, 'g> {
    lowering: &'a mut Lowering<'g>,
    id: RuleId,
    states: Vec<AutomatonState<'a>>,
    goal: SymbolId,
    helpers: IndexMap<Continuation<'a>, SymbolId, FxBuildHasher>,
    segments: Vec<Segment>,
}

impl<'a> Cutter<'a, '_> {
    /// Adds a segment for each path that goes on from a helper, or else from the start, up to its next cut or its end.
    fn follow_paths(&mut self, prefix: Option<SymbolId>, continuation: Continuation<'a>) {
        let grammar: &WrittenGrammar = self.lowering.grammar;
        let rule: &Rule = &grammar.rules[self.id];
        let mut path: Vec<RulePiece> = Vec::new();
        if let Some(helper) = prefix {
            path.push(RulePiece::Helper(helper));
        }
        let mut stack: Vec<PendingTransition> = Vec::new();
        self.continue_path(&path, continuation, &mut stack);

        while let Some(pending) = stack.pop() {
            let transition: Transition = pending.transition;
            let state: AutomatonState = self.states[transition.to];
            path.truncate(pending.depth);
            path.push(RulePiece::Element {
                element: state.element,
                link: transition.link,
                link_span: transition.link_span,
            });
            let operators: Operators = pending.operators.followed_by(grammar, rule, state.element);
            let onward = Continuation { transitions: state.transitions, can_end: state.is_final, operators };
            if state.is_cut {
                let helper: SymbolId = self.helper_for(onward, state.element);
                self.segments.push(Segment { symbol: helper, pieces: path.clone(), operators });
            } else {
                self.continue_path(&path, onward, &mut stack);
            }
        }
    }

    /// Adds a path as a segment if it can end, and queues the transitions by which it can go on.
    fn continue_path(&mut self, path: &[RulePiece], continuation: Continuation, stack: &mut Vec<PendingTransition>) {
        let operators: Operators = continuation.operators;
        if continuation.can_end {
            self.segments.push(Segment { symbol: self.goal, pieces: path.to_vec(), operators });
        }
        // The stack reverses them again, so segments come out in written order.
        for &transition in continuation.transitions.iter().rev() {
            stack.push(PendingTransition { transition, depth: path.len(), operators });
        }
    }

    /// Gives the helper for a path that is cut after `last_element`.
    fn helper_for(&mut self, continuation: Continuation<'a>, last_element: ElementId) -> SymbolId {
        let symbol: SymbolId = *self.helpers.entry(continuation).or_insert_with(|| {
            let helper = Helper { element: last_element.index(), stands_for: Vec::new(), collects_set: false };
            self.lowering.add_helper(self.id, helper)
        });
        // Messages cannot name a helper, so they name the written symbols that it can end with.
        let last_symbol: SymbolId = last_element.of(&self.lowering.grammar.rules[self.id]).symbol;
        if let Some(helper) = &mut self.lowering.core.symbols[symbol].helper
            && !helper.stands_for.contains(&last_symbol)
        {
            helper.stands_for.push(last_symbol);
        }
        symbol
    }
}
