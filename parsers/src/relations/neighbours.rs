//! The answers that have been found so far for one link.

use std::num::NonZeroU32;

use smallvec::SmallVec;
use vgram_pictures::ObjectId;

pub(crate) type Objects = SmallVec<[ObjectId; 4]>;

#[derive(Default)]
pub(super) struct Neighbours {
    /// For each object, where its neighbours begin in `targets`, counted from 1, and their number.
    ranges: Vec<Option<(NonZeroU32, u32)>>,
    targets: Vec<ObjectId>,
    /// Whether an object without an entry has no neighbours.
    is_finished: bool,
}

impl Neighbours {
    #[inline]
    pub fn get(&self, object: ObjectId) -> Option<&[ObjectId]> {
        match self.ranges.get(object.index()) {
            Some(&Some((start, len))) => Some(&self.targets[start.get() as usize - 1..][..len as usize]),
            _ => self.is_finished.then_some(&[]),
        }
    }

    #[inline(always)]
    pub fn set(&mut self, object: ObjectId, neighbours: impl IntoIterator<Item = ObjectId>) {
        if object.index() >= self.ranges.len() {
            self.ranges.resize(object.index() + 1, None);
        }
        let start = self.targets.len() as u32;
        self.targets.extend(neighbours);
        self.ranges[object.index()] = Some((NonZeroU32::MIN.saturating_add(start), self.targets.len() as u32 - start));
    }

    /// Makes room for one neighbour of each of so many objects.
    pub fn reserve(&mut self, objects: usize) {
        self.ranges.resize(objects, None);
        self.targets.reserve(objects);
    }

    /// Notes that every pair has been set.
    pub fn finish(&mut self) {
        self.is_finished = true;
    }

    pub fn is_untouched(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The neighbours of all objects, once every pair has been set.
    pub fn all_targets(&self) -> Option<&[ObjectId]> {
        self.is_finished.then_some(&self.targets)
    }
}
