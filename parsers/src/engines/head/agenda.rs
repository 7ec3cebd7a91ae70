//! A priority queue of tasks that charges its memory to the meter.
//!
//! Among tasks of equal priority the newest goes first. That is a depth-first search, which follows one stack at a time
//! as the paper's automata do.

use std::collections::BTreeMap;

use vgram_analysis::Stop;
use vgram_queries::meter::Meter;

/// Tasks of a higher priority go first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Priority(pub i32);

impl Priority {
    pub const HIGHEST: Priority = Priority(i32::MAX);
}

pub(super) struct PriorityAgenda<Task> {
    /// A stack of tasks for each priority.
    stacks: BTreeMap<Priority, Vec<Task>>,
    len: usize,
    /// The number of tasks whose memory the meter has been charged for.
    charged_capacity: usize,
}

impl<Task> Default for PriorityAgenda<Task> {
    fn default() -> PriorityAgenda<Task> {
        PriorityAgenda { stacks: BTreeMap::new(), len: 0, charged_capacity: 0 }
    }
}

impl<Task> PriorityAgenda<Task> {
    /// Adds tasks of one priority. The last of them will be popped first.
    pub fn add(
        &mut self,
        priority: Priority,
        tasks: impl ExactSizeIterator<Item = Task>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        self.len += tasks.len();
        // There can be a task for every pair of a caller and an answer, so the agenda can outgrow everything else. It
        // is therefore charged before it grows, for the doubled capacity that a vector would take.
        if self.len > self.charged_capacity {
            let capacity: usize = 2 * self.len;
            meter.reserve_bytes((capacity - self.charged_capacity) * size_of::<Task>())?;
            self.charged_capacity = capacity;
        }
        if tasks.len() > 0 {
            self.stacks.entry(priority).or_default().extend(tasks);
        }
        meter.tick()
    }

    /// Takes the newest task of the highest priority.
    pub fn pop(&mut self) -> Option<Task> {
        loop {
            let mut highest = self.stacks.last_entry()?;
            if let Some(task) = highest.get_mut().pop() {
                self.len -= 1;
                return Some(task);
            }
            highest.remove();
        }
    }
}
