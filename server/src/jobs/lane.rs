//! Keeps the pictures that are parsed at once within the memory that one may take.

use std::sync::{PoisonError, RwLock};

use vgram_analysis::Stop;
use vgram_ide::host::Lane;
use vgram_parsers::{Outcome, ParseError, Refusal};

pub(super) struct SharedLanes {
    pub count: usize,
    /// A parse reads this lock to run beside the others, and writes it to run alone.
    pub turns: RwLock<()>,
}

impl Lane for SharedLanes {
    /// Gives `parse` one lane's share of `max_items`. If that is too few it is called again, alone and with all of
    /// them, so that no answer depends on the number of cores.
    fn within(&self, max_items: usize, parse: &dyn Fn(usize) -> Result<Outcome, Refusal>) -> Result<Outcome, Refusal> {
        let beside = self.turns.read().unwrap_or_else(PoisonError::into_inner);
        match parse(max_items / self.count) {
            Err(Refusal { error: ParseError::Stopped(Stop::Items(_) | Stop::Memory(_)), .. })
            | Ok(Outcome { needs_more_items: true, .. }) => drop(beside),
            result => return result,
        }
        let _alone = self.turns.write().unwrap_or_else(PoisonError::into_inner);
        parse(max_items)
    }
}
