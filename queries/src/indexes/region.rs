//! An R-tree of the items of a list, by their boxes or by other numbers of theirs.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{ParentNode, RTree, RTreeNode};

use super::Position;
use super::intervals::{Boxes, Size, is_indexable};
use crate::values::Extent;

type Leaf = GeomWithData<Rectangle<[f64; 2]>, Position>;

/// An inner node of the tree.
pub(crate) type RegionNode = ParentNode<Leaf>;

/// Where an item lies.
pub(crate) enum Placement {
    At(Extent),
    /// All its coordinates are unset.
    Nowhere,
    /// Its coordinates are not all numbers, so that arithmetic cannot rule it out.
    Irregular,
}

pub(crate) enum Child<'t> {
    Item(Position),
    Node(&'t RegionNode),
}

pub(crate) struct RegionIndex {
    tree: RTree<Leaf>,
    /// The greatest width and height in the tree.
    largest: Size,
    /// The items that every search must test.
    pub irregular: Vec<Position>,
    /// The items that have no coordinates.
    pub unplaced: Vec<Position>,
}

impl RegionIndex {
    /// What the tree takes for each item, with its share of the inner nodes.
    pub const BYTES_PER_ITEM: usize = 80;

    pub fn new(positions: &[Position], mut place: impl FnMut(Position) -> Placement) -> RegionIndex {
        let mut index =
            RegionIndex { tree: RTree::new(), largest: Size::default(), irregular: Vec::new(), unplaced: Vec::new() };
        let mut leaves: Vec<Leaf> = Vec::with_capacity(positions.len());
        for &position in positions {
            match place(position) {
                Placement::At(extent) if is_indexable(extent) => {
                    index.largest.enlarge(extent);
                    let rectangle = Rectangle::from_corners([extent.left, extent.top], [extent.right, extent.bottom]);
                    leaves.push(Leaf::new(rectangle, position));
                }
                Placement::Nowhere => index.unplaced.push(position),
                Placement::At(_) | Placement::Irregular => index.irregular.push(position),
            }
        }
        index.tree = RTree::bulk_load(leaves);
        index
    }

    /// Whether it can rule out most of its items.
    pub fn is_of_use(&self) -> bool {
        self.irregular.len() <= self.tree.size() + self.unplaced.len()
    }

    pub fn root(&self) -> &RegionNode {
        self.tree.root()
    }

    /// Gives each child of a node, with the boxes that lie under it.
    #[inline]
    pub fn children<'t>(&self, node: &'t RegionNode) -> impl Iterator<Item = (Child<'t>, Boxes)> + use<'t> {
        let largest = self.largest;
        node.children().iter().map(move |child| match child {
            RTreeNode::Leaf(leaf) => {
                let [left, top] = leaf.geom().lower();
                let [right, bottom] = leaf.geom().upper();
                (Child::Item(leaf.data), Boxes::only(Extent { left, top, right, bottom }))
            }
            RTreeNode::Parent(inner) => {
                let [left, top] = inner.envelope().lower();
                let [right, bottom] = inner.envelope().upper();
                (
                    Child::Node(inner),
                    Boxes { low: Extent::point(left, top), high: Extent::point(right, bottom), largest },
                )
            }
        })
    }
}
