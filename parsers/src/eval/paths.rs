//! Reads paths, without changing anything.

use vgram_analysis::grammar::{AttributeId, Base, Field, Path};
use vgram_pictures::ObjectId;

use super::features::FOOTPRINT;
use super::value::box_field;
use super::{Cell, CellId, Evaluator, Extent, Value};
use crate::cover::Cover;

impl Evaluator<'_> {
    /// `frame` is where the current call's locals begin.
    #[inline]
    pub fn base(&self, base: Base, frame: usize) -> Value {
        match base {
            Base::Own => self.own,
            Base::Element(index) => self.elements[index],
            Base::Local(index) => self.locals[frame + index],
        }
    }

    #[inline]
    pub fn follow(&mut self, mut value: Value, names: &[AttributeId]) -> Value {
        for &name in names {
            value = self.member(value, name);
        }
        match value {
            Value::Unset => self.read_unsettled = true,
            Value::Structure(cell) => {
                self.read_unsettled = true;
                if !self.has_content(cell) {
                    return Value::Unset;
                }
            }
            _ => {}
        }
        value
    }

    #[inline]
    pub(super) fn read(&mut self, path: &Path, frame: usize) -> Value {
        self.follow(self.base(path.base, frame), &path.names)
    }

    #[inline]
    pub(super) fn attribute_cell(&self, owner: Value, name: AttributeId) -> Option<CellId> {
        let Value::Group(index) = owner else { return None };
        let group = &self.groups[index as usize];
        group.attributes.iter().position(|&attribute| attribute == name).map(|slot| group.first_cell + slot as CellId)
    }

    /// What `owner.name` is.
    #[inline]
    pub(super) fn member(&mut self, owner: Value, name: AttributeId) -> Value {
        match (owner, name.field()) {
            (Value::Object(object), Some(field)) => self.object_field(object, field),
            (Value::Group(index), Some(field)) => self.groups[index as usize].extent.field(field),
            (Value::Group(_), None) => self.attribute_cell(owner, name).map_or(Value::Unset, |cell| self.content(cell)),
            (Value::Structure(cell), _) => match self.feature(cell, name) {
                Some(feature) => self.content(feature),
                None => {
                    name.field().and_then(|field| Some(self.footprint(owner)?.1.field(field))).unwrap_or(Value::Unset)
                }
            },
            _ => self.other_member(owner, name),
        }
    }

    fn other_member(&mut self, owner: Value, name: AttributeId) -> Value {
        let key = self.grammar.attributes.get(name).map_or("", String::as_str);
        let found = match owner {
            Value::Object(_) if name == AttributeId::FIRST || name == AttributeId::LAST => return owner,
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

    /// Equal lists and maps become one value, however their numbers are spelled.
    pub(super) fn intern_json(&mut self, mut compound: serde_json::Value) -> Value {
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

    #[inline]
    pub fn content(&mut self, cell: CellId) -> Value {
        let cell = self.resolve(cell);
        match self.cells[cell as usize] {
            Cell::Atom(value) => value,
            Cell::Structure(_) => Value::Structure(cell),
            _ => Value::Unset,
        }
    }

    /// The objects and the box of a group, of a group that an attribute holds, or of one object.
    pub fn footprint(&mut self, value: Value) -> Option<(Cover, Extent)> {
        match value {
            Value::Object(object) => Some((self.covers.single(object.index()), self.extent_of(object))),
            Value::Group(index) => Some((self.groups[index as usize].cover, self.groups[index as usize].extent)),
            Value::Structure(cell) => {
                let Value::Footprint(index) = self.content(self.feature(cell, FOOTPRINT)?) else { return None };
                self.footprints.get_index(index as usize).map(|(cover, extent)| (*cover, *extent))
            }
            _ => None,
        }
    }

    #[inline]
    fn object_field(&mut self, id: ObjectId, field: Field) -> Value {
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
}
