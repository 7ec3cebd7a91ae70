//! Answers the built-in `newline`, by a binary search among the objects in reading order.

use vgram_pictures::ObjectId;

use super::Objects;
use crate::values::Store;

#[derive(Clone, Copy, PartialEq)]
struct Corner {
    top: f64,
    left: f64,
}

struct Placed {
    corner: Corner,
    object: ObjectId,
}

/// The objects that have a box, from top to bottom and then from left to right.
pub(crate) struct ReadingOrder(Vec<Placed>);

impl ReadingOrder {
    pub fn new(store: &Store) -> ReadingOrder {
        let mut order: Vec<Placed> = Vec::with_capacity(store.scene.objects.len());
        for &object in &store.scene.objects {
            let extent = store.extent_of(object);
            if extent.top.is_finite() && extent.left.is_finite() {
                // Adding zero turns -0 into 0, which it ties with.
                order.push(Placed { corner: Corner { top: extent.top + 0.0, left: extent.left + 0.0 }, object });
            }
        }
        order.sort_by(|Placed { corner: one, .. }, Placed { corner: other, .. }| {
            one.top.total_cmp(&other.top).then(one.left.total_cmp(&other.left))
        });
        ReadingOrder(order)
    }

    /// Gives the first other object that is wholly below `object`, and all that tie with it.
    pub fn first_below(&self, store: &Store, object: ObjectId) -> Objects {
        let bottom = store.extent_of(object).bottom;
        if !bottom.is_finite() {
            return Objects::new();
        }
        let start = self.0.partition_point(|placed| placed.corner.top < bottom);
        let mut below = self.0[start..].iter().filter(|placed| placed.object != object).peekable();
        let first_corner: Option<Corner> = below.peek().map(|placed| placed.corner);
        below.take_while(|placed| Some(placed.corner) == first_corner).map(|placed| placed.object).collect()
    }
}
