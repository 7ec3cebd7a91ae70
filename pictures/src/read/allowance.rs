//! A bound on what a file may expand to. Compression, entities, defaults and references each multiply their input.

use crate::{Limits, ReadError, ReadErrorKind};

/// About what one object, attribute or edge costs in memory, its text aside.
pub(super) const ITEM_BYTES: usize = 128;

/// The bytes left for the rest of the file.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    left: usize,
    limit: usize,
}

impl Allowance {
    pub fn new(limits: Limits) -> Allowance {
        Allowance { left: limits.expanded_bytes, limit: limits.expanded_bytes }
    }

    pub fn left(&self) -> usize {
        self.left
    }

    /// `what` is the plural subject of the refusal.
    pub fn spend(&mut self, bytes: usize, what: &str) -> Result<(), ReadError> {
        self.left = self.left.checked_sub(bytes).ok_or_else(|| self.exceeded(what))?;
        Ok(())
    }

    pub fn exceeded(&self, what: &str) -> ReadError {
        let cause = format!("the file's {what} expand past the limit of {} MiB", self.limit >> 20);
        ReadError::new(cause).of_kind(ReadErrorKind::ExpansionLimit)
    }
}
