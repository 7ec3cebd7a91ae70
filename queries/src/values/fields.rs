//! Reads the fields and the props of objects, edges and records.
//!
//! What a name after a dot means is worked out once for the grammar, and each prop that the grammar names gets a column.
//! So no string is compared while an expression runs.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use serde_json::Value as Json;
use vgram_analysis::ir::{AttributeId, Field};
use vgram_pictures::{EdgeId, ObjectId};

use super::extent::field_of_rect;
use super::{Column, Extent, Footprint, RecordField, RecordId, RowKind, ShapeId, Store, Text, Value, View};

/// A name after a dot, resolved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Name {
    pub attribute: AttributeId,
    /// The name as the key of a record.
    pub key: Text,
    pub meaning: Meaning,
}

/// What a name reads of an object or an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Meaning {
    Field(Field),
    /// `first` or `last`, which of an object are that object.
    ChainEnd,
    From,
    To,
    Label,
    Undirected,
    Points,
    /// Only a group, a record or props can have it.
    Other,
}

impl Name {
    pub(super) fn new(attribute: AttributeId, spelling: &str, key: Text) -> Name {
        let meaning = match (attribute.field(), spelling) {
            (Some(field), _) => Meaning::Field(field),
            _ if attribute.is_chain_end() => Meaning::ChainEnd,
            (_, "from") => Meaning::From,
            (_, "to") => Meaning::To,
            (_, "label") => Meaning::Label,
            (_, "undirected") => Meaning::Undirected,
            (_, "points") => Meaning::Points,
            _ => Meaning::Other,
        };
        Name { attribute, key, meaning }
    }

    /// A name that no record has as a key, since keys are interned.
    pub(super) fn hidden(attribute: AttributeId) -> Name {
        Name { attribute, key: Text(Text::JOINED), meaning: Meaning::Other }
    }
}

/// The fields and props that have been turned into values.
#[derive(Default)]
pub(super) struct FieldColumns {
    ids: Column,
    texts: Column,
    /// The rows of these two are the picture's kinds and its labels.
    kinds: Column,
    labels: Column,
    routes: Column,
    object_props: PropColumns,
    edge_props: PropColumns,
    /// The props of an object or an edge as one record, for an expression that reads them whole.
    records: FxHashMap<Value, Value>,
}

#[derive(Default)]
struct PropColumns {
    /// A prop that nothing in the picture has gets no rows.
    by_name: IndexVec<AttributeId, Column>,
    rows_read: usize,
}

impl Store<'_> {
    #[inline]
    pub fn field(&mut self, object: ObjectId, field: Field) -> Value {
        match field {
            Field::Id => self.fields.ids.get(object.index()).unwrap_or_else(|| self.read_id(object)),
            Field::Text => self.text_of(object),
            Field::Kind => self.kind_of(object),
            Field::Props => Value::props(object),
            _ if self.tapes_boxes() => self.taped_field(object, field),
            _ => self.scene.picture.object(object).bounds().map_or(Value::UNSET, |rect| field_of_rect(rect, field)),
        }
    }

    /// Gives a field of the box around a group's objects.
    #[inline]
    pub(crate) fn group_field(&mut self, footprint: &Footprint, field: Field) -> Value {
        if self.tapes_boxes() && field.is_of_box() {
            return self.taped_extent(footprint.cover, field);
        }
        footprint.extent.field(field)
    }

    /// Reads `owner.name` of any value but a group or a feature structure.
    #[inline(always)]
    pub(crate) fn member(&mut self, owner: Value, name: Name) -> Value {
        match (owner.view(), name.meaning) {
            (View::Object(object), Meaning::Field(field)) => self.field(object, field),
            (View::Object(_), Meaning::ChainEnd) => owner,
            (View::Edge(edge), _) => self.edge_member(edge, name),
            (View::Record(record), _) => {
                self.records.get(record, name.key).unwrap_or_else(|| self.box_field_of_record(record, name))
            }
            (View::Props(object), _) => self.object_prop(object, name),
            (View::EdgeProps(edge), _) => self.edge_prop(edge, name),
            _ => Value::UNSET,
        }
    }

    #[inline]
    pub(crate) fn object_prop(&mut self, object: ObjectId, name: Name) -> Value {
        if self.tape.is_some()
            && let Some(term) = self.taped_prop(object, name.attribute)
        {
            return term;
        }
        if object.index() >= self.fields.object_props.rows_read {
            self.read_props(RowKind::Object);
        }
        self.fields.object_props.get(name, object.index())
    }

    #[inline]
    pub(crate) fn edge_prop(&mut self, edge: EdgeId, name: Name) -> Value {
        if edge.index() >= self.fields.edge_props.rows_read {
            self.read_props(RowKind::Edge);
        }
        self.fields.edge_props.get(name, edge.index())
    }

    /// Turns props into a record, and leaves any other value as it is.
    #[inline]
    pub fn props_as_record(&mut self, value: Value) -> Value {
        match value.view() {
            View::Props(_) | View::EdgeProps(_) => self.record_of_props(value),
            _ => value,
        }
    }

    /// The box around an edge's route.
    pub fn extent_of_edge(&self, edge: EdgeId) -> Extent {
        let points = self.scene.picture.edge_details(edge).points().iter();
        points.map(|&[x, y]| Extent::point(x, y)).fold(Extent::NONE, Extent::union)
    }

    #[inline]
    fn edge_member(&mut self, id: EdgeId, name: Name) -> Value {
        let edge = self.scene.picture.edges()[id.index()];
        match name.meaning {
            Meaning::From => Value::object(edge.from),
            Meaning::To => Value::object(edge.to),
            Meaning::Undirected => Value::truth(edge.undirected),
            Meaning::Label => self.fields.labels.get(edge.label.index()).unwrap_or_else(|| self.read_label(id)),
            Meaning::Points => self.route_of(id),
            Meaning::Field(Field::Props) => Value::edge_props(id),
            Meaning::Field(field) => self.box_field_of_edge(id, field),
            Meaning::ChainEnd | Meaning::Other => Value::UNSET,
        }
    }

    /// Gives the points of an edge, as a list of records of `x` and `y`.
    #[inline(never)]
    fn route_of(&mut self, edge: EdgeId) -> Value {
        if let Some(known) = self.fields.routes.get(edge.index()) {
            return known;
        }
        let keys: [Text; 2] = [Field::X, Field::Y].map(|field| self.name(AttributeId::new(field as usize)).key);
        let shape: ShapeId = self.records.shapes.intern(&keys);
        let points = self.scene.picture.edge_details(edge).points().iter();
        let records = points.map(|point| self.records.add(shape, &point.map(Value::number), None, &mut self.meter));
        let records: Vec<Value> = records.map(Value::record).collect();
        let route: Value = self.new_list(&records);
        self.fields.routes.set(edge.index(), route, self.scene.picture.edges().len(), &mut self.meter);
        route
    }

    #[inline(never)]
    fn box_field_of_edge(&self, edge: EdgeId, field: Field) -> Value {
        self.extent_of_edge(edge).field(field)
    }

    #[inline(never)]
    fn box_field_of_record(&mut self, record: RecordId, name: Name) -> Value {
        let Meaning::Field(field) = name.meaning else { return Value::UNSET };
        match self.footprint_of(Value::record(record)) {
            Some(footprint) => self.group_field(&footprint, field),
            None => Value::UNSET,
        }
    }

    #[inline]
    fn kind_of(&mut self, object: ObjectId) -> Value {
        let kind = self.scene.picture.object(object).kind_id();
        self.fields.kinds.get(kind.index()).unwrap_or_else(|| self.read_kind(object))
    }

    #[inline]
    fn text_of(&mut self, object: ObjectId) -> Value {
        if let Some(known) = self.fields.texts.get(object.index()) {
            return known;
        }
        // The words of a text picture are their own kinds, so a million of them need no column.
        if self.scene.picture.object(object).has_own_text() { self.read_text(object) } else { self.kind_of(object) }
    }

    #[inline(never)]
    fn read_id(&mut self, object: ObjectId) -> Value {
        let picture = &self.scene.picture;
        let id = Value::text(self.texts.intern(&picture.object(object).id()));
        self.fields.ids.set(object.index(), id, picture.object_count(), &mut self.meter);
        id
    }

    #[inline(never)]
    fn read_text(&mut self, object: ObjectId) -> Value {
        let picture = &self.scene.picture;
        let text = Value::text(self.texts.intern(picture.object(object).text()));
        self.fields.texts.set(object.index(), text, picture.object_count(), &mut self.meter);
        text
    }

    #[cold]
    fn read_kind(&mut self, object: ObjectId) -> Value {
        let picture = &self.scene.picture;
        let kind = picture.object(object).kind_id();
        let text = Value::text(self.texts.intern(picture.kind(kind)));
        self.fields.kinds.set(kind.index(), text, picture.kind_count(), &mut self.meter);
        text
    }

    #[cold]
    fn read_label(&mut self, edge: EdgeId) -> Value {
        let picture = &self.scene.picture;
        let label = picture.edges()[edge.index()].label;
        let text = Value::text(self.texts.intern(picture.label(label)));
        self.fields.labels.set(label.index(), text, picture.label_count(), &mut self.meter);
        text
    }

    /// Fills the columns of all the props that the grammar names, in one pass over the rows that are new.
    #[cold]
    fn read_props(&mut self, kind: RowKind) {
        let row_count = self.row_count(kind);
        let mut columns = std::mem::take(self.prop_columns(kind));
        columns.by_name.resize(self.constants.names.len(), Column::default());
        for row in columns.rows_read..row_count {
            let picture = &self.scene.picture;
            let named: Vec<NamedProp> = match kind {
                RowKind::Object => self.named_props(picture.object(ObjectId::new(row)).props()),
                RowKind::Edge => self.named_props(picture.edge_details(EdgeId::new(row)).props()),
            };
            for prop in named {
                let value = self.value_of_json(&prop.json);
                columns.by_name[prop.attribute].set(row, value, row_count, &mut self.meter);
            }
        }
        columns.rows_read = row_count;
        *self.prop_columns(kind) = columns;
    }

    fn prop_columns(&mut self, kind: RowKind) -> &mut PropColumns {
        match kind {
            RowKind::Object => &mut self.fields.object_props,
            RowKind::Edge => &mut self.fields.edge_props,
        }
    }

    fn named_props<'p>(&self, props: impl Iterator<Item = (&'p str, &'p Json)>) -> Vec<NamedProp> {
        let named = props.filter_map(|(key, json)| {
            // The names of attributes were interned first, so the index of such a text is that of its attribute.
            let text = self.constants.texts.find(key)?;
            let name = self.constants.names.raw.get(text.index())?;
            Some(NamedProp { attribute: name.attribute, json: json.clone() })
        });
        named.collect()
    }

    fn record_of_props(&mut self, props: Value) -> Value {
        if let Some(&known) = self.fields.records.get(&props) {
            return known;
        }
        let picture = &self.scene.picture;
        let owned = |(key, value): (&str, &Json)| (key.to_owned(), value.clone());
        let members = match props.view() {
            View::Props(object) => picture.object(object).props().map(owned).collect(),
            View::EdgeProps(edge) => picture.edge_details(edge).props().map(owned).collect(),
            _ => return props,
        };
        let record = self.value_of_json(&Json::Object(members));
        self.fields.records.insert(props, record);
        record
    }

    /// This recurses, since the readers limit how deep props nest.
    pub fn value_of_json(&mut self, json: &Json) -> Value {
        match json {
            Json::Null => Value::UNSET,
            Json::Bool(truth) => Value::truth(*truth),
            Json::Number(number) => number.as_f64().map_or(Value::UNSET, Value::number),
            Json::String(string) => Value::text(self.texts.intern(string)),
            Json::Array(items) => {
                let items: Vec<Value> = items.iter().map(|item| self.value_of_json(item)).collect();
                self.new_list(&items)
            }
            Json::Object(members) => {
                let mut fields: Vec<RecordField> = Vec::with_capacity(members.len());
                for (key, value) in members {
                    fields.push(RecordField { key: self.texts.intern(key), value: self.value_of_json(value) });
                }
                self.new_record(&fields, None)
            }
        }
    }
}

/// A prop of one object or edge that the grammar has a name for.
struct NamedProp {
    attribute: AttributeId,
    json: Json,
}

impl PropColumns {
    #[inline]
    fn get(&self, name: Name, row: usize) -> Value {
        self.by_name.get(name.attribute).and_then(|column| column.get(row)).unwrap_or_default()
    }
}
