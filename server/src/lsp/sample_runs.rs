//! Runs samples off the request path, and tells the client of results as they come.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{ProgressToken, Url};
use vgram_workbench::editor::{
    self as ide, Preferences, RunPlan, RunProgress, SampleResult, SampleResults, Selection, Snapshot,
};
use vgram_workbench::host::Budget;
use vgram_workbench::output::schema::editor::Report;

use super::documents::Document;
use super::progress::Progress;
use super::session::Session;
use super::work::{self, CancelOnDrop};
use super::{checking, to_proto};
use crate::jobs::AllCores;
use crate::limits;

/// Results that come within this time of each other are announced together.
const NEWS_INTERVAL: Duration = Duration::from_millis(50);

/// Checks a document that has just been opened or saved, and runs its samples if the settings say so.
pub fn run_automatically(session: &Arc<Session>, document: &mut Document) {
    run_unasked(session, document, Selection::All);
}

/// Drops the runs and results that earlier settings gave.
pub fn start_afresh(session: &Arc<Session>, document: &mut Document) {
    document.runs.clear();
    document.results = SampleResults::default();
    session.refresh_lenses();
    run_automatically(session, document);
}

/// Runs the samples that have no result, after some results of an analysed document were dropped.
pub fn fill_gaps(session: &Arc<Session>, document: &mut Document) {
    let Ok(analysis) = document.revision.snapshot.analysis() else { return };
    let samples = analysis.resolved().samples.iter().enumerate();
    let missing = samples.filter(|(index, _)| document.results.get(*index).is_none());
    let selection = Selection::Named(missing.map(|(_, sample)| sample.name.clone()).collect());
    session.refresh_lenses();
    session.refresh_hints();
    run_unasked(session, document, selection);
}

/// Begins a run that no request waits for, in place of the last such run.
fn run_unasked(session: &Arc<Session>, document: &mut Document, selection: Selection) {
    let run = Run::begin(session, document);
    if let Some(earlier) = document.automatic_run.replace(run.number) {
        document.runs.remove(&earlier);
    }
    tokio::spawn(async move {
        let session = run.session.clone();
        if checking::analyse_and_publish(&session, &run.uri, run.snapshot.clone()).await && run.preferences.run_on_save
        {
            run.finish(selection, false, None).await.map_or_else(|error| session.report(error), drop);
        } else {
            // This tells that the run is over.
            run.budget.cancel();
        }
    });
}

/// Runs samples for a request. An edit ends the run, and so does cancelling the request or its progress.
pub async fn run(
    session: &Arc<Session>,
    uri: &Url,
    selection: Selection,
    token: Option<ProgressToken>,
) -> Result<Report> {
    let run = Run::begin(session, session.documents().get(uri)?);
    Ok(run.finish(selection, false, token).await?.0)
}

#[derive(Clone)]
pub struct Run {
    number: u64,
    session: Arc<Session>,
    uri: Url,
    snapshot: Arc<Snapshot>,
    preferences: Preferences,
    budget: Budget,
}

impl Run {
    /// The run is cancelled when `document` is edited or dropped.
    pub fn begin(session: &Arc<Session>, document: &mut Document) -> Run {
        static RUNS: AtomicU64 = AtomicU64::new(0);
        let number = RUNS.fetch_add(1, Ordering::Relaxed);
        let budget = limits::budget();
        document.runs.retain(|_, run| run.0.poll().is_ok());
        document.runs.insert(number, CancelOnDrop(budget.clone()));
        let uri = document.revision.uri.clone();
        let snapshot = document.revision.snapshot.clone();
        Run { number, session: session.clone(), uri, snapshot, preferences: session.preferences(), budget }
    }

    pub async fn finish(
        self,
        selection: Selection,
        coverage: bool,
        token: Option<ProgressToken>,
    ) -> Result<(Report, SampleResults)> {
        let _ended = CancelOnDrop(self.budget.clone());
        let run = self.clone();
        let progress = Arc::<RunProgress>::default();
        let preferences = self.preferences;
        let budget = self.budget.clone();
        let plan = RunPlan { selection, preferences, coverage, budget, progress: progress.clone() };
        let _shown = Progress::start(&self.session, token, "Running samples", &self.budget, move || progress.state());
        let outcome = work::compute_long(move || {
            let mut results = SampleResults::default();
            let report = ide::run_samples(&run.snapshot, &plan, &AllCores, |index, result| {
                results.record(index, run.number, result.clone());
                run.record(index, result);
            });
            Ok((report.map_err(to_proto::stop)?, results))
        });
        let outcome = outcome.await;
        self.announce();
        outcome.map_err(|error| {
            // Closing a document cancels no request, so to the protocol it is a change like any other.
            let is_unchanged = self.session.documents().unchanged(&self.uri, &self.snapshot).is_some();
            if error.code == ErrorCode::ContentModified && is_unchanged { Error::request_cancelled() } else { error }
        })
    }

    fn record(&self, index: usize, result: SampleResult) {
        let mut documents = self.session.documents();
        let current = documents.unchanged(&self.uri, &self.snapshot);
        let Some(document) = current.filter(|document| document.runs.contains_key(&self.number)) else { return };
        document.results.record(index, self.number, result);
        if !std::mem::replace(&mut document.has_news, true) {
            let run = self.clone();
            tokio::spawn(async move {
                tokio::time::sleep(NEWS_INTERVAL).await;
                run.announce();
            });
        }
    }

    fn announce(&self) {
        if let Some(document) = self.session.documents().unchanged(&self.uri, &self.snapshot)
            && std::mem::take(&mut document.has_news)
        {
            self.session.publish(document);
            self.session.refresh_lenses();
        }
    }
}
