//! Notices that a grammar's imports, or a sample's picture files, have changed, come or gone.
//!
//! The server looks for itself. Many clients cannot watch files, and the others watch only their workspace, less the
//! folders that the user has excluded, and not through links.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::session::Session;
use super::{importers, sample_runs, work};
use crate::limits;

pub const SHORTEST_PAUSE: Duration = Duration::from_millis(500);
/// However many files there are, looking at them takes no more than one part in this many of the time.
pub const PAUSE_FACTOR: u32 = 50;

/// Keeps looking for as long as the server runs.
pub fn start(session: &Arc<Session>) {
    let session = session.clone();
    tokio::spawn(async move {
        loop {
            let began = Instant::now();
            look(&session).await;
            tokio::time::sleep(SHORTEST_PAUSE.max(began.elapsed() * PAUSE_FACTOR)).await;
        }
    });
}

/// Drops each outcome whose files have changed, and runs its sample again.
pub async fn look(session: &Arc<Session>) {
    importers::follow_files(session, false);
    importers::follow_importers(session).await;
    let watched: Vec<_> = (session.documents().iter_mut())
        .filter(|document| document.results.depend_on_files())
        .map(|open| (open.revision.uri.clone(), open.revision.snapshot.clone(), open.results.clone()))
        .collect();
    for (uri, snapshot, results) in watched {
        let seen = snapshot.clone();
        let limit = session.preferences().time_limit;
        let outdated = work::compute(move || Ok(results.outdated(&seen, &limits::budget().with_time_limit(limit))));
        let outdated = outdated.await.unwrap_or_default();
        if let Some(document) = session.documents().unchanged(&uri, &snapshot)
            && outdated.into_iter().filter(|&(sample, run)| document.results.forget(sample, run)).count() > 0
        {
            sample_runs::fill_gaps(session, document);
        }
    }
}
