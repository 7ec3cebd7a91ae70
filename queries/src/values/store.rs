//! What values refer to while one picture is worked on: the picture, sets of its objects, strings, lists and records.
//!
//! A value is only an index into these tables, and nothing in them is freed until the store is.

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use vgram_analysis::core::CoreGrammar;
use vgram_analysis::ir::{AttributeId, Field, TextId};
use vgram_pictures::{EdgeId, ObjectId};

use super::canonical::CanonicalForms;
use super::fields::FieldColumns;
use super::lists::Lists;
use super::membership::MembershipSets;
use super::records::Records;
use super::strings::RegexResults;
use super::tape::Tape;
use super::texts::Texts;
use super::{Extent, Footprint, FootprintId, Items, ListId, Name, RecordField, RowKind, Shapes, Text, Value, View};
use crate::cover::{Cover, Covers};
use crate::meter::Meter;
use crate::scene::Scene;

/// The strings that a grammar names. Every store begins with a copy, so a plan can hold their ids.
pub(crate) struct Constants {
    pub texts: Texts,
    pub literals: IndexVec<TextId, Text>,
    pub names: IndexVec<AttributeId, Name>,
}

impl Constants {
    pub fn new(grammar: &CoreGrammar) -> Constants {
        let mut texts = Texts::default();
        let attributes = grammar.attributes.iter_enumerated();
        let names = attributes.map(|(id, spelling)| Name::new(id, spelling, texts.intern(spelling))).collect();
        let literals = grammar.texts.iter().map(|literal| texts.intern(literal)).collect();
        Constants { texts, literals, names }
    }

    /// The name `props`.
    pub fn props_name(&self) -> Name {
        self.names[AttributeId::new(Field::Props as usize)]
    }
}

pub struct Store<'a> {
    pub grammar: &'a CoreGrammar,
    pub scene: Scene<'a>,
    pub meter: Meter,
    pub covers: Covers,
    /// While there is a tape, the numbers that are its variables are read as terms.
    pub tape: Option<Box<Tape>>,
    pub texts: Texts,
    pub lists: Lists,
    pub records: Records,
    pub(crate) constants: &'a Constants,
    pub(super) fields: FieldColumns,
    pub(super) canonical: CanonicalForms,
    pub(super) membership: MembershipSets,
    pub(super) regex_results: RegexResults,
    /// A string in which functions compose their results, kept so that they need not allocate.
    pub(super) buffer: String,
    footprints: IndexMap<Cover, Extent, FxBuildHasher>,
}

impl<'a> Store<'a> {
    /// `shapes` are those of the records that the grammar writes out.
    pub(crate) fn new(
        grammar: &'a CoreGrammar,
        constants: &'a Constants,
        shapes: Shapes,
        scene: Scene<'a>,
        meter: Meter,
    ) -> Store<'a> {
        Store {
            grammar,
            scene,
            meter,
            covers: Covers::default(),
            tape: None,
            texts: constants.texts.clone(),
            lists: Lists::default(),
            records: Records::new(shapes),
            constants,
            fields: FieldColumns::default(),
            canonical: CanonicalForms::default(),
            membership: MembershipSets::default(),
            regex_results: RegexResults::default(),
            buffer: String::new(),
            footprints: IndexMap::default(),
        }
    }

    /// Gives the characters of a text, and writes it out first if it is a join.
    #[inline]
    pub fn text(&mut self, text: Text) -> &str {
        let interned = self.texts.settle(text, &mut self.meter);
        self.texts.get(interned)
    }

    pub fn new_text(&mut self, string: &str) -> Value {
        Value::text(self.texts.add(string, &mut self.meter))
    }

    #[inline]
    pub fn new_list(&mut self, items: &[Value]) -> Value {
        Value::list(self.lists.add(items, &mut self.meter))
    }

    #[inline]
    pub fn list_of_objects(&mut self, objects: &[ObjectId]) -> Value {
        Value::list(self.lists.add_all(objects.iter().copied().map(Value::object), &mut self.meter))
    }

    #[inline]
    pub fn list_of_edges(&mut self, edges: &[EdgeId]) -> Value {
        Value::list(self.lists.add_all(edges.iter().copied().map(Value::edge), &mut self.meter))
    }

    /// Makes a record whose keys are not known until now.
    pub fn new_record(&mut self, fields: &[RecordField], footprint: Option<FootprintId>) -> Value {
        let keys: SmallVec<[Text; 16]> = fields.iter().map(|field| field.key).collect();
        let values: SmallVec<[Value; 16]> = fields.iter().map(|field| field.value).collect();
        let shape = self.records.shapes.intern(&keys);
        Value::record(self.records.add(shape, &values, footprint, &mut self.meter))
    }

    #[inline]
    pub fn items(&mut self, list: ListId) -> Items {
        self.lists.items(list, &mut self.meter)
    }

    /// Copies a list's items, for code that needs the store while it goes through them and is in no hurry.
    pub fn copy_of_items(&mut self, list: ListId) -> Vec<Value> {
        let items = self.items(list);
        self.lists.slice(&items).to_vec()
    }

    #[inline]
    pub(crate) fn name(&self, attribute: AttributeId) -> Name {
        // The feature under which a structure keeps its footprint has no spelling.
        self.constants.names.get(attribute).copied().unwrap_or(Name::hidden(attribute))
    }

    /// The number of rows in a column.
    #[inline]
    pub(crate) fn row_count(&self, kind: RowKind) -> usize {
        match kind {
            RowKind::Object => self.scene.picture.object_count(),
            RowKind::Edge => self.scene.picture.edges().len(),
        }
    }

    #[inline]
    pub fn extent_of(&self, object: ObjectId) -> Extent {
        Extent::of(self.scene.picture.object(object).bounds())
    }

    /// The objects of a cover, in the order of the file.
    pub fn objects_in(&self, cover: Cover) -> Vec<ObjectId> {
        self.covers.members(cover).into_iter().map(ObjectId::new).collect()
    }

    /// Whether a cover holds every object that is not ignored.
    #[inline]
    pub fn is_whole(&self, cover: Cover) -> bool {
        self.covers.len(cover) == self.scene.objects.len()
    }

    /// Stores a footprint, so that a value can refer to it.
    pub fn intern_footprint(&mut self, footprint: Footprint) -> FootprintId {
        let entry = self.footprints.entry(footprint.cover);
        let id = FootprintId::new(entry.index());
        let extent: &mut Extent = entry.or_insert(footprint.extent);
        // A parse that reads no group's box leaves it out, and that must not erase the box of a found group.
        *extent = extent.union(footprint.extent);
        id
    }

    /// Gives the footprint of one object, or of a group that has been stored.
    pub fn footprint_of(&mut self, value: Value) -> Option<Footprint> {
        match value.view() {
            View::Object(object) => {
                Some(Footprint { cover: self.covers.single(object.index()), extent: self.extent_of(object) })
            }
            View::Footprint(footprint) => self.stored_footprint(footprint),
            View::Record(record) => self.stored_footprint(self.records.footprint(record)?),
            _ => None,
        }
    }

    pub(super) fn stored_footprint(&self, footprint: FootprintId) -> Option<Footprint> {
        self.footprints.get_index(footprint.index()).map(|(&cover, &extent)| Footprint { cover, extent })
    }
}
