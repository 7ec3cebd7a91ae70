//! The remembered results of constants, of functions of one object, and of functions of two records.

use rustc_hash::FxHashMap;
use vgram_analysis::ir::FunctionId;
use vgram_pictures::ObjectId;

use crate::meter::Meter;
use crate::values::{ByObject, RecordId, Value};

#[derive(Default)]
pub(super) struct Results {
    constants: Vec<Option<Value>>,
    /// Each result that is known: whether it read anything unsettled, and its value if that is a truth. Most functions
    /// give truths, and these few bytes stay in the cache.
    marks: ByObject<Option<(bool, Option<bool>)>>,
    values: ByObject<Value>,
    /// Many groups hold the same record in an attribute, and so the same two meet again and again.
    pub of_records: FxHashMap<(FunctionId, [RecordId; 2]), (Value, bool)>,
}

impl Results {
    /// Gives a result, and whether it read anything unsettled. A constant has no object.
    #[inline]
    pub fn get(&self, function: FunctionId, object: Option<ObjectId>) -> Option<(Value, bool)> {
        let Some(object) = object else { return Some(((*self.constants.get(function.index())?)?, false)) };
        let (read_unsettled, truth) = self.marks.get(function.index(), object)?;
        Some((truth.map_or_else(|| self.values.get(function.index(), object), Value::Bool), read_unsettled))
    }

    pub fn set(
        &mut self,
        function: FunctionId,
        object: Option<ObjectId>,
        (value, read_unsettled): (Value, bool),
        meter: &mut Meter,
    ) {
        let Some(object) = object else {
            self.constants.resize(self.constants.len().max(function.index() + 1), None);
            return self.constants[function.index()] = Some(value);
        };
        let truth = if let Value::Bool(truth) = value { Some(truth) } else { None };
        self.marks.set(function.index(), object, Some((read_unsettled, truth)), meter);
        if truth.is_none() {
            self.values.set(function.index(), object, value, meter);
        }
    }
}
