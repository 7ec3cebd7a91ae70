//! What fills the elements of a rule.

use smallvec::SmallVec;
use vgram_pictures::ObjectId;

index_vec::define_index_type! { pub(crate) struct NodeId = u32; }

/// The most elements that a rule can have without being binarised.
pub(crate) const FLAT_WIDTH: usize = 4;

/// What fills an element: an object or a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Part(u32);

/// The parts of a rule's elements in written order.
pub(crate) type Parts = SmallVec<[Part; FLAT_WIDTH]>;

impl Part {
    /// This part stands for an element that has not been found yet.
    pub const MISSING: Part = Part(u32::MAX);
    const LEAF: u32 = 1 << 31;

    #[inline]
    pub fn leaf(object: ObjectId) -> Part {
        Part(object.index() as u32 | Part::LEAF)
    }

    #[inline]
    pub fn group(node: NodeId) -> Part {
        Part(node.raw())
    }

    /// Gives the node, or else the object.
    #[inline]
    pub fn node(self) -> Result<NodeId, ObjectId> {
        if self.0 & Part::LEAF == 0 {
            Ok(NodeId::from_raw_unchecked(self.0))
        } else {
            Err(ObjectId::new((self.0 ^ Part::LEAF) as usize))
        }
    }
}

/// The elements of one rule that an engine has found so far. Equal values are the same item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Partial {
    /// The parts of a short rule, in written order.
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
