//! Keeps the pictures that are parsed at once within the memory that one may take.

use std::sync::{PoisonError, RwLock};

use vgram_workbench::host::Lane;

pub(super) struct SharedLanes {
    pub count: usize,
    /// A parse reads this lock to run beside the others, and writes it to run alone.
    pub turns: RwLock<()>,
}

impl Lane for SharedLanes {
    /// Gives `parse` one lane's share of `max_items`. If that is too few it is called again, alone and with all of
    /// them, so that no answer depends on the number of cores.
    fn within(&self, max_items: usize, parse: &mut dyn FnMut(usize) -> bool) {
        let beside = self.turns.read().unwrap_or_else(PoisonError::into_inner);
        if parse(max_items / self.count) {
            drop(beside);
            let _alone = self.turns.write().unwrap_or_else(PoisonError::into_inner);
            parse(max_items);
        }
    }
}
