//! What reading a file may still cost: the bytes that it may expand to, and whatever its watch allows. Compression,
//! entities, defaults and references each multiply their input.

use std::cell::Cell;
use std::rc::Rc;

use super::watch::{Unwatched, Watch};
use crate::{Limits, ReadError, ReadErrorKind};

/// About what one object, attribute or edge costs in memory, its text aside.
pub(super) const ITEM_BYTES: usize = 128;

/// Reading a clock costs as much as a small step, so the watch is polled only once in so many.
const STEPS_PER_POLL: usize = 64;
/// Work on so many bytes counts as one step.
const BYTES_PER_STEP: usize = 1024;

/// The bytes left for the rest of the file. A clone has the same watch, and counts its bytes apart.
#[derive(Clone)]
pub(super) struct Allowance {
    left: usize,
    limit: usize,
    watch: Rc<dyn Watch>,
    steps_since_poll: Rc<Cell<usize>>,
}

impl Allowance {
    pub fn new(limits: Limits, watch: impl Watch + 'static) -> Allowance {
        Allowance {
            left: limits.expanded_bytes,
            limit: limits.expanded_bytes,
            watch: Rc::new(watch),
            steps_since_poll: Rc::default(),
        }
    }

    /// The default limits, with nothing to stop the reading.
    pub fn unwatched() -> Allowance {
        Allowance::new(Limits::default(), Unwatched)
    }

    pub fn watch(&self) -> &dyn Watch {
        &*self.watch
    }

    /// Counts one small step of a loop, and tells whether the reading may go on.
    pub fn step(&self) -> Result<(), ReadError> {
        self.step_over(0)
    }

    /// Like [`Allowance::step`], for a step that works on so many bytes.
    pub fn step_over(&self, bytes: usize) -> Result<(), ReadError> {
        let steps: usize = self.steps_since_poll.get().saturating_add(1 + bytes / BYTES_PER_STEP);
        self.steps_since_poll.set(steps);
        if steps >= STEPS_PER_POLL {
            // A refusal leaves the count as it is, so a caller that passes over it is refused at its next step.
            self.watch.poll()?;
            self.steps_since_poll.set(0);
        }
        Ok(())
    }

    /// Asks whether memory has room for so many more bytes, which counts as a step. What a file holds in plain sight is no
    /// expansion.
    pub fn make_room(&self, bytes: usize) -> Result<(), ReadError> {
        self.watch.make_room(bytes)?;
        self.step_over(bytes)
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
