//! A growing set of groups, indexed by their boxes, for relations that no object's neighbours can answer.
//!
//! Groups overlap one another, so an R-tree of their boxes would separate little. Each is a point
//! instead, with one dimension for each edge of its box.

use rstar::primitives::GeomWithData;
use rstar::{ParentNode, RTree, RTreeNode};
use vgram_analysis::ir::{Link, RelationKind};

use super::Relations;
use super::boxes::MAX_INDEXED;
use super::intervals::{Approximate, Approximator};
use crate::eval::Evaluator;
use crate::values::{Extent, Value};

/// Up to this many, testing each is faster than keeping an index.
const FEW: usize = 32;

type Point = GeomWithData<[f64; 4], u32>;

pub(crate) struct GroupIndex<T> {
    items: Vec<(T, Extent)>,
    /// How many of the items are in the tree or among the others.
    indexed: usize,
    tree: RTree<Point>,
    others: Vec<u32>,
}

impl<T> Default for GroupIndex<T> {
    fn default() -> GroupIndex<T> {
        GroupIndex { items: Vec::new(), indexed: 0, tree: RTree::new(), others: Vec::new() }
    }
}

impl<T> GroupIndex<T> {
    pub fn push(&mut self, item: T, extent: Extent) {
        self.items.push((item, extent));
    }

    /// Gives the items that `link` might lead to from `known`, or all if nothing is known, in the order of their
    /// arrival.
    pub fn candidates(
        &mut self,
        eval: &mut Evaluator,
        relations: &mut Relations,
        link: Link,
        known: Option<Value>,
    ) -> impl Iterator<Item = &T> + use<'_, T> {
        let mut found: Vec<u32> = Vec::new();
        if let (Some(known), RelationKind::Computed { condition, .. }) =
            (known, &eval.store.grammar.relations[link.relation].kind)
            && self.items.len() > FEW
        {
            self.catch_up();
            found.extend(&self.others);
            let mut pending: Vec<&ParentNode<Point>> = vec![self.tree.root()];
            while let Some(node) = pending.pop() {
                for child in node.children() {
                    match child {
                        RTreeNode::Leaf(point) => found.push(point.data),
                        RTreeNode::Parent(inner) => {
                            let mut locals = [Approximate::Exact(known); 2];
                            locals[usize::from(!link.inverted)] =
                                Approximate::Boxed([inner.envelope().lower(), inner.envelope().upper()].map(extent_at));
                            let truth = Approximator { eval, queries: relations }.approximate(condition, &locals);
                            pending.extend(truth.may_be_true().then_some(inner));
                        }
                    }
                }
            }
            found.sort_unstable();
        } else {
            found.extend(0..self.items.len() as u32);
        }
        found.into_iter().map(|index| &self.items[index as usize].0)
    }

    fn catch_up(&mut self) {
        for (index, (_, Extent { left, top, right, bottom })) in self.items.iter().enumerate().skip(self.indexed) {
            match [*left, *right, *top, *bottom] {
                point if point.iter().all(|edge| edge.abs() < MAX_INDEXED) => {
                    self.tree.insert(Point::new(point, index as u32))
                }
                _ => self.others.push(index as u32),
            }
        }
        self.indexed = self.items.len();
    }
}

fn extent_at([left, right, top, bottom]: [f64; 4]) -> Extent {
    Extent { left, top, right, bottom }
}
