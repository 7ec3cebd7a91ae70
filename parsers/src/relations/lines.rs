//! The built-in `newline`, by a binary search among the objects in reading order.

use vgram_pictures::ObjectId;

use super::Objects;
use crate::values::Store;

/// The top and left of each object that has a box, in ascending order.
pub(super) struct ReadingOrder(Vec<([f64; 2], ObjectId)>);

impl ReadingOrder {
    pub fn new(store: &Store) -> ReadingOrder {
        // Adding zero turns -0 into 0, which it ties with.
        let corners = store.scene.objects.iter().map(|&object| (store.extent_of(object), object));
        let corners = corners.map(|(extent, object)| ([extent.top + 0.0, extent.left + 0.0], object));
        let mut corners: Vec<_> = corners.filter(|(corner, _)| corner.iter().all(|it| it.is_finite())).collect();
        corners.sort_by(|(one, _), (other, _)| one[0].total_cmp(&other[0]).then(one[1].total_cmp(&other[1])));
        ReadingOrder(corners)
    }

    /// The first other object that is wholly below `object`, and all that tie with it.
    pub fn first_below(&self, store: &Store, object: ObjectId) -> Objects {
        let bottom = store.extent_of(object).bottom;
        let start =
            if bottom.is_finite() { self.0.partition_point(|([top, _], _)| *top < bottom) } else { self.0.len() };
        let mut below = self.0[start..].iter().filter(|(_, other)| *other != object).peekable();
        let first = below.peek().map(|(corner, _)| *corner);
        below.take_while(|(corner, _)| Some(*corner) == first).map(|(_, other)| *other).collect()
    }
}
