//! Carries a change in a file, saved or not, to the open grammars that import it.

use std::sync::Arc;

use super::session::Session;
use super::{checking, sample_runs};

/// Checks them again after an edit. Their samples wait for a save, as they would after an edit of their own.
pub fn follow_edit(session: &Arc<Session>) {
    for document in session.documents().iter_mut().filter(|document| document.revision.snapshot.is_outdated()) {
        document.renew();
        document.awaits_save = true;
        session.refresh_lenses();
        checking::check(session, document);
    }
}

/// Checks them again, and runs their samples, after a file was opened, closed or changed on disk, or with `is_save` saved.
pub fn follow_files(session: &Arc<Session>, is_save: bool) {
    for document in session.documents().iter_mut() {
        let is_outdated = document.revision.snapshot.is_outdated();
        if is_outdated {
            document.renew();
            session.refresh_lenses();
            session.diagrams.survey_soon();
        }
        if is_outdated || is_save && std::mem::take(&mut document.awaits_save) {
            sample_runs::run_automatically(session, document);
        }
    }
}
