//! The common case of the LR parser as two array lookups: one link to look along, one object there, and one
//! action on it.

use vgram_analysis::ir::{Link, SymbolId};
use vgram_analysis::lr::{Action, Lookahead, StateId, Table};
use vgram_pictures::ObjectId;

use crate::engines::glr::Configuration;
use crate::session::Session;

#[derive(Clone, Copy)]
enum Cell {
    Unknown,
    Only(Action),
    Other,
}

/// A state's row is filled as the picture needs it.
pub(super) struct QuickTable<'t> {
    table: &'t Table,
    rows: Vec<Vec<Cell>>,
    symbol_count: usize,
    /// What a link last led to from an object.
    lookahead: Option<(ObjectId, Link, ObjectId, SymbolId)>,
}

impl<'t> QuickTable<'t> {
    pub fn new(session: &Session, table: &'t Table) -> QuickTable<'t> {
        QuickTable {
            table,
            rows: vec![Vec::new(); table.state_count()],
            symbol_count: session.grammar.symbols.len(),
            lookahead: None,
        }
    }

    /// Another stack may stand at the same object, having read others.
    pub fn forget_lookahead(&mut self) {
        self.lookahead = None;
    }

    /// The only move and the object that it looks at, if this is the common case.
    #[inline]
    pub fn only_move(
        &mut self,
        session: &mut Session,
        Configuration { state, place }: &Configuration,
    ) -> Option<(Action, ObjectId)> {
        let (&[link], Some(last)) = (self.table.position(*state), place.last) else { return None };
        let (object, terminal) = match self.lookahead {
            Some((from, along, object, terminal)) if (from, along) == (last, link) => (object, terminal),
            _ => {
                let object = session.only_unread(link, last, place.read)?;
                let &[terminal] = session.scene().terminals(object) else { return None };
                self.lookahead = Some((last, link, object, terminal));
                (object, terminal)
            }
        };
        self.action(*state, link, terminal).map(|action| (action, object))
    }

    #[inline]
    pub fn only_link(&self, state: StateId) -> Option<Link> {
        if let &[link] = self.table.position(state) { Some(link) } else { None }
    }

    /// The only action of a state, whose only link this is.
    #[inline(always)]
    pub fn action(&mut self, state: StateId, link: Link, terminal: SymbolId) -> Option<Action> {
        self.cell(state, terminal, |table| {
            let mut actions = table.actions(state, Lookahead::Next(link, terminal));
            actions.next().filter(|_| actions.next().is_none())
        })
    }

    #[inline(always)]
    pub fn goto(&mut self, state: StateId, nonterminal: SymbolId) -> Option<StateId> {
        match self.cell(state, nonterminal, |table| table.goto(state, nonterminal).map(Action::Shift))? {
            Action::Shift(target) => Some(target),
            _ => None,
        }
    }

    #[inline(always)]
    fn cell(
        &mut self,
        state: StateId,
        symbol: SymbolId,
        find: impl FnOnce(&Table) -> Option<Action>,
    ) -> Option<Action> {
        match self.rows[state.index()].get(symbol.index()) {
            Some(&Cell::Only(action)) => Some(action),
            Some(Cell::Other) => None,
            _ => self.fill(state, symbol, find),
        }
    }

    #[cold]
    fn fill(
        &mut self,
        state: StateId,
        symbol: SymbolId,
        find: impl FnOnce(&Table) -> Option<Action>,
    ) -> Option<Action> {
        let (row, action) = (&mut self.rows[state.index()], find(self.table));
        row.resize(self.symbol_count, Cell::Unknown);
        row[symbol.index()] = action.map_or(Cell::Other, Cell::Only);
        action
    }
}
