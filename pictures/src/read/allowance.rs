//! A bound on what a file may expand to. Compression, entities, defaults and references each multiply their input.

use crate::{Limits, ReadError, ReadErrorKind};

/// About what one object, attribute or edge costs in memory, its text aside.
pub(super) const ITEM_BYTES: usize = 128;

/// Tells whether so many more bytes may be taken, and if not, how many MiB there are in all.
pub(super) type MemoryGauge = fn(usize) -> Result<(), usize>;

/// The bytes left for the rest of the file.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    left: usize,
    limit: usize,
    gauge: MemoryGauge,
}

impl Allowance {
    pub fn new(limits: Limits) -> Allowance {
        Allowance { left: limits.expanded_bytes, limit: limits.expanded_bytes, gauge: |_| Ok(()) }
    }

    pub fn with_gauge(self, gauge: MemoryGauge) -> Allowance {
        Allowance { gauge, ..self }
    }

    /// Asks whether memory has room for so many more bytes. What a file holds in plain sight is no expansion.
    pub fn make_room(&self, bytes: usize) -> Result<(), ReadError> {
        let refusal =
            |limit: usize| ReadError::new(format!("the file needs more than the limit of {limit} MiB of memory"));
        (self.gauge)(bytes).map_err(|limit| refusal(limit).of_kind(ReadErrorKind::MemoryLimit))
    }

    pub fn left(&self) -> usize {
        self.left
    }

    /// `what` is the plural subject of the refusal.
    pub fn spend(&mut self, bytes: usize, what: &str) -> Result<(), ReadError> {
        self.left = self.left.checked_sub(bytes).ok_or_else(|| self.exceeded(what))?;
        self.make_room(bytes)
    }

    pub fn exceeded(&self, what: &str) -> ReadError {
        let cause = format!("the file's {what} expand past the limit of {} MiB", self.limit >> 20);
        ReadError::new(cause).of_kind(ReadErrorKind::ExpansionLimit)
    }
}
