//! Findings in diagram files, and their repairs as quick fixes.
//!
//! Three tasks run in the background. `listing` walks the workspace. `survey` works out which grammars check which
//! files. `sweep` checks the files that are not open. An open file is checked by `typing`, at each edit.

mod listing;
mod marks;
mod quick_fixes;
mod reading;
mod reviewing;
mod survey;
mod sweep;
mod typing;

use std::sync::Arc;

pub use quick_fixes::quick_fixes;
pub use reading::read_current;
pub use typing::{close, edit, open};

use super::session::Session;

pub fn start(session: &Arc<Session>) {
    tokio::spawn(listing::run(session.clone()));
    tokio::spawn(survey::run(session.clone()));
    tokio::spawn(sweep::run(session.clone()));
}
