//! Reads pictures within a [`Budget`]. The readers know no budget, so this lends them one as their watch.

use std::cell::RefCell;
use std::time::Duration;

use vgram_analysis::{Budget, Stop};
use vgram_pictures::{Format, Interruption, Limits, Page, ReadError, ReadErrorKind, Watch};

/// What may stop the reading of a file.
#[derive(Clone)]
pub struct Reading {
    budget: Budget,
    time_per_picture: Option<Duration>,
}

impl Reading {
    /// A reading that ends with this budget.
    pub fn within(budget: &Budget) -> Reading {
        Reading { budget: budget.clone(), time_per_picture: None }
    }

    /// Also gives each picture of a file a time limit of its own, so that a file may hold any number of quick ones.
    #[must_use]
    pub fn with_time_per_picture(self, limit: Option<Duration>) -> Reading {
        Reading { time_per_picture: limit, ..self }
    }

    /// The budget of the whole run, with no picture's own time limit.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Like [`vgram_pictures::read_str`].
    pub fn text(&self, text: &str, format: Format) -> Result<Vec<Page>, ReadError> {
        vgram_pictures::read_str_watched(text, format, self.watch())
    }

    /// Like [`vgram_pictures::read_bytes_within`].
    pub fn bytes(&self, bytes: &[u8], format: Format, limits: Limits) -> Result<Vec<Page>, ReadError> {
        vgram_pictures::read_bytes_watched(bytes, format, limits, self.watch())
    }

    /// Tells what stopped a reading, if that was a cancellation or the time limit.
    pub fn stop_behind(&self, error: &ReadError) -> Option<Stop> {
        match error.kind {
            ReadErrorKind::Cancelled => Some(Stop::Cancelled),
            ReadErrorKind::TimeLimit => self.budget.poll().err().or(self.time_per_picture.map(Stop::Time)),
            _ => None,
        }
    }

    fn watch(&self) -> BudgetWatch {
        BudgetWatch { current: RefCell::new(self.picture_budget()), reading: self.clone() }
    }

    fn picture_budget(&self) -> Budget {
        match self.time_per_picture {
            Some(limit) => self.budget.capped_at_time(limit),
            None => self.budget.clone(),
        }
    }
}

struct BudgetWatch {
    reading: Reading,
    /// The budget of the picture that is being read.
    current: RefCell<Budget>,
}

impl Watch for BudgetWatch {
    fn poll(&self) -> Result<(), Interruption> {
        self.current.borrow().poll().map_err(interruption)
    }

    fn make_room(&self, bytes: usize) -> Result<(), Interruption> {
        self.reading.budget.make_room(bytes).map_err(interruption)
    }

    fn begin_picture(&self) {
        self.current.replace(self.reading.picture_budget());
    }

    fn oversee(&self, work: &mut dyn FnMut(), interrupt: &(dyn Fn() + Sync)) -> Result<(), Interruption> {
        self.current.borrow().oversee(work, interrupt).map_err(interruption)
    }
}

fn interruption(stop: Stop) -> Interruption {
    match stop {
        Stop::Cancelled => Interruption::Cancelled,
        Stop::Memory(limit) => Interruption::Memory(limit),
        // A reader counts neither items nor steps of the budget's, so only time is left.
        _ => Interruption::Time(stop.to_string()),
    }
}
