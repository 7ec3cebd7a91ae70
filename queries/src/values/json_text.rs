//! Writes a value as the text of its JSON, without making a tree of it first.
//!
//! A tree of JSON values takes some twenty times the memory of its text, and most callers only print it.

use super::spelling::MAX_JSON_DEPTH;
use super::{Store, Text, Value, View};

/// How the caller spells the leaves of JSON. Each function appends to the text.
#[derive(Clone, Copy, Debug)]
pub struct JsonSpelling {
    /// It gets only finite numbers.
    pub number: fn(&mut String, f64),
    /// It adds the quotes and the escapes.
    pub string: fn(&mut String, &str),
}

struct JsonWriter<'w, 'a> {
    store: &'w mut Store<'a>,
    spelling: JsonSpelling,
    text: String,
    /// How much of the text has been charged to the meter.
    charged_bytes: usize,
}

impl JsonSpelling {
    /// Gives the text of [`as_json`](super::spelling::as_json), or nothing where that gives nothing.
    pub fn text_of(self, store: &mut Store, value: Value) -> Option<String> {
        let mut writer = JsonWriter { store, spelling: self, text: String::new(), charged_bytes: 0 };
        writer.write(value, MAX_JSON_DEPTH)?;
        Some(writer.text)
    }
}

impl JsonWriter<'_, '_> {
    fn write(&mut self, value: Value, depth_left: usize) -> Option<()> {
        self.charge(0)?;
        let value = self.store.concrete(value);
        match self.store.props_as_record(value).view() {
            View::Number(number) if number.is_finite() => (self.spelling.number)(&mut self.text, number),
            View::Bool(truth) => self.text.push_str(if truth { "true" } else { "false" }),
            View::Text(text) => self.write_string(text)?,
            View::Object(object) => {
                self.text.push_str(r#"{"object":"#);
                (self.spelling.string)(&mut self.text, &self.store.scene.picture.object(object).id());
                self.text.push('}');
            }
            View::Edge(edge) => self.text.push_str(&format!(r#"{{"edge":{}}}"#, edge.index())),
            View::List(list) => {
                let depth_left = depth_left.checked_sub(1)?;
                let items = self.store.items(list);
                self.text.push('[');
                for place in 0..items.len() {
                    self.separate(place);
                    self.write(self.store.lists.get(&items, place), depth_left)?;
                }
                self.text.push(']');
            }
            View::Record(record) => {
                let depth_left = depth_left.checked_sub(1)?;
                self.text.push('{');
                for place in 0..self.store.records.keys(record).len() {
                    self.separate(place);
                    self.write_string(self.store.records.keys(record)[place])?;
                    self.text.push(':');
                    self.write(self.store.records.values(record)[place], depth_left)?;
                }
                self.text.push('}');
            }
            _ => self.text.push_str("null"),
        }
        Some(())
    }

    fn write_string(&mut self, text: Text) -> Option<()> {
        if text.is_interned() {
            (self.spelling.string)(&mut self.text, self.store.texts.get(text));
        } else {
            // A join can be far longer than all that has been stored.
            self.charge(self.store.texts.len(text))?;
            (self.spelling.string)(&mut self.text, &self.store.texts.to_string(text));
        }
        Some(())
    }

    fn separate(&mut self, place: usize) {
        if place > 0 {
            self.text.push(',');
        }
    }

    /// Charges the text so far, and what is about to be added. Gives nothing if the budget has ended.
    fn charge(&mut self, added_bytes: usize) -> Option<()> {
        let uncharged_bytes = self.text.len().saturating_add(added_bytes).saturating_sub(self.charged_bytes);
        self.charged_bytes += uncharged_bytes;
        self.store.meter.reserve_bytes(uncharged_bytes).ok()
    }
}
