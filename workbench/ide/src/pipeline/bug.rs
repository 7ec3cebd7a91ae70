//! Turns a panic into the error of one request, so that the other requests of the process go on.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};

/// A panic, which is a fault of vgram and says nothing of the input.
#[derive(Debug, thiserror::Error)]
#[error("vgram has a bug: {message}")]
pub struct Bug {
    message: String,
}

impl Bug {
    pub fn from_panic(payload: Box<dyn Any + Send>) -> Bug {
        let message: String = if let Some(literal) = payload.downcast_ref::<&str>() {
            (*literal).to_owned()
        } else if let Some(formatted) = payload.downcast_ref::<String>() {
            formatted.clone()
        } else {
            "a panic without a message".to_owned()
        };
        Bug { message }
    }
}

/// Runs one request's work, and gives its panic as an error.
///
/// Requests share only caches whose entries are stored whole, so a panic leaves nothing half written for the next.
pub fn contain_panic<T>(work: impl FnOnce() -> T) -> Result<T, Bug> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(Bug::from_panic)
}
