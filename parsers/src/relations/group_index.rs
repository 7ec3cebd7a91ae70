//! A growing set of groups, indexed by their boxes, for relations that no object's neighbours can answer.
//!
//! Groups overlap one another, so an R-tree of their boxes would separate little. Each is a point
//! instead, with one dimension for each edge of its box.

use rstar::primitives::GeomWithData;
use rstar::{ParentNode, RTree, RTreeNode};
use vgram_analysis::ir::{Link, RelationKind};

use super::Relations;
use super::boxes::is_indexable;
use super::intervals::{Boxes, enlarged};
use super::sieve::Sieve;
use crate::eval::Evaluator;
use crate::values::{Extent, Value};

/// Up to this many, sifting each is faster than keeping an index.
const FEW: usize = 32;
/// Up to this many, trying each is faster than making a sieve.
const VERY_FEW: usize = 2;

type Point = GeomWithData<[f64; 4], u32>;

pub(crate) struct GroupIndex<T> {
    items: Vec<(T, Extent)>,
    /// How many of the items are in the tree or among the others.
    indexed: usize,
    tree: RTree<Point>,
    others: Vec<u32>,
    /// The greatest width and height in the tree.
    largest: [f64; 2],
}

impl<T> Default for GroupIndex<T> {
    fn default() -> GroupIndex<T> {
        GroupIndex { items: Vec::new(), indexed: 0, tree: RTree::new(), others: Vec::new(), largest: [0.0; 2] }
    }
}

impl<T> GroupIndex<T> {
    pub fn push(&mut self, item: T, extent: Extent) {
        self.items.push((item, extent));
    }

    /// Gives the items that `link` might lead to from `known`, in the order of their arrival. `may_change` tells whether an
    /// equation could still give a value to what `known` lacks.
    pub fn candidates(
        &mut self,
        eval: &mut Evaluator,
        relations: &mut Relations,
        link: Link,
        (known, may_change): (Value, bool),
    ) -> impl Iterator<Item = &T> + use<'_, T> {
        let sifted = match &eval.store.grammar.relations[link.relation].kind {
            RelationKind::Computed { condition, .. } if self.items.len() > VERY_FEW => {
                let sought = usize::from(!link.inverted);
                let (sieve, read_unsettled) = eval.watch(|eval| {
                    eval.with_locals(&[known; 2], |eval, frame| {
                        Sieve::new(eval, relations, (condition, &[]), frame, sought)
                    })
                });
                (!(may_change && read_unsettled)).then(|| sieve.map(|sieve| self.sift(&sieve)).unwrap_or_default())
            }
            _ => None,
        };
        let found: Vec<u32> = sifted.unwrap_or_else(|| (0..self.items.len() as u32).collect());
        found.into_iter().map(|index| &self.items[index as usize].0)
    }

    fn sift(&mut self, sieve: &Sieve) -> Vec<u32> {
        if self.items.len() > self.indexed + FEW {
            self.catch_up();
        }
        let mut found: Vec<u32> = self.others.clone();
        let mut pending: Vec<&ParentNode<Point>> = vec![self.tree.root()];
        while let Some(node) = pending.pop() {
            for child in node.children() {
                match child {
                    RTreeNode::Leaf(point) => {
                        found.extend(sieve.admits(&Boxes::only(extent_at(*point.geom()))).then_some(point.data))
                    }
                    RTreeNode::Parent(inner) => {
                        let (low, high) = (extent_at(inner.envelope().lower()), extent_at(inner.envelope().upper()));
                        pending.extend(sieve.admits(&Boxes { low, high, largest: self.largest }).then_some(inner));
                    }
                }
            }
        }
        found.sort_unstable();
        let newest = self.items[self.indexed..].iter().zip(self.indexed as u32..);
        found.extend(
            newest
                .filter(|((_, extent), _)| sieve.admits(&Boxes::only(*extent)) || !is_indexable(*extent))
                .map(|(_, index)| index),
        );
        found
    }

    fn catch_up(&mut self) {
        for (index, &(_, extent)) in self.items.iter().enumerate().skip(self.indexed) {
            if is_indexable(extent) {
                self.largest = enlarged(self.largest, extent);
                self.tree.insert(Point::new([extent.left, extent.right, extent.top, extent.bottom], index as u32));
            } else {
                self.others.push(index as u32);
            }
        }
        self.indexed = self.items.len();
    }
}

fn extent_at([left, right, top, bottom]: [f64; 4]) -> Extent {
    Extent { left, top, right, bottom }
}
