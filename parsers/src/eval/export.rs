//! Turns values into forms that outlive the parse: attributes, and words for a message.

use rustc_hash::FxHashMap;
use vgram_analysis::Stop;
use vgram_analysis::ir::{AttributeId, Base, quote};

use super::graph::FOOTPRINT;
use super::{Clash, Evaluator};
use crate::attributes::{Attribute, AttributeValue, Attributes};
use crate::cover::Cover;
use crate::values::{Bits, CellId, Store, Text, Value, spelling};

/// Shared structures are written out once for each path to them, so the list can outgrow the graph.
const ITEMS_PER_ENTRY: usize = 4;
const MAX_QUOTED_CHARACTERS: usize = 200;

enum Visit {
    Enter { name: AttributeId, cell: CellId, depth: usize },
    Leave { structure: CellId, entry: usize },
}

/// Lists the attributes of `self` that are set.
pub(crate) fn own_attributes(Evaluator { store, scope, .. }: &mut Evaluator) -> Result<Attributes, Stop> {
    let mut entries: Vec<Attribute> = Vec::new();
    let mut enclosing: FxHashMap<CellId, usize> = FxHashMap::default();
    let own = scope.group(Base::Own).into_iter().flat_map(|own| own.attributes.iter().copied().zip(own.cells()));
    let mut pending = visits(store, own.collect(), 0);
    while let Some(visit) = pending.pop() {
        store.meter.hold(ITEMS_PER_ENTRY);
        store.meter.tick()?;
        let (name, cell, depth) = match visit {
            Visit::Enter { name, cell, depth } => (name, cell, depth),
            Visit::Leave { structure, entry } => {
                enclosing.remove(&structure);
                if entries.len() == entry + 1 {
                    entries.pop();
                }
                continue;
            }
        };
        let value = match store.concrete(scope.graph.content(cell)) {
            Value::Number(Bits(number)) => AttributeValue::Number(number),
            Value::Bool(truth) => AttributeValue::Bool(truth),
            Value::Text(text) => {
                let length = store.text(text).len();
                store.meter.reserve_bytes(length)?;
                AttributeValue::Text(store.text(text).to_owned())
            }
            Value::Object(object) => AttributeValue::Object(object),
            compound @ (Value::Props(_) | Value::Edge(_) | Value::EdgeProps(_) | Value::List(_) | Value::Record(_)) => {
                add_compound(store, &mut entries, (depth, store.grammar.attributes[name].clone(), compound))?;
                continue;
            }
            Value::Structure(structure) if enclosing.contains_key(&structure) => {
                AttributeValue::Cycle(enclosing[&structure])
            }
            Value::Structure(structure) => {
                enclosing.insert(structure, depth);
                pending.push(Visit::Leave { structure, entry: entries.len() });
                let features = scope.graph.features(structure).collect();
                pending.extend(visits(store, features, depth + 1));
                AttributeValue::Structure
            }
            Value::Unset | Value::Term(_) | Value::Footprint(_) | Value::Group(_) => continue,
        };
        entries.push(Attribute { depth, name: store.grammar.attributes[name].clone(), value });
    }
    Ok(Attributes { entries })
}

/// Adds a list or a record as JSON. Where it nests too deep for that, its outer levels get an entry for each item.
fn add_compound(store: &mut Store, entries: &mut Vec<Attribute>, whole: (usize, String, Value)) -> Result<(), Stop> {
    let heights = heights(store, whole.2)?;
    let mut pending: Vec<(usize, String, Value)> = vec![whole];
    while let Some((depth, name, value)) = pending.pop() {
        store.meter.hold(ITEMS_PER_ENTRY);
        store.meter.tick()?;
        let value =
            if heights.get(&value).is_none_or(|&height| height <= spelling::MAX_JSON_DEPTH) {
                AttributeValue::Json(spelling::as_json(store, value, f64::into).unwrap_or_default())
            } else {
                let parts = parts(store, value).into_iter().rev();
                pending.extend(parts.map(|(key, part)| {
                    (depth + 1, key.map(|key| store.text(key).to_owned()).unwrap_or_default(), part)
                }));
                if matches!(value, Value::List(_)) { AttributeValue::List } else { AttributeValue::Structure }
            };
        entries.push(Attribute { depth, name, value });
    }
    Ok(())
}

/// Gives the number of levels in each list and record that a value holds.
fn heights(store: &mut Store, whole: Value) -> Result<FxHashMap<Value, usize>, Stop> {
    let (mut heights, mut pending) = (FxHashMap::<Value, usize>::default(), vec![(whole, false)]);
    while let Some((value, is_leaving)) = pending.pop() {
        store.meter.tick()?;
        if heights.contains_key(&value) {
            continue;
        }
        let parts = parts(store, value).into_iter().map(|(_, part)| part);
        let nested = parts.filter(|part| part.is_record() || matches!(part, Value::List(_)));
        if is_leaving {
            heights.insert(value, 1 + nested.map(|part| heights[&part]).max().unwrap_or(0));
        } else {
            pending.push((value, true));
            pending.extend(nested.map(|part| (part, false)));
        }
    }
    Ok(heights)
}

/// Gives the items of a list, or the keys and values of a record.
fn parts(store: &mut Store, value: Value) -> Vec<(Option<Text>, Value)> {
    match store.as_record(value) {
        Value::List(list) => store.items(list).iter().map(|&item| (None, item)).collect(),
        Value::Record(record) => {
            store.records.get(record).fields.iter().map(|&(key, value)| (Some(key), value)).collect()
        }
        _ => Vec::new(),
    }
}

/// Sorts the author's own features by name from last to first, ready for a stack.
fn visits(store: &Store, mut features: Vec<(AttributeId, CellId)>, depth: usize) -> Vec<Visit> {
    features.retain(|(name, _)| *name < store.grammar.first_hidden);
    features.sort_by_key(|(name, _)| &store.grammar.attributes[*name]);
    features.into_iter().rev().map(|(name, cell)| Visit::Enter { name, cell, depth }).collect()
}

/// Puts a value into a few words.
pub(crate) fn describe(Evaluator { store, scope, .. }: &mut Evaluator, value: Value) -> String {
    let Value::Group(index) = value else { return describe_plain(store, value) };
    describe_group(store, scope.groups()[index as usize].cover)
}

fn describe_group(store: &Store, cover: Cover) -> String {
    match store.objects_in(cover)[..] {
        [only] => format!("the group of {}", store.scene.describe(only)),
        ref members => format!("a group of {} objects", members.len()),
    }
}

fn describe_plain(store: &mut Store, value: Value) -> String {
    match store.concrete(value) {
        Value::Unset | Value::Term(_) => "unset".to_owned(),
        Value::Number(Bits(number)) => number.to_string(),
        Value::Bool(truth) => truth.to_string(),
        Value::Text(text) => {
            let text = store.text(text);
            match text.char_indices().nth(MAX_QUOTED_CHARACTERS) {
                Some((end, _)) => quote(&text[..end]) + "…",
                None => quote(text),
            }
        }
        Value::Object(object) => store.scene.describe(object),
        Value::Props(object) => format!("the props of {}", store.scene.describe(object)),
        Value::Edge(edge) => store.scene.describe_edge(edge),
        Value::EdgeProps(edge) => format!("the props of {}", store.scene.describe_edge(edge)),
        Value::List(_) | Value::Record(_) => {
            let mut words = String::new();
            describe_compound(store, value, &mut words);
            words
        }
        Value::Structure(_) => "a structure".to_owned(),
        Value::Footprint(_) | Value::Group(_) => {
            let cover = store.footprint_of(value).map_or(Cover::EMPTY, |(cover, _)| cover);
            describe_group(store, cover)
        }
    }
}

/// Spells a list or a record as the language does, until the words grow too long. That also bounds the recursion.
fn describe_compound(store: &mut Store, value: Value, words: &mut String) {
    let (open, close) = match store.as_record(value) {
        Value::List(_) => ('[', ']'),
        Value::Record(_) => ('{', '}'),
        _ => return *words += &describe_plain(store, value),
    };
    words.push(open);
    for (index, (key, part)) in parts(store, value).into_iter().enumerate() {
        *words += if index > 0 { ", " } else { "" };
        if words.len() > MAX_QUOTED_CHARACTERS {
            words.push('…');
            break;
        }
        words.extend(key.map(|key| format!("{}: ", store.text(key))));
        describe_compound(store, part, words);
    }
    words.push(close);
}

/// Says what met in a clash, in words that can follow "clashes, with".
pub(crate) fn describe_clash(eval: &mut Evaluator, clash: Clash) -> String {
    match clash {
        Clash::Values(left, right) => format!("{} against {}", describe(eval, left), describe(eval, right)),
        Clash::NoFeature(value, FOOTPRINT) => format!("the plain value {} against a group", describe(eval, value)),
        Clash::NoFeature(value, name) => {
            let (value, name) = (describe(eval, value), &eval.store.grammar.attributes[name]);
            format!("the plain value {value} against a structure that has the feature `{name}`")
        }
    }
}
