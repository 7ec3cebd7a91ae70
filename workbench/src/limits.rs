//! The bounds that an application sets on a call, and the budget that they come to.

use std::time::Duration;

use vgram_analysis::Budget;

/// Stands for no time limit where a search must be given one.
const ENDLESS: Duration = Duration::MAX;

/// A source of time, for a platform on which the system's clock cannot be read, such as WebAssembly in a browser.
pub trait Clock {
    /// The time since some fixed moment. It must never go back.
    fn now() -> Duration;
}

/// Bounds on the work of a call, and the means to cancel it.
///
/// By default nothing is limited by time, so no clock is read and an answer is the same on every machine. A time starts anew
/// with each call, so one value serves any number of them.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// Holds the cancellation flag, which all copies share.
    cancellation: Budget,
    clock: Option<fn() -> Duration>,
    time_limit: Option<Duration>,
    repair_time: Option<Duration>,
    explain_time: Duration,
    max_items: Option<usize>,
}

impl Limits {
    /// Limits the time for compiling, for each picture, and for generating samples, as `--timeout` does.
    #[must_use]
    pub fn with_time_limit(self, limit: Duration) -> Limits {
        Limits { time_limit: Some(limit), ..self }
    }

    /// Limits the search for the repairs of each rejected picture, as `--repair-time` does. With zero there is no search.
    #[must_use]
    pub fn with_repair_time(self, time: Duration) -> Limits {
        Limits { repair_time: Some(time), ..self }
    }

    /// Lets [`Grammar::check`](crate::Grammar::check) search this long for examples of conflicts, as `--explain-time` does.
    /// By default it does not search.
    #[must_use]
    pub fn with_explain_time(self, time: Duration) -> Limits {
        Limits { explain_time: time, ..self }
    }

    /// Limits the items that a parse may hold, as `--max-items` does. The default is as many as fit in 1.5 GB.
    #[must_use]
    pub fn with_max_items(self, max_items: usize) -> Limits {
        Limits { max_items: Some(max_items), ..self }
    }

    /// Measures time by this clock, and never by the system's.
    #[must_use]
    pub fn with_clock<C: Clock>(self) -> Limits {
        Limits { clock: Some(C::now), ..self }
    }

    /// Stops every call that has these limits or a copy of them, from any thread. Later calls with them stop too.
    pub fn cancel(&self) {
        self.cancellation.cancel();
    }

    pub(crate) fn time_limit(&self) -> Option<Duration> {
        self.time_limit
    }

    pub(crate) fn time_limit_or_endless(&self) -> Duration {
        self.time_limit.unwrap_or(ENDLESS)
    }

    pub(crate) fn repair_time(&self) -> Duration {
        self.repair_time.unwrap_or(ENDLESS)
    }

    pub(crate) fn explain_time(&self) -> Duration {
        self.explain_time
    }

    pub(crate) fn max_items(&self) -> Option<usize> {
        self.max_items
    }

    /// A budget with the clock and the limit on items, whose time has not been set.
    pub(crate) fn untimed_budget(&self) -> Budget {
        let budget = self.cancellation.with_max_items(self.max_items.unwrap_or(Budget::DEFAULT_MAX_ITEMS));
        match self.clock {
            Some(clock) => budget.with_clock(clock),
            None if self.sets_a_time() => budget,
            // A search may cap its own time. On a clock that stands still, only its other bounds end it.
            None => budget.with_clock(|| Duration::ZERO),
        }
    }

    /// A budget whose time starts now.
    pub(crate) fn budget(&self) -> Budget {
        match self.time_limit {
            Some(limit) => self.untimed_budget().with_time_limit(limit),
            None => self.untimed_budget(),
        }
    }

    fn sets_a_time(&self) -> bool {
        self.time_limit.is_some()
            || self.repair_time.is_some_and(|time| !time.is_zero())
            || !self.explain_time.is_zero()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Waits for the system's clock to move, and tells whether a budget of one nanosecond notices.
    fn notices_time(limits: &Limits) -> bool {
        let budget = limits.untimed_budget().with_time_limit(Duration::from_nanos(1));
        std::thread::sleep(Duration::from_millis(2));
        budget.poll().is_err()
    }

    #[test]
    fn the_systems_clock_is_read_only_if_a_time_is_set() {
        assert!(!notices_time(&Limits::default()));
        assert!(!notices_time(&Limits::default().with_repair_time(Duration::ZERO).with_max_items(1)));
        assert!(notices_time(&Limits::default().with_time_limit(Duration::from_secs(1))));
        assert!(notices_time(&Limits::default().with_repair_time(Duration::from_secs(1))));
        assert!(notices_time(&Limits::default().with_explain_time(Duration::from_secs(1))));
    }
}
