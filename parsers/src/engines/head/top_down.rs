//! Algorithm 1, head-driven top-down parsing.

use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::SymbolId;

use super::driver::{Automaton, Clause, Move, Moves, drive};
use super::grammar::Found;
use super::infix::{Infix, InfixItem, Infixes};
use super::{HeadGrammar, Side, Stretch};
use crate::cover::Cover;
use crate::forest::Part;
use crate::session::Session;
use crate::trace::TracedItem;

pub(crate) fn run<'g>(session: &mut Session<'g>, heads: &'g HeadGrammar) -> Result<(), Stop> {
    let Some(mut infixes) = Infixes::new(session, heads) else { return Ok(()) };
    let goal = Goal { symbol: heads.rules[heads.extra_rule()].symbol, bounds: infixes.input.bounds(), side: None };
    let initial = infixes.initial(session).into();
    drive(TopDown { infixes }, session, goal, initial)
}

struct TopDown<'g> {
    infixes: Infixes<'g>,
}

/// The paper's `[i, A, j]`, and the side of an infix that it is needed on, unless it is needed as a head.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Goal {
    symbol: SymbolId,
    bounds: Stretch,
    side: Option<Side>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Item {
    /// The frame's goal itself.
    Needed,
    Infix(InfixItem),
    Finished(Found),
}

impl From<InfixItem> for Item {
    fn from(item: InfixItem) -> Item {
        Item::Infix(item)
    }
}

enum Caller {
    HeadOf(CoreRuleId),
    Beside(Infix, Side),
}

impl TopDown<'_> {
    fn begin_rule(
        &mut self,
        session: &mut Session,
        clause: Clause,
        rule: CoreRuleId,
        (head, stretch): (Part, Stretch),
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        let set = self.infixes.sets.singleton(rule);
        let infix = self.infixes.at_head(session, set, head, stretch);
        self.infixes.put(session, clause, infix, moves)
    }

    /// Clauses 0 and 1.
    fn predict_heads(&mut self, session: &mut Session, goal: Goal, moves: &mut Moves<Self>) -> Result<(), Stop> {
        let grammar = session.grammar;
        for &id in &grammar.symbols[goal.symbol].rules {
            let head = grammar.rules[id].elements[grammar.rules[id].head].symbol;
            if !grammar.symbols[head].is_terminal() {
                moves.push(Move::Push("0", Goal { symbol: head, side: None, ..goal }, Caller::HeadOf(id)));
                continue;
            }
            for position in goal.bounds.positions() {
                session.meter().tick()?;
                if session.scene().fits(self.infixes.input.object(position), head) {
                    self.begin_rule(
                        session,
                        "1",
                        id,
                        (self.infixes.input.leaf(position), Stretch::at(position)),
                        moves,
                    )?;
                }
            }
        }
        Ok(())
    }
}

impl Automaton for TopDown<'_> {
    type Goal = Goal;
    type Item = Item;
    type Caller = Caller;
    type Answer = Found;

    fn unfenced(goal: Goal) -> (Goal, Stretch) {
        (Goal { bounds: goal.bounds.unfenced(goal.side), ..goal }, goal.bounds)
    }

    fn stretch(found: &Found) -> Stretch {
        found.stretch
    }

    fn enter(&mut self, _: &mut Session, _: Goal, clause: Clause, moves: &mut Moves<Self>) -> Result<(), Stop> {
        moves.push(Move::Top(Some(clause), Item::Needed));
        Ok(())
    }

    fn step(&mut self, session: &mut Session, goal: Goal, item: Item, moves: &mut Moves<Self>) -> Result<(), Stop> {
        match item {
            Item::Needed => self.predict_heads(session, goal, moves)?,
            Item::Infix(InfixItem::Open(infix)) => {
                for (side, bounds) in self.infixes.rooms(session, &infix, goal.bounds) {
                    self.infixes.scan(session, &infix, side, bounds, moves)?;
                    if let Some(wanted) = self.infixes.sets.wanted(infix.set, side) {
                        let needed =
                            Goal { symbol: self.infixes.sets.wanted_symbols(wanted)[0], bounds, side: Some(side) };
                        moves.push(Move::Push(side.clause("0a", "0b"), needed, Caller::Beside(infix.clone(), side)));
                    }
                }
            }
            Item::Infix(InfixItem::Complete(_, found)) => {
                if goal.side.is_none_or(|side| found.stretch.adjoins(side, goal.bounds)) {
                    moves.push(Move::Top(None, Item::Finished(found)));
                }
            }
            Item::Finished(found) => moves.push(Move::Pop(found)),
        }
        Ok(())
    }

    fn resume(
        &mut self,
        session: &mut Session,
        _: Goal,
        caller: &Caller,
        found: &Found,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        match caller {
            Caller::HeadOf(rule) => {
                self.begin_rule(session, "3", *rule, (Part::group(found.node), found.stretch), moves)
            }
            Caller::Beside(infix, side) => self.infixes.attach(session, infix, *side, *found, moves),
        }
    }

    fn describe(&self, _: &mut Session, Goal { symbol, bounds, .. }: Goal, item: &Item) -> TracedItem {
        let sets = &self.infixes.sets;
        match item {
            Item::Infix(item) => self.infixes.describe(bounds, item, |rules| sets.text(rules[0])),
            _ => TracedItem {
                item: format!("[{}, {}, {}]", bounds.start, sets.heads.name(symbol), bounds.end),
                cover: Cover::EMPTY,
                rule: None,
            },
        }
    }
}
