//! The work that the user can see and cancel.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tower_lsp::lsp_types::ProgressToken;
use vgram_workbench::host::Budget;

/// The work in progress, by its token.
#[derive(Default)]
pub struct Ongoing(Mutex<HashMap<ProgressToken, Work>>);

pub struct Work {
    pub budget: Budget,
    pub is_shown: bool,
}

impl Ongoing {
    pub fn cancel(&self, token: &ProgressToken) {
        if let Some(work) = self.all().get(token) {
            work.budget.cancel();
        }
    }

    pub fn all(&self) -> MutexGuard<'_, HashMap<ProgressToken, Work>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
