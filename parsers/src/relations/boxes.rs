//! An R-tree of the boxes of a picture's objects.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use vgram_pictures::ObjectId;

use super::intervals::enlarged;
use crate::values::{Extent, Store};

/// The R-tree's arithmetic overflows on larger coordinates.
const MAX_INDEXED: f64 = 1e100;

pub(super) type Boxed = GeomWithData<Rectangle<[f64; 2]>, ObjectId>;

pub(super) struct BoxIndex {
    pub tree: RTree<Boxed>,
    /// The objects that have no box, or one too large to index.
    pub others: Vec<ObjectId>,
    /// The greatest width and height in the tree.
    pub largest: [f64; 2],
}

#[inline]
pub(super) fn is_indexable(Extent { left, top, right, bottom }: Extent) -> bool {
    left.abs() + top.abs() + right.abs() + bottom.abs() < MAX_INDEXED
}

impl BoxIndex {
    pub fn new(store: &Store) -> BoxIndex {
        let (mut boxes, mut others): (Vec<Boxed>, Vec<ObjectId>) = (Vec::new(), Vec::new());
        let mut largest: [f64; 2] = [0.0; 2];
        for &object in &store.scene.objects {
            let extent @ Extent { left, top, right, bottom } = store.extent_of(object);
            if is_indexable(extent) {
                largest = enlarged(largest, extent);
                boxes.push(Boxed::new(Rectangle::from_corners([left, top], [right, bottom]), object));
            } else {
                others.push(object);
            }
        }
        BoxIndex { tree: RTree::bulk_load(boxes), others, largest }
    }
}
