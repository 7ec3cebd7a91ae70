//! The built-in functions. One that gets an unset value, or one of the wrong type, gives an unset value.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;
use vgram_analysis::ir::{Builtin, RegexId, SymbolId};
use vgram_pictures::ObjectId;

use super::operators::order;
use super::{Bits, Extent, ListId, Store, Text, Value, spelling};
use crate::cover::Cover;

/// A list of up to this many items is searched without a hash table.
const SHORT_LIST: usize = 16;
/// `join` copies strings of up to this many bytes, and only refers to longer ones.
const SHORT_TEXT: usize = 64;

/// A group among the arguments has become a record by now, or a footprint where only its objects matter.
pub(crate) fn apply(store: &mut Store, builtin: Builtin, arguments: &mut [Value]) -> Value {
    use Value::{List, Number};
    if store.tape.is_some() {
        if let Some(term) = store.traced_function(builtin, arguments) {
            return term;
        }
        arguments.iter_mut().for_each(|argument| *argument = store.concrete(*argument));
    }
    let arguments = &*arguments;
    match (builtin, arguments) {
        (Builtin::Abs, [Number(Bits(number))]) => Value::number(number.abs()),
        (Builtin::Sqrt, [Number(Bits(number))]) => Value::number(number.sqrt()),
        (Builtin::Floor, [Number(Bits(number))]) => Value::number(number.floor()),
        (Builtin::Round, [Number(Bits(number))]) => Value::number(number.round() + 0.0),
        (Builtin::Ln, [Number(Bits(number))]) => Value::number(number.ln()),
        (Builtin::Pow, [Number(Bits(base)), Number(Bits(exponent))]) => Value::number(base.powf(*exponent)),
        (Builtin::Min | Builtin::Max, [_, _, ..]) => fold(store, builtin, arguments),
        (Builtin::Len, &[List(list)]) => Value::number(store.lists.len(list) as f64),
        (_, &[List(list)]) if is_fold(builtin) => {
            let items = store.items(list);
            fold(store, builtin, &items)
        }
        (Builtin::Join, &[List(list), Value::Text(separator)]) => join(store, list, separator).unwrap_or_default(),
        (Builtin::Distinct, &[List(list)]) => distinct(store, list),
        (Builtin::Index, &[owner, key]) => index(store, owner, key).unwrap_or_default(),
        (Builtin::Contains, &[whole, part]) => contains(store, whole, part).map_or(Value::Unset, Value::Bool),
        (Builtin::Members, &[group]) => store.footprint_of(group).map_or(Value::Unset, |(cover, _)| {
            let objects = store.objects_in(cover);
            store.list_of_objects(&objects)
        }),
        (Builtin::Footprint, _) => {
            let parts: Vec<(Cover, Extent)> = arguments.iter().filter_map(|&group| store.footprint_of(group)).collect();
            let join = |whole: (Cover, Extent), part: (Cover, Extent)| {
                (store.covers.union(whole.0, part.0), whole.1.union(part.1))
            };
            let (cover, extent) = parts.into_iter().fold((Cover::EMPTY, Extent::NONE), join);
            store.intern_footprint(cover, extent)
        }
        (Builtin::Earliest, &[group]) => {
            let earliest =
                store.footprint_of(group).and_then(|(cover, _)| store.covers.members(cover).first().copied());
            earliest.map_or(Value::Unset, |object| Value::number(object as f64))
        }
        (Builtin::InFileOrder, &[List(pairs)]) => in_file_order(store, pairs),
        (Builtin::IsSet, &[value]) => Value::Bool(value != Value::Unset),
        (Builtin::Replace, _) => replace(store, arguments).unwrap_or_default(),
        (Builtin::Num, &[same @ Number(_)]) | (Builtin::Str, &[same @ Value::Text(_)]) => same,
        (Builtin::Str, &[value]) => spelling::as_text(store, value).map_or(Value::Unset, |text| store.new_text(&text)),
        (Builtin::Split, &[Value::Text(text), Value::Text(separator)]) => split(store, text, separator),
        (_, &[Value::Text(text)]) => on_text(store, builtin, text),
        _ => Value::Unset,
    }
}

/// Whether the function makes one value of a list's items, and so can do without the list itself.
pub(crate) fn is_fold(builtin: Builtin) -> bool {
    matches!(builtin, Builtin::Len | Builtin::All | Builtin::Any | Builtin::Sum | Builtin::Min | Builtin::Max)
}

pub(crate) fn fold(store: &mut Store, builtin: Builtin, items: &[Value]) -> Value {
    if store.tape.is_some()
        && let Some(term) = store.traced_function(builtin, items)
    {
        return term;
    }
    let add = |sum: f64, item: &Value| if let Value::Number(Bits(number)) = item { Some(sum + number) } else { None };
    match builtin {
        Builtin::Len => Value::number(items.len() as f64),
        Builtin::All => Value::Bool(items.iter().all(|&item| item == Value::TRUE)),
        Builtin::Any => Value::Bool(items.contains(&Value::TRUE)),
        Builtin::Sum => items.iter().try_fold(0.0, add).map_or(Value::Unset, Value::number),
        Builtin::Min => extreme(store, items, Ordering::Less),
        _ => extreme(store, items, Ordering::Greater),
    }
}

fn on_text(store: &mut Store, builtin: Builtin, text: Text) -> Value {
    let changed = match builtin {
        Builtin::Len => return Value::number(store.text(text).chars().count() as f64),
        Builtin::Num => {
            let number = store.text(text).trim().parse::<f64>();
            return number.ok().filter(|number| number.is_finite()).map_or(Value::Unset, Value::number);
        }
        Builtin::Lower => store.text(text).to_lowercase(),
        Builtin::Trim => store.text(text).trim().to_owned(),
        _ => return Value::Unset,
    };
    store.new_text(&changed)
}

fn split(store: &mut Store, text: Text, separator: Text) -> Value {
    let (text, separator) = (store.text(text).to_owned(), store.text(separator).to_owned());
    if store.meter.reserve_bytes((text.matches(&separator).count() + 1) * size_of::<Value>()).is_err() {
        return Value::Unset;
    }
    let pieces: Vec<Value> = match separator.as_str() {
        "" => text.split_inclusive(|_| true).map(|piece| store.new_text(piece)).collect(),
        separator => text.split(separator).map(|piece| store.new_text(piece)).collect(),
    };
    store.new_list(&pieces)
}

fn join(store: &mut Store, list: ListId, separator: Text) -> Option<Value> {
    if store.lists.len(list) == 1 {
        return Some(store.items(list)[0]).filter(|only| matches!(only, Value::Text(_)));
    }
    let (mut joined, mut copied) = (store.key(""), String::new());
    for (index, &item) in store.items(list).iter().enumerate() {
        let Value::Text(item) = item else { return None };
        for piece in [separator, item].into_iter().skip(usize::from(index == 0)) {
            if store.texts.len(piece) <= SHORT_TEXT {
                copied += store.text(piece);
            } else {
                joined = append(store, joined, &std::mem::take(&mut copied))?;
                joined = store.texts.join(joined, piece, &mut store.meter);
            }
        }
    }
    append(store, joined, &copied).map(Value::Text)
}

fn append(store: &mut Store, text: Text, more: &str) -> Option<Text> {
    store.meter.reserve_bytes(more.len()).ok()?;
    let more = store.texts.intern(more);
    Some(store.texts.join(text, more, &mut store.meter))
}

fn in_file_order(store: &mut Store, pairs: ListId) -> Value {
    let pairs = store.items(pairs);
    let halves = |&pair: &Value| [0.0, 1.0].map(|half| index(store, pair, Value::number(half)).unwrap_or_default());
    let mut pairs: Vec<[Value; 2]> = Vec::from_iter(pairs.iter().map(halves));
    pairs.sort_by(|one, other| order(store, one[0], other[0]));
    store.new_list(&Vec::from_iter(pairs.into_iter().map(|[_, member]| member)))
}

/// Evaluates [`ExprKind::NextMember`](vgram_analysis::ir::ExprKind::NextMember).
pub(crate) fn next_member(
    store: &mut Store,
    terminals: &[SymbolId],
    [reached, latest, others]: [Value; 3],
) -> Option<Value> {
    let (Value::List(reached), (others, _)) = (reached, store.footprint_of(others)?) else { return None };
    let (reached, object) =
        (store.items(reached), |value: &Value| if let Value::Object(object) = value { Some(*object) } else { None });
    let later = &reached[reached.partition_point(|value| object(value) <= object(&latest))..];
    let needs_member = |object: &ObjectId| {
        !store.covers.contains(others, object.index())
            && store.scene.terminals(*object).iter().any(|own| terminals.contains(own))
    };
    later.iter().filter_map(object).find(needs_member).map(Value::Object)
}

fn distinct(store: &mut Store, list: ListId) -> Value {
    if store.lists.len(list) < 2 {
        return Value::List(list);
    }
    let (mut items, mut seen) = (store.items(list).to_vec(), FxHashSet::default());
    items.retain(|&item| seen.insert(store.comparable(item)));
    if items.len() == store.lists.len(list) { Value::List(list) } else { store.new_list(&items) }
}

fn index(store: &mut Store, owner: Value, key: Value) -> Option<Value> {
    match (store.as_record(owner), store.settle(key)) {
        (Value::List(list), Value::Number(Bits(index))) => {
            let len = store.lists.len(list) as f64;
            let place = if index < 0.0 { len + index } else { index };
            (place.fract() == 0.0 && (0.0..len).contains(&place))
                .then(|| store.lists.item(list, place as usize, &mut store.meter))
        }
        (Value::Record(record), Value::Text(key)) => store.field_of_record(record, key),
        _ => None,
    }
}

fn contains(store: &mut Store, whole: Value, part: Value) -> Option<bool> {
    match (whole, store.comparable(part)) {
        (_, Value::Unset) => None,
        (Value::Text(text), Value::Text(part)) => {
            let text = store.texts.settle(text, &mut store.meter);
            Some(store.texts.settled(text).contains(store.texts.settled(part)))
        }
        (Value::List(list), part) if store.lists.len(list) <= SHORT_LIST => {
            Some(store.items(list).iter().any(|&item| store.comparable(item) == part))
        }
        (Value::List(list), part) => {
            if !store.item_sets.contains_key(&list) {
                let items: FxHashSet<Value> = store.items(list).iter().map(|&item| store.comparable(item)).collect();
                store.meter.hold(items.len() / 2);
                store.item_sets.insert(list, items);
            }
            Some(store.item_sets[&list].contains(&part))
        }
        (group, Value::Object(object)) => {
            store.footprint_of(group).map(|(cover, _)| store.covers.contains(cover, object.index()))
        }
        _ => None,
    }
}

fn replace(store: &mut Store, arguments: &[Value]) -> Option<Value> {
    let [Value::Text(whole), Value::Text(from), Value::Text(to)] =
        [0, 1, 2].map(|index| store.settle(arguments[index]))
    else {
        return None;
    };
    let [text, from, to] = [whole, from, to].map(|text| store.texts.settled(text));
    if from.is_empty() {
        return Some(Value::Text(whole));
    }
    store.meter.reserve_bytes(text.matches(from).count().saturating_mul(to.len()).saturating_add(text.len())).ok()?;
    let replaced = text.replace(from, to);
    Some(Value::Text(store.texts.intern(&replaced)))
}

pub(crate) fn substitute(store: &mut Store, operands: [Value; 2], regex: RegexId) -> Option<Value> {
    let [Value::Text(whole), Value::Text(to)] = operands.map(|operand| store.settle(operand)) else { return None };
    let [text, to] = [whole, to].map(|text| store.texts.settled(text));
    let (mut replaced, mut done, groups) = (String::new(), 0, to.matches('$').count());
    for captures in store.grammar.regexes[regex].captures_iter(text) {
        let found = captures.get(0)?;
        let most = found.len().saturating_mul(groups).saturating_add(to.len() + found.start() - done);
        store.meter.reserve_bytes(most).ok()?;
        replaced.push_str(&text[done..found.start()]);
        captures.expand(to, &mut replaced);
        done = found.end();
    }
    store.meter.reserve_bytes(text.len() - done).ok()?;
    replaced.push_str(&text[done..]);
    Some(Value::Text(store.texts.intern(&replaced)))
}

fn extreme(store: &mut Store, arguments: &[Value], better: Ordering) -> Value {
    let Some((&(mut best), others)) = arguments.split_first() else { return Value::Unset };
    if !matches!(best, Value::Number(_) | Value::Text(_)) {
        return Value::Unset;
    }
    for &next in others {
        best = match (best, next) {
            (Value::Number(Bits(a)), Value::Number(Bits(b))) if a.is_nan() || b.is_nan() => Value::number(f64::NAN),
            (Value::Number(Bits(a)), Value::Number(Bits(b))) => {
                Value::number(if better == Ordering::Less { a.min(b) } else { a.max(b) })
            }
            (Value::Text(_), Value::Text(_)) if order(store, next, best) == better => next,
            (Value::Text(_), Value::Text(_)) => best,
            _ => return Value::Unset,
        };
    }
    best
}
