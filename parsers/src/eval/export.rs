//! Turns values into forms that outlive the parse: attributes, and words for a message.

use rustc_hash::FxHashMap;
use vgram_analysis::Stop;
use vgram_analysis::ir::{AttributeId, Base, quote};

use super::graph::FOOTPRINT;
use super::{Clash, Evaluator};
use crate::attributes::{Attribute, AttributeValue, Attributes};
use crate::values::{Bits, CellId, Store, Value};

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
        let value = match scope.graph.content(cell) {
            Value::Number(Bits(number)) => AttributeValue::Number(number),
            Value::Bool(truth) => AttributeValue::Bool(truth),
            Value::Text(text) => {
                let length = store.text(text).len();
                store.meter.reserve_bytes(length)?;
                AttributeValue::Text(store.text(text).to_owned())
            }
            Value::Object(object) => AttributeValue::Object(object),
            Value::Json(index) => AttributeValue::Json(store.json(index).clone()),
            Value::Props(object) => AttributeValue::Json(store.props(object)),
            Value::Structure(structure) if enclosing.contains_key(&structure) => {
                AttributeValue::Cycle(enclosing[&structure])
            }
            Value::Structure(structure) => {
                enclosing.insert(structure, depth);
                pending.push(Visit::Leave { structure, entry: entries.len() });
                let features = scope.graph.features(structure).filter(|(name, _)| *name != FOOTPRINT).collect();
                pending.extend(visits(store, features, depth + 1));
                AttributeValue::Structure
            }
            Value::Unset | Value::Footprint(_) | Value::Group(_) => continue,
        };
        entries.push(Attribute { depth, name: store.grammar.attributes[name].clone(), value });
    }
    Ok(Attributes { entries })
}

/// Sorts the features by name from last to first, ready for a stack.
fn visits(store: &Store, mut features: Vec<(AttributeId, CellId)>, depth: usize) -> Vec<Visit> {
    features.sort_by_key(|(name, _)| &store.grammar.attributes[*name]);
    features.into_iter().rev().map(|(name, cell)| Visit::Enter { name, cell, depth }).collect()
}

/// Puts a value into a few words.
pub(crate) fn describe(Evaluator { store, scope, .. }: &mut Evaluator, value: Value) -> String {
    match value {
        Value::Unset => "unset".to_owned(),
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
        Value::Json(index) => store.json(index).to_string(),
        Value::Structure(_) => "a structure".to_owned(),
        Value::Footprint(_) | Value::Group(_) => {
            let cover = scope.graph.footprint(store, value).map(|(cover, _)| cover);
            match cover.map(|cover| store.objects_in(cover)).unwrap_or_default()[..] {
                [only] => format!("the group of {}", store.scene.describe(only)),
                ref members => format!("a group of {} objects", members.len()),
            }
        }
    }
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
