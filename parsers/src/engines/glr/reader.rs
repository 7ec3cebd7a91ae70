//! Reads an LR table at a place in the picture.

use smallvec::SmallVec;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{AttributeId, Link, SymbolId};
use vgram_analysis::lr::{Action, Direction, Lookahead, StateId, Table, TableError, Tables};
use vgram_pictures::ObjectId;

use crate::clues::Want;
use crate::cover::Cover;
use crate::forest::Part;
use crate::outcome::ParseError;
use crate::relations::Objects;

use crate::session::Session;
use crate::trace::TracedItem;

/// How far a parser has come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub read: Cover,
    pub last: Option<ObjectId>,
}

impl Place {
    pub const START: Place = Place { read: Cover::EMPTY, last: None };

    #[inline]
    pub fn after(self, session: &mut Session, object: ObjectId) -> Place {
        let added = session.covers().single(object.index());
        Place { read: session.covers().union(self.read, added), last: Some(object) }
    }
}

/// A state on a stack, and the place at which it was entered.
#[derive(Clone, Copy)]
pub(crate) struct Configuration {
    pub state: StateId,
    pub place: Place,
}

/// What each link leads to from one place, kept while reductions change the state.
pub(crate) type LookaheadCache = SmallVec<[(Link, Objects); 2]>;

/// All that a state can do at a place.
#[derive(Default)]
pub(crate) struct Moves {
    pub shifts: SmallVec<[(ObjectId, StateId); 2]>,
    pub reductions: SmallVec<[CoreRuleId; 2]>,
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
pub(crate) enum Ending {
    /// It may once it has read every object.
    AllRead,
    /// It may at an object that is marked as a possible last one. Another parser reads the rest.
    At(Vec<bool>),
}

/// A table, and how it reads one picture.
pub(crate) struct Reader<'t> {
    pub table: &'t Table,
    /// The objects that state 0 tries.
    pub firsts: Vec<ObjectId>,
    pub ending: Ending,
    /// Whether a state with no move ends its rules whatever follows. That finds no tree, but shows what did parse.
    pub reduces_by_default: bool,
}

impl<'t> Reader<'t> {
    pub fn new(session: &Session, tables: Tables<'t>, direction: Direction) -> Result<Reader<'t>, ParseError> {
        let table = tables.get(direction, &session.options.budget).map_err(|error| match error {
            TableError::Stopped(stop) => ParseError::Stopped(stop),
            other => ParseError::NotApplicable(other.to_string()),
        })?;
        Ok(Reader { table, firsts: Vec::new(), ending: Ending::AllRead, reduces_by_default: false })
    }

    #[inline]
    pub fn moves(
        &self,
        session: &mut Session,
        Configuration { state, place }: Configuration,
        lookaheads: &mut LookaheadCache,
    ) -> Moves {
        let mut moves = Moves::default();
        let Some(last) = place.last else {
            self.add_moves(session, &mut moves, state, &self.firsts, Lookahead::Start);
            return moves;
        };
        let links = self.table.position(state);
        for &link in links {
            let index = lookaheads.iter().position(|(seen, _)| *seen == link).unwrap_or_else(|| {
                lookaheads.push((link, session.related_unread(link, last, place.read)));
                lookaheads.len() - 1
            });
            self.add_moves(session, &mut moves, state, &lookaheads[index].1, |terminal| {
                Lookahead::Next(link, terminal)
            });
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
            for &terminal in session.scene().terminals(object) {
                moves.add(self.table.actions(state, lookahead(terminal)), Some(object));
            }
        }
    }

    /// Keeps what a state with no move was looking for, to explain a rejection.
    pub fn note_dead_end(&self, session: &mut Session, Configuration { state, place }: Configuration) {
        for lookahead in self.table.expected(state) {
            let Some(symbol) = lookahead.terminal() else { continue };
            session.rules.clues.note_wanted(Want {
                cover: place.read,
                from: place.last,
                link: lookahead.link(),
                symbol,
            });
        }
    }

    /// Whether the rule's own link leads to `part`, the element at `index` in reading order.
    ///
    /// A state with a position conflict shifts an object for all its items, whichever link found it.
    #[inline]
    pub fn is_linked(
        &self,
        session: &mut Session,
        rule: CoreRuleId,
        index: usize,
        below: Configuration,
        part: Part,
    ) -> bool {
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
        session.related_unread(link, last, below.place.read).contains(&first)
    }

    /// The index in a rule of the element that is read after `step` others.
    #[inline]
    pub fn element(&self, step: usize, len: usize) -> usize {
        if self.table.direction() == Direction::Forward { step } else { len - 1 - step }
    }

    /// The rules that a state with no move reduces all the same.
    pub fn default_reductions(&self, session: &Session, state: StateId) -> impl Iterator<Item = CoreRuleId> {
        let kernel = self.reduces_by_default.then(|| self.table.kernel(state)).into_iter().flatten();
        kernel.filter(|item| item.is_complete(session.grammar)).filter_map(|item| item.rule)
    }

    /// A state as Costagliola names it: `I` for the grammar, `R` for its reverse.
    pub fn state_name(&self, state: StateId) -> String {
        format!("{}{}", if self.table.direction() == Direction::Forward { 'I' } else { 'R' }, state.index())
    }

    /// Describes a stack node for the trace, by its state, its symbol and the last object read.
    pub fn describe(
        &self,
        session: &mut Session,
        configuration: Configuration,
        part: Part,
        rule: Option<CoreRuleId>,
    ) -> TracedItem {
        let grammar: &CoreGrammar = session.grammar;
        let symbol = self
            .table
            .accessing_symbol(configuration.state)
            .map(|symbol| grammar.symbols[symbol].written())
            .unwrap_or_default();
        let last = configuration.place.last.map(|last| session.scene().picture.object(last).id()).unwrap_or_default();
        TracedItem {
            item: format!("({}, {symbol}, {last})", self.state_name(configuration.state)),
            cover: session.cover_of(part),
            rule,
        }
    }
}
