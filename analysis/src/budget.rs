//! The one budget that every long loop polls.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Why work ended early. It says nothing of whether a picture is accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// [`Budget::cancel`] was called.
    #[error("cancelled")]
    Cancelled,
    /// The time limit passed.
    #[error("the time limit of {} s was reached", .0.as_secs_f64())]
    Time(Duration),
    /// The work needed more items than the limit, which stands for memory.
    #[error("the limit of {0} items was reached")]
    Items(usize),
}

/// Limits on a piece of work. Clones share one cancellation flag.
#[derive(Clone, Debug)]
pub struct Budget {
    cancelled: Arc<AtomicBool>,
    clock: Option<(Instant, Duration)>,
    max_items: usize,
}

impl Budget {
    /// The default limit on items: chart entries, stack nodes, derivations and the like, of about 50 bytes each.
    pub const DEFAULT_MAX_ITEMS: usize = 30_000_000;

    /// A copy whose time limit starts now.
    #[must_use]
    pub fn with_time_limit(&self, limit: Duration) -> Budget {
        Budget { clock: Some((Instant::now(), limit)), ..self.clone() }
    }

    /// A copy with another limit on items.
    #[must_use]
    pub fn with_max_items(&self, max_items: usize) -> Budget {
        Budget { max_items, ..self.clone() }
    }

    /// Stops all work that polls this budget or a copy of it.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether the work may go on. It reads the clock, so tight loops call it every so many steps.
    pub fn poll(&self) -> Result<(), Stop> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Stop::Cancelled);
        }
        match self.clock {
            Some((started, limit)) if started.elapsed() >= limit => Err(Stop::Time(limit)),
            _ => Ok(()),
        }
    }

    /// Like [`Budget::poll`], for work that holds `items` items.
    #[doc(hidden)]
    pub fn poll_items(&self, items: usize) -> Result<(), Stop> {
        if items > self.max_items {
            return Err(Stop::Items(self.max_items));
        }
        self.poll()
    }
}

impl Default for Budget {
    /// No time limit, and [`Budget::DEFAULT_MAX_ITEMS`].
    fn default() -> Budget {
        Budget { cancelled: Arc::default(), clock: None, max_items: Budget::DEFAULT_MAX_ITEMS }
    }
}
