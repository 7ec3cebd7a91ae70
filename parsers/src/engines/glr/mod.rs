//! What the LR engines share: reading a table at a place in the picture, and a graph-structured stack.

mod graph;

use smallvec::SmallVec;
use vgram_analysis::grammar::{AttributeId, Link, RuleId, SymbolId};
use vgram_analysis::lr::{Action, Direction, Lookahead, StateId, Table, TableError};
use vgram_analysis::{Grammar, Stop};
use vgram_pictures::ObjectId;

pub(super) use self::graph::{Blocked, Graph, Level, Rung, StackId};
use crate::ParseError;
use crate::cover::Cover;
use crate::forest::{Applied, Assurance, Part, Parts};
use crate::rejection::Want;
use crate::relations::Objects;
use crate::session::Session;
use crate::trace::Made;

/// How far a parser has come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub read: Cover,
    pub last: Option<ObjectId>,
}

impl Place {
    pub const START: Place = Place { read: Cover::EMPTY, last: None };

    #[inline]
    pub fn after(self, session: &mut Session, object: ObjectId) -> Place {
        let added = session.eval.covers.single(object.index());
        Place { read: session.eval.covers.union(self.read, added), last: Some(object) }
    }
}

/// A state on a stack, and the place at which it was entered.
#[derive(Clone, Copy)]
pub(super) struct Footing {
    pub state: StateId,
    pub place: Place,
}

/// What each link leads to from one place, kept while reductions change the state.
pub(super) type Sightings = SmallVec<[(Link, Objects); 2]>;

/// All that a state can do at a place.
#[derive(Default)]
pub(super) struct Moves {
    pub shifts: SmallVec<[(ObjectId, StateId); 2]>,
    pub reductions: SmallVec<[RuleId; 2]>,
    pub accepts: bool,
}

impl Moves {
    #[inline]
    fn add(&mut self, actions: impl Iterator<Item = Action>, object: Option<ObjectId>) {
        for action in actions {
            match action {
                Action::Shift(state) => self.shifts.extend(object.map(|object| (object, state))),
                Action::Reduce(rule) if !self.reductions.contains(&rule) => self.reductions.push(rule),
                Action::Reduce(_) => {}
                Action::Accept => self.accepts = true,
            }
        }
    }
}

/// When a parser may act on the end of the input.
pub(super) enum Ending {
    /// Once it has read every object.
    AllRead,
    /// At an object that is marked as a possible last one. Another parser reads the rest.
    At(Vec<bool>),
}

/// A table, and how it reads one picture.
pub(super) struct Reader<'t> {
    pub table: &'t Table,
    /// The objects that state 0 tries.
    pub firsts: Vec<ObjectId>,
    pub ending: Ending,
}

impl<'t> Reader<'t> {
    pub fn new(session: &Session<'t>, direction: Direction) -> Result<Reader<'t>, ParseError> {
        let table = session.grammar.table(direction, &session.options.budget).map_err(|error| match error {
            TableError::Stopped(stop) => ParseError::Stopped(stop),
            other => ParseError::NotApplicable(other.to_string()),
        })?;
        Ok(Reader { table, firsts: Vec::new(), ending: Ending::AllRead })
    }

    #[inline]
    pub fn moves(&self, session: &mut Session, Footing { state, place }: Footing, sightings: &mut Sightings) -> Moves {
        let mut moves = Moves::default();
        let Some(last) = place.last else {
            self.add_moves(session, &mut moves, state, &self.firsts, Lookahead::Start);
            return moves;
        };
        let links = self.table.position(state);
        for &link in links {
            let index = sightings.iter().position(|(seen, _)| *seen == link).unwrap_or_else(|| {
                sightings.push((link, session.eval.related_unread(link, last, place.read)));
                sightings.len() - 1
            });
            self.add_moves(session, &mut moves, state, &sightings[index].1, |terminal| Lookahead::Next(link, terminal));
        }
        if links.len() > 1 {
            moves.shifts.sort_unstable();
            moves.shifts.dedup();
        }
        let may_end = match &self.ending {
            Ending::AllRead => session.is_whole(place.read),
            Ending::At(lasts) => lasts[last.index()],
        };
        if may_end {
            moves.add(self.table.actions(state, Lookahead::End), None);
        }
        moves
    }

    #[inline]
    fn add_moves(
        &self,
        session: &Session,
        moves: &mut Moves,
        state: StateId,
        objects: &[ObjectId],
        lookahead: impl Fn(SymbolId) -> Lookahead,
    ) {
        for &object in objects {
            for &terminal in session.eval.scene.terminals(object) {
                moves.add(self.table.actions(state, lookahead(terminal)), Some(object));
            }
        }
    }

    /// Keeps what a state with no move was looking for, to explain a rejection.
    pub fn note_dead_end(&self, session: &mut Session, Footing { state, place }: Footing) {
        for lookahead in self.table.expected(state) {
            let Some(symbol) = lookahead.terminal() else { continue };
            session.clues.note_wanted(Want { cover: place.read, from: place.last, link: lookahead.link(), symbol });
        }
    }

    /// Whether the rule's own link leads to `part`, the element at `index` in reading order.
    ///
    /// A state with a position conflict shifts an object for all its items, whichever link found it.
    #[inline]
    pub fn is_linked(&self, session: &mut Session, rule: RuleId, index: usize, below: Footing, part: Part) -> bool {
        if index == 0 || self.table.position(below.state).len() == 1 {
            return true;
        }
        let elements = &session.grammar.rules[rule].elements;
        let (link, entry) = match self.table.direction() {
            Direction::Forward => (elements[index].link, AttributeId::FIRST),
            Direction::Reverse => (elements[elements.len() - index].link.map(Link::inverse), AttributeId::LAST),
        };
        let (Some(link), Some(last), Some(first)) = (link, below.place.last, session.object_at(part, Some(entry)))
        else {
            return false;
        };
        session.eval.related_unread(link, last, below.place.read).contains(&first)
    }

    /// Applies a rule to parts in reading order. Gives the node and the state that it leads to.
    #[inline]
    pub fn reduce(
        &self,
        session: &mut Session,
        rule: RuleId,
        parts: &mut Parts,
        below: Footing,
    ) -> Result<Option<(Applied, StateId)>, Stop> {
        if self.table.direction() == Direction::Reverse {
            parts.reverse();
        }
        let applied = session.apply(rule, parts, Assurance { context: below.place.read, ..Assurance::CHAINED })?;
        Ok(applied.zip(self.table.goto(below.state, session.grammar.rules[rule].symbol)))
    }

    /// A state as Costagliola names it: `I` for the grammar, `R` for its reverse.
    pub fn state_name(&self, state: StateId) -> String {
        format!("{}{}", if self.table.direction() == Direction::Forward { 'I' } else { 'R' }, state.index())
    }

    /// A stack node for the trace: its state, its symbol and the last object read.
    pub fn describe(&self, session: &mut Session, footing: Footing, part: Part, rule: Option<RuleId>) -> Made {
        let grammar: &Grammar = session.grammar;
        let symbol = self
            .table
            .accessing_symbol(footing.state)
            .map(|symbol| grammar.symbols[symbol].written())
            .unwrap_or_default();
        let last = footing.place.last.map(|last| session.eval.scene.picture.object(last).id()).unwrap_or_default();
        Made {
            item: format!("({}, {symbol}, {last})", self.state_name(footing.state)),
            cover: session.cover_of(part),
            rule,
        }
    }
}
