//! Copies the attributes of a root out of the evaluator, into a form that outlives the parse.

use rustc_hash::FxHashMap;
use vgram_analysis::Stop;
use vgram_analysis::ir::{AttributeId, Base};
use vgram_queries::Evaluator;
use vgram_queries::features::Feature;
use vgram_queries::values::{CellId, JsonSpelling, Store, Value, View, spelling};

use crate::attributes::{Attribute, AttributeValue, Attributes};

/// Shared structures are written out once for each path to them, so the list can outgrow the graph.
const ITEMS_PER_ENTRY: usize = 4;

/// A task of the walk over a feature structure, which can be as deep as its tree.
enum Visit {
    Enter {
        feature: Feature,
        depth: usize,
    },
    /// The features of the structure whose entry has this index are done.
    Leave {
        structure: CellId,
        entry: usize,
    },
}

/// A list or a record, or something in one, that is still to get its entry.
struct PendingValue {
    depth: usize,
    name: String,
    value: Value,
}

/// A task of the walk that measures how deep lists and records nest.
enum Measurement {
    Enter(Value),
    Leave(Value),
}

/// Lists those attributes of `self` that are set and wanted.
pub(crate) fn own_attributes(
    Evaluator { store, scope, .. }: &mut Evaluator,
    json_spelling: Option<JsonSpelling>,
    is_wanted: impl Fn(AttributeId) -> bool,
) -> Result<Attributes, Stop> {
    let mut entries: Vec<Attribute> = Vec::new();
    // The depth of each structure that has been entered and not yet left.
    let mut enclosing: FxHashMap<CellId, usize> = FxHashMap::default();
    let own = scope.group(Base::Own).into_iter().flat_map(|own| own.features());
    let mut pending: Vec<Visit> = visits(store, own.filter(|feature| is_wanted(feature.name)).collect(), 0);
    while let Some(visit) = pending.pop() {
        store.meter.hold(ITEMS_PER_ENTRY);
        store.meter.tick()?;
        let (feature, depth) = match visit {
            Visit::Enter { feature, depth } => (feature, depth),
            Visit::Leave { structure, entry } => {
                enclosing.remove(&structure);
                // A structure with nothing in it counts as unset.
                if entries.len() == entry + 1 {
                    entries.pop();
                }
                continue;
            }
        };
        let name: String = store.grammar.attributes[feature.name].clone();
        let content: Value = store.concrete(scope.content(feature.cell));
        let value = match content.view() {
            View::Structure(structure) if let Some(&outer_depth) = enclosing.get(&structure) => {
                AttributeValue::Cycle(outer_depth)
            }
            View::Structure(structure) => {
                enclosing.insert(structure, depth);
                pending.push(Visit::Leave { structure, entry: entries.len() });
                pending.extend(visits(store, scope.features(structure).collect(), depth + 1));
                AttributeValue::Structure
            }
            _ => {
                add_plain(store, &mut entries, PendingValue { depth, name, value: content }, json_spelling)?;
                continue;
            }
        };
        entries.push(Attribute { depth, name, value });
    }
    Ok(Attributes { entries })
}

/// Gives a value that is no feature structure as the only attribute, unless it is unset.
pub(crate) fn named_value(
    store: &mut Store,
    name: &str,
    value: Value,
    json_spelling: Option<JsonSpelling>,
) -> Result<Attributes, Stop> {
    let mut entries: Vec<Attribute> = Vec::new();
    add_plain(store, &mut entries, PendingValue { depth: 0, name: name.to_owned(), value }, json_spelling)?;
    Ok(Attributes { entries })
}

/// Adds a value that is no feature structure, unless it is unset.
fn add_plain(
    store: &mut Store,
    entries: &mut Vec<Attribute>,
    plain: PendingValue,
    json_spelling: Option<JsonSpelling>,
) -> Result<(), Stop> {
    let value = match plain.value.view() {
        View::Number(number) => AttributeValue::Number(number),
        View::Bool(truth) => AttributeValue::Bool(truth),
        View::Text(text) => {
            store.meter.reserve_bytes(store.texts.len(text))?;
            AttributeValue::Text(store.texts.to_string(text))
        }
        View::Object(object) => AttributeValue::Object(object),
        View::Props(_) | View::Edge(_) | View::EdgeProps(_) | View::List(_) | View::Record(_) => {
            return add_compound(store, entries, plain, json_spelling);
        }
        View::Unset | View::Term(_) | View::Footprint(_) | View::Group(_) | View::Structure(_) => return Ok(()),
    };
    entries.push(Attribute { depth: plain.depth, name: plain.name, value });
    Ok(())
}

/// Sorts the author's own features by name from last to first, ready for a stack.
fn visits(store: &Store, mut features: Vec<Feature>, depth: usize) -> Vec<Visit> {
    features.retain(|feature| feature.name < store.grammar.first_hidden);
    features.sort_by_key(|feature| &store.grammar.attributes[feature.name]);
    features.into_iter().rev().map(|feature| Visit::Enter { feature, depth }).collect()
}

/// Adds a list or a record as JSON. Where it nests too deep for that, its outer levels get an entry for each item.
fn add_compound(
    store: &mut Store,
    entries: &mut Vec<Attribute>,
    whole: PendingValue,
    json_spelling: Option<JsonSpelling>,
) -> Result<(), Stop> {
    let as_json = |store: &mut Store, value: Value| match json_spelling {
        Some(spelling) => spelling.text_of(store, value).map(AttributeValue::JsonText),
        None => spelling::as_json(store, value, f64::into).map(AttributeValue::Json),
    };
    // Hardly any value is too deep, so the depth is measured only once that has happened.
    if let Some(value) = as_json(store, whole.value) {
        entries.push(Attribute { depth: whole.depth, name: whole.name, value });
        return Ok(());
    }
    let heights: FxHashMap<Value, usize> = heights(store, whole.value)?;
    let mut pending: Vec<PendingValue> = vec![whole];
    while let Some(PendingValue { depth, name, value }) = pending.pop() {
        store.meter.hold(ITEMS_PER_ENTRY);
        store.meter.tick()?;
        if heights.get(&value).is_none_or(|&height| height <= spelling::MAX_JSON_DEPTH) {
            // This gives nothing only if the budget has ended, which the next tick reports.
            entries.extend(as_json(store, value).map(|value| Attribute { depth, name, value }));
            continue;
        }
        for component in spelling::components(store, value).into_iter().rev() {
            let name: String = component.key.map(|key| store.text(key).to_owned()).unwrap_or_default();
            pending.push(PendingValue { depth: depth + 1, name, value: component.value });
        }
        let value = if value.as_list().is_some() { AttributeValue::List } else { AttributeValue::Structure };
        entries.push(Attribute { depth, name, value });
    }
    Ok(())
}

/// Gives the number of levels in each list and record that a value holds.
fn heights(store: &mut Store, whole: Value) -> Result<FxHashMap<Value, usize>, Stop> {
    let mut heights: FxHashMap<Value, usize> = FxHashMap::default();
    let mut pending: Vec<Measurement> = vec![Measurement::Enter(whole)];
    while let Some(task) = pending.pop() {
        store.meter.tick()?;
        let (Measurement::Enter(value) | Measurement::Leave(value)) = task;
        if heights.contains_key(&value) {
            continue;
        }
        let components = spelling::components(store, value).into_iter().map(|component| component.value);
        let nested = components.filter(|component| component.is_compound());
        if let Measurement::Enter(_) = task {
            pending.push(Measurement::Leave(value));
            pending.extend(nested.map(Measurement::Enter));
        } else {
            heights.insert(value, 1 + nested.map(|component| heights[&component]).max().unwrap_or(0));
        }
    }
    Ok(heights)
}
