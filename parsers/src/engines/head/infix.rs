//! The items of the paper's Algorithms 1 to 4, and the clauses 2 and 4, which are the same in all of them.
//!
//! Such an item stands for one or more rules that have a *common infix*. Clause 2 grows the infix over the object
//! beside it, and clause 4 over a nonterminal that has been recognised there.

use smallvec::SmallVec;
use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;

use super::dotted::{DottedRule, DottedSetId, DottedSets, SetTransition};
use super::driver::{Automaton, Moves, StackMove};
use super::grammar::HeadGrammar;
use super::input::InputString;
use super::substring::{Clause, Constituent, FoundNode, InputPosition, Side, Substring};
use crate::forest::{Part, Partial};
use crate::session::Session;
use crate::trace::TracedItem;

/// A partial item for each member of a set, in the order of the members.
type MemberPartials = SmallVec<[Option<Partial>; 1]>;

/// An infix that the rules of `set` have in common, and the objects that it derives.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Infix {
    pub set: DottedSetId,
    pub substring: Substring,
    /// The rules share their infix but not their constraints, so each has a partial item of its own. A rule that has
    /// been completed or cannot apply has none.
    partials: MemberPartials,
}

/// An item `[i, k, A -> α • γ • β, m, j]`, or its counterpart for several rules.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum InfixItem {
    /// Some of its rules need more elements.
    Open(Infix),
    /// A rule has been applied. It keeps only its node, so that all the ways to make that node are one item.
    Complete { rule: CoreRuleId, found: FoundNode },
}

/// What `top_down` and `corner` share.
pub(super) struct InfixParser<'g> {
    pub sets: DottedSets<'g>,
    pub input: InputString,
}

impl<'g> InfixParser<'g> {
    /// Gives nothing if the picture is not one row.
    pub fn new(session: &mut Session<'g>, heads: &'g HeadGrammar) -> Option<InfixParser<'g>> {
        Some(InfixParser { sets: DottedSets::new(session.grammar, heads), input: InputString::read(session)? })
    }

    /// The paper's `Init(n)`, which is `S' -> • ⊥ • S`. No part fills the imaginary head.
    pub fn initial_item(&mut self, session: &Session) -> InfixItem {
        let set: DottedSetId = self.sets.singleton(self.sets.heads.extra_rule());
        InfixItem::Open(self.infix_at_head(session, set, Part::MISSING, Substring::IMAGINARY))
    }

    /// Begins the rules of a set, whose dots are around their heads, with a head that has been recognised.
    pub fn begin_rules<A: Automaton<Item: From<InfixItem>>>(
        &self,
        session: &mut Session,
        clause: Clause,
        set: DottedSetId,
        head: Constituent,
        moves: &mut Moves<A>,
    ) -> Result<(), Stop> {
        let infix: Infix = self.infix_at_head(session, set, head.part, head.substring);
        self.add_items(session, clause, infix, moves)
    }

    fn infix_at_head(&self, session: &Session, set: DottedSetId, head: Part, substring: Substring) -> Infix {
        let begin =
            |dotted: &DottedRule| Some(self.sets.heads.begin(session, dotted.rule, dotted.left_dot as usize, head));
        Infix { set, substring, partials: self.sets.members(set).iter().map(begin).collect() }
    }

    /// Makes the items for an infix: one for each rule that it completes, and one for all the rules that go on.
    fn add_items<A: Automaton<Item: From<InfixItem>>>(
        &self,
        session: &mut Session,
        clause: Clause,
        mut infix: Infix,
        moves: &mut Moves<A>,
    ) -> Result<(), Stop> {
        for (&dotted, partial) in self.sets.members(infix.set).iter().zip(&mut infix.partials) {
            if !self.sets.is_complete(dotted) {
                continue;
            }
            let Some(whole) = partial.take() else { continue };
            if let Some(found) = self.sets.heads.finish(session, dotted.rule, whole, infix.substring)? {
                let item = InfixItem::Complete { rule: dotted.rule, found };
                moves.push(StackMove::Top { clause: Some(clause), item: item.into() });
            }
        }
        if infix.partials.iter().any(Option::is_some) {
            session.meter().hold(infix.partials.len() / 4);
            moves.push(StackMove::Top { clause: Some(clause), item: InfixItem::Open(infix).into() });
        }
        Ok(())
    }

    /// Keeps what an infix needs next on both sides, to explain a rejection.
    pub fn note_wanted(&self, session: &mut Session, infix: &Infix) {
        for side in Side::RIGHT_THEN_LEFT {
            self.input.note_wanted(session, infix.substring, side, self.sets.next_symbols(infix.set, side));
        }
    }

    /// Clause 2: grows an infix over the nearest object of the `room` on one side.
    pub fn scan<A: Automaton<Item: From<InfixItem>>>(
        &mut self,
        session: &mut Session,
        infix: &Infix,
        side: Side,
        room: Substring,
        moves: &mut Moves<A>,
    ) -> Result<(), Stop> {
        let position: InputPosition = room.nearest_position(side);
        for terminal in self.input.terminals(session, position) {
            let leaf: Constituent = self.input.leaf(position, terminal);
            if let Some(grown) = self.grow(session, infix, side, leaf)? {
                self.add_items(session, side.clause("2a", "2b"), grown, moves)?;
            }
        }
        Ok(())
    }

    /// Clause 4: grows an infix over a nonterminal that touches it on one side.
    pub fn attach<A: Automaton<Item: From<InfixItem>>>(
        &mut self,
        session: &mut Session,
        infix: &Infix,
        side: Side,
        found: FoundNode,
        moves: &mut Moves<A>,
    ) -> Result<(), Stop> {
        let nonterminal: Constituent = found.constituent(session.forest());
        if let Some(grown) = self.grow(session, infix, side, nonterminal)? {
            self.add_items(session, side.clause("4a", "4b"), grown, moves)?;
        }
        Ok(())
    }

    /// Gives the infix with one more element on one side, unless none of its rules needs that symbol there.
    fn grow(
        &mut self,
        session: &mut Session,
        infix: &Infix,
        side: Side,
        added: Constituent,
    ) -> Result<Option<Infix>, Stop> {
        let transition = SetTransition { set: infix.set, side, symbol: added.symbol };
        let Some(set) = self.sets.move_dots(transition) else { return Ok(None) };
        let heads: &HeadGrammar = self.sets.heads;
        // Moving a dot keeps the members in their order, so these partial items line up with the members of the new
        // set.
        let mut partials = MemberPartials::new();
        for (&dotted, &partial) in self.sets.members(infix.set).iter().zip(&infix.partials) {
            if self.sets.next_symbol(dotted, side) != Some(added.symbol) {
                continue;
            }
            let grown: Option<Partial> = match partial {
                Some(before) => {
                    let element: Partial = heads.begin(session, dotted.rule, dotted.next_element(side), added.part);
                    heads.join(session, dotted.rule, [before, element])?
                }
                None => None,
            };
            partials.push(grown);
        }
        Ok(Some(Infix { set, substring: infix.substring.joined(added.substring), partials }))
    }

    /// Describes an item for the trace. `label` spells the dotted rules that it stands for.
    pub fn describe(&self, bounds: Substring, item: &InfixItem, label: impl Fn(&[DottedRule]) -> String) -> TracedItem {
        match *item {
            InfixItem::Open(Infix { set, substring, .. }) => TracedItem {
                item: substring.item_text(bounds, &label(self.sets.members(set))),
                cover: self.input.cover(substring),
                rule: self.sets.only_rule(set),
            },
            InfixItem::Complete { rule, found } => TracedItem {
                item: found.substring.item_text(bounds, &label(&[self.sets.dotted_at_ends(rule)])),
                cover: self.input.cover(found.substring),
                rule: self.sets.heads.core_rule(rule),
            },
        }
    }
}
