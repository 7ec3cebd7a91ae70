//! Turns values into forms that outlive the parse.

use rustc_hash::FxHashMap;
use vgram_analysis::Stop;
use vgram_analysis::grammar::{AttributeId, quote};
use vgram_pictures::ObjectId;

use super::features::FOOTPRINT;
use super::{Bits, CellId, Evaluator, Group, Value};
use crate::{Attribute, AttributeValue, Attributes};

/// Shared structures are written out once for each path to them, so the list can outgrow the graph.
const ITEMS_PER_ENTRY: usize = 4;

const MAX_QUOTED_CHARACTERS: usize = 200;
const MAX_LABEL_CHARACTERS: usize = 40;

/// Longer ids are made by tools, and nobody knows an object by them.
const MAX_SHOWN_ID: usize = 12;

enum Visit {
    Enter { name: AttributeId, cell: CellId, depth: usize },
    Leave { structure: CellId, entry: usize },
}

impl Evaluator<'_> {
    pub fn export(&mut self, group: Group) -> Result<Attributes, Stop> {
        let mut entries: Vec<Attribute> = Vec::new();
        let mut enclosing: FxHashMap<CellId, usize> = FxHashMap::default();
        let mut pending = self.visits(group.attributes.iter().copied().zip(group.first_cell..).collect(), 0);
        while let Some(visit) = pending.pop() {
            self.meter.hold(ITEMS_PER_ENTRY);
            self.meter.tick()?;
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
            let value = match self.content(cell) {
                Value::Number(Bits(number)) => AttributeValue::Number(number),
                Value::Bool(truth) => AttributeValue::Bool(truth),
                Value::Text(text) => {
                    let text = self.texts.settle(text, &mut self.meter);
                    self.meter.reserve_bytes(self.texts.settled(text).len())?;
                    AttributeValue::Text(self.texts.settled(text).to_owned())
                }
                Value::Object(object) => AttributeValue::Object(object),
                Value::Json(index) => AttributeValue::Json(self.json[index as usize].clone()),
                Value::Props(object) => {
                    let props = self.scene.picture.object(object).props();
                    AttributeValue::Json(props.map(|(key, value)| (key, value.clone())).collect())
                }
                Value::Structure(structure) if enclosing.contains_key(&structure) => {
                    AttributeValue::Cycle(enclosing[&structure])
                }
                Value::Structure(structure) => {
                    enclosing.insert(structure, depth);
                    pending.push(Visit::Leave { structure, entry: entries.len() });
                    let features = self.features(structure).filter(|(name, _)| *name != FOOTPRINT).collect();
                    pending.extend(self.visits(features, depth + 1));
                    AttributeValue::Structure
                }
                Value::Unset | Value::Footprint(_) | Value::Group(_) => continue,
            };
            entries.push(Attribute { depth, name: self.grammar.attributes[name].clone(), value });
        }
        Ok(Attributes { entries })
    }

    /// In reverse order of name, ready for a stack.
    fn visits(&self, mut features: Vec<(AttributeId, CellId)>, depth: usize) -> Vec<Visit> {
        features.sort_by_key(|(name, _)| &self.grammar.attributes[*name]);
        features.into_iter().rev().map(|(name, cell)| Visit::Enter { name, cell, depth }).collect()
    }

    /// A value in a few words, for a message.
    pub fn describe(&mut self, value: Value) -> String {
        match value {
            Value::Unset => "unset".to_owned(),
            Value::Number(Bits(number)) => number.to_string(),
            Value::Bool(truth) => truth.to_string(),
            Value::Text(text) => {
                let text = self.texts.read(text, &mut self.meter);
                match text.char_indices().nth(MAX_QUOTED_CHARACTERS) {
                    Some((end, _)) => quote(&text[..end]) + "…",
                    None => quote(text),
                }
            }
            Value::Object(object) => self.describe_object(object),
            Value::Props(object) => format!("the props of {}", self.describe_object(object)),
            Value::Json(index) => self.json[index as usize].to_string(),
            Value::Structure(_) | Value::Footprint(_) => "a structure".to_owned(),
            Value::Group(index) => match self.covers.members(self.groups[index as usize].cover)[..] {
                [only] => format!("the group of {}", self.describe_object(ObjectId::new(only))),
                ref members => format!("a group of {} objects", members.len()),
            },
        }
    }

    /// An object as users know it: its kind, its text if that differs, and its id unless that only adds length.
    pub fn describe_object(&self, object: ObjectId) -> String {
        let object = self.scene.picture.object(object);
        let (id, kind, text) = (object.id(), object.kind(), object.text());
        if text == kind || text.is_empty() {
            return format!("{} (id {id})", quote(kind));
        }
        let shown: String = text.chars().take(MAX_LABEL_CHARACTERS).collect();
        let named = format!("{kind} {}{}", quote(&shown), if shown.len() < text.len() { "…" } else { "" });
        if text == id || id.len() > MAX_SHOWN_ID { named } else { format!("{named} (id {id})") }
    }
}
