//! The built-in functions. One that gets an unset value, or one of the wrong type, gives an unset value.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use vgram_analysis::ir::{Builtin, SymbolId};
use vgram_pictures::ObjectId;

use super::operators::order;
use super::{Footprint, ListId, Store, Value, View, layout, sequences, strings};

/// Up to this many items are told apart by comparing each pair.
const MAX_PAIRWISE: usize = 8;

/// Applies a function of one argument. A group has become a footprint by now, where only its objects matter.
#[inline]
pub(crate) fn apply_to_one(store: &mut Store, builtin: Builtin, argument: Value) -> Value {
    match (builtin, argument.view()) {
        (_, View::Term(_)) => apply(store, builtin, &mut [argument]),
        (Builtin::Abs, View::Number(number)) => Value::number(number.abs()),
        (Builtin::Sqrt, View::Number(number)) => Value::number(number.sqrt()),
        (Builtin::Floor, View::Number(number)) => Value::number(number.floor()),
        // Adding zero turns -0 into 0.
        (Builtin::Ceil, View::Number(number)) => Value::number(number.ceil() + 0.0),
        (Builtin::Round, View::Number(number)) => Value::number(number.round() + 0.0),
        (Builtin::Ln, View::Number(number)) => Value::number(number.ln()),
        (Builtin::Num, View::Number(_)) | (Builtin::Str, View::Text(_)) => argument,
        (Builtin::Num, View::Text(text)) => strings::number_in(store, text),
        (Builtin::Str, _) => strings::spell(store, argument),
        (Builtin::Lower, View::Text(text)) => strings::lower(store, text),
        (Builtin::Upper, View::Text(text)) => strings::upper(store, text),
        (Builtin::Reverse, _) => sequences::reverse(store, argument).unwrap_or_default(),
        (Builtin::Keys, _) => keys(store, argument).unwrap_or_default(),
        (Builtin::TextOf, _) => layout::text_of(store, argument).unwrap_or_default(),
        (Builtin::Trim, View::Text(text)) => strings::trim(store, text),
        (Builtin::Len, View::Text(text)) => Value::number(store.text(text).chars().count() as f64),
        (Builtin::Len, View::List(list)) => Value::number(store.lists.len(list) as f64),
        (Builtin::IsSet, _) => Value::truth(argument.is_set()),
        (Builtin::Members, _) => members(store, argument),
        (Builtin::Earliest, _) => earliest(store, argument),
        (Builtin::Footprint, _) => footprint(store, &[argument]),
        (Builtin::InFileOrder, View::List(pairs)) => in_file_order(store, pairs),
        (Builtin::Distinct, View::List(list)) if store.lists.len(list) < 2 => argument,
        (_, View::List(list)) if takes_items(builtin) => apply_to_list(store, builtin, list),
        _ => Value::UNSET,
    }
}

/// Applies a function to any number of arguments. A group among them has become a record or a footprint by now.
pub(crate) fn apply(store: &mut Store, builtin: Builtin, arguments: &mut [Value]) -> Value {
    if store.tape.is_some() {
        if let Some(term) = store.taped_function(builtin, arguments) {
            return term;
        }
        for argument in arguments.iter_mut() {
            *argument = store.concrete(*argument);
        }
    }
    let result: Option<Value> = match (builtin, &*arguments) {
        (_, &[only]) if only.as_term().is_none() => Some(apply_to_one(store, builtin, only)),
        (Builtin::Min | Builtin::Max, _) => Some(apply_to_items(store, builtin, arguments)),
        (Builtin::Footprint, _) => Some(footprint(store, arguments)),
        (Builtin::Pow, &[base, exponent]) => power(base, exponent),
        (Builtin::Index, &[owner, key]) => index(store, owner, key),
        (Builtin::Contains, &[whole, part]) => Some(store.contains(whole, part)),
        (Builtin::Join, &[list, separator]) => join(store, list, separator),
        (Builtin::Split, &[text, separator]) => strings::split(store, text, separator),
        (Builtin::Replace, &[text, from, to]) => strings::replace(store, text, from, to),
        (Builtin::StartsWith, &[text, prefix]) => strings::test(store, text, prefix, |text, it| text.starts_with(it)),
        (Builtin::EndsWith, &[text, suffix]) => strings::test(store, text, suffix, |text, it| text.ends_with(it)),
        (Builtin::Slice, &[whole, start, end]) => sequences::slice(store, whole, start, end),
        (Builtin::Range, &[start, end]) => sequences::range(store, start, end),
        (Builtin::IndexOf, &[whole, part]) => sequences::index_of(store, whole, part),
        (Builtin::Overlaps, &[one, other]) => sequences::overlaps(store, one, other),
        _ => None,
    };
    result.unwrap_or_default()
}

/// Whether a function of one list needs only that list's items, so that the list itself need not be built.
pub(crate) fn takes_items(builtin: Builtin) -> bool {
    matches!(builtin, Builtin::All | Builtin::Any | Builtin::Sum | Builtin::Min | Builtin::Max | Builtin::Distinct)
}

/// Applies a function that [`takes_items`].
pub(crate) fn apply_to_items(store: &mut Store, builtin: Builtin, items: &[Value]) -> Value {
    if store.tape.is_some()
        && let Some(term) = store.taped_function(builtin, items)
    {
        return term;
    }
    match builtin {
        Builtin::All => Value::truth(items.iter().all(|&item| item == Value::TRUE)),
        Builtin::Any => Value::truth(items.contains(&Value::TRUE)),
        Builtin::Sum => sum(items).map_or(Value::UNSET, Value::number),
        Builtin::Min => extreme(store, items, Ordering::Less),
        Builtin::Max => extreme(store, items, Ordering::Greater),
        _ => {
            let kept = distinct(store, items);
            store.new_list(&kept)
        }
    }
}

fn apply_to_list(store: &mut Store, builtin: Builtin, list: ListId) -> Value {
    let items = store.items(list);
    let items: SmallVec<[Value; 8]> = SmallVec::from_slice(store.lists.slice(&items));
    if builtin != Builtin::Distinct {
        return apply_to_items(store, builtin, &items);
    }
    let kept = distinct(store, &items);
    if kept.len() == items.len() { Value::list(list) } else { store.new_list(&kept) }
}

fn power(base: Value, exponent: Value) -> Option<Value> {
    Some(Value::number(base.as_number()?.powf(exponent.as_number()?)))
}

fn join(store: &mut Store, list: Value, separator: Value) -> Option<Value> {
    let items = store.items(list.as_list()?);
    let items: SmallVec<[Value; 8]> = SmallVec::from_slice(store.lists.slice(&items));
    strings::join(store, &items, separator)
}

fn sum(items: &[Value]) -> Option<f64> {
    items.iter().try_fold(0.0, |sum, item| Some(sum + item.as_number()?))
}

/// Gives the least or the greatest of some numbers or of some strings.
fn extreme(store: &mut Store, items: &[Value], better: Ordering) -> Value {
    let Some(mut best) = items.first().copied() else { return Value::UNSET };
    if !matches!(best.view(), View::Number(_) | View::Text(_)) {
        return Value::UNSET;
    }
    for &next in &items[1..] {
        best = match (best.view(), next.view()) {
            (View::Number(left), View::Number(right)) if left.is_nan() || right.is_nan() => Value::number(f64::NAN),
            (View::Number(left), View::Number(right)) if better == Ordering::Less => Value::number(left.min(right)),
            (View::Number(left), View::Number(right)) => Value::number(left.max(right)),
            (View::Text(_), View::Text(_)) if order(store, next, best) == better => next,
            (View::Text(_), View::Text(_)) => best,
            _ => return Value::UNSET,
        };
    }
    best
}

/// Keeps the first of equal items.
fn distinct(store: &mut Store, items: &[Value]) -> SmallVec<[Value; MAX_PAIRWISE]> {
    if items.len() > MAX_PAIRWISE {
        let mut seen: FxHashSet<Value> = FxHashSet::with_capacity_and_hasher(items.len(), Default::default());
        return items.iter().copied().filter(|&item| seen.insert(store.comparable(item))).collect();
    }
    let mut kept: SmallVec<[Value; MAX_PAIRWISE]> = SmallVec::new();
    for &item in items {
        if !kept.iter().any(|&earlier| store.have_same_content(earlier, item)) {
            kept.push(item);
        }
    }
    kept
}

/// Gives an item of a list, counted from its end if the key is negative, or a field of a record.
fn index(store: &mut Store, owner: Value, key: Value) -> Option<Value> {
    match (store.props_as_record(owner).view(), key.view()) {
        (View::List(list), View::Number(index)) => {
            let len = store.lists.len(list) as f64;
            let place = if index < 0.0 { len + index } else { index };
            let is_inside = (0.0..len).contains(&place) && place as usize as f64 == place;
            is_inside.then(|| store.lists.item(list, place as usize, &mut store.meter))
        }
        (View::Record(record), View::Text(key)) => {
            let key = store.texts.settle(key, &mut store.meter);
            store.records.get(record, key)
        }
        _ => None,
    }
}

fn keys(store: &mut Store, record: Value) -> Option<Value> {
    let record = store.props_as_record(record).as_record()?;
    let keys = store.records.keys(record).iter().copied().map(Value::text);
    Some(Value::list(store.lists.add_all(keys, &mut store.meter)))
}

fn members(store: &mut Store, group: Value) -> Value {
    let Some(footprint) = store.footprint_of(group) else { return Value::UNSET };
    let objects = store.objects_in(footprint.cover);
    store.list_of_objects(&objects)
}

/// Gives the place in the file of a group's first object.
fn earliest(store: &mut Store, group: Value) -> Value {
    let first = store.footprint_of(group).and_then(|footprint| store.covers.least_member(footprint.cover));
    first.map_or(Value::UNSET, |place| Value::number(place as f64))
}

/// Gives the footprint of several groups together.
fn footprint(store: &mut Store, groups: &[Value]) -> Value {
    let mut whole = Footprint::EMPTY;
    for &group in groups {
        let Some(part) = store.footprint_of(group) else { continue };
        whole.cover = store.covers.union(whole.cover, part.cover);
        whole.extent = whole.extent.union(part.extent);
    }
    Value::footprint(store.intern_footprint(whole))
}

/// Sorts the members of a free set. Each comes in a list of two, after its place in the file.
fn in_file_order(store: &mut Store, pairs: ListId) -> Value {
    struct Member {
        place: f64,
        value: Value,
    }

    let pairs = store.items(pairs);
    let mut members: Vec<Member> = Vec::with_capacity(pairs.len());
    for position in 0..pairs.len() {
        let Some(pair) = store.lists.get(&pairs, position).as_list() else { continue };
        let place = store.lists.item(pair, 0, &mut store.meter).as_number().unwrap_or(0.0);
        let value = store.lists.item(pair, 1, &mut store.meter);
        members.push(Member { place, value });
    }
    members.sort_by(|one, other| one.place.total_cmp(&other.place));
    Value::list(store.lists.add_all(members.iter().map(|member| member.value), &mut store.meter))
}

/// Gives the first of the objects `reached` after `latest` that matches one of the terminals, and is not among `others`.
/// See [`ExprKind::NextMember`](vgram_analysis::ir::ExprKind::NextMember).
pub(crate) fn next_member(
    store: &mut Store,
    terminals: &[SymbolId],
    reached: Value,
    latest: Value,
    others: Value,
) -> Option<Value> {
    let others = store.footprint_of(others)?.cover;
    let reached = store.items(reached.as_list()?);
    let reached = store.lists.slice(&reached);
    let later = &reached[reached.partition_point(|value| value.as_object() <= latest.as_object())..];
    let needs_member = |object: &ObjectId| {
        !store.covers.contains(others, object.index())
            && store.scene.terminals(*object).iter().any(|own| terminals.contains(own))
    };
    later.iter().filter_map(|value| value.as_object()).find(needs_member).map(Value::object)
}
