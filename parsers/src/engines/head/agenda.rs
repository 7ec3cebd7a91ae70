//! The tasks that wait, the most urgent first.

use std::collections::BTreeMap;

use vgram_analysis::Stop;

use crate::meter::Meter;

/// Among equally urgent tasks the last goes first, which follows one stack at a time as the paper does.
pub(super) struct Agenda<Task> {
    by_urgency: BTreeMap<i32, Vec<Task>>,
    len: usize,
    /// How many tasks the meter has been charged for.
    paid: usize,
}

impl<Task> Default for Agenda<Task> {
    fn default() -> Agenda<Task> {
        Agenda { by_urgency: BTreeMap::new(), len: 0, paid: 0 }
    }
}

impl<Task> Agenda<Task> {
    /// Every caller meets every answer, so the agenda can outgrow all else, and is charged before it grows.
    pub fn add(
        &mut self,
        urgency: i32,
        tasks: impl ExactSizeIterator<Item = Task>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        self.len += tasks.len();
        if self.len > self.paid {
            meter.reserve_bytes((2 * self.len - self.paid) * size_of::<Task>())?;
            self.paid = 2 * self.len;
        }
        if tasks.len() > 0 {
            self.by_urgency.entry(urgency).or_default().extend(tasks);
        }
        meter.tick()
    }

    pub fn pop(&mut self) -> Option<Task> {
        loop {
            let mut most_urgent = self.by_urgency.last_entry()?;
            if let Some(task) = most_urgent.get_mut().pop() {
                self.len -= 1;
                return Some(task);
            }
            most_urgent.remove();
        }
    }
}
