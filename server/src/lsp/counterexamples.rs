//! Searches for examples of the conflicts that have been published, and publishes them again as examples come.

use std::sync::Arc;
use std::time::Duration;

use vgram_workbench::editor::counterexamples::{self, Example};

use super::documents::Document;
use super::session::Session;
use super::work::{self, CancelOnDrop};

/// Lets the diagnostics reach the client before the search takes a core.
const DELAY: Duration = Duration::from_millis(10);
const TIME_LIMIT: Duration = Duration::from_secs(5);
/// Examples that come within this time of each other are published together.
const NEWS_INTERVAL: Duration = Duration::from_millis(100);

/// Begins the one search of a document whose analysis is done. An edit cancels it.
pub fn search(session: &Arc<Session>, document: &mut Document) {
    let session = session.clone();
    let revision = document.revision.clone();
    let Ok(analysis) = revision.snapshot.analysis() else { return };
    if document.search.is_some() || analysis.diagnostics().iter().all(|diagnostic| diagnostic.conflict.is_none()) {
        return;
    }
    let budget = document.search.insert(CancelOnDrop::default()).0.with_time_limit(TIME_LIMIT);
    let reporter = session.clone();
    let job = move || {
        let record = |index: usize, example: Example| {
            let mut documents = session.documents();
            let Some(document) = documents.unchanged(&revision.uri, &revision.snapshot) else { return };
            document.examples.insert(index, example);
            if !std::mem::replace(&mut document.has_new_examples, true) {
                let session = session.clone();
                let revision = revision.clone();
                tokio::spawn(async move {
                    tokio::time::sleep(NEWS_INTERVAL).await;
                    if let Some(document) = session.documents().unchanged(&revision.uri, &revision.snapshot) {
                        document.has_new_examples = false;
                        session.publish(document);
                    }
                });
            }
        };
        if let Ok(analysis) = revision.snapshot.analysis() {
            counterexamples::explain(analysis, &budget, record);
        }
        Ok(())
    };
    tokio::spawn(async move {
        tokio::time::sleep(DELAY).await;
        work::compute_long(job).await.unwrap_or_else(|error| reporter.report(error))
    });
}
