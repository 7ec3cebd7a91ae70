//! Algorithm 5, head-inward (HI) parsing, which is the analogue of LR parsing: the engine `hi`.
//!
//! An item `[i, k, Q, m, j]` has a set `Q` of dotted rules, whose infixes may differ. A symbol that touches the item
//! both grows those infixes and begins new rules (`goto₂`, clauses 2 and 4). A symbol further away can only begin new
//! rules (`goto₁`, clauses 1 and 3).
//!
//! Each symbol pushes an item, and a reduction pops one for each element of its rule. So here every item has a frame of
//! its own, and a reduction is an answer that collects one element from each frame on its way down.

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_analysis::Stop;
use vgram_analysis::heads::Corner;

use super::dotted::{CandidateHead, DottedRule, DottedSetId, DottedSets, SetTransition, WantedSetId};
use super::driver::{Automaton, Goal, Moves, StackMove, drive};
use super::grammar::HeadGrammar;
use super::input::InputString;
use super::substring::{Clause, Constituent, FoundNode, InputPosition, Side, Substring};
use crate::forest::{NodeId, Part, Partial};
use crate::session::Session;
use crate::trace::TracedItem;

pub(crate) fn run<'g>(session: &mut Session<'g>, heads: &'g HeadGrammar) -> Result<(), Stop> {
    let Some(input) = InputString::read(session) else { return Ok(()) };
    let mut sets = DottedSets::new(session.grammar, heads);
    let initial = InwardState { set: sets.singleton(heads.extra_rule()), substring: Substring::IMAGINARY };
    let goal = Goal { request: InwardRequest::Above(initial), bounds: input.bounds() };
    let automaton = HeadInward {
        sets,
        input,
        distant_gotos: FxHashMap::default(),
        adjacent_gotos: FxHashMap::default(),
        popped: FxHashSet::default(),
    };
    drive(automaton, session, goal, InwardItem::State(initial))
}

struct HeadInward<'g> {
    sets: DottedSets<'g>,
    input: InputString,
    /// The results of [`HeadInward::distant_goto`].
    distant_gotos: FxHashMap<CandidateHead, Option<DottedSetId>>,
    /// The results of [`HeadInward::adjacent_goto`].
    adjacent_gotos: FxHashMap<SetTransition, Option<DottedSetId>>,
    /// Reductions that meet in an intermediate node go on as one, which keeps a long rule from being exponential.
    popped: FxHashSet<PoppedIntermediate>,
}

/// The paper's `[i, k, Q, m, j]`, without the bounds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct InwardState {
    set: DottedSetId,
    substring: Substring,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum InwardRequest {
    /// All that can happen once this item has been pushed.
    Above(InwardState),
    /// Clauses 1 and 3: the search on one side of an item for heads that do not touch it. It depends only on the
    /// nonterminals that the item wants there, so items that want the same ones share it.
    DistantHeads { wanted: WantedSetId, side: Side },
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum InwardItem {
    State(InwardState),
    /// A node whose items have all been popped. It lies on this side of the item that is left on top.
    Reduced {
        found: FoundNode,
        side: Side,
    },
}

/// How a goal was pushed.
struct InwardCaller {
    /// The symbol that was shifted. A search for distant heads is pushed with none.
    shifted: Option<Part>,
    side: Side,
}

enum InwardAnswer {
    /// A rule is being reduced, and has more items to pop.
    Reducing(Reduction),
    /// A search for distant heads has led to a node that touches the item below.
    Touching(FoundNode),
}

/// A complete rule on its way down the stack.
#[derive(Clone, Copy)]
struct Reduction {
    /// The elements between its dots are still to be popped.
    remaining: DottedRule,
    /// The partial item that holds the other elements, if there are any.
    popped: Option<Partial>,
    /// The substring of the item in which the rule was complete.
    substring: Substring,
}

/// An intermediate node that a reduction has brought down to the frame of `goal`.
#[derive(PartialEq, Eq, Hash)]
struct PoppedIntermediate {
    goal: Goal<InwardRequest>,
    node: NodeId,
    substring: Substring,
}

impl HeadInward<'_> {
    /// The paper's `gotoright₁` and `gotoleft₁`: the rules that begin with a head which does not touch the item.
    fn distant_goto(&mut self, candidate: CandidateHead) -> Option<DottedSetId> {
        *self.distant_gotos.entry(candidate).or_insert_with(|| {
            let predicted: Vec<DottedRule> = self.sets.predicted(candidate, Corner::Any);
            self.sets.intern(predicted)
        })
    }

    /// The paper's `gotoright₂` and `gotoleft₂`: the rules that begin or go on with a symbol which touches the item.
    fn adjacent_goto(&mut self, transition: SetTransition) -> Option<DottedSetId> {
        let sets: &mut DottedSets = &mut self.sets;
        *self.adjacent_gotos.entry(transition).or_insert_with(|| {
            let mut members: Vec<DottedRule> = Vec::new();
            if let Some(wanted) = sets.wanted(transition.set, transition.side) {
                // Nothing fits between the item and this head, so the head must be at the near end of its rule.
                let corner: Corner = match transition.side {
                    Side::Left => Corner::Right,
                    Side::Right => Corner::Left,
                };
                members = sets.predicted(CandidateHead { wanted, head: transition.symbol }, corner);
            }
            if let Some(moved) = sets.move_dots(transition) {
                members.extend(sets.members(moved));
            }
            sets.intern(members)
        })
    }

    /// Clauses 1 to 4: pushes the item for a symbol that has been recognised in the frame of `goal`, if there is one.
    fn shift(
        &mut self,
        clause: Clause,
        goal: Goal<InwardRequest>,
        side: Side,
        shifted: Constituent,
        moves: &mut Moves<Self>,
    ) {
        let state: InwardState = match goal.request {
            InwardRequest::Above(below) => {
                let transition = SetTransition { set: below.set, side, symbol: shifted.symbol };
                let Some(set) = self.adjacent_goto(transition) else { return };
                InwardState { set, substring: below.substring.joined(shifted.substring) }
            }
            InwardRequest::DistantHeads { wanted, .. } => {
                let Some(set) = self.distant_goto(CandidateHead { wanted, head: shifted.symbol }) else { return };
                InwardState { set, substring: shifted.substring }
            }
        };
        moves.push(StackMove::Push {
            clause,
            goal: Goal { request: InwardRequest::Above(state), bounds: goal.bounds },
            caller: InwardCaller { shifted: Some(shifted.part), side },
        });
    }

    /// Clauses 1 and 2: shifts the object at a position, as each terminal that it matches.
    fn shift_object(
        &mut self,
        session: &Session,
        clause: Clause,
        goal: Goal<InwardRequest>,
        side: Side,
        position: InputPosition,
        moves: &mut Moves<Self>,
    ) {
        for terminal in self.input.terminals(session, position) {
            let leaf: Constituent = self.input.leaf(position, terminal);
            self.shift(clause, goal, side, leaf, moves);
        }
    }

    /// Finds the moves of a state: it reduces its complete rules, and seeks symbols on both sides.
    fn explore_state(
        &mut self,
        session: &mut Session,
        goal: Goal<InwardRequest>,
        state: InwardState,
        moves: &mut Moves<Self>,
    ) {
        let InwardState { set, substring } = state;
        for &dotted in self.sets.members(set) {
            if self.sets.is_complete(dotted) {
                let reduction = Reduction { remaining: dotted, popped: None, substring };
                moves.push(StackMove::Pop(InwardAnswer::Reducing(reduction)));
            }
        }
        // A state that was reached from the initial one still spans the imaginary object, but has real rules too.
        let real_objects = Substring { start: substring.start.max(0), end: substring.end };
        for side in Side::RIGHT_THEN_LEFT {
            self.input.note_wanted(session, real_objects, side, self.sets.next_symbols(set, side));
        }
        for side in Side::RIGHT_THEN_LEFT {
            let Some(room) = substring.room(side, goal.bounds) else { continue };
            self.shift_object(session, side.clause("2a", "2b"), goal, side, room.nearest_position(side), moves);
            if let Some(wanted) = self.sets.wanted(set, side) {
                moves.push(StackMove::Push {
                    clause: side.clause("1a", "1b"),
                    goal: Goal { request: InwardRequest::DistantHeads { wanted, side }, bounds: room },
                    caller: InwardCaller { shifted: None, side },
                });
            }
        }
    }

    /// Clauses 3 and 4: shifts the nonterminal of a rule that has been reduced.
    fn shift_node(
        &mut self,
        session: &Session,
        goal: Goal<InwardRequest>,
        found: FoundNode,
        side: Side,
        moves: &mut Moves<Self>,
    ) {
        let nonterminal: Constituent = found.constituent(session.forest());
        match goal.request {
            InwardRequest::Above(_) => self.shift(side.clause("4a", "4b"), goal, side, nonterminal, moves),
            // Clause 4 needs the state below, which this frame does not know, so the node goes down to that.
            InwardRequest::DistantHeads { .. } if found.substring.touches_infix(side, goal.bounds) => {
                moves.push(StackMove::Pop(InwardAnswer::Touching(found)));
            }
            InwardRequest::DistantHeads { .. } => self.shift(side.clause("3a", "3b"), goal, side, nonterminal, moves),
        }
    }

    /// Adds the symbol that `caller` shifted to a reduction, which then goes further down or is finished.
    fn pop_element(
        &mut self,
        session: &mut Session,
        goal: Goal<InwardRequest>,
        caller: &InwardCaller,
        reduction: Reduction,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        let heads: &HeadGrammar = self.sets.heads;
        let remaining: DottedRule = reduction.remaining.shrunk(caller.side);
        let rule = remaining.rule;
        let part: Part = caller.shifted.unwrap_or(Part::MISSING);
        let mut partial: Partial = heads.begin(session, rule, remaining.next_element(caller.side), part);
        if let Some(popped) = reduction.popped {
            let Some(joined) = heads.join(session, rule, [partial, popped])? else { return Ok(()) };
            partial = joined;
        }
        if let Partial::Packed(node) = partial {
            let is_new: bool = self.popped.insert(PoppedIntermediate { goal, node, substring: reduction.substring });
            if !is_new {
                return Ok(());
            }
            session.meter().hold(1);
        }

        if rule == heads.extra_rule() {
            // The imaginary head was never shifted, so there is nothing more to pop.
            heads.finish(session, rule, partial, reduction.substring)?;
        } else if remaining.infix_len() > 0 {
            let rest = Reduction { remaining, popped: Some(partial), substring: reduction.substring };
            moves.push(StackMove::Pop(InwardAnswer::Reducing(rest)));
        } else {
            let substring: Substring = match goal.request {
                // A rule that began right beside an item has that item's substring in its own, so it is cut off again.
                InwardRequest::Above(below) => {
                    below.substring.room(caller.side, reduction.substring).unwrap_or(reduction.substring)
                }
                InwardRequest::DistantHeads { .. } => reduction.substring,
            };
            if let Some(found) = heads.finish(session, rule, partial, substring)? {
                moves.push(StackMove::Top { clause: None, item: InwardItem::Reduced { found, side: caller.side } });
            }
        }
        Ok(())
    }
}

impl Automaton for HeadInward<'_> {
    type Request = InwardRequest;
    type Item = InwardItem;
    type Caller = InwardCaller;
    type Answer = InwardAnswer;

    fn side_of(request: InwardRequest) -> Option<Side> {
        match request {
            InwardRequest::Above(_) => None,
            InwardRequest::DistantHeads { side, .. } => Some(side),
        }
    }

    fn substring_of(answer: &InwardAnswer) -> Substring {
        match answer {
            InwardAnswer::Reducing(reduction) => reduction.substring,
            InwardAnswer::Touching(found) => found.substring,
        }
    }

    fn enter(
        &mut self,
        session: &mut Session,
        goal: Goal<InwardRequest>,
        clause: Clause,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        match goal.request {
            InwardRequest::Above(state) => {
                moves.push(StackMove::Top { clause: Some(clause), item: InwardItem::State(state) });
            }
            InwardRequest::DistantHeads { side, .. } => {
                // The adjacent object is left to clause 2.
                let adjacent: InputPosition = goal.bounds.nearest_position(side);
                for position in goal.bounds.positions().filter(|&position| position != adjacent) {
                    session.meter().tick()?;
                    self.shift_object(session, clause, goal, side, position, moves);
                }
            }
        }
        Ok(())
    }

    fn step(
        &mut self,
        session: &mut Session,
        goal: Goal<InwardRequest>,
        item: InwardItem,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        match item {
            InwardItem::State(state) => self.explore_state(session, goal, state, moves),
            InwardItem::Reduced { found, side } => self.shift_node(session, goal, found, side, moves),
        }
        Ok(())
    }

    fn resume(
        &mut self,
        session: &mut Session,
        goal: Goal<InwardRequest>,
        caller: &InwardCaller,
        answer: &InwardAnswer,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        match *answer {
            InwardAnswer::Reducing(reduction) => self.pop_element(session, goal, caller, reduction, moves)?,
            InwardAnswer::Touching(found) => {
                moves.push(StackMove::Top { clause: None, item: InwardItem::Reduced { found, side: caller.side } });
            }
        }
        Ok(())
    }

    fn describe(&self, session: &mut Session, goal: Goal<InwardRequest>, item: &InwardItem) -> TracedItem {
        match *item {
            InwardItem::State(InwardState { set, substring }) => {
                let rules: Vec<String> = self.sets.members(set).iter().map(|&dotted| self.sets.text(dotted)).collect();
                TracedItem {
                    item: substring.item_text(goal.bounds, &format!("{{{}}}", rules.join(", "))),
                    cover: self.input.cover(substring),
                    rule: self.sets.only_rule(set),
                }
            }
            InwardItem::Reduced { found, .. } => session.describe_node(found.node),
        }
    }
}
