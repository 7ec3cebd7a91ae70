//! Lists, in three layouts.
//!
//! Most lists are the neighbours of one object, and most objects have one, so a list of one object, edge or text is held
//! in its id and takes no memory. Other lists lie flat in one arena. Joining long lists makes a rope, which takes constant
//! time and is flattened only when it is read.

use smallvec::SmallVec;
use vgram_pictures::{EdgeId, ObjectId};

use super::{Text, Value, View};
use crate::meter::Meter;

/// A join of up to this many items is copied, which takes no more memory than a rope would.
const MAX_COPIED: usize = 4;
/// An item that lies deeper than this in a rope is found by flattening the rope.
const MAX_DESCENT: usize = 32;

/// A list in the store. Its lowest bits tell its layout, and the rest are an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ListId(pub(super) u64);

const LAYOUT_BITS: u32 = 3;
const EMPTY: u64 = 0;
const ONE_OBJECT: u64 = 1;
const ONE_EDGE: u64 = 2;
const ONE_TEXT: u64 = 3;
const FLAT: u64 = 4;
const ROPE: u64 = 5;

/// A [`ListId`] unpacked.
#[derive(Clone, Copy)]
enum Layout {
    Empty,
    One(Value),
    /// The arena has the list's length at this place, and then its items.
    Flat(usize),
    Rope(usize),
}

impl ListId {
    pub const EMPTY: ListId = ListId(EMPTY);

    /// The list of one object.
    #[inline(always)]
    pub fn of_object(object: ObjectId) -> ListId {
        ListId::new(ONE_OBJECT, object.index())
    }

    /// The object, if it is the list's only item.
    #[inline(always)]
    pub fn only_object(self) -> Option<ObjectId> {
        if self.layout_bits() == ONE_OBJECT { Some(ObjectId::new(self.index() as u32 as usize)) } else { None }
    }

    /// Whether the id itself holds all the items. Two such lists are equal only if their ids are.
    #[inline]
    pub(crate) fn is_inline(self) -> bool {
        self.layout_bits() < FLAT
    }

    /// Gives the list of one item, if that fits in an id.
    #[inline]
    fn inline(item: Value) -> Option<ListId> {
        match item.view() {
            View::Object(object) => Some(ListId::of_object(object)),
            View::Edge(edge) => Some(ListId::new(ONE_EDGE, edge.index())),
            View::Text(text) if text.is_interned() => Some(ListId::new(ONE_TEXT, text.index())),
            _ => None,
        }
    }

    #[inline(always)]
    fn new(layout: u64, index: usize) -> ListId {
        ListId((index as u64) << LAYOUT_BITS | layout)
    }

    #[inline(always)]
    fn layout_bits(self) -> u64 {
        self.0 & ((1 << LAYOUT_BITS) - 1)
    }

    #[inline(always)]
    fn index(self) -> usize {
        (self.0 >> LAYOUT_BITS) as usize
    }

    #[inline(always)]
    fn layout(self) -> Layout {
        let narrow_index = self.index() as u32 as usize;
        match self.layout_bits() {
            EMPTY => Layout::Empty,
            ONE_OBJECT => Layout::One(Value::object(ObjectId::new(narrow_index))),
            ONE_EDGE => Layout::One(Value::edge(EdgeId::new(narrow_index))),
            ONE_TEXT => Layout::One(Value::text(Text::interned(narrow_index))),
            FLAT => Layout::Flat(self.index()),
            _ => Layout::Rope(self.index()),
        }
    }
}

/// Where the items of a list lie. It borrows nothing, so the store can go on growing while they are read.
#[derive(Clone, Copy)]
pub struct Items {
    len: usize,
    /// The place of the first item in the arena, unless the list is inline.
    start: usize,
    /// The item of an inline list.
    only: Value,
}

impl Items {
    const NONE: Items = Items { len: 0, start: 0, only: Value::UNSET };

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }
}

/// What a rope adds to its prefix.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Suffix {
    Item(Value),
    List(ListId),
}

#[derive(Clone, Copy)]
pub(super) struct Rope {
    pub prefix: ListId,
    pub suffix: Suffix,
    len: usize,
    /// The same list laid flat, or the empty list until it has been read.
    flattened: ListId,
}

#[derive(Default)]
pub struct Lists {
    arena: Vec<Value>,
    ropes: Vec<Rope>,
}

impl Lists {
    #[inline]
    pub fn len(&self, list: ListId) -> usize {
        match list.layout() {
            Layout::Empty => 0,
            Layout::One(_) => 1,
            Layout::Flat(header) => self.flat_len(header),
            Layout::Rope(rope) => self.ropes[rope].len,
        }
    }

    /// Gives the item at a place, which must be less than their number.
    #[inline(always)]
    pub fn get(&self, items: &Items, place: usize) -> Value {
        if items.start == 0 { items.only } else { self.arena[items.start + place] }
    }

    #[inline]
    pub fn slice<'s>(&'s self, items: &'s Items) -> &'s [Value] {
        if items.start == 0 {
            &std::slice::from_ref(&items.only)[..items.len]
        } else {
            &self.arena[items.start..][..items.len]
        }
    }

    /// Lines a list's items up. If that is past the budget, the meter stops the work and there are none.
    #[inline]
    pub fn items(&mut self, list: ListId, meter: &mut Meter) -> Items {
        match list.layout() {
            Layout::Empty => Items::NONE,
            Layout::One(only) => Items { len: 1, start: 0, only },
            Layout::Flat(header) => self.flat_items(header),
            Layout::Rope(rope) => self.flatten(rope, meter),
        }
    }

    #[inline]
    pub fn add(&mut self, items: &[Value], meter: &mut Meter) -> ListId {
        self.add_all(items.iter().copied(), meter)
    }

    #[inline]
    pub fn add_all(&mut self, mut items: impl ExactSizeIterator<Item = Value>, meter: &mut Meter) -> ListId {
        let len = items.len();
        let Some(first) = items.next() else { return ListId::EMPTY };
        if len == 1
            && let Some(inline) = ListId::inline(first)
        {
            return inline;
        }
        if meter.reserve_bytes((len + 1) * size_of::<Value>()).is_err() {
            return ListId::EMPTY;
        }
        let list = self.begin_flat(len);
        self.arena.push(first);
        self.arena.extend(items);
        list
    }

    pub fn join(&mut self, left: ListId, right: ListId, meter: &mut Meter) -> ListId {
        if right == ListId::EMPTY {
            return left;
        }
        if left == ListId::EMPTY {
            return right;
        }
        match self.len(right) {
            1 => {
                let item = self.item(right, 0, meter);
                self.append(left, item, meter)
            }
            added => self.extend(left, Suffix::List(right), added, meter),
        }
    }

    #[inline]
    pub fn append(&mut self, list: ListId, item: Value, meter: &mut Meter) -> ListId {
        if list == ListId::EMPTY {
            return self.add(&[item], meter);
        }
        self.extend(list, Suffix::Item(item), 1, meter)
    }

    /// Gives an item, whose place must be less than the length.
    pub fn item(&mut self, list: ListId, place: usize, meter: &mut Meter) -> Value {
        let mut part = list;
        let mut place_in_part = place;
        for _ in 0..MAX_DESCENT {
            let rope = match part.layout() {
                Layout::Empty => return Value::UNSET,
                Layout::One(only) => return only,
                Layout::Flat(header) => return self.arena[header + 1 + place_in_part],
                Layout::Rope(rope) => self.ropes[rope],
            };
            let prefix_len = self.len(rope.prefix);
            match rope.suffix {
                _ if rope.flattened != ListId::EMPTY => part = rope.flattened,
                _ if place_in_part < prefix_len => part = rope.prefix,
                Suffix::Item(item) => return item,
                Suffix::List(suffix) => {
                    part = suffix;
                    place_in_part -= prefix_len;
                }
            }
        }
        let items = self.items(list, meter);
        self.slice(&items).get(place).copied().unwrap_or_default()
    }

    /// Gives the two halves of a list that is a rope.
    pub(super) fn as_rope(&self, list: ListId) -> Option<Rope> {
        match list.layout() {
            Layout::Rope(rope) => Some(self.ropes[rope]),
            _ => None,
        }
    }

    /// Gives a list without its last item, if it was made by appending that item.
    pub(crate) fn without_last(&self, list: ListId) -> Option<ListId> {
        self.as_rope(list).filter(|rope| matches!(rope.suffix, Suffix::Item(_))).map(|rope| rope.prefix)
    }

    /// Appends an item, and keeps the shorter list as the prefix however short it is.
    pub(super) fn append_as_rope(&mut self, list: ListId, item: Value, meter: &mut Meter) -> ListId {
        let len = self.len(list).saturating_add(1);
        self.add_rope(list, Suffix::Item(item), len, meter)
    }

    fn extend(&mut self, prefix: ListId, suffix: Suffix, added: usize, meter: &mut Meter) -> ListId {
        let len = self.len(prefix).saturating_add(added);
        if len > MAX_COPIED {
            return self.add_rope(prefix, suffix, len, meter);
        }
        let mut copy = [Value::UNSET; MAX_COPIED];
        let prefix_len = len - added;
        for (place, slot) in copy[..len].iter_mut().enumerate() {
            *slot = match suffix {
                _ if place < prefix_len => self.item(prefix, place, meter),
                Suffix::Item(item) => item,
                Suffix::List(list) => self.item(list, place - prefix_len, meter),
            };
        }
        self.add(&copy[..len], meter)
    }

    fn add_rope(&mut self, prefix: ListId, suffix: Suffix, len: usize, meter: &mut Meter) -> ListId {
        meter.hold_bytes(size_of::<Rope>());
        self.ropes.push(Rope { prefix, suffix, len, flattened: ListId::EMPTY });
        ListId::new(ROPE, self.ropes.len() - 1)
    }

    #[inline(never)]
    fn flatten(&mut self, rope: usize, meter: &mut Meter) -> Items {
        let Rope { len, flattened, .. } = self.ropes[rope];
        if let Layout::Flat(header) = flattened.layout() {
            return self.flat_items(header);
        }
        if meter.reserve_bytes(len.saturating_mul(size_of::<Value>())).is_err() {
            return Items::NONE;
        }
        let flat = self.begin_flat(len);
        let mut end = self.arena.len() + len;
        self.arena.resize(end, Value::UNSET);
        // Most ropes grow at their end, so filling from the back keeps this stack short.
        let mut pending: SmallVec<[ListId; 8]> = smallvec::smallvec![ListId::new(ROPE, rope)];
        while let Some(part) = pending.pop() {
            match part.layout() {
                Layout::Empty => {}
                Layout::One(item) => {
                    end -= 1;
                    self.arena[end] = item;
                }
                Layout::Flat(header) => {
                    let items = self.flat_items(header);
                    end -= items.len;
                    self.arena.copy_within(items.start..items.start + items.len, end);
                }
                Layout::Rope(inner) if self.ropes[inner].flattened != ListId::EMPTY => {
                    pending.push(self.ropes[inner].flattened);
                }
                Layout::Rope(inner) => {
                    pending.push(self.ropes[inner].prefix);
                    match self.ropes[inner].suffix {
                        Suffix::Item(item) => {
                            end -= 1;
                            self.arena[end] = item;
                        }
                        Suffix::List(suffix) => pending.push(suffix),
                    }
                }
            }
        }
        self.ropes[rope].flattened = flat;
        self.flat_items(flat.index())
    }

    /// Writes the header of a flat list, whose items must be added next.
    #[inline]
    fn begin_flat(&mut self, len: usize) -> ListId {
        self.arena.reserve(len + 1);
        self.arena.push(Value::number(len as f64));
        ListId::new(FLAT, self.arena.len() - 1)
    }

    #[inline]
    fn flat_len(&self, header: usize) -> usize {
        self.arena[header].as_number().unwrap_or(0.0) as i64 as usize
    }

    #[inline]
    fn flat_items(&self, header: usize) -> Items {
        Items { len: self.flat_len(header), start: header + 1, only: Value::UNSET }
    }
}
