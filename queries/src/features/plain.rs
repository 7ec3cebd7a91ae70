//! Turns a group or a feature structure into the record of its attributes, so that a list or a record can hold it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{Feature, FeatureGraph};
use crate::values::{RecordField, Store, Value, View};

/// Structures nest as deep as trees, so they are walked with a stack of these.
enum Visit {
    Enter(Value),
    Leave(Value),
}

type Fields = SmallVec<[RecordField; 8]>;

impl FeatureGraph<'_> {
    /// Leaves any other value as it is. Where a structure contains itself, the record has no field.
    #[inline]
    pub fn plain(&mut self, store: &mut Store, value: Value) -> Value {
        if value.is_transient() { self.record_of(store, value) } else { value }
    }

    #[inline(never)]
    fn record_of(&mut self, store: &mut Store, whole: Value) -> Value {
        self.read_unsettled = true;
        let fields = self.visible_fields(store, whole);
        if fields.iter().all(|field| !field.value.is_transient()) {
            return self.finish_record(store, whole, fields);
        }
        // A structure that has been entered but not left counts as unset.
        let mut records: FxHashMap<Value, Value> = FxHashMap::default();
        let mut pending: Vec<Visit> = vec![Visit::Enter(whole)];
        while let Some(visit) = pending.pop() {
            if store.meter.tick().is_err() {
                break;
            }
            match visit {
                Visit::Enter(owner) if records.contains_key(&owner) => {}
                Visit::Enter(owner) => {
                    records.insert(owner, Value::UNSET);
                    pending.push(Visit::Leave(owner));
                    let values = self.visible_fields(store, owner).into_iter().map(|field| field.value);
                    pending.extend(values.filter(|value| value.is_transient()).map(Visit::Enter));
                }
                Visit::Leave(owner) => {
                    let mut fields = self.visible_fields(store, owner);
                    for field in &mut fields {
                        field.value = records.get(&field.value).copied().unwrap_or(field.value);
                    }
                    let record = self.finish_record(store, owner, fields);
                    records.insert(owner, record);
                }
            }
        }
        records.get(&whole).copied().unwrap_or_default()
    }

    /// Makes the record of a group or a structure whose fields are all plain.
    fn finish_record(&mut self, store: &mut Store, owner: Value, mut fields: Fields) -> Value {
        fields.retain(|field| field.value.is_set());
        let footprint = self.footprint(store, owner).map(|footprint| store.intern_footprint(footprint));
        if footprint.is_none() && fields.is_empty() { Value::UNSET } else { store.new_record(&fields, footprint) }
    }

    /// Gives what the author's own names hold, in the alphabetical order of those names.
    fn visible_fields(&mut self, store: &Store, owner: Value) -> Fields {
        let mut features: SmallVec<[Feature; 8]> = match owner.view() {
            View::Group(group) => self.groups[group].features().collect(),
            View::Structure(structure) => self.features(structure).collect(),
            _ => SmallVec::new(),
        };
        features.retain(|feature| feature.name < store.grammar.first_hidden);
        features.sort_by_key(|feature| &store.grammar.attributes[feature.name]);
        let field =
            |feature: Feature| RecordField { key: store.name(feature.name).key, value: self.content(feature.cell) };
        features.into_iter().map(field).collect()
    }
}
