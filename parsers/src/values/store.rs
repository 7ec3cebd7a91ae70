//! What values refer to for the length of one parse: the picture, sets of its objects, strings, lists and records.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{AttributeId, Field, RegexId, TextId};
use vgram_pictures::{EdgeId, ObjectId};

use super::canonical::{self, Form};
use super::lists::Lists;
use super::records::{Record, Records};
use super::tape::Tape;
use super::texts::{Text, Texts};
use super::value::{Extent, Value, box_field};
use super::{ByObject, Items, ListId, RecordId};
use crate::cover::{Cover, Covers};
use crate::meter::{BYTES_PER_ITEM, Meter};
use crate::scene::Scene;

pub(crate) struct Store<'a> {
    pub grammar: &'a CoreGrammar,
    pub scene: Scene<'a>,
    pub meter: Meter,
    pub covers: Covers,
    /// While there is a tape, the numbers that are its variables are read as terms.
    pub tape: Option<Box<Tape>>,
    pub texts: Texts,
    literals: Vec<Text>,
    kinds: Vec<Option<Text>>,
    /// The ids and the texts of objects, once they have been read.
    words: ByObject<Option<Text>>,
    pub lists: Lists,
    pub records: Records,
    /// The name of each attribute as the key of a record, once it has been needed as one.
    keys: Vec<Option<Text>>,
    /// The props of objects and edges, once they have been needed as records.
    props: FxHashMap<Value, Value>,
    /// The comparable items of each long list that has been searched.
    pub(super) item_sets: FxHashMap<ListId, FxHashSet<Value>>,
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
            tape: None,
            literals: grammar.texts.iter().map(|text| texts.intern(text)).collect(),
            texts,
            kinds: Vec::new(),
            words: ByObject::default(),
            lists: Lists::new(),
            records: Records::default(),
            keys: Vec::new(),
            props: FxHashMap::default(),
            item_sets: FxHashMap::default(),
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

    pub fn new_text(&mut self, text: &str) -> Value {
        let known = self.texts.count();
        let interned = self.texts.intern(text);
        if self.texts.count() > known {
            // The meter remembers a stop, and ends the parse at its next step.
            let _ = self.meter.reserve_bytes(BYTES_PER_ITEM + text.len());
        }
        Value::Text(interned)
    }

    pub fn new_list(&mut self, items: &[Value]) -> Value {
        Value::List(self.lists.add(items, &mut self.meter))
    }

    pub fn new_record(&mut self, fields: impl IntoIterator<Item = (Text, Value)>, footprint: Option<u32>) -> Value {
        Value::Record(self.records.add(Record { fields: fields.into_iter().collect(), footprint }, &mut self.meter))
    }

    pub fn list_of_objects(&mut self, objects: &[ObjectId]) -> Value {
        self.new_list(&SmallVec::<[Value; 4]>::from_iter(objects.iter().copied().map(Value::Object)))
    }

    pub fn list_of_edges(&mut self, edges: &[EdgeId]) -> Value {
        self.new_list(&SmallVec::<[Value; 4]>::from_iter(edges.iter().copied().map(Value::Edge)))
    }

    #[inline]
    pub fn items(&mut self, list: ListId) -> Items {
        self.lists.items(list, &mut self.meter)
    }

    pub fn key(&mut self, name: &str) -> Text {
        self.texts.intern(name)
    }

    pub fn literal_key(&self, text: TextId) -> Text {
        self.literals[text.index()]
    }

    #[inline]
    pub fn attribute_key(&mut self, name: AttributeId) -> Text {
        self.keys.get(name.index()).copied().flatten().unwrap_or_else(|| self.new_attribute_key(name))
    }

    #[cold]
    fn new_attribute_key(&mut self, name: AttributeId) -> Text {
        self.keys.resize(self.grammar.attributes.len(), None);
        *self.keys[name.index()].insert(self.texts.intern(&self.grammar.attributes[name]))
    }

    /// Turns props into a record, and leaves any other value as it is.
    #[inline]
    pub fn as_record(&mut self, value: Value) -> Value {
        if matches!(value, Value::Props(_) | Value::EdgeProps(_)) { self.props_record(value) } else { value }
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

    /// Gives the objects and the box of one object, or of a group that has been stored.
    pub fn footprint_of(&mut self, value: Value) -> Option<(Cover, Extent)> {
        match value {
            Value::Object(object) => Some((self.covers.single(object.index()), self.extent_of(object))),
            Value::Footprint(index) => self.footprint(index),
            Value::Record(record) => self.footprint(self.records.get(record).footprint?),
            _ => None,
        }
    }

    fn footprint(&self, index: u32) -> Option<(Cover, Extent)> {
        self.footprints.get_index(index as usize).map(|(cover, extent)| (*cover, *extent))
    }

    /// Gives the form of a value in which values that nothing can tell apart are equal bits.
    #[inline]
    pub fn settle(&mut self, value: Value) -> Value {
        match value {
            Value::Text(text) => Value::Text(self.texts.settle(text, &mut self.meter)),
            Value::Props(_) | Value::EdgeProps(_) | Value::List(_) | Value::Record(_) => {
                canonical::of(self, value, Form::Lossless)
            }
            _ => self.concrete(value),
        }
    }

    /// Gives the form of a value in which those that are `==` are equal bits.
    #[inline]
    pub fn comparable(&mut self, value: Value) -> Value {
        if matches!(value, Value::Object(_) | Value::Edge(_) | Value::Text(Text::Flat(_))) {
            value
        } else {
            canonical::of(self, value, Form::Comparable)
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
            Field::Id | Field::Text => {
                Value::Text(self.words.get(field as usize, id).unwrap_or_else(|| self.read_word(id, field)))
            }
            Field::Kind => {
                let kind = object.kind_id().index();
                if kind >= self.kinds.len() {
                    self.kinds.resize(kind + 1, None);
                }
                Value::Text(*self.kinds[kind].get_or_insert_with(|| self.texts.intern(object.kind())))
            }
            Field::Props => Value::Props(id),
            _ if self.traces_boxes() => self.traced_field(id, field),
            _ => object.bounds().map_or(Value::Unset, |rect| box_field(rect, field)),
        }
    }

    /// Gives a field of the box around a group's objects.
    #[inline]
    pub fn group_field(&mut self, (cover, extent): (Cover, Extent), field: Field) -> Value {
        if self.traces_boxes() && field.is_of_box() { self.traced_extent(cover, field) } else { extent.field(field) }
    }

    #[inline(never)]
    fn read_word(&mut self, id: ObjectId, field: Field) -> Text {
        let object = self.scene.picture.object(id);
        let word = if field == Field::Id { self.texts.intern(&object.id()) } else { self.texts.intern(object.text()) };
        self.words.set(field as usize, id, Some(word), &mut self.meter);
        word
    }

    /// Looks a name up in props, in a record or in an edge. Any other value has no keys.
    #[inline]
    pub fn lookup(&mut self, owner: Value, name: AttributeId) -> Value {
        if let (Value::Record(record), Some(&Some(key))) = (owner, self.keys.get(name.index()))
            && let Some(value) = self.field_of_record(record, key)
        {
            return value;
        }
        self.search(owner, name)
    }

    #[inline(never)]
    fn search(&mut self, owner: Value, name: AttributeId) -> Value {
        if let Value::Props(object) = owner
            && let Some(term) = self.traced_prop(object, name)
        {
            return term;
        }
        let Some(key) = self.grammar.attributes.get(name) else { return Value::Unset };
        let prop = match owner {
            Value::Props(object) => self.scene.picture.object(object).prop(key),
            Value::EdgeProps(edge) => self.scene.picture.edge_details(edge).prop(key),
            Value::Edge(edge) => return self.edge_field(edge, name),
            Value::Record(record) => {
                let key = self.attribute_key(name);
                let of_box = |store: &mut Self| {
                    let footprint = store.footprint(store.records.get(record).footprint?)?;
                    Some(store.group_field(footprint, name.field()?))
                };
                return self.field_of_record(record, key).or_else(|| of_box(self)).unwrap_or_default();
            }
            _ => None,
        };
        match prop {
            Some(serde_json::Value::Array(_) | serde_json::Value::Object(_)) => {
                let record = self.as_record(owner);
                self.lookup(record, name)
            }
            prop => prop.map_or(Value::Unset, |scalar| scalar_of_json(&mut self.texts, scalar)),
        }
    }

    #[inline]
    pub(super) fn field_of_record(&self, record: RecordId, key: Text) -> Option<Value> {
        self.records.get(record).fields.iter().find(|(own, _)| *own == key).map(|(_, value)| *value)
    }

    fn edge_field(&mut self, id: EdgeId, name: AttributeId) -> Value {
        let (picture, edge) = (&self.scene.picture, self.scene.picture.edges()[id.index()]);
        match (self.grammar.attributes[name].as_str(), name.field()) {
            ("from", _) => Value::Object(edge.from),
            ("to", _) => Value::Object(edge.to),
            ("label", _) => Value::Text(self.texts.intern(picture.label(edge.label))),
            ("undirected", _) => Value::Bool(edge.undirected),
            (_, Some(Field::Props)) => Value::EdgeProps(id),
            (_, Some(field)) if field.is_of_box() => {
                let points = picture.edge_details(id).points().iter();
                points
                    .map(|&[x, y]| Extent { left: x, top: y, right: x, bottom: y })
                    .fold(Extent::NONE, Extent::union)
                    .field(field)
            }
            _ => Value::Unset,
        }
    }

    fn props_record(&mut self, props: Value) -> Value {
        if let Some(&known) = self.props.get(&props) {
            return known;
        }
        let owned = |(key, value): (&str, &serde_json::Value)| (key.to_owned(), value.clone());
        let json = match props {
            Value::Props(object) => self.scene.picture.object(object).props().map(owned).collect(),
            Value::EdgeProps(edge) => self.scene.picture.edge_details(edge).props().map(owned).collect(),
            _ => return props,
        };
        let record = self.value_of_json(&serde_json::Value::Object(json));
        self.props.insert(props, record);
        record
    }

    /// The readers limit how deep props nest.
    fn value_of_json(&mut self, json: &serde_json::Value) -> Value {
        match json {
            serde_json::Value::Array(items) => {
                let items: Vec<Value> = items.iter().map(|item| self.value_of_json(item)).collect();
                self.new_list(&items)
            }
            serde_json::Value::Object(members) => {
                let fields: Vec<(Text, Value)> =
                    members.iter().map(|(key, value)| (self.key(key), self.value_of_json(value))).collect();
                self.new_record(fields, None)
            }
            scalar => scalar_of_json(&mut self.texts, scalar),
        }
    }
}

fn scalar_of_json(texts: &mut Texts, json: &serde_json::Value) -> Value {
    match json {
        serde_json::Value::Bool(truth) => Value::Bool(*truth),
        serde_json::Value::Number(number) => number.as_f64().map_or(Value::Unset, Value::number),
        serde_json::Value::String(text) => Value::Text(texts.intern(text)),
        _ => Value::Unset,
    }
}
