//! Lists. Joining two takes constant time, and the items are only lined up when they are read.

use std::ops::Deref;
use std::rc::Rc;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;
use vgram_pictures::ObjectId;

use super::{ByObject, Value};
use crate::meter::Meter;

index_vec::define_index_type! { pub(crate) struct ListId = u32; }

impl ListId {
    pub const EMPTY: ListId = ListId::from_raw_unchecked(0);
}

/// An item that lies deeper than this among joins is found by lining the list up.
const MAX_DESCENT: usize = 32;
/// A list of up to this many items is put together anew at each reading, which takes no memory.
const SHORT: usize = 4;

/// The items of a list, lined up.
#[derive(Clone)]
pub(crate) enum Items {
    Short(usize, [Value; SHORT]),
    Long(Rc<[Value]>),
}

impl Default for Items {
    fn default() -> Items {
        Items::Short(0, [Value::Unset; SHORT])
    }
}

impl Deref for Items {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        match self {
            Items::Short(len, items) => &items[..*len],
            Items::Long(items) => items,
        }
    }
}

#[derive(Clone)]
pub(super) enum Shape {
    Flat(Rc<[Value]>),
    Joined(ListId, ListId),
    Appended(ListId, Value),
}

pub(super) struct List {
    len: usize,
    pub shape: Shape,
    /// Its canonical list in each form, once that is known.
    pub canonical: [Option<ListId>; 2],
}

pub(crate) struct Lists {
    pub(super) all: IndexVec<ListId, List>,
    /// A canonical list is a shorter one and an item, so a list that grows at its end is never copied.
    appended: FxHashMap<(ListId, Value), ListId>,
    /// The one list of each object, and of each edge. Most lists of neighbours are these.
    singles: ByObject<Option<ListId>>,
}

impl Lists {
    pub(super) fn new() -> Lists {
        let empty = List { len: 0, shape: Shape::Flat(Rc::default()), canonical: [Some(ListId::EMPTY); 2] };
        Lists { all: index_vec![empty], appended: FxHashMap::default(), singles: ByObject::default() }
    }

    pub fn len(&self, list: ListId) -> usize {
        self.all[list].len
    }

    /// Gives a list without its last item, and that item, if it was made so and has not been lined up since.
    pub fn split_last(&self, list: ListId) -> Option<(ListId, Value)> {
        if let Shape::Appended(beginning, last) = self.all[list].shape { Some((beginning, last)) } else { None }
    }

    pub(super) fn add(&mut self, items: &[Value], meter: &mut Meter) -> ListId {
        meter.hold(items.len() / 3);
        match *items {
            [] => ListId::EMPTY,
            [only] => self.append(ListId::EMPTY, only, meter),
            _ => self.push(items.len(), Shape::Flat(items.into()), meter),
        }
    }

    pub(super) fn join(&mut self, left: ListId, right: ListId, meter: &mut Meter) -> ListId {
        let len = self.len(left).saturating_add(self.len(right));
        match self.all[right].shape {
            _ if right == ListId::EMPTY => left,
            _ if left == ListId::EMPTY => right,
            Shape::Appended(ListId::EMPTY, item) => self.append(left, item, meter),
            _ => self.push(len, Shape::Joined(left, right), meter),
        }
    }

    pub fn append(&mut self, list: ListId, item: Value, meter: &mut Meter) -> ListId {
        let (column, row) = match item {
            Value::Object(object) if list == ListId::EMPTY => (0, object),
            Value::Edge(edge) if list == ListId::EMPTY => (1, ObjectId::new(edge.index())),
            _ => return self.push(self.len(list).saturating_add(1), Shape::Appended(list, item), meter),
        };
        self.singles.get(column, row).unwrap_or_else(|| {
            let single = self.push(1, Shape::Appended(list, item), meter);
            self.all[single].canonical = [Some(single); 2];
            self.singles.set(column, row, Some(single), meter);
            single
        })
    }

    /// Gives the one list that is a canonical list followed by a canonical item. If there is none yet, `candidate` becomes
    /// it, provided that it is made of just those two.
    pub(super) fn append_canonical(
        &mut self,
        (list, item): (ListId, Value),
        candidate: ListId,
        meter: &mut Meter,
    ) -> ListId {
        if list == ListId::EMPTY && matches!(item, Value::Object(_) | Value::Edge(_)) {
            return self.append(list, item, meter);
        }
        if let Some(&known) = self.appended.get(&(list, item)) {
            return known;
        }
        meter.hold(1);
        let longer =
            if self.split_last(candidate) == Some((list, item)) { candidate } else { self.append(list, item, meter) };
        self.appended.insert((list, item), longer);
        longer
    }

    /// Lines the items up. If that is past the budget, the meter stops the parse and there are none.
    #[inline]
    pub(super) fn items(&mut self, list: ListId, meter: &mut Meter) -> Items {
        match self.all[list] {
            List { len: 0, .. } => Items::default(),
            List { shape: Shape::Flat(ref items), .. } => Items::Long(Rc::clone(items)),
            List { shape: Shape::Appended(ListId::EMPTY, only), .. } => Items::Short(1, [only; SHORT]),
            List { len: len @ ..=SHORT, .. } => Items::Short(
                len,
                std::array::from_fn(|index| if index < len { self.item(list, index, meter) } else { Value::Unset }),
            ),
            _ => Items::Long(self.line_up(list, meter)),
        }
    }

    fn line_up(&mut self, list: ListId, meter: &mut Meter) -> Rc<[Value]> {
        if meter.reserve_bytes(self.len(list).saturating_mul(size_of::<Value>())).is_err() {
            return Rc::default();
        }
        let (mut reversed, mut pending) = (Vec::with_capacity(self.len(list)), vec![list]);
        while let Some(part) = pending.pop() {
            match &self.all[part].shape {
                Shape::Flat(items) => reversed.extend(items.iter().rev()),
                Shape::Joined(left, right) => pending.extend([left, right]),
                Shape::Appended(rest, item) => {
                    reversed.push(*item);
                    pending.push(*rest);
                }
            }
        }
        let items: Rc<[Value]> = reversed.into_iter().rev().collect();
        self.all[list].shape = Shape::Flat(Rc::clone(&items));
        items
    }

    /// Gives an item, whose index must be less than the length.
    pub(super) fn item(&mut self, list: ListId, index: usize, meter: &mut Meter) -> Value {
        let (mut part, mut place) = (list, index);
        for _ in 0..MAX_DESCENT {
            match self.all[part].shape {
                Shape::Flat(ref items) => return items[place],
                Shape::Joined(left, _) | Shape::Appended(left, _) if place < self.len(left) => part = left,
                Shape::Joined(left, right) => (part, place) = (right, place - self.len(left)),
                Shape::Appended(_, item) => return item,
            }
        }
        self.items(list, meter).get(index).copied().unwrap_or_default()
    }

    fn push(&mut self, len: usize, shape: Shape, meter: &mut Meter) -> ListId {
        meter.hold(1);
        self.all.push(List { len, shape, canonical: [None; 2] })
    }
}
