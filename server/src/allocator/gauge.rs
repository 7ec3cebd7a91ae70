//! Counts the memory that the process holds, and tells the threads that are to blame when it is short.
//!
//! Memory is short above a ceiling, and also after the system has refused a block. A thread that goes on growing then
//! gets an error from [`make_room`], which every budget polls, and so its request ends and frees what it held.

use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering};

use super::reserve;

/// While memory is short, a thread may still take this much, so that small work outlives the work that is to blame.
const GRACE: isize = 4 << 20;

/// The bytes that work may hold while the system refuses nothing.
static CEILING: AtomicIsize = AtomicIsize::new(0);
/// Memory is short above this many bytes: the ceiling, or less after a refusal. While it is 0, nothing is counted.
static THRESHOLD: AtomicIsize = AtomicIsize::new(0);
/// The limit that an error names: the ceiling, or what was held when the system refused more.
static NAMED_LIMIT: AtomicIsize = AtomicIsize::new(0);
static HELD: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    /// What this thread has taken since memory became short.
    static EXCESS: Cell<isize> = const { Cell::new(0) };
}

/// Begins to count, toward this ceiling.
pub fn watch(ceiling: usize) {
    CEILING.store(ceiling.try_into().unwrap_or(isize::MAX).max(1), Ordering::Relaxed);
    return_to_ceiling();
}

/// Tells whether this thread may take so many more bytes, and if not, the limit in MiB.
pub fn make_room(bytes: usize) -> Result<(), usize> {
    if THRESHOLD.load(Ordering::Relaxed) == 0 {
        return Ok(());
    }
    if reserve::is_spent() {
        recover();
    }
    let bytes: isize = bytes.try_into().unwrap_or(isize::MAX);
    let is_under_threshold = HELD.load(Ordering::Relaxed).saturating_add(bytes) <= THRESHOLD.load(Ordering::Relaxed);
    if is_under_threshold || EXCESS.get().saturating_add(bytes) <= GRACE {
        return Ok(());
    }
    Err(NAMED_LIMIT.load(Ordering::Relaxed) as usize >> 20)
}

#[inline]
pub(super) fn count(change: isize) {
    let threshold = THRESHOLD.load(Ordering::Relaxed);
    if threshold != 0 {
        let is_short = HELD.fetch_add(change, Ordering::Relaxed) + change > threshold;
        EXCESS.set(if is_short { (EXCESS.get() + change).max(0) } else { 0 });
    }
}

/// Makes memory short, since the system has refused a block, until half of what is now held has been freed.
pub(super) fn note_refusal() {
    let ceiling = CEILING.load(Ordering::Relaxed);
    if ceiling != 0 {
        let limit = HELD.load(Ordering::Relaxed).clamp(0, ceiling);
        NAMED_LIMIT.store(limit, Ordering::Relaxed);
        THRESHOLD.store((limit / 2).max(1), Ordering::Relaxed);
    }
}

/// Ends the shortage that a refusal began, if the system has room again or enough has been freed.
#[cold]
fn recover() {
    if reserve::refill_whole() {
        return_to_ceiling();
    } else if HELD.load(Ordering::Relaxed) <= THRESHOLD.load(Ordering::Relaxed) {
        // The allocator may keep the addresses of what was freed, so there may never be room for the whole reserve again.
        reserve::refill_part();
        return_to_ceiling();
    }
}

fn return_to_ceiling() {
    let ceiling = CEILING.load(Ordering::Relaxed);
    NAMED_LIMIT.store(ceiling, Ordering::Relaxed);
    THRESHOLD.store(ceiling, Ordering::Relaxed);
}
