//! The indexes that answer searches. They are plain data: `eval` computes what goes into them, and decides when to.

mod components;
mod groups;
mod intervals;
mod join;
mod reading_order;
mod region;
mod sieve;
mod structure;
pub(crate) mod sweep;
mod values;

use smallvec::SmallVec;
use vgram_pictures::ObjectId;

pub(crate) use self::components::Components;
pub use self::groups::GroupIndex;
pub(crate) use self::intervals::Interval;
pub(crate) use self::join::{BucketId, JoinIndex, JoinIndexBuilder};
pub(crate) use self::reading_order::ReadingOrder;
pub(crate) use self::region::{Child, Placement, RegionIndex, RegionNode};
pub(crate) use self::sieve::{BoundSieve, KeyBounds};
pub(crate) use self::structure::{ProgramGraph, Structure};
pub use self::values::{JoinKeys, ValueIndex};

/// The neighbours of one object, of which there are mostly few.
pub type Objects = SmallVec<[ObjectId; 4]>;

/// Where an item stands in the list that is searched. Among all objects, it is the object's id.
pub(crate) type Position = u32;
