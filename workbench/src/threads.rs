//! How the workbench uses a second core without starting a thread of its own.

/// Runs two jobs side by side, which shortens the compilation of a large grammar.
pub trait Threads: Sync {
    /// Runs both jobs, at the same time if it can, and returns when both are done.
    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send));
}

/// Runs every job on the caller's thread.
#[derive(Clone, Copy, Debug, Default)]
pub struct OneThread;

impl Threads for OneThread {
    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        first();
        second();
    }
}
