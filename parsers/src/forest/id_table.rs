//! A hash table that stores only ids. The caller keeps the keys, and compares them on request.
//!
//! The forest already holds the key of each node and derivation in its columns, so an ordinary map would store it
//! twice.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Finds an id by the hash of its key.
pub(super) struct IdTable<Id> {
    entries: HashTable<HashedId<Id>>,
}

/// The keys lie all over memory, so each id keeps its hash and the table can grow without reading them.
struct HashedId<Id> {
    hash: KeyHash,
    id: Id,
}

/// The hash of a key, cut to 32 bits to keep the table small.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct KeyHash(u32);

impl KeyHash {
    #[inline]
    pub fn of(key: impl Hash) -> KeyHash {
        KeyHash(FxBuildHasher.hash_one(key) as u32)
    }

    /// Repeats the hash in both halves of a word, since `hashbrown` reads both the lowest bits and the highest.
    #[inline]
    fn widened(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

impl<Id> Default for IdTable<Id> {
    fn default() -> IdTable<Id> {
        IdTable { entries: HashTable::new() }
    }
}

impl<Id: Copy> IdTable<Id> {
    /// Finds the id with this hash of which `has_key` holds.
    #[inline]
    pub fn find(&self, hash: KeyHash, has_key: impl Fn(Id) -> bool) -> Option<Id> {
        let entry = self.entries.find(hash.widened(), |entry| entry.hash == hash && has_key(entry.id))?;
        Some(entry.id)
    }

    /// Adds an id whose key is not in the table yet.
    pub fn insert(&mut self, hash: KeyHash, id: Id) {
        self.entries.insert_unique(hash.widened(), HashedId { hash, id }, |entry| entry.hash.widened());
    }
}
