//! Computing off the thread that handles messages, and stopping what nobody waits for.

use std::any::Any;
use std::sync::LazyLock;

use tokio::sync::Semaphore;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use vgram_workbench::host::{Budget, Bug};

use crate::limits;

const MAX_LONG_JOBS: usize = 256;

/// Cancels a budget when dropped. A cancelled request's future is dropped, so holding one is all that it takes.
pub struct CancelOnDrop(pub Budget);

impl Default for CancelOnDrop {
    fn default() -> CancelOnDrop {
        CancelOnDrop(limits::budget())
    }
}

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

/// Like [`compute`], for a job that may last until its time limit. Under a cap on memory threads are few, so such jobs
/// take turns, and leave one thread for the others.
pub async fn compute_long<T: Send + 'static>(job: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    static TURNS: LazyLock<Semaphore> = LazyLock::new(|| Semaphore::new(max_threads() - 1));
    let turn = TURNS.acquire().await;
    compute(move || (job(), drop(turn)).0).await
}

/// The most worker threads at once.
pub fn max_threads() -> usize {
    limits::max_threads().min(MAX_LONG_JOBS) + 1
}

pub fn internal_error(panic: Box<dyn Any + Send>) -> Error {
    let message: String = Bug::from_panic(panic).to_string();
    Error { code: ErrorCode::InternalError, message: message.into(), data: None }
}
