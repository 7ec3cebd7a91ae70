//! The tables that a grammar keeps, so that the checks and the engines build each only once.

use std::sync::OnceLock;

use super::{Direction, Table, TableError};
use crate::{Budget, Grammar};

#[derive(Debug, Default)]
pub(crate) struct TableCache([OnceLock<Result<Table, TableError>>; 2]);

#[doc(hidden)]
impl Grammar {
    /// The table by the grammar's own method.
    pub fn table(&self, direction: Direction, budget: &Budget) -> Result<&Table, TableError> {
        let slot = &self.tables.0[direction as usize];
        let result = match slot.get() {
            Some(result) => result,
            // Built outside the lock, so that nobody waits on work that another budget governs.
            None => match Table::build(self, direction, self.method, budget) {
                Err(TableError::Stopped(stop)) => return Err(stop.into()),
                result => slot.get_or_init(|| result),
            },
        };
        result.as_ref().map_err(TableError::clone)
    }
}
