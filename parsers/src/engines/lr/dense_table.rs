//! The deterministic entries of an LR table, as a dense array by state and symbol.
//!
//! In the common case a state has one link, that leads to one object, which matches one terminal, on which there is one
//! action. Here that action takes two array lookups. A whole array would be large, so each cell is filled from the real
//! table when a picture first needs it.

use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{Link, SymbolId};
use vgram_analysis::lr::{Action, Lookahead, StateId, Table};
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;

use crate::engines::glr::{Configuration, Shift};
use crate::session::Session;

/// What one state does on one symbol.
#[derive(Clone, Copy)]
pub(super) enum TableCell {
    /// The real table has not been asked yet.
    Unfilled,
    /// The only action on a terminal is to shift it, and enter this state.
    Shift(StateId),
    /// The only action on a terminal is to reduce this rule.
    Reduce(CoreRuleId),
    /// A nonterminal leads to this state.
    Goto(StateId),
    /// There is no action, or there are several.
    NotDeterministic,
}

/// The move of a configuration that has exactly one.
pub(super) enum OnlyMove {
    Shift(Shift),
    Reduce(CoreRuleId),
}

/// The only unread object that a link leads to, and the only terminal that it matches.
#[derive(Clone, Copy)]
pub(super) struct OnlyLookahead {
    pub object: ObjectId,
    pub terminal: SymbolId,
}

impl OnlyLookahead {
    /// Follows `link` from `last` to the objects outside `read`, and gives nothing unless there is one lookahead.
    #[inline(always)]
    pub fn find(session: &mut Session, link: Link, last: ObjectId, read: Cover) -> Option<OnlyLookahead> {
        let object: ObjectId = session.only_unread(link, last, read)?;
        let &[terminal] = session.scene().terminals(object) else { return None };
        Some(OnlyLookahead { object, terminal })
    }
}

/// What a link led to from an object.
#[derive(Clone, Copy)]
struct CachedLookahead {
    last: ObjectId,
    link: Link,
    lookahead: OnlyLookahead,
}

/// A cache in front of one LR table, for one parse.
pub(super) struct DenseTable<'t> {
    table: &'t Table,
    /// For each state, a cell for each symbol. A row is empty until one of its cells is filled.
    rows: Vec<Vec<TableCell>>,
    symbol_count: usize,
    /// The lookahead that was found last. A series of reductions asks for the same one again and again.
    cached_lookahead: Option<CachedLookahead>,
}

impl<'t> DenseTable<'t> {
    pub fn new(session: &Session, table: &'t Table) -> DenseTable<'t> {
        DenseTable {
            table,
            rows: vec![Vec::new(); table.state_count()],
            symbol_count: session.grammar.symbols.len(),
            cached_lookahead: None,
        }
    }

    /// This must be called before turning to another stack, which may stand at the same object but have read others.
    pub fn forget_lookahead(&mut self) {
        self.cached_lookahead = None;
    }

    /// Gives the move of a configuration in the common case. In any other case it gives nothing, even if there is only
    /// one move.
    #[inline]
    pub fn only_move(&mut self, session: &mut Session, configuration: &Configuration) -> Option<OnlyMove> {
        let link: Link = self.only_link(configuration.state)?;
        let last: ObjectId = configuration.cursor.last?;
        let lookahead: OnlyLookahead = match self.cached_lookahead {
            Some(cached) if cached.last == last && cached.link == link => cached.lookahead,
            _ => {
                let lookahead = OnlyLookahead::find(session, link, last, configuration.cursor.read)?;
                self.cached_lookahead = Some(CachedLookahead { last, link, lookahead });
                lookahead
            }
        };
        match self.action(configuration.state, link, lookahead.terminal) {
            TableCell::Shift(state) => Some(OnlyMove::Shift(Shift { object: lookahead.object, state })),
            TableCell::Reduce(rule) => Some(OnlyMove::Reduce(rule)),
            _ => None,
        }
    }

    /// The link along which a state looks, if it has exactly one.
    #[inline]
    pub fn only_link(&self, state: StateId) -> Option<Link> {
        if let &[link] = self.table.position(state) { Some(link) } else { None }
    }

    /// What a state does on a terminal. `link` must be the state's only link, since the cell does not depend on it.
    #[inline(always)]
    pub fn action(&mut self, state: StateId, link: Link, terminal: SymbolId) -> TableCell {
        match self.rows[state.index()].get(terminal.index()) {
            None | Some(TableCell::Unfilled) => self.fill_action(state, link, terminal),
            Some(&cell) => cell,
        }
    }

    /// The state that a nonterminal leads to.
    #[inline(always)]
    pub fn goto(&mut self, state: StateId, nonterminal: SymbolId) -> Option<StateId> {
        match self.rows[state.index()].get(nonterminal.index()) {
            Some(&TableCell::Goto(target)) => Some(target),
            _ => self.fill_goto(state, nonterminal),
        }
    }

    #[cold]
    fn fill_action(&mut self, state: StateId, link: Link, terminal: SymbolId) -> TableCell {
        let mut actions = self.table.actions(state, Lookahead::Next(link, terminal));
        let first: Option<Action> = actions.next();
        let has_conflict: bool = actions.next().is_some();
        let cell: TableCell = match first {
            Some(Action::Shift(target)) if !has_conflict => TableCell::Shift(target),
            Some(Action::Reduce(rule)) if !has_conflict => TableCell::Reduce(rule),
            _ => TableCell::NotDeterministic,
        };
        self.store(state, terminal, cell);
        cell
    }

    #[cold]
    fn fill_goto(&mut self, state: StateId, nonterminal: SymbolId) -> Option<StateId> {
        let target: StateId = self.table.goto(state, nonterminal)?;
        self.store(state, nonterminal, TableCell::Goto(target));
        Some(target)
    }

    fn store(&mut self, state: StateId, symbol: SymbolId, cell: TableCell) {
        let row: &mut Vec<TableCell> = &mut self.rows[state.index()];
        row.resize(self.symbol_count, TableCell::Unfilled);
        row[symbol.index()] = cell;
    }
}
