//! Answers `contains` and `index_of`. A long list gets a set of its items the first time that it is searched.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{ListId, Store, Value, View};

/// A list of up to this many items is searched one item at a time.
const SHORT_LIST: usize = 16;

#[derive(Default)]
pub(super) struct MembershipSets {
    items: FxHashMap<ListId, ItemSet>,
    /// For each list, the first place of each of its items.
    places: FxHashMap<ListId, FxHashMap<Value, usize>>,
}

/// The items of one list, in their comparable form.
#[derive(Default)]
struct ItemSet {
    /// A bit for each object of the picture, if the list is long enough for that to be the smaller form.
    objects: FixedBitSet,
    others: FxHashSet<Value>,
}

impl Store<'_> {
    /// Tells whether a list holds an item, a group an object, or a string a substring. It is unset for anything else.
    pub(crate) fn contains(&mut self, whole: Value, part: Value) -> Value {
        if !part.is_set() {
            return Value::UNSET;
        }
        match (whole.view(), part.view()) {
            (View::List(list), _) => Value::truth(self.list_contains(list, part)),
            (View::Text(text), View::Text(part)) => {
                let text = self.texts.settle(text, &mut self.meter);
                let part = self.texts.settle(part, &mut self.meter);
                Value::truth(self.texts.get(text).contains(self.texts.get(part)))
            }
            (_, View::Object(object)) => match self.footprint_of(whole) {
                Some(footprint) => Value::truth(self.covers.contains(footprint.cover, object.index())),
                None => Value::UNSET,
            },
            _ => Value::UNSET,
        }
    }

    fn list_contains(&mut self, list: ListId, wanted: Value) -> bool {
        if self.lists.len(list) <= SHORT_LIST {
            let items = self.items(list);
            return (0..items.len()).any(|place| self.have_same_content(self.lists.get(&items, place), wanted));
        }
        let wanted = self.comparable(wanted);
        if let Some(set) = self.membership.items.get(&list) {
            return set.contains(wanted);
        }
        let set = self.item_set(list);
        let is_found = set.contains(wanted);
        self.membership.items.insert(list, set);
        is_found
    }

    /// Gives the first place of an item.
    pub(super) fn place_in_list(&mut self, list: ListId, wanted: Value) -> Option<usize> {
        let items = self.items(list);
        if items.len() <= SHORT_LIST {
            return (0..items.len()).position(|place| self.have_same_content(self.lists.get(&items, place), wanted));
        }
        if !self.membership.places.contains_key(&list) {
            self.meter.reserve_bytes(items.len() * 2 * size_of::<(Value, usize)>()).ok()?;
            // An earlier place comes later, and so replaces that of an equal item.
            let backward = (0..items.len()).rev();
            let places = backward.map(|place| (self.comparable(self.lists.get(&items, place)), place)).collect();
            self.membership.places.insert(list, places);
        }
        let wanted: Value = self.comparable(wanted);
        self.membership.places[&list].get(&wanted).copied()
    }

    fn item_set(&mut self, list: ListId) -> ItemSet {
        let items = self.items(list);
        let object_count = self.scene.picture.object_count();
        let mut set = ItemSet::default();
        if items.len() * u64::BITS as usize >= object_count {
            set.objects.grow(object_count);
        }
        for place in 0..items.len() {
            let item = self.comparable(self.lists.get(&items, place));
            match item.as_object() {
                Some(object) if object.index() < set.objects.len() => set.objects.insert(object.index()),
                _ => _ = set.others.insert(item),
            }
        }
        self.meter.hold_bytes(set.objects.len() / 8 + set.others.capacity() * size_of::<Value>());
        set
    }
}

impl ItemSet {
    #[inline]
    fn contains(&self, item: Value) -> bool {
        match item.as_object() {
            Some(object) if object.index() < self.objects.len() => self.objects.contains(object.index()),
            _ => self.others.contains(&item),
        }
    }
}
