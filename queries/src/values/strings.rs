//! The built-in functions on strings. One that would change nothing gives its argument back, and stores nothing.

use index_vec::IndexVec;
use vgram_analysis::ir::RegexId;

use super::{Store, Text, Value, spelling};
use crate::meter::Meter;

/// `join` copies strings of up to this many bytes, and only refers to longer ones.
const SHORT_TEXT: usize = 64;

/// For each regex, whether it is found in each interned text that it has been tried on. Kinds and labels come again and
/// again.
#[derive(Default)]
pub(super) struct RegexResults(IndexVec<RegexId, Vec<Option<bool>>>);

/// Gives the interned form of a value that is a text.
#[inline]
pub(super) fn interned(store: &mut Store, value: Value) -> Option<Text> {
    Some(store.texts.settle(value.as_text()?, &mut store.meter))
}

/// Makes a text of what `compose` writes, unless that gives up.
fn composed(store: &mut Store, compose: impl FnOnce(&mut Store, &mut String) -> Option<()>) -> Option<Text> {
    let mut buffer = std::mem::take(&mut store.buffer);
    buffer.clear();
    let text = compose(store, &mut buffer).map(|()| store.texts.add(&buffer, &mut store.meter));
    store.buffer = buffer;
    text
}

/// A result can be far longer than the texts that it is made of, so the budget is consulted whenever it has to grow.
#[inline]
fn make_room(output: &mut String, added: usize, meter: &mut Meter) -> Option<()> {
    let needed = output.len().saturating_add(added);
    if needed > output.capacity() {
        meter.check_room(needed).ok()?;
        output.reserve(added);
    }
    Some(())
}

/// Evaluates `matches`. The regex is anchored at both ends already.
#[inline]
pub(crate) fn matches(store: &mut Store, text: Value, regex: RegexId) -> Value {
    match interned(store, text) {
        Some(text) => Value::truth(is_found(store, text, regex)),
        None => Value::UNSET,
    }
}

#[inline]
fn is_found(store: &mut Store, text: Text, regex: RegexId) -> bool {
    match store.regex_results.0.get(regex).and_then(|results| results.get(text.index())) {
        Some(&Some(known)) => known,
        _ => search_and_remember(store, text, regex),
    }
}

#[inline(never)]
fn search_and_remember(store: &mut Store, text: Text, regex: RegexId) -> bool {
    let is_found = store.grammar.regexes[regex].is_match(store.texts.get(text));
    let all_results = &mut store.regex_results.0;
    if all_results.is_empty() {
        all_results.resize(store.grammar.regexes.len(), Vec::new());
    }
    let results = &mut all_results[regex];
    if results.len() <= text.index() {
        let len = (text.index() + 1).next_multiple_of(256);
        store.meter.hold_bytes(len - results.len());
        results.resize(len, None);
    }
    results[text.index()] = Some(is_found);
    is_found
}

/// Evaluates `replace` with a regex.
pub(crate) fn substitute(store: &mut Store, text: Value, regex: RegexId, replacement: Value) -> Option<Value> {
    let text = interned(store, text)?;
    let replacement = interned(store, replacement)?;
    if !is_found(store, text, regex) {
        return Some(Value::text(text));
    }
    let replaced = composed(store, |store, output| {
        let text = store.texts.get(text);
        let replacement = store.texts.get(replacement);
        let references = replacement.matches('$').count();
        let mut copied_up_to: usize = 0;
        for captures in store.grammar.regexes[regex].captures_iter(text) {
            let found = captures.get(0)?;
            let kept = &text[copied_up_to..found.start()];
            // Each `$1` adds at most the whole match.
            let most_added = found.len().saturating_mul(references).saturating_add(replacement.len());
            store.meter.tick().ok()?;
            make_room(output, most_added, &mut store.meter)?;
            output.push_str(kept);
            captures.expand(replacement, output);
            copied_up_to = found.end();
        }
        output.push_str(&text[copied_up_to..]);
        Some(())
    });
    replaced.map(Value::text)
}

/// Evaluates `replace` with a string.
pub(super) fn replace(store: &mut Store, text: Value, from: Value, to: Value) -> Option<Value> {
    let text = interned(store, text)?;
    let from = interned(store, from)?;
    let to = interned(store, to)?;
    if store.texts.len(from) == 0 || !store.texts.get(text).contains(store.texts.get(from)) {
        return Some(Value::text(text));
    }
    let replaced = composed(store, |store, output| {
        let to = store.texts.get(to);
        for (place, piece) in store.texts.get(text).split(store.texts.get(from)).enumerate() {
            if place > 0 {
                make_room(output, to.len(), &mut store.meter)?;
                output.push_str(to);
            }
            output.push_str(piece);
        }
        Some(())
    });
    replaced.map(Value::text)
}

pub(super) fn split(store: &mut Store, text: Value, separator: Value) -> Option<Value> {
    let text = interned(store, text)?;
    let separator = interned(store, separator)?;
    if !store.texts.get(text).contains(store.texts.get(separator)) {
        return Some(store.new_list(&[Value::text(text)]));
    }
    let text = store.texts.get(text).to_owned();
    let separator = store.texts.get(separator).to_owned();
    store.meter.check_room((text.matches(&separator).count() + 1) * size_of::<Value>()).ok()?;
    let pieces: Vec<Value> = match separator.as_str() {
        "" => text.split_inclusive(|_| true).map(|character| store.new_text(character)).collect(),
        separator => text.split(separator).map(|piece| store.new_text(piece)).collect(),
    };
    Some(store.new_list(&pieces))
}

/// Joins strings, unless an item is none. A long one is not copied, so joining at each level of a deep tree is linear.
pub(crate) fn join(store: &mut Store, items: &[Value], separator: Value) -> Option<Value> {
    let separator = separator.as_text()?;
    if let &[only] = items {
        return only.as_text().map(Value::text);
    }
    let mut joined = store.texts.intern("");
    let rest = composed(store, |store, copied| {
        for (place, item) in items.iter().enumerate() {
            let pieces = [separator, item.as_text()?];
            for &piece in &pieces[usize::from(place == 0)..] {
                if store.texts.len(piece) <= SHORT_TEXT {
                    store.texts.append_to(piece, copied);
                    continue;
                }
                let earlier = store.texts.add(copied, &mut store.meter);
                copied.clear();
                joined = store.texts.join(joined, earlier, &mut store.meter);
                joined = store.texts.join(joined, piece, &mut store.meter);
            }
            make_room(copied, 2 * SHORT_TEXT, &mut store.meter)?;
        }
        Some(())
    })?;
    Some(Value::text(store.texts.join(joined, rest, &mut store.meter)))
}

/// Evaluates `num`.
pub(super) fn number_in(store: &mut Store, text: Text) -> Value {
    let text = store.text(text);
    // Most numbers in pictures are small and whole, and those are far quicker to read as such.
    if let Ok(whole) = text.parse::<u32>() {
        return Value::number(f64::from(whole));
    }
    match text.trim().parse::<f64>() {
        Ok(number) if number.is_finite() => Value::number(number),
        _ => Value::UNSET,
    }
}

/// Evaluates `str`.
pub(super) fn spell(store: &mut Store, value: Value) -> Value {
    spelling::as_text(store, value).map_or(Value::UNSET, |text| store.new_text(&text))
}

pub(super) fn lower(store: &mut Store, text: Text) -> Value {
    let string = store.text(text);
    if string.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        return Value::text(text);
    }
    let lowered = string.to_lowercase();
    store.new_text(&lowered)
}

pub(super) fn upper(store: &mut Store, text: Text) -> Value {
    let raised: String = store.text(text).to_uppercase();
    store.new_text(&raised)
}

/// Applies a test to two values, if both are strings.
pub(super) fn test(store: &mut Store, text: Value, part: Value, holds: fn(&str, &str) -> bool) -> Option<Value> {
    let text: Text = interned(store, text)?;
    let part: Text = interned(store, part)?;
    Some(Value::truth(holds(store.texts.get(text), store.texts.get(part))))
}

pub(super) fn trim(store: &mut Store, text: Text) -> Value {
    let string = store.text(text);
    if string.trim().len() == string.len() {
        return Value::text(text);
    }
    let trimmed = string.trim().to_owned();
    store.new_text(&trimmed)
}
