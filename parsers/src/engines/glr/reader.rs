//! Tells what a positional LR table allows at some point of a picture.
//!
//! A picture has no next token. So the table has a column *position*, which gives for each state the links along which
//! to look from the last object that was read. The lookaheads are the unread objects that those links lead to, each
//! with the terminals that it matches. There can be several, so a state can have several moves even if its table has
//! no conflict.

use smallvec::SmallVec;
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::{AttributeId, Link, SymbolId};
use vgram_analysis::lr::{Action, Direction, Lookahead, StateId, Table, TableError, Tables};
use vgram_pictures::ObjectId;
use vgram_queries::Objects;
use vgram_queries::cover::Cover;

use crate::clues::Want;
use crate::forest::Part;
use crate::outcome::ParseError;
use crate::session::Session;
use crate::trace::TracedItem;

/// How far a parser has come in a picture. It takes the place of the index into a string.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Cursor {
    /// The objects that have been read.
    pub read: Cover,
    /// The one that was read last, from which the links lead on.
    pub last: Option<ObjectId>,
}

impl Cursor {
    pub const START: Cursor = Cursor { read: Cover::EMPTY, last: None };

    /// The cursor after one more object has been read.
    #[inline]
    pub fn after(self, session: &mut Session, object: ObjectId) -> Cursor {
        let added: Cover = session.covers().single(object.index());
        Cursor { read: session.covers().union(self.read, added), last: Some(object) }
    }
}

/// A state on a stack, and the cursor with which it was entered.
#[derive(Clone, Copy)]
pub(crate) struct Configuration {
    pub state: StateId,
    pub cursor: Cursor,
}

/// What each link leads to from one cursor. Reductions change the state but not the cursor, so they can share this.
#[derive(Default)]
pub(crate) struct LookaheadCache {
    followed: SmallVec<[FollowedLink; 2]>,
}

struct FollowedLink {
    link: Link,
    objects: Objects,
}

impl LookaheadCache {
    /// The objects outside `read` that `link` leads to from `last`. Both must be the same in every call.
    #[inline]
    fn objects_along(&mut self, session: &mut Session, link: Link, last: ObjectId, read: Cover) -> &[ObjectId] {
        let index: usize = match self.followed.iter().position(|followed| followed.link == link) {
            Some(index) => index,
            None => {
                self.followed.push(FollowedLink { link, objects: session.related_unread(link, last, read) });
                self.followed.len() - 1
            }
        };
        &self.followed[index].objects
    }
}

/// The move that reads an object and enters a state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shift {
    pub object: ObjectId,
    pub state: StateId,
}

/// All that a parser can do in one configuration.
#[derive(Default)]
pub(crate) struct PossibleMoves {
    pub shifts: SmallVec<[Shift; 2]>,
    pub reductions: SmallVec<[CoreRuleId; 2]>,
    pub accepts: bool,
}

impl PossibleMoves {
    /// Adds the actions for one lookahead, which is an object or else the end of the input.
    #[inline]
    fn add(&mut self, actions: impl Iterator<Item = Action>, lookahead_object: Option<ObjectId>) {
        for action in actions {
            match action {
                Action::Shift(state) => {
                    if let Some(object) = lookahead_object {
                        self.shifts.push(Shift { object, state });
                    }
                }
                Action::Reduce(rule) => {
                    if !self.reductions.contains(&rule) {
                        self.reductions.push(rule);
                    }
                }
                Action::Accept => self.accepts = true,
            }
        }
    }
}

/// When a parser may take the end of the input as its lookahead.
pub(crate) enum EndOfInput {
    /// It may once it has read every object. This is the paper's operator `ANY`.
    AllRead,
    /// It may after any object that could be the last in its direction, since another parser reads the rest. There is a
    /// flag for each object.
    AfterAnyOf { could_be_last: Vec<bool> },
}

/// An LR table, and how it reads one picture.
pub(crate) struct TableReader<'t> {
    pub table: &'t Table,
    /// The lookaheads of the initial state. This is the paper's operator `SP`.
    pub first_objects: Vec<ObjectId>,
    pub end_of_input: EndOfInput,
    /// Whether a state with no move reduces its complete items whatever follows. That finds no further tree, but it
    /// shows how much did parse.
    pub reduces_by_default: bool,
}

impl<'t> TableReader<'t> {
    /// Gets the table for one direction, which builds it if no parse has needed it before.
    pub fn new(session: &Session, tables: Tables<'t>, direction: Direction) -> Result<TableReader<'t>, ParseError> {
        let table: &Table = tables.get(direction, &session.options.budget).map_err(|error| match error {
            TableError::Stopped(stop) => ParseError::Stopped(stop),
            other => ParseError::NotApplicable(other.to_string()),
        })?;
        Ok(TableReader {
            table,
            first_objects: Vec::new(),
            end_of_input: EndOfInput::AllRead,
            reduces_by_default: false,
        })
    }

    /// Finds all the moves of a configuration. `cache` must have been used with no other cursor.
    #[inline]
    pub fn moves(
        &self,
        session: &mut Session,
        configuration: Configuration,
        cache: &mut LookaheadCache,
    ) -> PossibleMoves {
        let Configuration { state, cursor } = configuration;
        let mut moves = PossibleMoves::default();
        let Some(last) = cursor.last else {
            self.add_moves(session, &mut moves, state, &self.first_objects, Lookahead::Start);
            return moves;
        };
        let links: &[Link] = self.table.position(state);
        for &link in links {
            let objects: &[ObjectId] = cache.objects_along(session, link, last, cursor.read);
            self.add_moves(session, &mut moves, state, objects, |terminal| Lookahead::Next(link, terminal));
        }
        // Two links can lead to the same object, which must be shifted only once.
        if links.len() > 1 {
            moves.shifts.sort_unstable();
            moves.shifts.dedup();
        }
        let may_end: bool = match &self.end_of_input {
            EndOfInput::AllRead => session.is_whole(cursor.read),
            EndOfInput::AfterAnyOf { could_be_last } => could_be_last[last.index()],
        };
        if may_end {
            moves.add(self.table.actions(state, Lookahead::End), None);
        }
        moves
    }

    /// Adds a state's actions on each terminal that one of the objects matches.
    #[inline]
    fn add_moves(
        &self,
        session: &Session,
        moves: &mut PossibleMoves,
        state: StateId,
        objects: &[ObjectId],
        lookahead_for: impl Fn(SymbolId) -> Lookahead,
    ) {
        for &object in objects {
            for &terminal in session.scene().terminals(object) {
                moves.add(self.table.actions(state, lookahead_for(terminal)), Some(object));
            }
        }
    }

    /// Keeps what a configuration with no move was looking for, to explain a rejection.
    pub fn note_dead_end(&self, session: &mut Session, configuration: Configuration) {
        for lookahead in self.table.expected(configuration.state) {
            let Some(symbol) = lookahead.terminal() else { continue };
            session.rules.clues.note_wanted(Want {
                cover: configuration.cursor.read,
                from: configuration.cursor.last,
                link: lookahead.link(),
                symbol,
            });
        }
    }

    /// The rules that a state has read to their end.
    pub fn complete_rules(&self, session: &Session, state: StateId) -> impl Iterator<Item = CoreRuleId> {
        let kernel = self.table.kernel(state);
        kernel.filter(|item| item.is_complete(session.grammar)).filter_map(|item| item.rule)
    }

    /// Whether the rule's own link leads to `part`, which was pushed onto `below` after `read_before` other elements.
    ///
    /// A state with several links, which is a *position conflict*, shifts an object for all its items, whichever link
    /// found it. So the link must be verified when a rule is reduced.
    #[inline]
    pub fn is_linked(
        &self,
        session: &mut Session,
        rule: CoreRuleId,
        read_before: usize,
        below: Configuration,
        part: Part,
    ) -> bool {
        if read_before == 0 || self.table.position(below.state).len() == 1 {
            return true;
        }
        let elements = &session.grammar.rules[rule].elements;
        // An element has the link that leads to it, so reading backward follows that of the element just read.
        let link: Option<Link> = match self.table.direction() {
            Direction::Forward => elements[read_before].link,
            Direction::Reverse => elements[elements.len() - read_before].link.map(Link::inverse),
        };
        let near_end: AttributeId = match self.table.direction() {
            Direction::Forward => AttributeId::FIRST,
            Direction::Reverse => AttributeId::LAST,
        };
        let Some(link) = link else { return false };
        let Some(source) = below.cursor.last else { return false };
        let Some(target) = session.object_at(part, Some(near_end)) else { return false };
        session.related_unread(link, source, below.cursor.read).contains(&target)
    }

    /// The index in its rule of the element that this table reads after `read_before` others.
    #[inline]
    pub fn element_index(&self, read_before: usize, element_count: usize) -> usize {
        match self.table.direction() {
            Direction::Forward => read_before,
            Direction::Reverse => element_count - 1 - read_before,
        }
    }

    /// A state as Costagliola names it: `I` for the grammar, and `R` for its reverse.
    pub fn state_name(&self, state: StateId) -> String {
        match self.table.direction() {
            Direction::Forward => format!("I{}", state.index()),
            Direction::Reverse => format!("R{}", state.index()),
        }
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
        let state: String = self.state_name(configuration.state);
        let symbol: String = match self.table.accessing_symbol(configuration.state) {
            Some(symbol) => grammar.symbols[symbol].written(),
            None => String::new(),
        };
        let last: String = match configuration.cursor.last {
            Some(last) => session.scene().picture.object(last).id().into_owned(),
            None => String::new(),
        };
        TracedItem { item: format!("({state}, {symbol}, {last})"), cover: session.cover_of(part), rule }
    }
}
