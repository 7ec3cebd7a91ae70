//! Spells a value in full for a person to read, much as the language would write it.

use vgram_analysis::ir::quote;

use super::spelling::{self, Component, MAX_JSON_DEPTH};
use super::{Store, Value};

/// A list or a record that is longer than this gets a line for each of its items.
const MAX_LINE_LENGTH: usize = 100;

/// The text is cut short if the budget ends.
pub fn spell(store: &mut Store, value: Value) -> String {
    if !value.is_compound() {
        return on_one_line(store, value, 0);
    }
    let items: Vec<String> = items_of(store, value, 1);
    let [opening, closing] = brackets(store, value);
    if items.iter().map(|item| item.len() + 2).sum::<usize>() <= MAX_LINE_LENGTH {
        return format!("{opening}{}{closing}", items.join(", "));
    }
    format!("{opening}\n  {}\n{closing}", items.join(",\n  "))
}

fn on_one_line(store: &mut Store, value: Value, depth: usize) -> String {
    if let Some(text) = value.as_text() {
        let has_room: bool = store.meter.reserve_bytes(store.texts.len(text)).is_ok();
        return if has_room { quote(store.text(text)) } else { String::new() };
    }
    if !value.is_compound() {
        return spelling::describe(store, value);
    }
    let [opening, closing] = brackets(store, value);
    let items: String =
        if depth < MAX_JSON_DEPTH { items_of(store, value, depth + 1).join(", ") } else { "…".to_owned() };
    format!("{opening}{items}{closing}")
}

fn items_of(store: &mut Store, value: Value, depth: usize) -> Vec<String> {
    let mut items: Vec<String> = Vec::new();
    for Component { key, value } in spelling::components(store, value) {
        // A list that holds another twice, again and again, is exponentially longer than what is stored.
        if store.meter.tick().and_then(|()| store.meter.reserve_bytes(size_of::<String>())).is_err() {
            break;
        }
        let label: String = key.map(|key| format!("{}: ", store.text(key))).unwrap_or_default();
        items.push(label + &on_one_line(store, value, depth));
    }
    items
}

/// The record of a group begins with what its objects are.
fn brackets(store: &mut Store, value: Value) -> [String; 2] {
    match value.as_record().and_then(|record| store.records.footprint(record)) {
        Some(footprint) => [format!("{} {{", spelling::describe(store, Value::footprint(footprint))), "}".to_owned()],
        None if value.is_record() => ["{", "}"].map(str::to_owned),
        None => ["[", "]"].map(str::to_owned),
    }
}
