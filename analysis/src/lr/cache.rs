//! The tables that are kept for a grammar, so that the checks and the engines build each only once.

use std::sync::OnceLock;

use super::{Direction, Table, TableError};
use crate::Budget;
use crate::core::CoreGrammar;

#[derive(Debug, Default)]
pub(crate) struct TableCache([OnceLock<Result<Table, TableError>>; 2]);

/// A core grammar's two LR tables, by its own method. Each is built when it is first asked for.
#[derive(Clone, Copy)]
pub struct Tables<'g> {
    pub grammar: &'g CoreGrammar,
    pub(crate) cache: &'g TableCache,
}

impl<'g> Tables<'g> {
    pub fn get(self, direction: Direction, budget: &Budget) -> Result<&'g Table, TableError> {
        let slot = &self.cache.0[direction as usize];
        let result = match slot.get() {
            Some(result) => result,
            // The table is built outside the lock, so that nobody waits on work that another budget governs.
            None => match Table::build(self.grammar, direction, self.grammar.method, budget) {
                Err(TableError::Stopped(stop)) => return Err(stop.into()),
                result => slot.get_or_init(|| result),
            },
        };
        result.as_ref().map_err(TableError::clone)
    }
}
