//! Keeps a fault in one call of a public method from ending the caller's process.
//!
//! Expressions are checked and evaluated recursively, and may legally nest deeper than a thread's default stack allows.
//! So a call moves to a stack of its own unless the thread has enough left, and its panic comes back as an error.

use vgram_ide::pipeline::contain_panic;

use crate::Error;

/// A stack of this many bytes holds the deepest expression that a grammar may have.
///
/// On a thread with much less, each call switches to a temporary stack, which takes some microseconds. WebAssembly cannot
/// switch, so there the stack's size must be set when linking.
pub const STACK_SIZE: usize = 64 << 20;

/// Runs the work of one public method.
pub(crate) fn answer<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    contain_panic(|| on_deep_stack(work)).map_err(Error::panicked)?
}

#[cfg(not(target_family = "wasm"))]
pub(crate) fn on_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    // A thread that began with the full size has used a little of it by now.
    const ENOUGH: usize = STACK_SIZE / 8 * 7;
    stacker::maybe_grow(ENOUGH, STACK_SIZE, work)
}

#[cfg(target_family = "wasm")]
pub(crate) fn on_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    work()
}
