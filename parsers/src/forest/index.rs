//! A hash table of ids, whose keys are kept elsewhere.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Each id comes with its hash, so that growing the table reads no key. Those lie all over memory.
pub(super) struct Index<Id>(HashTable<(u32, Id)>);

#[derive(Clone, Copy)]
pub(super) struct KeyHash(u32);

impl KeyHash {
    #[inline]
    pub fn of(key: impl Hash) -> KeyHash {
        KeyHash(FxBuildHasher.hash_one(key) as u32)
    }
}

impl<Id> Default for Index<Id> {
    fn default() -> Index<Id> {
        Index(HashTable::new())
    }
}

impl<Id: Copy> Index<Id> {
    #[inline]
    pub fn find(&self, KeyHash(hash): KeyHash, has_key: impl Fn(Id) -> bool) -> Option<Id> {
        self.0.find(widen(hash), |&(own, id)| own == hash && has_key(id)).map(|&(_, id)| id)
    }

    pub fn insert(&mut self, KeyHash(hash): KeyHash, id: Id) {
        self.0.insert_unique(widen(hash), (hash, id), |&(hash, _)| widen(hash));
    }
}

/// The table reads both the lowest bits of a hash and the highest.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
