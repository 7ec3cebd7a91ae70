//! The parse table of Wittenburg's parsers: lists of states, indexed by an object and a key.
//!
//! An object has few keys, and they are used at about the same time, so a short sorted list for each object is faster
//! than one hash table. All the states lie in one vector, and those of one list are linked through it.

use smallvec::SmallVec;
use vgram_pictures::ObjectId;

/// Ends a list. It is out of the range of [`StateIndex::states`], so looking it up gives nothing.
const END_OF_LIST: u32 = u32::MAX;

/// The states that are filed under one object and one key.
struct StateList<Key> {
    key: Key,
    /// The indices of its first and last states in [`StateIndex::states`].
    first: u32,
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
        self.states.push(LinkedState { state, next: END_OF_LIST });
        let lists = &mut self.lists_by_object[object.index()];
        match lists.binary_search_by_key(&key, |list| list.key) {
            Ok(index) => {
                let list: &mut StateList<Key> = &mut lists[index];
                self.states[list.last as usize].next = added;
                list.last = added;
                false
            }
            Err(index) => {
                lists.insert(index, StateList { key, first: added, last: added });
                true
            }
        }
    }

    /// The states that are filed under an object and a key, the oldest first.
    pub fn get(&self, object: ObjectId, key: Key) -> impl Iterator<Item = &State> {
        let first: Option<&LinkedState<State>> = self.first_of_list(object, key);
        std::iter::successors(first, |linked| self.states.get(linked.next as usize)).map(|linked| &linked.state)
    }

    fn first_of_list(&self, object: ObjectId, key: Key) -> Option<&LinkedState<State>> {
        let lists = self.lists_by_object.get(object.index())?;
        let index: usize = lists.binary_search_by_key(&key, |list| list.key).ok()?;
        self.states.get(lists[index].first as usize)
    }
}
