//! Brings lists and records into forms in which equal content is one id. They can nest as deep as trees, so nothing
//! here recurses.

use super::lists::Shape;
use super::records::Record;
use super::{Bits, Items, ListId, RecordId, Store, Text, Value};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// It loses nothing, so that it can stand for the value from then on.
    Lossless,
    /// It loses what `==` ignores: the order of fields, the sign of zero, and which group a record was made of.
    Comparable,
}

pub(super) fn of(store: &mut Store, value: Value, form: Form) -> Value {
    if let Some(known) = known(store, value, form) {
        return known;
    }
    let mut pending: Vec<Value> = vec![store.as_record(value)];
    while let Some(&whole) = pending.last() {
        if store.meter.tick().is_err() {
            return Value::Unset;
        }
        let waiting = pending.len();
        if known(store, whole, form).is_none() {
            for part in parts(store, whole) {
                pending.extend(known(store, part, form).is_none().then(|| store.as_record(part)));
            }
            match whole {
                _ if pending.len() > waiting => continue,
                Value::List(list) => finish_list(store, list, form),
                Value::Record(record) => finish_record(store, record, form),
                _ => unreachable!("any other value is known at once"),
            }
        }
        pending.pop();
    }
    known(store, value, form).unwrap_or_default()
}

/// Gives a value's canonical form, unless that of its parts must be found first.
fn known(store: &mut Store, value: Value, form: Form) -> Option<Value> {
    let value = store.concrete(value);
    match store.as_record(value) {
        Value::List(list) => store.lists.all[list].canonical[form as usize].map(Value::List),
        Value::Record(record) => store.records.all[record].1[form as usize].map(Value::Record),
        Value::Text(text) => Some(Value::Text(store.texts.settle(text, &mut store.meter))),
        // Adding zero turns -0 into 0.
        Value::Number(Bits(number)) if form == Form::Comparable => Some(Value::number(number + 0.0)),
        atom => Some(atom),
    }
}

fn parts(store: &Store, whole: Value) -> Vec<Value> {
    match whole {
        Value::List(list) => match &store.lists.all[list].shape {
            Shape::Flat(items) => items.to_vec(),
            Shape::Joined(left, right) => vec![Value::List(*left), Value::List(*right)],
            Shape::Appended(rest, item) => vec![Value::List(*rest), *item],
        },
        Value::Record(record) => store.records.get(record).fields.iter().map(|(_, value)| *value).collect(),
        _ => Vec::new(),
    }
}

fn finish_list(store: &mut Store, list: ListId, form: Form) {
    let (start, added) = match store.lists.all[list].shape.clone() {
        Shape::Flat(items) => (ListId::EMPTY, Items::Long(items)),
        Shape::Joined(left, right) => (left, store.items(right)),
        Shape::Appended(rest, item) => (rest, Items::Long([item].into())),
    };
    let mut canonical = store.lists.all[start].canonical[form as usize].unwrap_or(ListId::EMPTY);
    for &item in added.iter() {
        let item = known(store, item, form).unwrap_or_default();
        canonical = store.lists.append_canonical((canonical, item), list, &mut store.meter);
        store.lists.all[canonical].canonical[form as usize] = Some(canonical);
    }
    store.lists.all[list].canonical[form as usize] = Some(canonical);
}

fn finish_record(store: &mut Store, record: RecordId, form: Form) {
    let Record { fields, mut footprint } = store.records.get(record).clone();
    let fields = fields.iter().map(|&(key, value)| (key, known(store, value, form).unwrap_or_default()));
    let mut fields: Vec<(Text, Value)> = fields.collect();
    if form == Form::Comparable {
        fields.sort_unstable_by_key(|(key, _)| *key);
        footprint = None;
    }
    let canonical = store.records.add_canonical(Record { fields: fields.into(), footprint }, &mut store.meter);
    [record, canonical].into_iter().for_each(|id| store.records.all[id].1[form as usize] = Some(canonical));
}
