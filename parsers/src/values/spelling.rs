//! Plain values as text and as JSON.

use serde_json::{Value as Json, json};

use super::{Bits, Store, Value};

/// Whatever handles JSON recurses over it, so a value that nests deeper than this has no such form.
pub(crate) const MAX_JSON_DEPTH: usize = 160;
const ITEMS_PER_JSON_VALUE: usize = 2;

/// Gives what `str` makes of a value.
pub(crate) fn as_text(store: &mut Store, value: Value) -> Option<String> {
    match store.as_record(value) {
        Value::Text(text) => Some(store.text(text).to_owned()),
        // Adding zero turns -0 into 0.
        Value::Number(Bits(number)) => Some((number + 0.0).to_string()),
        Value::Bool(truth) => Some(truth.to_string()),
        Value::Object(object) => Some(store.scene.picture.object(object).id().into_owned()),
        Value::Edge(_) | Value::List(_) | Value::Record(_) => {
            Some(as_json(store, value, whole_where_possible)?.to_string())
        }
        _ => None,
    }
}

/// Gives nothing if the value nests too deep, or if the budget ends. `number` gives the form of each number.
pub(crate) fn as_json(store: &mut Store, value: Value, number: fn(f64) -> Json) -> Option<Json> {
    within(store, value, number, MAX_JSON_DEPTH)
}

fn whole_where_possible(number: f64) -> Json {
    if number as i64 as f64 == number { (number as i64).into() } else { number.into() }
}

fn within(store: &mut Store, value: Value, number: fn(f64) -> Json, depth: usize) -> Option<Json> {
    store.meter.hold(ITEMS_PER_JSON_VALUE);
    store.meter.tick().ok()?;
    let value = store.concrete(value);
    Some(match store.as_record(value) {
        Value::Number(Bits(own)) => number(own),
        Value::Bool(truth) => truth.into(),
        Value::Text(text) => {
            store.meter.reserve_bytes(store.texts.len(text)).ok()?;
            store.text(text).into()
        }
        Value::Object(object) => json!({ "object": store.scene.picture.object(object).id() }),
        Value::Edge(edge) => json!({ "edge": edge.index() }),
        Value::List(list) => {
            let (items, depth) = (store.items(list), depth.checked_sub(1)?);
            Json::Array(items.iter().map(|&item| within(store, item, number, depth)).collect::<Option<_>>()?)
        }
        Value::Record(record) => {
            let (fields, depth) = (store.records.get(record).fields.clone(), depth.checked_sub(1)?);
            let member =
                |&(key, value): &(_, Value)| Some((store.text(key).to_owned(), within(store, value, number, depth)?));
            Json::Object(fields.iter().map(member).collect::<Option<_>>()?)
        }
        _ => Json::Null,
    })
}
