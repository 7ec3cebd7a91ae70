//! Counts a parse's work and memory, and polls the budget.

use vgram_analysis::{Budget, Stop};

use crate::outcome::Work;

/// Reading the clock costs as much as dozens of steps.
const TICKS_PER_POLL: usize = 1024;

/// What one item is taken to weigh when text or numbers are charged to the budget.
const BYTES_PER_ITEM: usize = 50;

pub(crate) struct Meter {
    budget: Budget,
    pub work: Work,
    held: usize,
    ticks_left: usize,
    /// Once set, evaluation yields unset values so that it unwinds quickly, and no result may be trusted.
    stop: Option<Stop>,
}

impl Meter {
    pub fn new(budget: Budget) -> Meter {
        Meter { budget, work: Work::default(), held: 0, ticks_left: 1, stop: None }
    }

    /// Spends a little time.
    #[inline]
    pub fn tick(&mut self) -> Result<(), Stop> {
        self.ticks_left -= 1;
        if self.ticks_left == 0 { self.poll() } else { Ok(()) }
    }

    /// Consults the budget now.
    #[cold]
    pub fn poll(&mut self) -> Result<(), Stop> {
        self.stop = self.stop.or_else(|| self.budget.poll_items(self.held).err());
        self.ticks_left = if self.stop.is_some() { 1 } else { TICKS_PER_POLL };
        self.stop.map_or(Ok(()), Err)
    }

    /// Counts an operation of the engine.
    #[inline]
    pub fn step(&mut self) -> Result<(), Stop> {
        self.work.steps += 1;
        self.tick()
    }

    /// Counts a new item of the engine, and its memory.
    #[inline]
    pub fn item(&mut self) {
        self.work.items += 1;
        self.hold(2);
    }

    /// Charges memory that stays in use, in items.
    #[inline]
    pub fn hold(&mut self, items: usize) {
        self.held = self.held.saturating_add(items);
    }

    /// Takes back the charge for memory that has been freed.
    pub fn release(&mut self, items: usize) {
        self.held = self.held.saturating_sub(items);
    }

    /// Charges memory before it is taken, as one piece may be past any limit.
    pub fn reserve_bytes(&mut self, bytes: usize) -> Result<(), Stop> {
        self.hold(bytes / BYTES_PER_ITEM);
        if bytes > BYTES_PER_ITEM * TICKS_PER_POLL { self.poll() } else { self.tick() }
    }
}
