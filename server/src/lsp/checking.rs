//! Analyses documents in the background, as they are opened and edited.

use std::sync::{Arc, PoisonError};
use std::time::{Duration, Instant};

use tower_lsp::lsp_types::Url;
use vgram_workbench::editor::{Snapshot, imported_faults};

use super::documents::Document;
use super::session::Session;
use super::{counterexamples, to_proto, work};

/// An edit is analysed at once, unless it follows another this closely: then it waits as long for the next.
const TYPING_PAUSE: Duration = Duration::from_millis(10);

/// Analyses the document in the background and publishes its diagnostics, unless it has changed by then.
pub fn check(session: &Arc<Session>, document: &Document) {
    let session = session.clone();
    let uri = document.revision.uri.clone();
    let snapshot = Arc::downgrade(&document.revision.snapshot);
    let previous = session.last_check.lock().unwrap_or_else(PoisonError::into_inner).replace(Instant::now());
    let is_in_burst = previous.is_some_and(|previous| previous.elapsed() < TYPING_PAUSE);
    tokio::spawn(async move {
        if is_in_burst {
            tokio::time::sleep(TYPING_PAUSE).await;
        }
        if let Some(snapshot) = snapshot.upgrade() {
            analyse_and_publish(&session, &uri, snapshot).await;
        }
    });
}

/// Returns whether the snapshot could be analysed.
pub async fn analyse_and_publish(session: &Arc<Session>, uri: &Url, snapshot: Arc<Snapshot>) -> bool {
    let analysed = snapshot.clone();
    // The faults that its importers find in it are published with its own, or they would flicker at every keystroke.
    let analyse = move || analysed.analysis().map(|_| drop(imported_faults(&analysed))).map_err(to_proto::stop);
    let outcome = work::compute(analyse).await;
    if let Some(document) = session.documents().unchanged(uri, &snapshot) {
        match &outcome {
            Ok(()) => {
                session.publish(document);
                counterexamples::search(session, document);
            }
            Err(error) => session.send_diagnostics(&document.revision, vec![to_proto::unchecked(error)]),
        }
    }
    outcome.is_ok()
}
