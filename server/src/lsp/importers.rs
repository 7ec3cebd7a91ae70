//! Carries a change in a file, saved or not, to the open grammars that import it, and to those that it imports.

use std::path::PathBuf;
use std::sync::Arc;

use super::session::Session;
use super::workspace::path_of;
use super::{checking, sample_runs, work};
use crate::files;

/// Checks them again after an edit. Their samples wait for a save, as they would after an edit of their own.
pub fn follow_edit(session: &Arc<Session>) {
    for document in session.documents().iter_mut().filter(|document| document.revision.snapshot.is_outdated()) {
        document.renew();
        document.awaits_save = true;
        session.refresh_lenses();
        session.refresh_hints();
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
            session.refresh_hints();
            session.diagrams.survey_soon();
        }
        if is_outdated || is_save && std::mem::take(&mut document.awaits_save) {
            sample_runs::run_automatically(session, document);
        }
    }
}

/// Checks again each open grammar whose importers have changed, come or gone. Its samples' results still stand.
pub async fn follow_importers(session: &Arc<Session>) {
    let in_workspace: Vec<PathBuf> =
        session.diagrams.state().listing.iter().filter(|path| files::is_grammar(path)).cloned().collect();
    let revisions: Vec<_> =
        session.documents().iter_mut().map(|open| open.revision.clone()).filter(|it| !it.is_built_in).collect();
    let changed = work::compute(move || {
        let changed = revisions.into_iter().filter(|revision| {
            let Some(path) = path_of(&revision.uri) else { return false };
            revision.files.find_importers(&path.to_string_lossy(), &in_workspace);
            revision.snapshot.have_importers_changed()
        });
        Ok(changed.collect::<Vec<_>>())
    });
    for revision in changed.await.unwrap_or_default() {
        // A new revision would cancel the runs of samples, so it waits for the next look.
        if let Some(document) = session.documents().unchanged(&revision.uri, &revision.snapshot)
            && document.runs.values().all(|run| run.0.poll().is_err())
        {
            let results = std::mem::take(&mut document.results);
            let awaits_save: bool = document.awaits_save;
            document.renew();
            document.results = results;
            document.awaits_save = awaits_save;
            session.refresh_lenses();
            session.refresh_hints();
            checking::check(session, document);
        }
    }
}
