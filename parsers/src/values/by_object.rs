//! Tables of what has been worked out for each object.

use vgram_pictures::ObjectId;

use crate::meter::Meter;

/// A column for each key, which is a small number. A large picture is gone through in order many times, and a hash table
/// would miss the cache at every object.
#[derive(Default)]
pub(crate) struct ByObject<T>(Vec<Vec<T>>);

impl<T: Copy + Default> ByObject<T> {
    /// Gives the default for what has not been set.
    #[inline]
    pub fn get(&self, key: usize, object: ObjectId) -> T {
        self.0.get(key).and_then(|column| column.get(object.index())).copied().unwrap_or_default()
    }

    #[inline]
    pub fn set(&mut self, key: usize, object: ObjectId, value: T, meter: &mut Meter) {
        if self.0.get(key).is_none_or(|column| column.len() <= object.index()) {
            self.0.resize_with(self.0.len().max(key + 1), Vec::new);
            let len = (object.index() + 1).next_power_of_two().max(16);
            if meter.reserve_bytes((len - self.0[key].len()) * size_of::<T>()).is_err() {
                return;
            }
            self.0[key].resize(len, T::default());
        }
        self.0[key][object.index()] = value;
    }
}
