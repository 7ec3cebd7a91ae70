//! Algorithm 5, head-inward parsing: the analogue of LR parsing.
//!
//! Each symbol pushes an item, and a reduction pops one for each element. So here every item is a goal
//! of its own, and a reduction is an answer that gathers its parts on the way down.

use rustc_hash::{FxHashMap, FxHashSet};

use vgram_analysis::Stop;
use vgram_analysis::heads::Corner;
use vgram_analysis::ir::SymbolId;

use super::dotted::{Dotted, DottedSets, SetId, WantedId};
use super::driver::{Automaton, Clause, Move, Moves, drive};
use super::grammar::Found;
use super::input::Input;
use super::{HeadGrammar, Side, Stretch};
use crate::forest::{NodeId, Part, Partial};
use crate::session::Session;
use crate::trace::TracedItem;

pub(crate) fn run<'g>(session: &mut Session<'g>, heads: &'g HeadGrammar) -> Result<(), Stop> {
    let Some(input) = Input::read(session) else { return Ok(()) };
    let mut sets = DottedSets::new(session.grammar, heads);
    let initial =
        State { set: sets.singleton(heads.extra_rule()), stretch: Stretch::IMAGINARY, bounds: input.bounds() };
    let (first_gotos, second_gotos, popped) = Default::default();
    let automaton = HeadInward { sets, input, first_gotos, second_gotos, popped };
    drive(automaton, session, Goal::State(initial), Item::State(initial))
}

struct HeadInward<'g> {
    sets: DottedSets<'g>,
    input: Input,
    first_gotos: FxHashMap<(WantedId, SymbolId), Option<SetId>>,
    second_gotos: FxHashMap<(SetId, Side, SymbolId), Option<SetId>>,
    /// The intermediate nodes that have been popped out of a frame. Reductions that meet there go on as one.
    popped: FxHashSet<(Goal, NodeId, Stretch)>,
}

/// The paper's `[i, k, Q, m, j]`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    set: SetId,
    stretch: Stretch,
    bounds: Stretch,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Goal {
    State(State),
    /// The search beside an item for heads that do not touch it.
    Apart {
        wanted: WantedId,
        side: Side,
        room: Stretch,
    },
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Item {
    State(State),
    /// A group whose items have all been popped, and its side of the item that is left on top.
    Reduced(Found, Side),
}

/// The symbol that led to a pushed item, and its side. A search apart has no symbol.
type Caller = (Option<Part>, Side);

enum Answer {
    /// The elements between the dots are still to be popped, and the partial item holds the others. The stretch is the
    /// top item's.
    Reducing(Dotted, Option<Partial>, Stretch),
    Touching(Found),
}

impl HeadInward<'_> {
    /// Pushes the item for a symbol on one side of the frame's own: clauses 2 and 4, or 1 and 3 if apart.
    fn shift(
        &mut self,
        clause: Clause,
        goal: Goal,
        side: Side,
        (symbol, part, stretch): (SymbolId, Part, Stretch),
        moves: &mut Moves<Self>,
    ) {
        let state = match goal {
            Goal::State(below) => self.second_goto(below.set, side, symbol).map(|set| State {
                set,
                stretch: below.stretch.joined(stretch),
                ..below
            }),
            Goal::Apart { wanted, room, .. } => {
                self.first_goto(wanted, symbol).map(|set| State { set, stretch, bounds: room })
            }
        };
        moves.extend(state.map(|state| Move::Push(clause, Goal::State(state), (Some(part), side))));
    }

    fn shift_object(
        &mut self,
        session: &Session,
        clause: Clause,
        goal: Goal,
        side: Side,
        position: i32,
        moves: &mut Moves<Self>,
    ) {
        for terminal in self.input.terminals(session, position) {
            self.shift(clause, goal, side, (terminal, self.input.leaf(position), Stretch::at(position)), moves);
        }
    }

    /// The paper's gotoright₁ and gotoleft₁.
    fn first_goto(&mut self, wanted: WantedId, symbol: SymbolId) -> Option<SetId> {
        *self.first_gotos.entry((wanted, symbol)).or_insert_with(|| {
            let predicted = self.sets.predicted(wanted, Corner::Any, symbol);
            self.sets.intern(predicted)
        })
    }

    /// The paper's gotoright₂ and gotoleft₂.
    fn second_goto(&mut self, set: SetId, side: Side, symbol: SymbolId) -> Option<SetId> {
        let sets = &mut self.sets;
        *self.second_gotos.entry((set, side, symbol)).or_insert_with(|| {
            let corner = if side == Side::Right { Corner::Left } else { Corner::Right };
            let mut members =
                sets.wanted(set, side).map(|wanted| sets.predicted(wanted, corner, symbol)).unwrap_or_default();
            members.extend(sets.extend(set, side, symbol).into_iter().flat_map(|extended| sets.members(extended)));
            sets.intern(members)
        })
    }
}

impl Automaton for HeadInward<'_> {
    type Goal = Goal;
    type Item = Item;
    type Caller = Caller;
    type Answer = Answer;

    fn unfenced(goal: Goal) -> (Goal, Stretch) {
        match goal {
            Goal::State(state) => (Goal::State(State { bounds: state.bounds.unfenced(None), ..state }), state.bounds),
            Goal::Apart { wanted, side, room } => (Goal::Apart { wanted, side, room: room.unfenced(Some(side)) }, room),
        }
    }

    fn stretch(answer: &Answer) -> Stretch {
        let (Answer::Reducing(_, _, stretch) | Answer::Touching(Found { stretch, .. })) = answer;
        *stretch
    }

    fn enter(
        &mut self,
        session: &mut Session,
        goal: Goal,
        clause: Clause,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        match goal {
            Goal::State(state) => moves.push(Move::Top(Some(clause), Item::State(state))),
            Goal::Apart { side, room, .. } => {
                for position in room.positions().filter(|&position| position != room.nearest(side)) {
                    session.meter().tick()?;
                    self.shift_object(session, clause, goal, side, position, moves);
                }
            }
        }
        Ok(())
    }

    fn step(&mut self, session: &mut Session, goal: Goal, item: Item, moves: &mut Moves<Self>) -> Result<(), Stop> {
        match item {
            Item::State(State { set, stretch, bounds }) => {
                let complete = self.sets.members(set).iter().filter(|&&dotted| self.sets.is_complete(dotted));
                moves.extend(complete.map(|&dotted| Move::Pop(Answer::Reducing(dotted, None, stretch))));
                for side in [Side::Right, Side::Left] {
                    // Above the imaginary object, a state's stretch begins with the picture.
                    self.input.note_wanted(
                        session,
                        Stretch { start: stretch.start.max(0), ..stretch },
                        side,
                        self.sets.next_symbols(set, side),
                    );
                }
                for (side, room) in stretch.rooms(bounds) {
                    self.shift_object(session, side.clause("2a", "2b"), goal, side, room.nearest(side), moves);
                    let apart = self.sets.wanted(set, side).map(|wanted| Goal::Apart { wanted, side, room });
                    moves.extend(apart.map(|apart| Move::Push(side.clause("1a", "1b"), apart, (None, side))));
                }
            }
            Item::Reduced(found, side) => {
                let group = (session.forest().symbol(found.node), Part::group(found.node), found.stretch);
                match goal {
                    Goal::Apart { room, .. } if found.stretch.adjoins(side, room) => {
                        moves.push(Move::Pop(Answer::Touching(found)))
                    }
                    Goal::Apart { .. } => self.shift(side.clause("3a", "3b"), goal, side, group, moves),
                    Goal::State(_) => self.shift(side.clause("4a", "4b"), goal, side, group, moves),
                }
            }
        }
        Ok(())
    }

    fn resume(
        &mut self,
        session: &mut Session,
        goal: Goal,
        &(part, side): &Caller,
        answer: &Answer,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        let (mut dotted, above, mut stretch) = match answer {
            Answer::Reducing(dotted, above, stretch) => (*dotted, *above, *stretch),
            Answer::Touching(found) => {
                moves.push(Move::Top(None, Item::Reduced(*found, side)));
                return Ok(());
            }
        };
        let index = if side == Side::Right { dotted.end - 1 } else { dotted.start };
        (dotted.start, dotted.end) = if side == Side::Right { (dotted.start, index) } else { (index + 1, dotted.end) };
        let heads = self.sets.heads;
        let mut partial = heads.begin(session, dotted.rule, index as usize, part.unwrap_or(Part::MISSING));
        if let Some(above) = above {
            let Some(joined) = heads.join(session, dotted.rule, [partial, above])? else { return Ok(()) };
            partial = joined;
        }
        if let Partial::Packed(node) = partial {
            if !self.popped.insert((goal, node, stretch)) {
                return Ok(());
            }
            session.meter().hold(1);
        }
        if dotted.rule == self.sets.heads.extra_rule() {
            heads.finish(session, dotted.rule, partial, stretch)?;
        } else if dotted.start < dotted.end {
            moves.push(Move::Pop(Answer::Reducing(dotted, Some(partial), stretch)));
        } else {
            // The top item's stretch includes that of the item which this rule began beside.
            if let Goal::State(below) = goal {
                stretch = below.stretch.beside(side, stretch).unwrap_or(stretch);
            }
            let found = heads.finish(session, dotted.rule, partial, stretch)?;
            moves.extend(found.map(|found| Move::Top(None, Item::Reduced(found, side))));
        }
        Ok(())
    }

    fn describe(&self, session: &mut Session, _: Goal, item: &Item) -> TracedItem {
        let State { set, stretch, bounds } = match item {
            Item::State(state) => *state,
            Item::Reduced(found, _) => return session.describe_node(found.node),
        };
        let rules: Vec<String> = self.sets.members(set).iter().map(|&dotted| self.sets.text(dotted)).collect();
        let item = stretch.item_text(bounds, &format!("{{{}}}", rules.join(", ")));
        TracedItem { item, cover: self.input.cover(stretch), rule: self.sets.only_rule(set) }
    }
}
