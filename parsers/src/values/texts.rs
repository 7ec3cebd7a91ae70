//! Strings, stored once each. A join is only written out when it is read, so text that grows with the
//! tree costs linear time.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::meter::Meter;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Text {
    /// Equal strings have equal ids in this form.
    Flat(u32),
    Joined(u32),
}

struct Join {
    parts: [Text; 2],
    len: usize,
    flat: Option<Text>,
}

#[derive(Default)]
pub(crate) struct Texts {
    flat: IndexSet<Box<str>, FxBuildHasher>,
    joins: Vec<Join>,
}

impl Texts {
    pub fn intern(&mut self, text: &str) -> Text {
        let index = self.flat.get_index_of(text).unwrap_or_else(|| self.flat.insert_full(text.into()).0);
        Text::Flat(index as u32)
    }

    /// The number of different strings that have been written out.
    pub fn count(&self) -> usize {
        self.flat.len()
    }

    pub fn join(&mut self, left: Text, right: Text, meter: &mut Meter) -> Text {
        match (self.len(left), self.len(right)) {
            (0, _) => right,
            (_, 0) => left,
            (one, other) => {
                meter.hold(1);
                self.joins.push(Join { parts: [left, right], len: one.saturating_add(other), flat: None });
                Text::Joined(self.joins.len() as u32 - 1)
            }
        }
    }

    /// Writes a text out, and gives its flat form. If that is past the budget, the meter stops the parse and the text
    /// is empty.
    pub fn settle(&mut self, text: Text, meter: &mut Meter) -> Text {
        let Text::Joined(index) = text else { return text };
        let Join { len, flat, .. } = self.joins[index as usize];
        if let Some(flat) = flat {
            return flat;
        }
        if meter.reserve_bytes(len.saturating_mul(2)).is_err() {
            return self.intern("");
        }
        let mut written = String::with_capacity(len);
        let mut pending = vec![text];
        while let Some(part) = pending.pop() {
            if meter.tick().is_err() {
                return self.intern("");
            }
            match part {
                Text::Flat(index) => written += &self.flat[index as usize],
                Text::Joined(index) => match &self.joins[index as usize] {
                    Join { flat: Some(flat), .. } => pending.push(*flat),
                    Join { parts: [left, right], .. } => pending.extend([right, left]),
                },
            }
        }
        let flat = Text::Flat(self.flat.insert_full(written.into()).0 as u32);
        *self.joins[index as usize].flat.insert(flat)
    }

    pub fn read(&mut self, text: Text, meter: &mut Meter) -> &str {
        let flat = self.settle(text, meter);
        self.settled(flat)
    }

    /// The characters of a text that [`Texts::settle`] returned.
    pub fn settled(&self, text: Text) -> &str {
        match text {
            Text::Flat(index) => &self.flat[index as usize],
            Text::Joined(_) => unreachable!("the text has been settled"),
        }
    }

    pub fn len(&self, text: Text) -> usize {
        match text {
            Text::Flat(index) => self.flat[index as usize].len(),
            Text::Joined(index) => self.joins[index as usize].len,
        }
    }
}
