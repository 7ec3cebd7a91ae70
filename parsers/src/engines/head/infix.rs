//! Items that hold one infix, as in the paper's Algorithms 1 to 4, and the clauses 2 and 4 that grow it.

use smallvec::smallvec;
use vgram_analysis::Stop;
use vgram_analysis::grammar::{RuleId, SymbolId};

use super::dotted::{Dotted, DottedSets, SetId};
use super::driver::{Automaton, Clause, Move, Moves};
use super::grammar::Found;
use super::input::Input;
use super::{HeadGrammar, Side, Stretch};
use crate::forest::{Part, Parts};
use crate::session::Session;
use crate::trace::Made;

/// An infix that the rules of `set` have in common, with its parts in written order.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Infix {
    pub set: SetId,
    pub stretch: Stretch,
    pub parts: Parts,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum InfixItem {
    Open(Infix),
    /// Complete items with one node are one item, whatever their parts.
    Complete(RuleId, Found),
}

pub(super) struct Infixes<'g> {
    pub sets: DottedSets<'g>,
    pub input: Input,
}

impl<'g> Infixes<'g> {
    pub fn new(session: &mut Session<'g>, heads: &'g HeadGrammar) -> Option<Infixes<'g>> {
        Some(Infixes { sets: DottedSets::new(session.grammar, heads), input: Input::read(session)? })
    }

    pub fn initial(&mut self) -> InfixItem {
        let set = self.sets.singleton(self.sets.heads.extra_rule());
        InfixItem::Open(Infix { set, stretch: Stretch::IMAGINARY, parts: smallvec![Part::MISSING] })
    }

    /// Makes an infix the top item: once for the rules that it completes, and once for the rest.
    pub fn put<A: Automaton<Item: From<InfixItem>>>(
        &self,
        session: &mut Session,
        clause: Clause,
        infix: Infix,
        moves: &mut Moves<A>,
    ) -> Result<(), Stop> {
        let mut is_open = false;
        for &dotted in self.sets.members(infix.set) {
            if !self.sets.is_complete(dotted) {
                is_open = true;
            } else if let Some(found) = self.sets.heads.finish(session, dotted.rule, &infix.parts, infix.stretch)? {
                moves.push(Move::Top(Some(clause), InfixItem::Complete(dotted.rule, found).into()));
            }
        }
        if is_open {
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
            if let Some(grown) = self.grow(infix, side, terminal, self.input.leaf(position), Stretch::at(position)) {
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
        match self.grow(infix, side, session.forest.symbol(found.node), Part::group(found.node), found.stretch) {
            Some(grown) => self.put(session, side.clause("4a", "4b"), grown, moves),
            None => Ok(()),
        }
    }

    fn grow(&mut self, infix: &Infix, side: Side, symbol: SymbolId, part: Part, stretch: Stretch) -> Option<Infix> {
        let set = self.sets.extend(infix.set, side, symbol)?;
        Some(Infix { set, stretch: infix.stretch.joined(stretch), parts: side.attach(&infix.parts, &[part]) })
    }

    /// `label` spells the rules that an item stands for.
    pub fn describe(&self, bounds: Stretch, item: &InfixItem, label: impl Fn(&[Dotted]) -> String) -> Made {
        let (label, stretch, rule) = match *item {
            InfixItem::Open(Infix { set, stretch, .. }) => {
                (label(self.sets.members(set)), stretch, self.sets.only_rule(set))
            }
            InfixItem::Complete(rule, found) => {
                let whole = Dotted { rule, start: 0, end: self.sets.heads.rules[rule].elements.len() as u32 };
                (label(&[whole]), found.stretch, self.sets.heads.written(rule))
            }
        };
        Made { item: stretch.item_text(bounds, &label), cover: self.input.cover(stretch), rule }
    }
}
