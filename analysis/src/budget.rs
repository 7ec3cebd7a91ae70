//! The one budget that every long loop polls.
//!
//! A budget is a set of limits and a shared cancellation flag. It counts nothing itself: the work counts its own items and
//! steps, and asks whether it may go on. The clock is read only once a time limit has been set, so work without one also
//! runs on a host that has no clock.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};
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
    /// The process ran short of memory. It may use this many MiB for its work.
    #[error("the limit of {0} MiB of memory was reached")]
    Memory(usize),
    /// A search took more steps than the limit. Only the searches that explain or repair a rejection have such a limit.
    #[doc(hidden)]
    #[error("the limit of {0} steps was reached")]
    Steps(usize),
}

/// Tells whether so many more bytes may be taken, and if not, how many MiB there are in all.
type MemoryGauge = fn(usize) -> Result<(), usize>;

/// Runs work that cannot poll, such as a library's. Meanwhile it calls `look` now and then, from another thread.
type Lookout = fn(work: &mut dyn FnMut(), look: &(dyn Fn() + Sync));

/// Limits on a piece of work. Clones share one cancellation flag.
#[derive(Clone, Debug)]
pub struct Budget {
    cancelled: Arc<AtomicBool>,
    /// Gives the time since some fixed moment. It is read only once a time limit has been set.
    clock: fn() -> Duration,
    time_limit: Option<TimeLimit>,
    max_items: usize,
    max_states: usize,
    max_steps: usize,
    gauge: MemoryGauge,
    lookout: Lookout,
}

#[derive(Clone, Copy, Debug)]
struct TimeLimit {
    /// What the clock will read when the time is up.
    deadline: Duration,
    /// The limit as it was asked for, which a [`Stop::Time`] reports.
    length: Duration,
}

impl Budget {
    /// The default limit on items: chart entries, stack nodes, derivations and the like, of about 50 bytes each.
    pub const DEFAULT_MAX_ITEMS: usize = 30_000_000;

    /// A copy whose time limit starts now.
    #[must_use]
    pub fn with_time_limit(&self, limit: Duration) -> Budget {
        // No clock can reach this limit, so there is no need to read one.
        if limit == Duration::MAX {
            return Budget { time_limit: None, ..self.clone() };
        }
        let now: Duration = (self.clock)();
        let time_limit = TimeLimit { deadline: now.saturating_add(limit), length: limit };
        Budget { time_limit: Some(time_limit), ..self.clone() }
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

    /// Whether the work may go on. Under a time limit it reads the clock, so tight loops call it every so many steps.
    pub fn poll(&self) -> Result<(), Stop> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Stop::Cancelled);
        }
        match self.time_limit {
            Some(limit) if (self.clock)() >= limit.deadline => Err(Stop::Time(limit.length)),
            _ => self.make_room(0),
        }
    }
}

#[doc(hidden)]
impl Budget {
    /// A copy with no time limit that will read this clock, for a host on which the system's cannot be read.
    #[must_use]
    pub fn with_clock(&self, clock: fn() -> Duration) -> Budget {
        Budget { clock, time_limit: None, ..self.clone() }
    }

    /// The default limit on the states of one LR table. The LALR tables of the largest SQL grammars have under 7,000.
    pub const DEFAULT_MAX_STATES: usize = 100_000;

    /// A copy with another limit on the states of an LR table.
    #[must_use]
    pub fn with_max_states(&self, max_states: usize) -> Budget {
        Budget { max_states, ..self.clone() }
    }

    /// The limit on the states of one LR table.
    pub fn max_states(&self) -> usize {
        self.max_states
    }

    /// A copy that also ends when this gauge finds memory short.
    #[must_use]
    pub fn with_gauge(&self, gauge: MemoryGauge) -> Budget {
        Budget { gauge, ..self.clone() }
    }

    /// A copy that has this lookout. By default there is no thread to look from, and such work runs to its end.
    #[must_use]
    pub fn with_lookout(&self, lookout: Lookout) -> Budget {
        Budget { lookout, ..self.clone() }
    }

    /// Runs work that cannot poll but can be told to stop, and calls `interrupt` if the budget ends meanwhile.
    pub fn oversee(&self, work: &mut dyn FnMut(), interrupt: &(dyn Fn() + Sync)) -> Result<(), Stop> {
        // A gauge blames the thread that grows, which the lookout's never does. So it asks for more than small work may take.
        const HEADROOM: usize = 8 << 20;

        let stop: OnceLock<Stop> = OnceLock::new();
        (self.lookout)(work, &|| {
            if let Err(cause) = self.poll().and_then(|()| self.make_room(HEADROOM)) {
                stop.get_or_init(|| cause);
                interrupt();
            }
        });
        stop.into_inner().map_or(Ok(()), Err)
    }

    /// The time until the limit, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.time_limit.map(|limit| limit.deadline.saturating_sub((self.clock)()))
    }

    /// Whether the work may take so many bytes at once.
    pub fn make_room(&self, bytes: usize) -> Result<(), Stop> {
        (self.gauge)(bytes).map_err(Stop::Memory)
    }

    /// A copy for a part of the work, which may hold no more than `max_items`. A lower limit still holds.
    #[must_use]
    pub fn capped_at_items(&self, max_items: usize) -> Budget {
        self.with_max_items(self.max_items.min(max_items))
    }

    /// A copy for a part of the work, which may take no longer than `limit` from now. An earlier end still holds.
    #[must_use]
    pub fn capped_at_time(&self, limit: Duration) -> Budget {
        let capped: Budget = self.with_time_limit(limit);
        match (self.time_limit, capped.time_limit) {
            (Some(whole), Some(part)) if part.deadline < whole.deadline => capped,
            (Some(_), _) => self.clone(),
            (None, _) => capped,
        }
    }

    /// A copy for a search that may take no more than `max_steps`. A lower limit still holds. Unlike a time limit, this
    /// ends a search at the same point on every machine.
    #[must_use]
    pub fn capped_at_steps(&self, max_steps: usize) -> Budget {
        Budget { max_steps: self.max_steps.min(max_steps), ..self.clone() }
    }

    /// Whether a search that has taken `steps` steps is within the limit on those.
    pub fn check_steps(&self, steps: usize) -> Result<(), Stop> {
        if steps > self.max_steps {
            return Err(Stop::Steps(self.max_steps));
        }
        Ok(())
    }

    /// Like [`Budget::poll`], for work that holds `items` items.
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
        Budget {
            cancelled: Arc::default(),
            clock: system_clock,
            time_limit: None,
            max_items: Budget::DEFAULT_MAX_ITEMS,
            max_states: Budget::DEFAULT_MAX_STATES,
            max_steps: usize::MAX,
            gauge: |_| Ok(()),
            lookout: |work, _| work(),
        }
    }
}

/// The clock of a budget whose maker hands it no other.
fn system_clock() -> Duration {
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    ORIGIN.elapsed()
}
