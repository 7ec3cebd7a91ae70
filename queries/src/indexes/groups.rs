//! A growing set of groups, indexed by their boxes, for relations that no object's neighbours can answer.
//!
//! Groups overlap one another, so an R-tree of their boxes would separate little. Each is a point instead, with one
//! dimension for each side of its box.

use rstar::primitives::GeomWithData;
use rstar::{ParentNode, RTree, RTreeNode};

use super::intervals::{Boxes, Size, is_indexable};
use super::{BoundSieve, Position};
use crate::values::Extent;

/// Up to this many new entries, sifting each is faster than putting them in the tree.
const MAX_UNINDEXED: usize = 32;

type Point = GeomWithData<[f64; 4], Position>;

struct Entry<T> {
    item: T,
    extent: Extent,
}

/// It is searched with [`Evaluator::group_candidates`](crate::Evaluator::group_candidates).
pub struct GroupIndex<T> {
    entries: Vec<Entry<T>>,
    /// How many of the entries are in the tree or among the irregular ones.
    indexed_count: usize,
    tree: RTree<Point>,
    /// The entries that have no box, or one too large for the tree.
    irregular: Vec<Position>,
    /// The greatest width and height in the tree.
    largest: Size,
}

impl<T> Default for GroupIndex<T> {
    fn default() -> GroupIndex<T> {
        GroupIndex {
            entries: Vec::new(),
            indexed_count: 0,
            tree: RTree::new(),
            irregular: Vec::new(),
            largest: Size::default(),
        }
    }
}

impl<T> GroupIndex<T> {
    pub fn push(&mut self, item: T, extent: Extent) {
        self.entries.push(Entry { item, extent });
    }

    /// Drops the entries that fail a test.
    pub fn retain(&mut self, is_kept: impl Fn(&T) -> bool) {
        let mut entries: Vec<Entry<T>> = std::mem::take(&mut self.entries);
        entries.retain(|entry| is_kept(&entry.item));
        *self = GroupIndex { entries, ..GroupIndex::default() };
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn get(&self, position: Position) -> &T {
        &self.entries[position as usize].item
    }

    /// Gives the entries that a sieve does not rule out, in the order of their arrival.
    pub(crate) fn sift(&mut self, sieve: &BoundSieve) -> Vec<Position> {
        if self.entries.len() > self.indexed_count + MAX_UNINDEXED {
            self.index_new_entries();
        }
        let mut found: Vec<Position> = self.irregular.clone();
        self.sift_node(self.tree.root(), sieve, &mut found);
        found.sort_unstable();
        for (position, entry) in self.entries.iter().enumerate().skip(self.indexed_count) {
            if sieve.admits(&Boxes::only(entry.extent)) || !is_indexable(entry.extent) {
                found.push(position as Position);
            }
        }
        found
    }

    /// This recurses only as deep as the tree, which is balanced.
    fn sift_node(&self, node: &ParentNode<Point>, sieve: &BoundSieve, found: &mut Vec<Position>) {
        for child in node.children() {
            match child {
                RTreeNode::Leaf(point) => {
                    if sieve.admits(&Boxes::only(extent_at(*point.geom()))) {
                        found.push(point.data);
                    }
                }
                RTreeNode::Parent(inner) => {
                    let low = extent_at(inner.envelope().lower());
                    let high = extent_at(inner.envelope().upper());
                    if sieve.admits(&Boxes { low, high, largest: self.largest }) {
                        self.sift_node(inner, sieve, found);
                    }
                }
            }
        }
    }

    fn index_new_entries(&mut self) {
        for (position, &Entry { extent, .. }) in self.entries.iter().enumerate().skip(self.indexed_count) {
            if is_indexable(extent) {
                self.largest.enlarge(extent);
                let sides = [extent.left, extent.right, extent.top, extent.bottom];
                self.tree.insert(Point::new(sides, position as Position));
            } else {
                self.irregular.push(position as Position);
            }
        }
        self.indexed_count = self.entries.len();
    }
}

fn extent_at([left, right, top, bottom]: [f64; 4]) -> Extent {
    Extent { left, top, right, bottom }
}
