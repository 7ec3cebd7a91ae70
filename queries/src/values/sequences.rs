//! The built-in functions on the order of a list's items, or of a string's characters.

use std::ops::Range;

use super::strings::interned;
use super::{Items, ListId, Store, Text, Value, View};

/// Evaluates `whole[start:end]`.
pub(super) fn slice(store: &mut Store, whole: Value, start: Value, end: Value) -> Option<Value> {
    match whole.view() {
        View::List(list) => {
            let items: Items = store.items(list);
            let part: Vec<Value> = store.lists.slice(&items)[places(items.len(), start, end)?].to_vec();
            Some(store.new_list(&part))
        }
        View::Text(text) => {
            let text: &str = store.text(text);
            let places: Range<usize> = places(text.chars().count(), start, end)?;
            let part: String = text.chars().take(places.end).skip(places.start).collect();
            Some(store.new_text(&part))
        }
        _ => None,
    }
}

/// Gives the places between two bounds. As in Python, a negative one counts from the end, and none is out of range.
fn places(len: usize, start: Value, end: Value) -> Option<Range<usize>> {
    let place = |bound: Value| {
        let bound: f64 = bound.as_number().filter(|number| number.fract() == 0.0)?;
        let from_start: f64 = if bound < 0.0 { bound + len as f64 } else { bound };
        Some(from_start.clamp(0.0, len as f64) as usize)
    };
    let start: usize = place(start)?;
    Some(start..place(end)?.max(start))
}

pub(super) fn range(store: &mut Store, start: Value, end: Value) -> Option<Value> {
    let first: f64 = start.as_number().filter(|number| number.is_finite())?.ceil();
    let end: f64 = end.as_number().filter(|number| number.is_finite())?.ceil();
    // The cast gives 0 for an empty range. A list of this length is past any budget, and its size in bytes still fits.
    let count: usize = ((end - first) as usize).min(usize::MAX / 16);
    let numbers = (0..count).map(|step| Value::number(first + step as f64));
    Some(Value::list(store.lists.add_all(numbers, &mut store.meter)))
}

pub(super) fn reverse(store: &mut Store, whole: Value) -> Option<Value> {
    match whole.view() {
        View::List(list) => {
            let items: Vec<Value> = store.copy_of_items(list);
            Some(Value::list(store.lists.add_all(items.into_iter().rev(), &mut store.meter)))
        }
        View::Text(text) => {
            let reversed: String = store.text(text).chars().rev().collect();
            Some(store.new_text(&reversed))
        }
        _ => None,
    }
}

pub(super) fn index_of(store: &mut Store, whole: Value, part: Value) -> Option<Value> {
    let place: usize = match whole.view() {
        View::List(list) if part.is_set() => store.place_in_list(list, part)?,
        View::Text(_) => {
            let text: Text = interned(store, whole)?;
            let part: Text = interned(store, part)?;
            let text: &str = store.texts.get(text);
            text[..text.find(store.texts.get(part))?].chars().count()
        }
        _ => return None,
    };
    Some(Value::number(place as f64))
}

pub(super) fn overlaps(store: &mut Store, one: Value, other: Value) -> Option<Value> {
    let mut lists: [ListId; 2] = [one.as_list()?, other.as_list()?];
    // The longer list is the one that gets a set of its items.
    lists.sort_by_key(|&list| store.lists.len(list));
    let [shorter, longer] = lists;
    let items: Items = store.items(shorter);
    let is_shared = |place: usize| store.contains(Value::list(longer), store.lists.get(&items, place)) == Value::TRUE;
    Some(Value::truth((0..items.len()).any(is_shared)))
}
