//! Lists of states, filed by an object and a key.

use smallvec::SmallVec;
use vgram_pictures::ObjectId;

const END: u32 = u32::MAX;

/// Each key comes with its first and its last state.
type Shelf<Key> = SmallVec<[(Key, [u32; 2]); 2]>;

/// An object has few keys, and they are used together, so a sorted list of them beats a hash table. The states themselves
/// lie in the order in which they were made.
pub(super) struct Shelves<Key, State> {
    by_object: Vec<Shelf<Key>>,
    /// Each state comes with the next of its list.
    states: Vec<(State, u32)>,
}

impl<Key, State> Default for Shelves<Key, State> {
    fn default() -> Self {
        Shelves { by_object: Vec::new(), states: Vec::new() }
    }
}

impl<Key: Ord + Copy, State> Shelves<Key, State> {
    /// Adds a state after the others of its list, and tells whether it is the first.
    pub fn push(&mut self, object: ObjectId, key: Key, state: State) -> bool {
        if object.index() >= self.by_object.len() {
            self.by_object.resize_with(object.index() + 1, SmallVec::new);
        }
        let (lists, new) = (&mut self.by_object[object.index()], self.states.len() as u32);
        self.states.push((state, END));
        let place = lists.binary_search_by_key(&key, |(key, _)| *key);
        match place {
            Ok(index) => self.states[std::mem::replace(&mut lists[index].1[1], new) as usize].1 = new,
            Err(index) => lists.insert(index, (key, [new; 2])),
        }
        place.is_err()
    }

    pub fn get(&self, object: ObjectId, key: Key) -> impl Iterator<Item = &State> {
        let lists = self.by_object.get(object.index()).map_or(&[][..], |lists| lists);
        let first = lists.binary_search_by_key(&key, |(key, _)| *key).map_or(END, |index| lists[index].1[0]);
        let at = |index: u32| self.states.get(index as usize);
        std::iter::successors(at(first), move |&&(_, next)| at(next)).map(|(state, _)| state)
    }
}
