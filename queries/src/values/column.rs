//! A column: one value for each object, or for each edge, filled in as it is asked for.
//!
//! A large picture is gone through in order many times, and a hash table would miss the processor's cache at every
//! object. Most columns hold only truths or empty lists, so a column takes one byte a row until it needs more.

use super::Value;
use crate::meter::Meter;

/// What the rows of a column stand for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RowKind {
    Object,
    Edge,
}

/// The values that a row can hold in one byte, by that byte.
const NARROW_VALUES: [Value; 5] = [Value::PENDING, Value::FALSE, Value::TRUE, Value::UNSET, Value::EMPTY_LIST];

/// At most one of its two vectors is in use.
#[derive(Clone, Default)]
pub(crate) struct Column {
    narrow: Vec<u8>,
    wide: Vec<Value>,
}

impl Column {
    /// Makes a column in which every row has the empty list.
    pub fn of_empty_lists(row_count: usize, meter: &mut Meter) -> Column {
        meter.hold_bytes(row_count);
        let byte: u8 = narrow_form(Value::EMPTY_LIST).expect("the empty list is a narrow value");
        Column { narrow: vec![byte; row_count], wide: Vec::new() }
    }

    /// Gives a row's value, if it has been set.
    #[inline(always)]
    pub fn get(&self, row: usize) -> Option<Value> {
        let value = match self.wide.get(row) {
            Some(&value) => value,
            None => *NARROW_VALUES.get(usize::from(*self.narrow.get(row)?))?,
        };
        if value == Value::PENDING { None } else { Some(value) }
    }

    /// Sets a row of a column that is to have `row_count` rows. Past the budget, the meter stops the work and the row
    /// stays as it was.
    #[inline]
    pub fn set(&mut self, row: usize, value: Value, row_count: usize, meter: &mut Meter) {
        if let Some(slot) = self.wide.get_mut(row) {
            *slot = value;
        } else if let Some(slot) = self.narrow.get_mut(row)
            && let Some(byte) = narrow_form(value)
        {
            *slot = byte;
        } else {
            self.grow_and_set(row, value, row_count, meter);
        }
    }

    /// Whether no row has been set.
    pub fn is_untouched(&self) -> bool {
        self.narrow.is_empty() && self.wide.is_empty()
    }

    #[cold]
    fn grow_and_set(&mut self, row: usize, value: Value, row_count: usize, meter: &mut Meter) {
        if let Some(byte) = narrow_form(value).filter(|_| self.wide.is_empty()) {
            if meter.reserve_bytes(row_count - self.narrow.len()).is_ok() {
                self.narrow.resize(row_count, 0);
                self.narrow[row] = byte;
            }
            return;
        }
        if meter.reserve_bytes((row_count - self.wide.len()) * size_of::<Value>()).is_err() {
            return;
        }
        self.wide.reserve(row_count - self.wide.len());
        let narrow = std::mem::take(&mut self.narrow);
        self.wide.extend(narrow.into_iter().map(|byte| NARROW_VALUES[usize::from(byte)]));
        self.wide.resize(row_count, Value::PENDING);
        self.wide[row] = value;
    }
}

#[inline]
fn narrow_form(value: Value) -> Option<u8> {
    NARROW_VALUES.iter().position(|&narrow| narrow == value).map(|byte| byte as u8)
}
