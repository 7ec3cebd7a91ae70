//! Head-corner parsing and its refinements: Algorithms 2 to 4 and common infix parsing, which are the engines `hc`,
//! `phi`, `ehi` and `ci`.
//!
//! The predictions of top-down parsing are compiled into the *head-corner relation*: `B ◇ A` if `B` is the head of a
//! rule of `A`. Where an infix needs a nonterminal, the parser begins with any object on that side that is the head of
//! a rule related to it (clause 1). It then works upward, taking each finished rule as the head of another (clause 3),
//! until it has the nonterminal (clause 4).
//!
//! The four algorithms have the same clauses, and differ only in their [`InfixSharing`].

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use vgram_analysis::Stop;
use vgram_analysis::heads::Corner;
use vgram_analysis::ir::SymbolId;

use super::dotted::{CandidateHead, DottedRule, DottedSetId, DottedSets, WantedSetId};
use super::driver::{Automaton, Goal, Moves, StackMove, drive};
use super::grammar::HeadGrammar;
use super::infix::{Infix, InfixItem, InfixParser};
use super::substring::{Clause, Constituent, FoundNode, Side, Substring};
use crate::session::Session;
use crate::trace::TracedItem;

/// Which rules with a common infix share an item.
#[derive(Clone, Copy)]
pub(crate) enum InfixSharing {
    /// Head-corner parsing has an item for each rule: `[i, k, A -> α • γ • β, m, j]`.
    None,
    /// Predictive HI parsing shares an item among the rules of one nonterminal: `[i, k, A -> γ, m, j]`.
    SameSymbol,
    /// Extended HI parsing shares it among all the rules that are predicted: `[i, k, Δ -> γ, m, j]`.
    Predicted,
    /// Common infix parsing forgets what was predicted, and so shares it among all rules: `[i, k, γ, m, j]`.
    All,
}

impl InfixSharing {
    /// Gives the set of dotted rules of each item that begins with a head.
    fn initial_sets(self, sets: &mut DottedSets, candidate: CandidateHead) -> Vec<DottedSetId> {
        let mut predicted: Vec<DottedRule> = sets.predicted(candidate, Corner::Any);
        if predicted.is_empty() {
            return Vec::new();
        }
        let heads: &HeadGrammar = sets.heads;
        let symbol_of = |dotted: &DottedRule| heads.rules[dotted.rule].symbol;
        predicted.sort_by_key(symbol_of);
        let rules_by_item: Vec<Vec<DottedRule>> = match self {
            InfixSharing::None => predicted.into_iter().map(|dotted| vec![dotted]).collect(),
            InfixSharing::SameSymbol => {
                let by_symbol = predicted.chunk_by(|one, other| symbol_of(one) == symbol_of(other));
                by_symbol.map(|rules| rules.to_vec()).collect()
            }
            InfixSharing::Predicted => vec![predicted],
            InfixSharing::All => {
                let with_this_head = heads.headed_by[candidate.head].iter().map(|&rule| sets.dotted_at_head(rule));
                vec![with_this_head.collect()]
            }
        };
        rules_by_item.into_iter().filter_map(|rules| sets.intern(rules)).collect()
    }

    /// Spells the middle of the item that stands for these rules.
    fn label(self, sets: &DottedSets, rules: &[DottedRule]) -> String {
        let heads: &HeadGrammar = sets.heads;
        let distinct_names: IndexSet<&str> =
            rules.iter().map(|dotted| heads.name(heads.rules[dotted.rule].symbol)).collect();
        let left_sides: String = Vec::from_iter(distinct_names).join(", ");
        let infix: String = heads.spell(sets.infix(rules[0]));
        match self {
            InfixSharing::None => sets.text(rules[0]),
            InfixSharing::SameSymbol => format!("{left_sides} -> {infix}"),
            InfixSharing::Predicted => format!("{{{left_sides}}} -> {infix}"),
            InfixSharing::All => infix,
        }
    }
}

pub(crate) fn run<'g>(session: &mut Session<'g>, heads: &'g HeadGrammar, sharing: InfixSharing) -> Result<(), Stop> {
    let Some(mut parser) = InfixParser::new(session, heads) else { return Ok(()) };
    let goal = Goal { request: CornerRequest::Bottom, bounds: parser.input.bounds() };
    let initial = CornerItem::Infix(parser.initial_item(session));
    drive(HeadCorner { parser, sharing, initial_sets: FxHashMap::default() }, session, goal, initial)
}

struct HeadCorner<'g> {
    parser: InfixParser<'g>,
    sharing: InfixSharing,
    /// The results of [`InfixSharing::initial_sets`].
    initial_sets: FxHashMap<CandidateHead, Vec<DottedSetId>>,
}

/// All that clauses 1 and 3 read of the item below.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum CornerRequest {
    /// There is no item below the initial one.
    Bottom,
    /// The item below needs one of these nonterminals on one side of its infix.
    Beside { wanted: WantedSetId, side: Side },
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum CornerItem {
    Infix(InfixItem),
    /// A node that clauses 3 and 4 are about to use. Several rules can make it, and this item lets it be used only
    /// once.
    Finished(FoundNode),
}

impl From<InfixItem> for CornerItem {
    fn from(item: InfixItem) -> CornerItem {
        CornerItem::Infix(item)
    }
}

/// An infix that waits for a nonterminal on one side.
struct CornerCaller {
    infix: Infix,
    side: Side,
}

impl HeadCorner<'_> {
    /// Clauses 1 and 3: begins the rules with this head that can lead to a wanted nonterminal.
    fn begin_rules(
        &mut self,
        session: &mut Session,
        clause: Clause,
        wanted: WantedSetId,
        head: Constituent,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        let candidate = CandidateHead { wanted, head: head.symbol };
        let initial_sets: &[DottedSetId] = self
            .initial_sets
            .entry(candidate)
            .or_insert_with(|| self.sharing.initial_sets(&mut self.parser.sets, candidate));
        for &set in initial_sets {
            self.parser.begin_rules(session, clause, set, head, moves)?;
        }
        Ok(())
    }

    /// Clauses 2 and 1: seeks the next element on each side of an infix.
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
                moves.push(StackMove::Push {
                    clause: side.clause("1a", "1b"),
                    goal: Goal { request: CornerRequest::Beside { wanted, side }, bounds: room },
                    caller: CornerCaller { infix: infix.clone(), side },
                });
            }
        }
        Ok(())
    }

    /// Clauses 4 and 3: hands a node to the item below if that can take it, and also tries it as the head of other
    /// rules.
    fn use_node(
        &mut self,
        session: &mut Session,
        goal: Goal<CornerRequest>,
        found: FoundNode,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        let CornerRequest::Beside { wanted, side } = goal.request else { return Ok(()) };
        let nonterminal: Constituent = found.constituent(session.forest());
        let wanted_symbols: &[SymbolId] = self.parser.sets.wanted_symbols(wanted);
        if found.substring.touches_infix(side, goal.bounds) && wanted_symbols.contains(&nonterminal.symbol) {
            moves.push(StackMove::Pop(found));
        }
        self.begin_rules(session, side.clause("3a", "3b"), wanted, nonterminal, moves)
    }
}

impl Automaton for HeadCorner<'_> {
    type Request = CornerRequest;
    type Item = CornerItem;
    type Caller = CornerCaller;
    type Answer = FoundNode;

    fn side_of(request: CornerRequest) -> Option<Side> {
        match request {
            CornerRequest::Bottom => None,
            CornerRequest::Beside { side, .. } => Some(side),
        }
    }

    fn substring_of(found: &FoundNode) -> Substring {
        found.substring
    }

    /// Clause 1: tries every object within the bounds as a head.
    fn enter(
        &mut self,
        session: &mut Session,
        goal: Goal<CornerRequest>,
        clause: Clause,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        let CornerRequest::Beside { wanted, .. } = goal.request else { return Ok(()) };
        for position in goal.bounds.positions() {
            session.meter().tick()?;
            for terminal in self.parser.input.terminals(session, position) {
                let leaf: Constituent = self.parser.input.leaf(position, terminal);
                self.begin_rules(session, clause, wanted, leaf, moves)?;
            }
        }
        Ok(())
    }

    fn step(
        &mut self,
        session: &mut Session,
        goal: Goal<CornerRequest>,
        item: CornerItem,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        match item {
            CornerItem::Infix(InfixItem::Open(infix)) => self.seek_beside(session, &infix, goal.bounds, moves)?,
            CornerItem::Infix(InfixItem::Complete { found, .. }) => {
                moves.push(StackMove::Top { clause: None, item: CornerItem::Finished(found) });
            }
            CornerItem::Finished(found) => self.use_node(session, goal, found, moves)?,
        }
        Ok(())
    }

    /// Clause 4.
    fn resume(
        &mut self,
        session: &mut Session,
        _goal: Goal<CornerRequest>,
        caller: &CornerCaller,
        found: &FoundNode,
        moves: &mut Moves<Self>,
    ) -> Result<(), Stop> {
        self.parser.attach(session, &caller.infix, caller.side, *found, moves)
    }

    fn describe(&self, session: &mut Session, goal: Goal<CornerRequest>, item: &CornerItem) -> TracedItem {
        match item {
            CornerItem::Infix(item) => {
                self.parser.describe(goal.bounds, item, |rules| self.sharing.label(&self.parser.sets, rules))
            }
            CornerItem::Finished(found) => session.describe_node(found.node),
        }
    }
}
