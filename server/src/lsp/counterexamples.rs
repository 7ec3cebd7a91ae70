//! Searches for examples of the conflicts that have been published, and publishes them again as examples come.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use vgram_workbench::editor::counterexamples::{self, Example};
use vgram_workbench::editor::imported_faults;

use super::documents::Document;
use super::session::Session;
use super::work::{self, CancelOnDrop};

/// Lets the diagnostics reach the client before the search takes a core.
const DELAY: Duration = Duration::from_millis(10);
pub const TIME_LIMIT: Duration = Duration::from_secs(5);
/// Examples that come within this time of each other are published together.
const NEWS_INTERVAL: Duration = Duration::from_millis(100);

/// Begins the one search of a document whose analysis is done. An edit cancels it.
pub fn search(session: &Arc<Session>, document: &mut Document) {
    let session = session.clone();
    let revision = document.revision.clone();
    let Ok(analysis) = revision.snapshot.analysis() else { return };
    let imported = imported_faults(&revision.snapshot).into_iter().filter(|fault| fault.diagnostic.conflict.is_some());
    let importers: BTreeSet<usize> = imported.map(|fault| fault.importer_index).collect();
    let has_conflict: bool = analysis.diagnostics().iter().any(|diagnostic| diagnostic.conflict.is_some());
    if document.search.is_some() || !has_conflict && importers.is_empty() {
        return;
    }
    let budget = document.search.insert(CancelOnDrop::default()).0.with_time_limit(TIME_LIMIT);
    let reporter = session.clone();
    let job = move || {
        let record = |importer: Option<usize>, index: usize, example: Example| {
            let mut documents = session.documents();
            let Some(document) = documents.unchanged(&revision.uri, &revision.snapshot) else { return };
            importer
                .map_or(&mut document.examples, |it| document.importers_examples.entry(it).or_default())
                .insert(index, example);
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
            counterexamples::explain(analysis, &budget, |index, example| record(None, index, example));
        }
        for importer in importers {
            if let Ok(analysis) = revision.snapshot.importing_grammars()[importer].snapshot.analysis() {
                counterexamples::explain(analysis, &budget, |index, example| record(Some(importer), index, example));
            }
        }
        Ok(())
    };
    tokio::spawn(async move {
        tokio::time::sleep(DELAY).await;
        work::compute_long(job).await.unwrap_or_else(|error| reporter.report(error))
    });
}
