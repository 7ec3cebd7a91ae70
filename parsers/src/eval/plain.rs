//! Turns a group or a feature structure into the record of its attributes, so that a list or a record can hold it.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use vgram_analysis::ir::AttributeId;

use super::graph::FeatureGraph;
use crate::values::{CellId, Store, Text, Value};

/// Leaves any other value as it is. Where a structure contains itself, the record has no field.
#[inline]
pub(super) fn of(graph: &mut FeatureGraph, store: &mut Store, value: Value) -> Value {
    if matches!(value, Value::Group(_) | Value::Structure(_)) { record(graph, store, value) } else { value }
}

fn record(graph: &mut FeatureGraph, store: &mut Store, whole: Value) -> Value {
    graph.read_unsettled = true;
    // A structure that has been entered but not left counts as unset.
    let mut records: FxHashMap<Value, Value> = FxHashMap::default();
    let mut pending: Vec<(Value, bool)> = vec![(whole, false)];
    while let Some((owner, is_leaving)) = pending.pop().filter(|_| store.meter.tick().is_ok()) {
        let features = features(graph, store, owner);
        if is_leaving {
            let set = features.into_iter().map(|(name, value)| (name, records.get(&value).copied().unwrap_or(value)));
            let fields: Vec<(Text, Value)> = set
                .filter(|(_, value)| *value != Value::Unset)
                .map(|(name, value)| (store.attribute_key(name), value))
                .collect();
            let footprint =
                if let Value::Footprint(index) = graph.intern_footprint(store, owner) { Some(index) } else { None };
            if footprint.is_some() || !fields.is_empty() {
                records.insert(owner, store.new_record(fields, footprint));
            }
        } else if let Entry::Vacant(unseen) = records.entry(owner) {
            unseen.insert(Value::Unset);
            pending.push((owner, true));
            pending.extend(
                features
                    .into_iter()
                    .filter(|(_, value)| matches!(value, Value::Structure(_)))
                    .map(|(_, value)| (value, false)),
            );
        }
    }
    records.get(&whole).copied().unwrap_or_default()
}

/// Gives what the author's own names hold, in the order of those names.
fn features(graph: &mut FeatureGraph, store: &Store, owner: Value) -> Vec<(AttributeId, Value)> {
    let mut cells: Vec<(AttributeId, CellId)> = match owner {
        Value::Group(index) => {
            let group = graph.groups[index as usize];
            group.attributes.iter().copied().zip(group.cells()).collect()
        }
        Value::Structure(cell) => graph.features(cell).collect(),
        _ => Vec::new(),
    };
    cells.retain(|&(name, _)| name < store.grammar.first_hidden);
    cells.sort_by_key(|&(name, _)| &store.grammar.attributes[name]);
    cells.into_iter().map(|(name, cell)| (name, graph.content(cell))).collect()
}
