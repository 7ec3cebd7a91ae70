//! Values as text and as JSON, and in a few words for a message.

use serde_json::{Map, Value as Json, json};
use vgram_analysis::ir::quote;

use super::{Store, Text, Value, View};
use crate::cover::Cover;

/// Whatever handles JSON recurses over it, so a value that nests deeper than this has no such form.
pub const MAX_JSON_DEPTH: usize = 160;
/// What a JSON value weighs, in the items that the budget counts.
pub const ITEMS_PER_JSON_VALUE: usize = 2;
/// A longer value is cut short in a message.
const MAX_QUOTED_CHARACTERS: usize = 200;

/// An item of a list, or a field of a record with its key.
#[derive(Clone, Copy)]
pub struct Component {
    pub key: Option<Text>,
    pub value: Value,
}

/// Gives what a list or a record holds. Any other value holds nothing.
pub fn components(store: &mut Store, value: Value) -> Vec<Component> {
    match store.props_as_record(value).view() {
        View::List(list) => store.copy_of_items(list).into_iter().map(|value| Component { key: None, value }).collect(),
        View::Record(record) => {
            store.records.fields(record).map(|field| Component { key: Some(field.key), value: field.value }).collect()
        }
        _ => Vec::new(),
    }
}

/// Gives what `str` makes of a value.
pub fn as_text(store: &mut Store, value: Value) -> Option<String> {
    match store.props_as_record(value).view() {
        View::Text(text) => Some(store.text(text).to_owned()),
        // Adding zero turns -0 into 0.
        View::Number(number) => Some((number + 0.0).to_string()),
        View::Bool(truth) => Some(truth.to_string()),
        View::Object(object) => Some(store.scene.picture.object(object).id().into_owned()),
        View::Edge(_) | View::List(_) | View::Record(_) => {
            Some(as_json(store, value, whole_where_possible)?.to_string())
        }
        _ => None,
    }
}

/// Gives nothing if the value nests too deep, or if the budget ends. `spell_number` gives the form of each number.
pub fn as_json(store: &mut Store, value: Value, spell_number: fn(f64) -> Json) -> Option<Json> {
    json_within(store, value, spell_number, MAX_JSON_DEPTH)
}

/// Spells a whole number without a fraction.
pub fn whole_where_possible(number: f64) -> Json {
    if number as i64 as f64 == number { (number as i64).into() } else { number.into() }
}

fn json_within(store: &mut Store, value: Value, spell_number: fn(f64) -> Json, depth: usize) -> Option<Json> {
    store.meter.hold(ITEMS_PER_JSON_VALUE);
    store.meter.tick().ok()?;
    let value = store.concrete(value);
    let json = match store.props_as_record(value).view() {
        View::Number(number) => spell_number(number),
        View::Bool(truth) => truth.into(),
        View::Text(text) => {
            store.meter.reserve_bytes(store.texts.len(text)).ok()?;
            store.text(text).into()
        }
        View::Object(object) => json!({ "object": store.scene.picture.object(object).id() }),
        View::Edge(edge) => json!({ "edge": edge.index() }),
        View::List(list) => {
            let depth = depth.checked_sub(1)?;
            let items = store.items(list);
            let mut array: Vec<Json> = Vec::with_capacity(items.len());
            for place in 0..items.len() {
                array.push(json_within(store, store.lists.get(&items, place), spell_number, depth)?);
            }
            Json::Array(array)
        }
        View::Record(record) => {
            let depth = depth.checked_sub(1)?;
            let field_count = store.records.keys(record).len();
            let mut members: Map<String, Json> = Map::with_capacity(field_count);
            for place in 0..field_count {
                let key = store.texts.get(store.records.keys(record)[place]).to_owned();
                members.insert(key, json_within(store, store.records.values(record)[place], spell_number, depth)?);
            }
            Json::Object(members)
        }
        _ => Json::Null,
    };
    Some(json)
}

/// Puts a value into a few words. A group of the rule in scope must have been turned into its footprint.
pub fn describe(store: &mut Store, value: Value) -> String {
    match store.concrete(value).view() {
        View::Unset | View::Term(_) => "unset".to_owned(),
        View::Number(number) => number.to_string(),
        View::Bool(truth) => truth.to_string(),
        View::Text(text) => {
            let text = store.text(text);
            match text.char_indices().nth(MAX_QUOTED_CHARACTERS) {
                Some((end, _)) => quote(&text[..end]) + "…",
                None => quote(text),
            }
        }
        View::Object(object) => store.scene.describe(object),
        View::Props(object) => format!("the props of {}", store.scene.describe(object)),
        View::Edge(edge) => store.scene.describe_edge(edge),
        View::EdgeProps(edge) => format!("the props of {}", store.scene.describe_edge(edge)),
        View::List(_) | View::Record(_) => {
            let mut words = String::new();
            describe_compound(store, value, &mut words);
            words
        }
        View::Structure(_) => "a structure".to_owned(),
        View::Footprint(_) | View::Group(_) => {
            let cover = store.footprint_of(value).map_or(Cover::EMPTY, |footprint| footprint.cover);
            match store.objects_in(cover)[..] {
                [only] => format!("the group of {}", store.scene.describe(only)),
                ref members => format!("a group of {} objects", members.len()),
            }
        }
    }
}

/// Spells a list or a record as the language does, until the words grow too long. That also bounds the recursion.
fn describe_compound(store: &mut Store, value: Value, words: &mut String) {
    if !value.is_compound() {
        *words += &describe(store, value);
        return;
    }
    words.push(if value.is_record() { '{' } else { '[' });
    for (place, component) in components(store, value).into_iter().enumerate() {
        if place > 0 {
            *words += ", ";
        }
        if words.len() > MAX_QUOTED_CHARACTERS {
            words.push('…');
            break;
        }
        if let Some(key) = component.key {
            *words += store.text(key);
            *words += ": ";
        }
        describe_compound(store, component.value, words);
    }
    words.push(if value.is_record() { '}' } else { ']' });
}
