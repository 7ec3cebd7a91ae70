//! Algorithm 1, head-driven top-down parsing: the engine `td`.
//!
//! An item `[i, A, j]` says that an `A` is needed somewhere between `i` and `j`. For each rule of `A`, the parser first
//! seeks the head: a terminal anywhere in those bounds (clause 1), or a nonterminal as a further such item (clauses 0
//! and 3). It then grows the infix over terminals (clause 2) and over nonterminals, which are needed in turn (clauses
//! 0a, 0b and 4).

use vgram_analysis::Stop;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::SymbolId;
use vgram_queries::cover::Cover;

use super::dotted::{DottedSetId, DottedSets};
use super::driver::{Automaton, Goal, Moves, StackMove, drive};
use super::grammar::HeadGrammar;
use super::infix::{Infix, InfixItem, InfixParser};
use super::substring::{Clause, Constituent, FoundNode, Side, Substring};
use crate::session::Session;
use crate::trace::TracedItem;

pub(crate) fn run<'g>(session: &mut Session<'g>, heads: &'g HeadGrammar) -> Result<(), Stop> {
    let Some(mut parser) = InfixParser::new(session, heads) else { return Ok(()) };
    let request = NeededSymbol { symbol: heads.rules[heads.extra_rule()].symbol, side: None };
    let goal = Goal { request, bounds: parser.input.bounds() };
    let initial = TopDownItem::Infix(parser.initial_item(session));
    drive(TopDown { parser }, session, goal, initial)
}

struct TopDown<'g> {
    parser: InfixParser<'g>,
}

/// The `A` of the paper's `[i, A, j]`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct NeededSymbol {
    symbol: SymbolId,
    /// The side of an infix on which it is needed. One that is needed as a head has none, and may be anywhere.
    side: Option<Side>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum TopDownItem {
    /// The paper's `[i, A, j]`, which is the frame's goal itself.
    Needed,
    Infix(InfixItem),
    /// A node that is about to be popped. Several rules can make it, and this item lets it be popped only once.
    Finished(FoundNode),
}

impl From<InfixItem> for TopDownItem {
    fn from(item: InfixItem) -> TopDownItem {
        TopDownItem::Infix(item)
    }
}

/// What a nonterminal is needed for.
enum TopDownCaller {
    /// It is to be the head of this rule.
    HeadOf(CoreRuleId),
    /// It is to be the next element on one side of this infix.
    Beside { infix: Infix, side: Side },
}

impl TopDown<'_> {
    /// Clauses 0 and 1: seeks the head of each rule of the needed symbol.
    fn seek_heads(
        &mut self,
        session: &mut Session,
        goal: Goal<NeededSymbol>,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        let grammar: &CoreGrammar = session.grammar;
        for &rule in &grammar.symbols[goal.request.symbol].rules {
            let head: SymbolId = grammar.rules[rule].elements[grammar.rules[rule].head].symbol;
            if !grammar.symbols[head].is_terminal() {
                let head_goal = Goal { request: NeededSymbol { symbol: head, side: None }, bounds: goal.bounds };
                moves.push(StackMove::Push { clause: "0", goal: head_goal, caller: TopDownCaller::HeadOf(rule) });
                continue;
            }
            for position in goal.bounds.positions() {
                session.meter().tick()?;
                if session.scene().fits(self.parser.input.object(position), head) {
                    let leaf: Constituent = self.parser.input.leaf(position, head);
                    self.begin_rule(session, "1", rule, leaf, moves)?;
                }
            }
        }
        Ok(())
    }

    /// Clauses 1 and 3: begins a rule with its head.
    fn begin_rule(
        &mut self,
        session: &mut Session,
        clause: Clause,
        rule: CoreRuleId,
        head: Constituent,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        let set: DottedSetId = self.parser.sets.singleton(rule);
        self.parser.begin_rules(session, clause, set, head, moves)
    }

    /// Clauses 2, 0a and 0b: seeks the next element on each side of an infix.
    fn seek_beside(
        &mut self,
        session: &mut Session,
        infix: &Infix,
        bounds: Substring,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        self.parser.note_wanted(session, infix);
        for side in Side::RIGHT_THEN_LEFT {
            let Some(room) = infix.substring.room(side, bounds) else { continue };
            self.parser.scan(session, infix, side, room, moves)?;
            if let Some(wanted) = self.parser.sets.wanted(infix.set, side) {
                // An item of this algorithm has one rule, and so wants one nonterminal.
                let symbol: SymbolId = self.parser.sets.wanted_symbols(wanted)[0];
                moves.push(StackMove::Push {
                    clause: side.clause("0a", "0b"),
                    goal: Goal { request: NeededSymbol { symbol, side: Some(side) }, bounds: room },
                    caller: TopDownCaller::Beside { infix: infix.clone(), side },
                });
            }
        }
        Ok(())
    }
}

impl Automaton for TopDown<'_> {
    type Request = NeededSymbol;
    type Item = TopDownItem;
    type Caller = TopDownCaller;
    type Answer = FoundNode;

    fn side_of(request: NeededSymbol) -> Option<Side> {
        request.side
    }

    fn substring_of(found: &FoundNode) -> Substring {
        found.substring
    }

    fn enter(
        &mut self,
        _session: &mut Session,
        _goal: Goal<NeededSymbol>,
        clause: Clause,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        moves.push(StackMove::Top { clause: Some(clause), item: TopDownItem::Needed });
        Ok(())
    }

    fn step(
        &mut self,
        session: &mut Session,
        goal: Goal<NeededSymbol>,
        item: TopDownItem,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        match item {
            TopDownItem::Needed => self.seek_heads(session, goal, moves)?,
            TopDownItem::Infix(InfixItem::Open(infix)) => self.seek_beside(session, &infix, goal.bounds, moves)?,
            TopDownItem::Infix(InfixItem::Complete { found, .. }) => {
                let is_where_needed: bool = match goal.request.side {
                    Some(side) => found.substring.touches_infix(side, goal.bounds),
                    None => true,
                };
                if is_where_needed {
                    moves.push(StackMove::Top { clause: None, item: TopDownItem::Finished(found) });
                }
            }
            TopDownItem::Finished(found) => moves.push(StackMove::Pop(found)),
        }
        Ok(())
    }

    /// Clauses 3 and 4.
    fn resume(
        &mut self,
        session: &mut Session,
        _goal: Goal<NeededSymbol>,
        caller: &TopDownCaller,
        found: &FoundNode,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        match caller {
            TopDownCaller::HeadOf(rule) => {
                let head: Constituent = found.constituent(session.forest());
                self.begin_rule(session, "3", *rule, head, moves)
            }
            TopDownCaller::Beside { infix, side } => self.parser.attach(session, infix, *side, *found, moves),
        }
    }

    fn describe(&self, _session: &mut Session, goal: Goal<NeededSymbol>, item: &TopDownItem) -> TracedItem {
        let sets: &DottedSets = &self.parser.sets;
        match item {
            TopDownItem::Infix(item) => self.parser.describe(goal.bounds, item, |rules| sets.text(rules[0])),
            TopDownItem::Needed | TopDownItem::Finished(_) => TracedItem {
                item: format!("[{}, {}, {}]", goal.bounds.start, sets.heads.name(goal.request.symbol), goal.bounds.end),
                cover: Cover::EMPTY,
                rule: None,
            },
        }
    }
}
