//! What fills the elements of a rule: one part for one element, and a partial item for several.
//!
//! Engines copy and hash these by the million, so each is a few words with no pointer in it.

use smallvec::SmallVec;
use vgram_pictures::ObjectId;

index_vec::define_index_type! {
    /// A node of the forest. Nodes are numbered in the order in which they were made.
    pub(crate) struct NodeId = u32;
}

/// The most elements that a rule can have without being binarised.
pub(crate) const FLAT_WIDTH: usize = 4;

/// What fills an element: an object or a node. The highest bit tells which, and the other bits are its id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Part(u32);

/// The parts of a rule's elements in written order.
pub(crate) type Parts = SmallVec<[Part; FLAT_WIDTH]>;

impl Part {
    /// Stands for an element that has not been found yet. It is greater than every other part, so the minimum of two
    /// parts is the one that has been found.
    pub const MISSING: Part = Part(u32::MAX);
    const LEAF_BIT: u32 = 1 << 31;

    /// The part that is one object of the picture.
    #[inline]
    pub fn leaf(object: ObjectId) -> Part {
        Part(object.index() as u32 | Part::LEAF_BIT)
    }

    /// The part that is a node of the forest.
    #[inline]
    pub fn group(node: NodeId) -> Part {
        Part(node.raw())
    }

    /// Gives the node, or the object if this part is a leaf.
    #[inline]
    pub fn node(self) -> Result<NodeId, ObjectId> {
        if self.0 & Part::LEAF_BIT == 0 {
            Ok(NodeId::from_raw_unchecked(self.0))
        } else {
            Err(ObjectId::new((self.0 ^ Part::LEAF_BIT) as usize))
        }
    }
}

/// A partial item: the elements of one rule that an engine has found so far. Equal values are the same item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Partial {
    /// The parts of a short rule in written order, with [`Part::MISSING`] for the others.
    Flat([Part; FLAT_WIDTH]),
    /// One element of a binarised rule.
    Single { element: u32, part: Part },
    /// Two or more elements of a binarised rule, as an intermediate node.
    Packed(NodeId),
}

impl Partial {
    /// Makes the item that holds one element of a short rule.
    #[inline]
    pub fn flat(element: usize, part: Part) -> Partial {
        let mut parts = [Part::MISSING; FLAT_WIDTH];
        parts[element] = part;
        Partial::Flat(parts)
    }
}
