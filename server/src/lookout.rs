//! Keeps an eye on work that cannot poll its budget, from a thread of its own.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// Work that grows by a gigabyte a second takes only a few megabytes in this time.
const INTERVAL: Duration = Duration::from_millis(5);
/// Looking needs next to no stack, and under a cap on memory the work needs all the room.
const STACK_SIZE: usize = 256 << 10;

/// Runs `work` on this thread, and calls `look` at intervals until it is done.
pub fn keep(work: &mut dyn FnMut(), look: &(dyn Fn() + Sync)) {
    thread::scope(|scope| {
        // Dropping the sender wakes the lookout at once, after a panic too.
        let (_working, done) = mpsc::channel::<()>();
        let keep_looking = move || {
            while done.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                look();
            }
        };
        // If no thread can be started, the work is still worth doing unwatched.
        _ = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, keep_looking);
        work();
    });
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use vgram_workbench::host::{Budget, Stop};

    #[test]
    fn work_that_never_polls_is_told_of_a_cancellation() {
        let budget = Budget::default().with_lookout(super::keep);
        assert_eq!(budget.oversee(&mut || (), &|| panic!("nothing has ended")), Ok(()));
        let is_told = AtomicBool::new(false);
        let mut work = || {
            budget.cancel();
            while !is_told.load(Ordering::Relaxed) {
                std::thread::yield_now();
            }
        };
        assert_eq!(budget.oversee(&mut work, &|| is_told.store(true, Ordering::Relaxed)), Err(Stop::Cancelled));
    }
}
