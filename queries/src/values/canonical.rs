//! Hash-consing: brings lists and records into forms in which equal content is one id, so that they can be keys.
//!
//! They can nest as deep as trees, so nothing here recurses without a bound.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::lists::Suffix;
use super::{ListId, RecordField, RecordId, Store, Value, View};

/// Lists and records up to this size and depth are compared item by item, which takes no memory.
const MAX_DIRECT_ITEMS: usize = 8;
const MAX_DIRECT_DEPTH: usize = 3;
/// What an entry in one of the tables here takes.
const ENTRY_BYTES: usize = 32;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// It loses nothing, so that it can stand for the value from then on.
    Lossless,
    /// It loses what `==` ignores: the order of fields, the sign of zero, and which group a record was made of.
    Comparable,
}

/// A canonical list, as a shorter one and an item. A list that grows at its end is therefore never copied.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Extension {
    prefix: ListId,
    item: Value,
}

#[derive(Default)]
pub(super) struct CanonicalForms {
    lossless: FxHashMap<Value, Value>,
    comparable: FxHashMap<Value, Value>,
    lists: FxHashMap<Extension, ListId>,
    records: HashTable<RecordId>,
}

impl Store<'_> {
    /// Gives the form of a value in which values that nothing can tell apart have equal bits.
    #[inline]
    pub fn settle(&mut self, value: Value) -> Value {
        if value.is_atom() || value.as_number().is_some() { value } else { self.canonical(value, Form::Lossless) }
    }

    /// Gives the form of a value in which those that are `==` have equal bits.
    #[inline]
    pub(crate) fn comparable(&mut self, value: Value) -> Value {
        if value.is_atom() { value } else { self.canonical(value, Form::Comparable) }
    }

    /// Tells whether two values have the same comparable form, mostly without making it.
    #[inline]
    pub(crate) fn have_same_content(&mut self, one: Value, other: Value) -> bool {
        self.are_same_within(one, other, MAX_DIRECT_DEPTH)
    }

    #[inline]
    fn are_same_within(&mut self, one: Value, other: Value, depth: usize) -> bool {
        if one == other {
            return true;
        }
        !(one.is_atom() && other.is_atom()) && self.compare_parts(one, other, depth)
    }

    fn compare_parts(&mut self, one: Value, other: Value, depth: usize) -> bool {
        match (one.view(), other.view()) {
            (View::Text(left), View::Text(right)) if self.texts.len(left) != self.texts.len(right) => false,
            (View::List(left), View::List(right)) if self.lists.len(left) != self.lists.len(right) => false,
            (View::List(left), View::List(right)) if depth > 0 && self.lists.len(left) <= MAX_DIRECT_ITEMS => {
                (0..self.lists.len(left)).all(|place| {
                    let left_item = self.lists.item(left, place, &mut self.meter);
                    let right_item = self.lists.item(right, place, &mut self.meter);
                    self.are_same_within(left_item, right_item, depth - 1)
                })
            }
            (View::Record(left), View::Record(right))
                if depth > 0
                    && self.records.shape(left) == self.records.shape(right)
                    && self.records.keys(left).len() <= MAX_DIRECT_ITEMS =>
            {
                (0..self.records.keys(left).len()).all(|place| {
                    self.are_same_within(self.records.values(left)[place], self.records.values(right)[place], depth - 1)
                })
            }
            _ if one.is_compound() != other.is_compound() => false,
            _ => self.comparable(one) == self.comparable(other),
        }
    }

    fn canonical(&mut self, value: Value, form: Form) -> Value {
        if let Some(known) = self.known_form(value, form) {
            return known;
        }
        let mut pending: SmallVec<[Value; 8]> = SmallVec::new();
        pending.push(self.props_as_record(value));
        while let Some(&whole) = pending.last() {
            if self.meter.tick().is_err() {
                return Value::UNSET;
            }
            if self.known_form(whole, form).is_some() {
                pending.pop();
                continue;
            }
            let waiting = pending.len();
            for part in self.parts_of(whole) {
                if self.known_form(part, form).is_none() {
                    pending.push(self.props_as_record(part));
                }
            }
            if pending.len() == waiting {
                self.finish(whole, form);
                pending.pop();
            }
        }
        self.known_form(value, form).unwrap_or_default()
    }

    /// Gives a value's canonical form, unless that of its parts must be found first.
    fn known_form(&mut self, value: Value, form: Form) -> Option<Value> {
        let value = self.concrete(value);
        let value = self.props_as_record(value);
        match value.view() {
            View::List(list) if list.is_inline() => Some(value),
            View::List(_) | View::Record(_) => self.canonical.known(form).get(&value).copied(),
            View::Text(text) => Some(Value::text(self.texts.settle(text, &mut self.meter))),
            // Adding zero turns -0 into 0.
            View::Number(number) if form == Form::Comparable => Some(Value::number(number + 0.0)),
            _ => Some(value),
        }
    }

    fn parts_of(&mut self, whole: Value) -> SmallVec<[Value; 8]> {
        if let Some(record) = whole.as_record() {
            return SmallVec::from_slice(self.records.values(record));
        }
        let Some(list) = whole.as_list() else { return SmallVec::new() };
        match self.lists.as_rope(list) {
            Some(rope) => {
                let suffix = match rope.suffix {
                    Suffix::Item(item) => item,
                    Suffix::List(suffix) => Value::list(suffix),
                };
                SmallVec::from_slice(&[Value::list(rope.prefix), suffix])
            }
            None => {
                let items = self.items(list);
                SmallVec::from_slice(self.lists.slice(&items))
            }
        }
    }

    /// Notes the canonical form of a list or a record, once those of its parts are known.
    fn finish(&mut self, whole: Value, form: Form) {
        let canonical = match whole.view() {
            View::List(list) => Value::list(self.canonical_list(list, form)),
            View::Record(record) => Value::record(self.canonical_record(record, form)),
            _ => whole,
        };
        self.meter.hold_bytes(ENTRY_BYTES);
        self.canonical.known(form).insert(whole, canonical);
        if canonical != whole {
            self.canonical.known(form).insert(canonical, canonical);
        }
    }

    fn canonical_list(&mut self, list: ListId, form: Form) -> ListId {
        let Some(rope) = self.lists.as_rope(list) else { return self.extend_canonical(ListId::EMPTY, list, form) };
        let prefix = self.known_form(Value::list(rope.prefix), form).and_then(Value::as_list).unwrap_or(ListId::EMPTY);
        match rope.suffix {
            Suffix::List(suffix) => self.extend_canonical(prefix, suffix, form),
            Suffix::Item(written) => {
                let item = self.known_form(written, form).unwrap_or_default();
                let is_canonical_already = prefix == rope.prefix && item == written;
                self.append_canonical(Extension { prefix, item }, Some(list).filter(|_| is_canonical_already))
            }
        }
    }

    fn extend_canonical(&mut self, mut prefix: ListId, added: ListId, form: Form) -> ListId {
        let items = self.items(added);
        for place in 0..items.len() {
            let item = self.known_form(self.lists.get(&items, place), form).unwrap_or_default();
            prefix = self.append_canonical(Extension { prefix, item }, None);
        }
        prefix
    }

    /// Gives the one list that is this extension. If there is none yet, `candidate` becomes it.
    fn append_canonical(&mut self, extension: Extension, candidate: Option<ListId>) -> ListId {
        let fits_in_an_id = matches!(extension.item.view(), View::Object(_) | View::Edge(_) | View::Text(_));
        if extension.prefix == ListId::EMPTY && fits_in_an_id {
            return self.lists.add(&[extension.item], &mut self.meter);
        }
        *self.canonical.lists.entry(extension).or_insert_with(|| {
            self.meter.hold_bytes(ENTRY_BYTES);
            candidate.unwrap_or_else(|| self.lists.append_as_rope(extension.prefix, extension.item, &mut self.meter))
        })
    }

    fn canonical_record(&mut self, record: RecordId, form: Form) -> RecordId {
        let mut fields: SmallVec<[RecordField; 16]> = self.records.fields(record).collect();
        for field in &mut fields {
            field.value = self.known_form(field.value, form).unwrap_or_default();
        }
        let mut footprint = self.records.footprint(record);
        if form == Form::Comparable {
            fields.sort_unstable_by_key(|field| field.key);
            footprint = None;
        }
        let keys: SmallVec<[_; 16]> = fields.iter().map(|field| field.key).collect();
        let values: SmallVec<[Value; 16]> = fields.iter().map(|field| field.value).collect();
        let shape = self.records.shapes.intern(&keys);

        let records = &self.records;
        let is_same = |known: &RecordId| {
            records.shape(*known) == shape
                && records.footprint(*known) == footprint
                && records.values(*known) == &values[..]
        };
        let hash = FxBuildHasher.hash_one((shape, footprint, &values[..]));
        if let Some(&known) = self.canonical.records.find(hash, is_same) {
            return known;
        }
        let canonical =
            if is_same(&record) { record } else { self.records.add(shape, &values, footprint, &mut self.meter) };
        let records = &self.records;
        self.canonical.records.insert_unique(hash, canonical, |&known| {
            FxBuildHasher.hash_one((records.shape(known), records.footprint(known), records.values(known)))
        });
        canonical
    }
}

impl CanonicalForms {
    fn known(&mut self, form: Form) -> &mut FxHashMap<Value, Value> {
        match form {
            Form::Lossless => &mut self.lossless,
            Form::Comparable => &mut self.comparable,
        }
    }
}
