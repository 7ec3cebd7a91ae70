//! A growing set of groups, indexed by the values of one side of a rule's join.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Position;
use crate::values::Value;

/// What one side of a join is filed and looked up under. The join can hold only of two sides that share a key.
#[derive(Clone, Debug)]
pub enum JoinKeys {
    /// Each key is there once, in its comparable form. With none, the side joins nothing.
    Listed(SmallVec<[Value; 2]>),
    /// The keys cannot be listed, as with the substrings of a string, so every other side must be tried.
    Any,
}

impl JoinKeys {
    pub fn is_empty(&self) -> bool {
        matches!(self, JoinKeys::Listed(keys) if keys.is_empty())
    }

    /// How many entries it takes in an index.
    pub fn len(&self) -> usize {
        if let JoinKeys::Listed(keys) = self { keys.len() } else { 1 }
    }
}

pub struct ValueIndex<T> {
    entries: Vec<T>,
    by_key: FxHashMap<Value, SmallVec<[Position; 2]>>,
    /// The entries whose keys cannot be listed.
    irregular: Vec<Position>,
}

impl<T> Default for ValueIndex<T> {
    fn default() -> ValueIndex<T> {
        ValueIndex { entries: Vec::new(), by_key: FxHashMap::default(), irregular: Vec::new() }
    }
}

impl<T> ValueIndex<T> {
    pub fn push(&mut self, item: T, keys: &JoinKeys) {
        let position = self.entries.len() as Position;
        match keys {
            _ if keys.is_empty() => return,
            JoinKeys::Listed(keys) => keys.iter().for_each(|&key| self.by_key.entry(key).or_default().push(position)),
            JoinKeys::Any => self.irregular.push(position),
        }
        self.entries.push(item);
    }

    /// Gives each entry that may share a key with these, once and in the order of their arrival.
    pub fn candidates<'i>(&'i self, keys: &JoinKeys) -> impl Iterator<Item = &'i T> + use<'i, T> {
        let mut positions: Vec<Position> = Vec::new();
        match keys {
            _ if keys.is_empty() => {}
            JoinKeys::Listed(keys) => {
                positions.extend(&self.irregular);
                positions.extend(keys.iter().filter_map(|key| self.by_key.get(key)).flatten());
                positions.sort_unstable();
                positions.dedup();
            }
            JoinKeys::Any => positions.extend(0..self.entries.len() as Position),
        }
        positions.into_iter().map(|position| &self.entries[position as usize])
    }
}
