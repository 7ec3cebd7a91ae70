//! The built-in `right` and `down` on pictures laid out in rows or columns, such as text: one sort
//! answers every query.

use std::borrow::Cow;
use std::cmp::Ordering;

use vgram_analysis::ir::RelationId;
use vgram_pictures::{ObjectId, Picture, Rect};

use super::neighbours::Neighbours;
use crate::values::Store;

/// This stands in for a missing box. It has no extent, so it lies in no band.
const NO_BOX: Rect = Rect { x: 0.0, y: 0.0, w: 0.0, h: 0.0 };

/// An object's box, along the direction of search and across it.
#[derive(Clone, Copy)]
struct Placed {
    across: (f64, f64),
    along: (f64, f64),
}

impl Placed {
    #[inline]
    fn new(rect: Rect, relation: RelationId) -> Placed {
        let (horizontal, vertical) = ((rect.x, rect.right()), (rect.y, rect.bottom()));
        if relation == RelationId::RIGHT {
            Placed { along: horizontal, across: vertical }
        } else {
            Placed { along: vertical, across: horizontal }
        }
    }

    /// Boxes are finite, so this is a total order.
    #[inline]
    fn order(self, other: Placed) -> Ordering {
        (self.across.0, self.along.0).partial_cmp(&(other.across.0, other.along.0)).unwrap_or(Ordering::Equal)
    }
}

/// Finds every pair of a built-in relation, unless two boxes overlap across it without being level.
pub(super) fn sweep(store: &mut Store, relation: RelationId, known: &mut Neighbours) -> bool {
    if relation != RelationId::RIGHT && relation != RelationId::DOWN {
        return false;
    }
    let picture: &Picture = &store.scene.picture;
    let place = |object: &ObjectId| Placed::new(picture.object(*object).bounds().unwrap_or(NO_BOX), relation);
    let is_in_bands = |objects: &[ObjectId]| {
        let mut before: Option<Placed> = None;
        objects.iter().map(place).all(|next| {
            let follows = |before: Placed| {
                before.across == next.across && before.along.0 <= next.along.0 || before.across.1 <= next.across.0
            };
            next.across.0 < next.across.1 && before.replace(next).is_none_or(follows)
        })
    };
    // Text comes in this order already.
    let mut objects: Cow<[ObjectId]> = Cow::Borrowed(&store.scene.objects);
    if !is_in_bands(&objects) {
        objects.to_mut().retain(|&object| picture.object(object).bounds().is_some());
        objects.to_mut().sort_by(|one, other| place(one).order(place(other)));
        if !is_in_bands(&objects) {
            return false;
        }
    }
    known.reserve(picture.object_count());
    for (index, object) in objects.iter().enumerate() {
        let Placed { across, along } = place(object);
        let is_too_near =
            |other: Placed| other.across == across && (other.along.0 < along.1 || other.along.0 <= along.0);
        let mut beyond = &objects[index + 1..];
        if beyond.first().map(place).is_some_and(is_too_near) {
            beyond = &beyond[beyond.partition_point(|other| is_too_near(place(other)))..];
        }
        let nearest = beyond.first().map_or(0.0, |first| place(first).along.0);
        let ties =
            beyond.iter().map(place).take_while(|other| other.across == across && other.along.0 == nearest).count();
        known.set(*object, beyond[..ties].iter().copied());
        store.meter.hold(ties / 8);
        if store.meter.tick().is_err() {
            break;
        }
    }
    known.finish();
    true
}
