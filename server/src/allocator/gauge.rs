//! Counts the memory that the process holds, and tells the threads that are to blame when it is short.

use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering};

/// While memory is short, a thread may still take this much, so that small work outlives the work that is to blame.
const GRACE: isize = 4 << 20;

/// Memory is short above this many bytes. While it is 0, nothing is counted.
static CEILING: AtomicIsize = AtomicIsize::new(0);
static HELD: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    /// What this thread has taken since memory became short.
    static EXCESS: Cell<isize> = const { Cell::new(0) };
}

/// Begins to count, toward this ceiling.
pub fn watch(ceiling: usize) {
    CEILING.store(ceiling.try_into().unwrap_or(isize::MAX).max(1), Ordering::Relaxed);
}

/// Tells whether this thread may take so many more bytes, and if not, the ceiling in MiB.
pub fn make_room(bytes: usize) -> Result<(), usize> {
    let (ceiling, bytes) = (CEILING.load(Ordering::Relaxed), bytes.try_into().unwrap_or(isize::MAX));
    let fits =
        || HELD.load(Ordering::Relaxed).saturating_add(bytes) <= ceiling || EXCESS.get().saturating_add(bytes) <= GRACE;
    if ceiling == 0 || fits() { Ok(()) } else { Err(ceiling as usize >> 20) }
}

#[inline]
pub(super) fn count(change: isize) {
    let ceiling = CEILING.load(Ordering::Relaxed);
    if ceiling != 0 {
        let is_short = HELD.fetch_add(change, Ordering::Relaxed) + change > ceiling;
        EXCESS.set(if is_short { (EXCESS.get() + change).max(0) } else { 0 });
    }
}
