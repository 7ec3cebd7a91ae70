//! How a caller stops a reading. This crate has no clock and no threads, so it asks.

use crate::{ReadError, ReadErrorKind};

/// Why a reading may not go on. It says nothing of the file.
pub enum Interruption {
    /// Nobody waits for the result any more.
    Cancelled,
    /// The time limit has passed, which these words name.
    Time(String),
    /// Memory is short. There are this many MiB in all.
    Memory(usize),
}

/// Tells a reader whether it may go on.
pub trait Watch {
    /// Whether the reading may go on. This may read a clock, so a reader calls it only every so many steps.
    fn poll(&self) -> Result<(), Interruption>;

    /// Whether memory has room for so many more bytes.
    fn make_room(&self, bytes: usize) -> Result<(), Interruption>;

    /// Is called before each picture of a file, since each may have a time limit of its own.
    fn begin_picture(&self);

    /// Runs a library's work, which cannot poll. If that must end early, `interrupt` may be called from another thread.
    fn oversee(&self, work: &mut dyn FnMut(), interrupt: &(dyn Fn() + Sync)) -> Result<(), Interruption>;
}

/// Lets every reading run to its end.
pub(super) struct Unwatched;

impl Watch for Unwatched {
    fn poll(&self) -> Result<(), Interruption> {
        Ok(())
    }

    fn make_room(&self, _bytes: usize) -> Result<(), Interruption> {
        Ok(())
    }

    fn begin_picture(&self) {}

    fn oversee(&self, work: &mut dyn FnMut(), _interrupt: &(dyn Fn() + Sync)) -> Result<(), Interruption> {
        work();
        Ok(())
    }
}

impl From<Interruption> for ReadError {
    fn from(interruption: Interruption) -> ReadError {
        match interruption {
            Interruption::Cancelled => ReadError::new("reading was cancelled").of_kind(ReadErrorKind::Cancelled),
            Interruption::Time(limit) => {
                ReadError::new(format!("reading was stopped: {limit}")).of_kind(ReadErrorKind::TimeLimit)
            }
            Interruption::Memory(limit) => {
                ReadError::new(format!("the file needs more than the limit of {limit} MiB of memory"))
                    .of_kind(ReadErrorKind::MemoryLimit)
            }
        }
    }
}
