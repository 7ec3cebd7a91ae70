//! What values refer to for the length of one parse: the picture, sets of its objects, and interned strings and JSON.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{AttributeId, Field, RegexId, TextId};
use vgram_pictures::ObjectId;

use super::texts::{Text, Texts};
use super::value::{Extent, Value, box_field};
use crate::cover::{Cover, Covers};
use crate::meter::Meter;
use crate::scene::Scene;

pub(crate) struct Store<'a> {
    pub grammar: &'a CoreGrammar,
    pub scene: Scene<'a>,
    pub meter: Meter,
    pub covers: Covers,
    pub(super) texts: Texts,
    literals: Vec<Text>,
    kinds: Vec<Option<Text>>,
    json: IndexSet<serde_json::Value, FxBuildHasher>,
    footprints: IndexMap<Cover, Extent, FxBuildHasher>,
    matches: FxHashMap<(RegexId, Text), bool>,
}

impl<'a> Store<'a> {
    pub fn new(grammar: &'a CoreGrammar, scene: Scene<'a>, meter: Meter) -> Store<'a> {
        let mut texts = Texts::default();
        Store {
            grammar,
            scene,
            meter,
            covers: Covers::default(),
            literals: grammar.texts.iter().map(|text| texts.intern(text)).collect(),
            texts,
            kinds: Vec::new(),
            json: IndexSet::default(),
            footprints: IndexMap::default(),
            matches: FxHashMap::default(),
        }
    }

    #[inline]
    pub fn literal(&self, text: TextId) -> Value {
        Value::Text(self.literals[text.index()])
    }

    pub fn text(&mut self, text: Text) -> &str {
        self.texts.read(text, &mut self.meter)
    }

    pub fn json(&self, index: u32) -> &serde_json::Value {
        &self.json[index as usize]
    }

    pub fn props(&self, object: ObjectId) -> serde_json::Value {
        self.scene.picture.object(object).props().map(|(key, value)| (key, value.clone())).collect()
    }

    #[inline]
    pub fn extent_of(&self, object: ObjectId) -> Extent {
        Extent::of(self.scene.picture.object(object).bounds())
    }

    pub fn objects_in(&self, cover: Cover) -> Vec<ObjectId> {
        self.covers.members(cover).into_iter().map(ObjectId::new).collect()
    }

    /// Whether a cover holds every object that is not ignored.
    #[inline]
    pub fn is_whole(&self, cover: Cover) -> bool {
        self.covers.len(cover) == self.scene.objects.len()
    }

    /// Makes a value of a group's cover and box, so that an attribute can hold them.
    pub fn intern_footprint(&mut self, cover: Cover, extent: Extent) -> Value {
        Value::Footprint(self.footprints.insert_full(cover, extent).0 as u32)
    }

    pub fn footprint(&self, index: u32) -> Option<(Cover, Extent)> {
        self.footprints.get_index(index as usize).map(|(cover, extent)| (*cover, *extent))
    }

    /// Gives the form of a value in which equal values are equal bits, numbers aside.
    #[inline]
    pub fn settle(&mut self, value: Value) -> Value {
        match value {
            Value::Text(text) => Value::Text(self.texts.settle(text, &mut self.meter)),
            Value::Props(object) => self.intern_json(self.props(object)),
            _ => value,
        }
    }

    pub fn matches(&mut self, text: Value, regex: RegexId) -> Value {
        let Value::Text(text) = self.settle(text) else { return Value::Unset };
        let test = || self.grammar.regexes[regex].is_match(self.texts.settled(text));
        Value::Bool(*self.matches.entry((regex, text)).or_insert_with(test))
    }

    #[inline]
    pub fn field(&mut self, id: ObjectId, field: Field) -> Value {
        let object = self.scene.picture.object(id);
        match field {
            Field::Id => Value::Text(self.texts.intern(&object.id())),
            Field::Text => Value::Text(self.texts.intern(object.text())),
            Field::Kind => {
                let kind = object.kind_id().index();
                if kind >= self.kinds.len() {
                    self.kinds.resize(kind + 1, None);
                }
                Value::Text(*self.kinds[kind].get_or_insert_with(|| self.texts.intern(object.kind())))
            }
            Field::Props => Value::Props(id),
            _ => object.bounds().map_or(Value::Unset, |rect| box_field(rect, field)),
        }
    }

    /// Looks a name up in an object's props, or in a map found there. Any other value has no keys.
    pub fn lookup(&mut self, owner: Value, name: AttributeId) -> Value {
        let key = self.grammar.attributes.get(name).map_or("", String::as_str);
        let found = match owner {
            Value::Props(object) => self.scene.picture.object(object).prop(key),
            Value::Json(index) => self.json[index as usize].get(key),
            _ => None,
        };
        match found {
            None | Some(serde_json::Value::Null) => Value::Unset,
            Some(serde_json::Value::Bool(truth)) => Value::Bool(*truth),
            Some(serde_json::Value::Number(number)) => number.as_f64().map_or(Value::Unset, Value::number),
            Some(serde_json::Value::String(text)) => Value::Text(self.texts.intern(text)),
            Some(compound) => self.intern_json(compound.clone()),
        }
    }

    /// Makes equal lists and maps one value, however their numbers are spelled.
    fn intern_json(&mut self, mut compound: serde_json::Value) -> Value {
        let mut pending: Vec<&mut serde_json::Value> = vec![&mut compound];
        while let Some(value) = pending.pop() {
            match value {
                serde_json::Value::Array(items) => pending.extend(items),
                serde_json::Value::Object(members) => pending.extend(members.values_mut()),
                serde_json::Value::Number(number) => *value = number.as_f64().into(),
                _ => {}
            }
        }
        Value::Json(self.json.insert_full(compound).0 as u32)
    }
}
