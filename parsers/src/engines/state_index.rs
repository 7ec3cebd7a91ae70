//! The parse table of Wittenburg's parsers: lists of states, indexed by an object and a key.
//!
//! An object has few keys, and they are used at about the same time, so a short sorted list for each object is faster
//! than one hash table. All the states lie in one vector, and those of one list are linked through it.

use smallvec::SmallVec;
use vgram_pictures::ObjectId;

/// The states that are filed under one object and one key. They form a ring, so the last one also leads to the first.
struct StateList<Key> {
    key: Key,
    /// The index of its last state in [`StateIndex::states`].
    last: u32,
}

struct LinkedState<State> {
    state: State,
    /// The index of the next state of the same list.
    next: u32,
}

/// A multimap from an object and a key to states, which keeps them in the order in which they were added.
pub(super) struct StateIndex<Key, State> {
    /// The lists of each object, sorted by key.
    lists_by_object: Vec<SmallVec<[StateList<Key>; 2]>>,
    states: Vec<LinkedState<State>>,
}

impl<Key, State> Default for StateIndex<Key, State> {
    fn default() -> Self {
        StateIndex { lists_by_object: Vec::new(), states: Vec::new() }
    }
}

impl<Key: Ord + Copy, State> StateIndex<Key, State> {
    /// Adds a state at the end of its list, and tells whether it is the first there.
    pub fn push(&mut self, object: ObjectId, key: Key, state: State) -> bool {
        if object.index() >= self.lists_by_object.len() {
            self.lists_by_object.resize_with(object.index() + 1, SmallVec::new);
        }
        let added = self.states.len() as u32;
        let lists = &mut self.lists_by_object[object.index()];
        match lists.binary_search_by_key(&key, |list| list.key) {
            Ok(index) => {
                let previous: u32 = std::mem::replace(&mut lists[index].last, added);
                let first: u32 = std::mem::replace(&mut self.states[previous as usize].next, added);
                self.states.push(LinkedState { state, next: first });
                false
            }
            Err(index) => {
                lists.insert(index, StateList { key, last: added });
                self.states.push(LinkedState { state, next: added });
                true
            }
        }
    }

    /// The states that are filed under an object and a key, the oldest first.
    pub fn get(&self, object: ObjectId, key: Key) -> impl Iterator<Item = &State> {
        let last: Option<u32> = self.last_of_list(object, key);
        let after = |index: u32| self.states[index as usize].next;
        let indices = std::iter::successors(last.map(after), move |&index| (Some(index) != last).then(|| after(index)));
        indices.map(|index| &self.states[index as usize].state)
    }

    fn last_of_list(&self, object: ObjectId, key: Key) -> Option<u32> {
        let lists = self.lists_by_object.get(object.index())?;
        let index: usize = lists.binary_search_by_key(&key, |list| list.key).ok()?;
        Some(lists[index].last)
    }
}
