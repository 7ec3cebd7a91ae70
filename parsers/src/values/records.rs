//! Records: values with named fields that cannot be changed.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::{Text, Value};
use crate::meter::Meter;

index_vec::define_index_type! { pub(crate) struct RecordId = u32; }

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Record {
    /// The fields are in written order, and their keys are flat texts.
    pub fields: Rc<[(Text, Value)]>,
    /// The record of a group keeps that group's objects and box, as the index of a footprint in the store.
    pub footprint: Option<u32>,
}

#[derive(Default)]
pub(crate) struct Records {
    /// Each comes with its canonical record in each form, once that is known.
    pub(super) all: IndexVec<RecordId, (Record, [Option<RecordId>; 2])>,
    canonical: FxHashMap<Record, RecordId>,
}

impl Records {
    pub fn get(&self, record: RecordId) -> &Record {
        &self.all[record].0
    }

    pub(super) fn add(&mut self, record: Record, meter: &mut Meter) -> RecordId {
        meter.hold(1 + record.fields.len() / 2);
        self.all.push((record, [None; 2]))
    }

    /// Gives the one record that has these canonical fields.
    pub(super) fn add_canonical(&mut self, record: Record, meter: &mut Meter) -> RecordId {
        self.canonical.get(&record).copied().unwrap_or_else(|| {
            let id = self.add(record.clone(), meter);
            self.canonical.insert(record, id);
            id
        })
    }
}
