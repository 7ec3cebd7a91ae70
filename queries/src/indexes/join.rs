//! The hash table of a join: the items of a list, filed in buckets under their keys.
//!
//! A key of several values is looked up one value at a time, as in a trie, so no entry needs memory of its own. All the
//! buckets lie end to end in one vector.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::Position;
use crate::values::Value;

index_vec::define_index_type! {
    /// Stands for a key, or for the beginning of one.
    pub(crate) struct BucketId = u32;
}

/// The bucket of the key that has no values.
const ROOT: BucketId = BucketId::from_raw_unchecked(0);

/// A key, as the bucket of its beginning and its last value.
#[derive(PartialEq, Eq, Hash)]
struct Extension {
    prefix: BucketId,
    value: Value,
}

struct Entry {
    bucket: BucketId,
    position: Position,
}

/// Items must be filed in ascending order, which each bucket then keeps.
#[derive(Default)]
pub(crate) struct JoinIndexBuilder {
    buckets: FxHashMap<Extension, BucketId>,
    entries: Vec<Entry>,
    irregular: Vec<Position>,
}

pub(crate) struct JoinIndex {
    buckets: FxHashMap<Extension, BucketId>,
    /// Where each bucket begins in `positions`, and then where the last one ends.
    starts: IndexVec<BucketId, usize>,
    positions: Vec<Position>,
    /// The items whose keys could not be filed, and which every search must therefore test.
    pub irregular: Vec<Position>,
    /// Whether a key or a filter read something that an equation could still change.
    pub read_unsettled: bool,
}

impl JoinIndexBuilder {
    /// What an entry takes if it has a bucket to itself.
    pub const BYTES_PER_ENTRY: usize = 48;

    /// The values of the key must be in their comparable form.
    pub fn file(&mut self, key: &[Value], position: Position) {
        let mut bucket = ROOT;
        for &value in key {
            let unused = BucketId::new(self.buckets.len() + 1);
            bucket = *self.buckets.entry(Extension { prefix: bucket, value }).or_insert(unused);
        }
        self.entries.push(Entry { bucket, position });
    }

    pub fn add_irregular(&mut self, position: Position) {
        self.irregular.push(position);
    }

    /// Sorts the entries into their buckets, by a counting sort.
    pub fn finish(self, read_unsettled: bool) -> JoinIndex {
        let bucket_count = self.buckets.len() + 1;
        let mut starts: IndexVec<BucketId, usize> = index_vec::index_vec![0; bucket_count + 1];
        for entry in &self.entries {
            starts[entry.bucket] += 1;
        }
        // Each entry of `starts` first marks the end of its bucket, and moves to the start as the bucket is filled.
        let mut end: usize = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let mut positions: Vec<Position> = vec![0; self.entries.len()];
        for entry in self.entries.iter().rev() {
            starts[entry.bucket] -= 1;
            positions[starts[entry.bucket]] = entry.position;
        }
        JoinIndex { buckets: self.buckets, starts, positions, irregular: self.irregular, read_unsettled }
    }
}

impl JoinIndex {
    /// Whether no item has been filed.
    pub fn is_empty(&self) -> bool {
        self.positions.is_empty()
    }

    /// The values of the key must be in their comparable form.
    #[inline]
    pub fn find(&self, key: &[Value]) -> Option<BucketId> {
        key.iter().try_fold(ROOT, |prefix, &value| self.buckets.get(&Extension { prefix, value }).copied())
    }

    /// The items of a bucket in ascending order. One that was filed twice under a key comes twice.
    #[inline]
    pub fn bucket(&self, bucket: BucketId) -> &[Position] {
        &self.positions[self.starts[bucket]..self.starts[bucket + 1]]
    }
}
