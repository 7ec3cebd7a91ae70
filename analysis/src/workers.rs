//! How this crate uses more than one core without starting a thread of its own.

/// Runs work that may go on side by side.
pub trait Workers: Sync {
    /// Runs both jobs, at the same time if it can, and returns when both are done.
    fn join(&self, one: &mut (dyn FnMut() + Send), other: &mut (dyn FnMut() + Send));
}

/// Runs every job on the caller's thread.
pub struct Sequential;

impl Workers for Sequential {
    fn join(&self, one: &mut (dyn FnMut() + Send), other: &mut (dyn FnMut() + Send)) {
        one();
        other();
    }
}
