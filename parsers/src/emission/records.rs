//! Reads what a round of an `emit` gives: a record with the keys of the json format, or an object or an edge as it is.
//!
//! An error is the cause alone. As in that format, an unset value is the same as no key, and any other key is a prop.

use serde_json::Value as Json;
use vgram_pictures::{EdgeId, NewObject, Object, Rect};
use vgram_queries::values::{Store, Value, View, spelling};

type Props = Vec<(String, Json)>;

pub(super) struct ObjectDraft {
    /// It has no id and no box yet.
    pub object: NewObject<'static>,
    pub id: Option<String>,
    pub sides: Sides,
}

/// What a record says of its box.
#[derive(Default)]
pub(super) struct Sides {
    x: Option<f64>,
    y: Option<f64>,
    w: Option<f64>,
    h: Option<f64>,
}

pub(super) struct EdgeDraft {
    pub ends: [End; 2],
    pub label: String,
    pub undirected: bool,
    pub points: Vec<[f64; 2]>,
    pub props: Props,
}

pub(super) enum End {
    Id(String),
    /// An object or a group of the picture that was read.
    Source(Value),
}

/// The fields of a record that are set and have not been read yet.
struct Fields<'s, 'a> {
    store: &'s mut Store<'a>,
    unread: Vec<(String, Value)>,
}

pub(super) fn object(store: &mut Store, item: Value) -> Result<ObjectDraft, String> {
    if let Some(object) = item.as_object() {
        return Ok(passed_object(store.scene.picture.object(object)));
    }
    let mut fields = Fields::of(store, item, "an object")?;
    let mut object = NewObject::new(fields.text("kind")?.ok_or("its `kind` is unset")?);
    if let Some(text) = fields.text("text")? {
        object = object.with_text(text);
    }
    let id: Option<String> = fields.text("id")?;
    let sides =
        Sides { x: fields.number("x")?, y: fields.number("y")?, w: fields.number("w")?, h: fields.number("h")? };
    object = fields.into_props()?.into_iter().fold(object, |object, (name, value)| object.with_prop(name, value));
    Ok(ObjectDraft { object, id, sides })
}

pub(super) fn edge(store: &mut Store, item: Value) -> Result<EdgeDraft, String> {
    if let Some(edge) = item.as_edge() {
        return Ok(passed_edge(store, edge));
    }
    let mut fields = Fields::of(store, item, "an edge")?;
    Ok(EdgeDraft {
        ends: [fields.end("from")?, fields.end("to")?],
        label: fields.text("label")?.unwrap_or_default(),
        undirected: fields.truth("undirected")?,
        points: fields.route()?,
        props: fields.into_props()?,
    })
}

fn passed_object(read: Object) -> ObjectDraft {
    let object = NewObject::new(read.kind().to_owned()).with_text(read.text().to_owned());
    let object = read.props().fold(object, |object, (name, value)| object.with_prop(name, value.clone()));
    ObjectDraft { object, id: Some(read.id().into_owned()), sides: Sides::default() }
}

fn passed_edge(store: &Store, id: EdgeId) -> EdgeDraft {
    let picture = &store.scene.picture;
    let edge = picture.edges()[id.index()];
    let details = picture.edge_details(id);
    EdgeDraft {
        ends: [edge.from, edge.to].map(|end| End::Source(Value::object(end))),
        label: picture.label(edge.label).to_owned(),
        undirected: edge.undirected,
        points: details.points().to_vec(),
        props: details.props().map(|(name, value)| (name.to_owned(), value.clone())).collect(),
    }
}

impl Sides {
    /// Gives the box, with that of the source standing in if the record has no corner.
    pub fn complete(&self, of_source: Option<Rect>) -> Result<Option<Rect>, String> {
        let fallback: Rect = match (self.x, self.y, of_source) {
            (Some(x), Some(y), _) => Rect { x, y, w: 1.0, h: 1.0 },
            (Some(_), None, _) => return Err("it has `x` but no `y`".to_owned()),
            (None, Some(_), _) => return Err("it has `y` but no `x`".to_owned()),
            (None, None, Some(of_source)) => of_source,
            (None, None, None) if self.w.or(self.h).is_none() => return Ok(None),
            (None, None, None) => return Err("it has a size, but no `x` and `y`, and its source has no box".to_owned()),
        };
        Ok(Some(Rect { w: self.w.unwrap_or(fallback.w), h: self.h.unwrap_or(fallback.h), ..fallback }))
    }
}

impl<'s, 'a> Fields<'s, 'a> {
    /// `passed_on` names what else the `emit` would take.
    fn of(store: &'s mut Store<'a>, record: Value, passed_on: &str) -> Result<Fields<'s, 'a>, String> {
        if !record.is_record() {
            return Err(format!("it needs a record or {passed_on}, but gets {}", spelling::describe(store, record)));
        }
        Ok(Fields { unread: set_fields(store, record), store })
    }

    fn take(&mut self, key: &str) -> Option<Value> {
        let index: usize = self.unread.iter().position(|(own, _)| own == key)?;
        Some(self.unread.remove(index).1)
    }

    fn misfit(&mut self, key: &str, wanted: &str, value: Value) -> String {
        format!("`{key}` must be {wanted}, but is {}", spelling::describe(self.store, value))
    }

    /// A number may stand for a text.
    fn spell(&mut self, key: &str, value: Value, wanted: &str) -> Result<String, String> {
        match value.view() {
            View::Text(_) | View::Number(_) => {
                let text: String = spelling::as_text(self.store, value).unwrap_or_default();
                self.store.meter.hold_bytes(text.len());
                Ok(text)
            }
            _ => Err(self.misfit(key, wanted, value)),
        }
    }

    fn text(&mut self, key: &str) -> Result<Option<String>, String> {
        self.take(key).map(|value| self.spell(key, value, "a string")).transpose()
    }

    fn number(&mut self, key: &str) -> Result<Option<f64>, String> {
        self.take(key).map(|value| value.as_number().ok_or_else(|| self.misfit(key, "a number", value))).transpose()
    }

    fn truth(&mut self, key: &str) -> Result<bool, String> {
        match self.take(key).unwrap_or(Value::FALSE) {
            Value::TRUE => Ok(true),
            Value::FALSE => Ok(false),
            other => Err(self.misfit(key, "true or false", other)),
        }
    }

    fn end(&mut self, key: &str) -> Result<End, String> {
        let value: Value = self.take(key).ok_or_else(|| format!("its `{key}` is unset"))?;
        if self.store.footprint_of(value).is_some() {
            return Ok(End::Source(value));
        }
        self.spell(key, value, "an id or an object").map(End::Id)
    }

    /// A point is `[x, y]` as in a file, or `{x, y}` as an edge gives it.
    fn route(&mut self) -> Result<Vec<[f64; 2]>, String> {
        let Some(route) = self.take("points") else { return Ok(Vec::new()) };
        let as_point = |point: &Json| match point.as_array().map(Vec::as_slice) {
            Some([x, y]) => Some([x.as_f64()?, y.as_f64()?]),
            _ => Some([point["x"].as_f64()?, point["y"].as_f64()?]),
        };
        let json: Json = spelling::as_json(self.store, route, f64::into).unwrap_or_default();
        let points: Option<Vec<[f64; 2]>> = json.as_array().and_then(|points| points.iter().map(as_point).collect());
        points.ok_or_else(|| self.misfit("points", "a list of `[x, y]` or of `{x, y}`", route))
    }

    /// Gives the keys that are left, and after them those under `props`, which outrank them.
    fn into_props(mut self) -> Result<Props, String> {
        match self.take("props") {
            Some(props) if props.is_record() => self.unread.extend(set_fields(self.store, props)),
            Some(other) => return Err(self.misfit("props", "a record", other)),
            None => {}
        }
        let as_prop =
            |(name, value): (String, Value)| match spelling::as_json(self.store, value, spelling::whole_where_possible)
            {
                Some(json) => Ok((name, json)),
                None => Err(format!("its prop `{name}` nests more than {} deep", spelling::MAX_JSON_DEPTH)),
            };
        self.unread.into_iter().map(as_prop).collect()
    }
}

fn set_fields(store: &mut Store, record: Value) -> Vec<(String, Value)> {
    let fields = spelling::components(store, record).into_iter().filter(|field| field.value.is_set());
    fields.filter_map(|field| Some((store.text(field.key?).to_owned(), field.value))).collect()
}
