//! Answers the built-in `right` and `down` on a picture that is laid out in rows or columns, such as a text. One sort
//! then finds the neighbours of every object.
//!
//! A *band* is a row for `right`, and a column for `down`.

use std::borrow::Cow;
use std::cmp::Ordering;

use vgram_analysis::ir::RelationId;
use vgram_pictures::{ObjectId, Picture, Rect};

use crate::values::{Column, Store, Value};

/// This stands in for a missing box. It has no extent, so it lies in no band.
const NO_BOX: Rect = Rect { x: 0.0, y: 0.0, w: 0.0, h: 0.0 };

#[derive(Clone, Copy, PartialEq)]
struct Span {
    start: f64,
    end: f64,
}

/// An object's box, along the direction of search and across it.
#[derive(Clone, Copy)]
struct Placed {
    along: Span,
    across: Span,
}

impl Placed {
    #[inline]
    fn new(picture: &Picture, object: ObjectId, relation: RelationId) -> Placed {
        let rect = picture.object(object).bounds().unwrap_or(NO_BOX);
        let horizontal = Span { start: rect.x, end: rect.right() };
        let vertical = Span { start: rect.y, end: rect.bottom() };
        if relation == RelationId::RIGHT {
            Placed { along: horizontal, across: vertical }
        } else {
            Placed { along: vertical, across: horizontal }
        }
    }

    /// Boxes are finite, so this is a total order.
    fn order(self, other: Placed) -> Ordering {
        let key = |placed: Placed| (placed.across.start, placed.along.start);
        key(self).partial_cmp(&key(other)).unwrap_or(Ordering::Equal)
    }

    /// Whether it comes later in the same band, or in a later band.
    #[inline]
    fn follows(self, before: Placed) -> bool {
        self.across == before.across && before.along.start <= self.along.start || before.across.end <= self.across.start
    }

    /// Whether it is in the same band as `origin`, but not wholly beyond that.
    #[inline]
    fn overlaps(self, origin: Placed) -> bool {
        self.across == origin.across && (self.along.start < origin.along.end || self.along.start <= origin.along.start)
    }
}

/// Gives the list of each object's neighbours, unless two boxes overlap across the direction without being level. An
/// object with no box gets no row.
pub(crate) fn neighbours(store: &mut Store, relation: RelationId) -> Option<Column> {
    let picture: &Picture = &store.scene.picture;
    let place = |object: &ObjectId| Placed::new(picture, *object, relation);
    // A text comes in this order already.
    let mut objects: Cow<[ObjectId]> = Cow::Borrowed(&store.scene.objects);
    if !is_in_bands(objects.iter().map(place)) {
        objects.to_mut().retain(|&object| picture.object(object).bounds().is_some());
        objects.to_mut().sort_by(|one, other| place(one).order(place(other)));
        if !is_in_bands(objects.iter().map(place)) {
            return None;
        }
    }

    let mut column = Column::default();
    for (index, object) in objects.iter().enumerate() {
        let origin = place(object);
        let mut beyond: &[ObjectId] = &objects[index + 1..];
        if beyond.first().is_some_and(|next| place(next).overlaps(origin)) {
            beyond = &beyond[beyond.partition_point(|other| place(other).overlaps(origin))..];
        }
        let nearest_start = beyond.first().map_or(0.0, |first| place(first).along.start);
        let is_nearest = |other: &Placed| other.across == origin.across && other.along.start == nearest_start;
        let tie_count = beyond.iter().map(place).take_while(is_nearest).count();
        let nearest = store.lists.add_all(beyond[..tie_count].iter().copied().map(Value::object), &mut store.meter);
        column.set(object.index(), Value::list(nearest), picture.object_count(), &mut store.meter);
        if store.meter.tick().is_err() {
            break;
        }
    }
    Some(column)
}

fn is_in_bands(mut boxes: impl Iterator<Item = Placed>) -> bool {
    let mut previous: Option<Placed> = None;
    boxes.all(|next| {
        let has_breadth = next.across.start < next.across.end;
        has_breadth && previous.replace(next).is_none_or(|before| next.follows(before))
    })
}
