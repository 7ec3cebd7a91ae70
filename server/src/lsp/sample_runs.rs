//! Runs samples off the request path, and tells the client of results as they come.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;
use vgram_analysis::Budget;

use super::documents::Document;
use super::session::Session;
use super::to_proto;
use super::work::{self, CancelOnDrop};
use crate::ide::{self, Report, Selection, Snapshot};
use crate::samples::SampleReport;

/// Results that come within this time of each other are announced together.
const NEWS_INTERVAL: Duration = Duration::from_millis(50);

/// Runs all samples of a document that has just been opened or saved, in place of the last such run.
pub fn run_automatically(session: &Arc<Session>, document: &mut Document) {
    let run = Run::begin(session, document);
    if let Some(earlier) = document.automatic_run.replace(run.number) {
        document.runs.remove(&earlier);
    }
    tokio::spawn(async move {
        let session = run.session.clone();
        if session.analyse_and_publish(&run.uri, run.snapshot.clone()).await {
            run.finish(Selection::All).await.map_or_else(|error| session.report(error), drop);
        }
    });
}

/// Runs samples for a request. An edit ends the run, and so does cancelling the request.
pub async fn run(session: &Arc<Session>, uri: &Url, selection: Selection) -> Result<Report> {
    let run = Run::begin(session, session.documents().get(uri)?);
    run.finish(selection).await
}

#[derive(Clone)]
struct Run {
    number: u64,
    session: Arc<Session>,
    uri: Url,
    snapshot: Arc<Snapshot>,
    budget: Budget,
}

impl Run {
    fn begin(session: &Arc<Session>, document: &mut Document) -> Run {
        static RUNS: AtomicU64 = AtomicU64::new(0);
        let (number, budget) = (RUNS.fetch_add(1, Ordering::Relaxed), Budget::default());
        document.runs.retain(|_, run| run.0.poll().is_ok());
        document.runs.insert(number, CancelOnDrop(budget.clone()));
        let (uri, snapshot) = (document.revision.uri.clone(), document.revision.snapshot.clone());
        Run { number, session: session.clone(), uri, snapshot, budget }
    }

    async fn finish(self, selection: Selection) -> Result<Report> {
        let _ended = CancelOnDrop(self.budget.clone());
        let run = self.clone();
        let report = work::compute(move || {
            let record = |index: usize, report: Arc<SampleReport>| run.record(index, report);
            ide::run_samples(&run.snapshot, &selection, &run.budget, record).map_err(to_proto::stop)
        });
        let report = report.await;
        self.announce();
        report
    }

    fn record(&self, index: usize, report: Arc<SampleReport>) {
        let mut documents = self.session.documents();
        let Some(document) = documents.unchanged(&self.uri, &self.snapshot) else { return };
        document.results.record(index, self.number, report);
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
