//! Computing off the thread that handles messages, and stopping what nobody waits for.

use std::any::Any;

use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use vgram_analysis::Budget;

/// Cancels a budget when dropped. A cancelled request's future is dropped, so holding one is all that it takes.
#[derive(Default)]
pub struct CancelOnDrop(pub Budget);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Runs `job` on a worker thread. A panic becomes an internal error.
pub async fn compute<T: Send + 'static>(job: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(job)
        .await
        .unwrap_or_else(|error| Err(error.try_into_panic().map_or_else(|_| Error::request_cancelled(), internal_error)))
}

pub fn internal_error(panic: Box<dyn Any + Send>) -> Error {
    let cause = panic.downcast_ref::<&str>().copied().or_else(|| panic.downcast_ref::<String>().map(String::as_str));
    let message = format!("vgram has a bug: {}", cause.unwrap_or("a panic without a message"));
    Error { code: ErrorCode::InternalError, message: message.into(), data: None }
}
