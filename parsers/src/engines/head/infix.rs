//! Items that hold one infix, as in the paper's Algorithms 1 to 4, and the clauses 2 and 4 that grow it.

use smallvec::SmallVec;
use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::SymbolId;

use super::dotted::{Dotted, DottedSets, SetId};
use super::driver::{Automaton, Clause, Move, Moves};
use super::grammar::Found;
use super::input::Input;
use super::{HeadGrammar, Side, Stretch};
use crate::forest::{Part, Partial};
use crate::session::Session;
use crate::trace::TracedItem;

/// An infix that the rules of `set` have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Infix {
    pub set: SetId,
    pub stretch: Stretch,
    /// For each member of the set, the partial item that holds the infix, unless that rule is done or cannot apply.
    partials: SmallVec<[Option<Partial>; 1]>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum InfixItem {
    Open(Infix),
    /// Complete items with one node are one item, whatever their parts.
    Complete(CoreRuleId, Found),
}

pub(super) struct Infixes<'g> {
    pub sets: DottedSets<'g>,
    pub input: Input,
}

impl<'g> Infixes<'g> {
    pub fn new(session: &mut Session<'g>, heads: &'g HeadGrammar) -> Option<Infixes<'g>> {
        Some(Infixes { sets: DottedSets::new(session.grammar, heads), input: Input::read(session)? })
    }

    pub fn initial(&mut self, session: &Session) -> InfixItem {
        let set = self.sets.singleton(self.sets.heads.extra_rule());
        InfixItem::Open(self.at_head(session, set, Part::MISSING, Stretch::IMAGINARY))
    }

    /// Makes the infix that holds only the head of each rule in the set.
    pub fn at_head(&self, session: &Session, set: SetId, head: Part, stretch: Stretch) -> Infix {
        let begin = |dotted: &Dotted| Some(self.sets.heads.begin(session, dotted.rule, dotted.start as usize, head));
        Infix { set, stretch, partials: self.sets.members(set).iter().map(begin).collect() }
    }

    /// Makes an infix the top item: once for the rules that it completes, and once for the rest.
    pub fn put<A: Automaton<Item: From<InfixItem>>>(
        &self,
        session: &mut Session,
        clause: Clause,
        mut infix: Infix,
        moves: &mut Moves<A>,
    ) -> Result<(), Stop> {
        for (&dotted, partial) in self.sets.members(infix.set).iter().zip(&mut infix.partials) {
            if let Some(whole) = partial.take_if(|_| self.sets.is_complete(dotted))
                && let Some(found) = self.sets.heads.finish(session, dotted.rule, whole, infix.stretch)?
            {
                moves.push(Move::Top(Some(clause), InfixItem::Complete(dotted.rule, found).into()));
            }
        }
        if infix.partials.iter().any(Option::is_some) {
            session.meter().hold(infix.partials.len() / 4);
            moves.push(Move::Top(Some(clause), InfixItem::Open(infix).into()));
        }
        Ok(())
    }

    /// Each side on which an open infix has room to grow.
    pub fn rooms(
        &self,
        session: &mut Session,
        infix: &Infix,
        bounds: Stretch,
    ) -> impl Iterator<Item = (Side, Stretch)> + use<> {
        for side in [Side::Right, Side::Left] {
            self.input.note_wanted(session, infix.stretch, side, self.sets.next_symbols(infix.set, side));
        }
        infix.stretch.rooms(bounds)
    }

    /// Clause 2: takes the next object on one side, out of the `room` there.
    pub fn scan<A: Automaton<Item: From<InfixItem>>>(
        &mut self,
        session: &mut Session,
        infix: &Infix,
        side: Side,
        room: Stretch,
        moves: &mut Moves<A>,
    ) -> Result<(), Stop> {
        let position = room.nearest(side);
        for terminal in self.input.terminals(session, position) {
            if let Some(grown) =
                self.grow(session, infix, side, (terminal, self.input.leaf(position), Stretch::at(position)))?
            {
                self.put(session, side.clause("2a", "2b"), grown, moves)?;
            }
        }
        Ok(())
    }

    /// Clause 4: takes a group that touches the infix.
    pub fn attach<A: Automaton<Item: From<InfixItem>>>(
        &mut self,
        session: &mut Session,
        infix: &Infix,
        side: Side,
        found: Found,
        moves: &mut Moves<A>,
    ) -> Result<(), Stop> {
        let group = (session.forest().symbol(found.node), Part::group(found.node), found.stretch);
        match self.grow(session, infix, side, group)? {
            Some(grown) => self.put(session, side.clause("4a", "4b"), grown, moves),
            None => Ok(()),
        }
    }

    fn grow(
        &mut self,
        session: &mut Session,
        infix: &Infix,
        side: Side,
        (symbol, part, stretch): (SymbolId, Part, Stretch),
    ) -> Result<Option<Infix>, Stop> {
        let Some(set) = self.sets.extend(infix.set, side, symbol) else { return Ok(None) };
        // Moving a dot keeps the members in their order.
        let mut grown = Infix { set, stretch: infix.stretch.joined(stretch), partials: SmallVec::new() };
        let members = self.sets.members(infix.set).iter().zip(&infix.partials);
        for (dotted, &partial) in members.filter(|&(&dotted, _)| self.sets.next(dotted, side) == Some(symbol)) {
            let added = self.sets.heads.begin(session, dotted.rule, dotted.next_element(side), part);
            grown.partials.push(match partial {
                Some(before) => self.sets.heads.join(session, dotted.rule, [before, added])?,
                None => None,
            });
        }
        Ok(Some(grown))
    }

    /// `label` spells the rules that an item stands for.
    pub fn describe(&self, bounds: Stretch, item: &InfixItem, label: impl Fn(&[Dotted]) -> String) -> TracedItem {
        let (label, stretch, rule) = match *item {
            InfixItem::Open(Infix { set, stretch, .. }) => {
                (label(self.sets.members(set)), stretch, self.sets.only_rule(set))
            }
            InfixItem::Complete(rule, found) => {
                let whole = Dotted { rule, start: 0, end: self.sets.heads.rules[rule].elements.len() as u32 };
                (label(&[whole]), found.stretch, self.sets.heads.own(rule))
            }
        };
        TracedItem { item: stretch.item_text(bounds, &label), cover: self.input.cover(stretch), rule }
    }
}
