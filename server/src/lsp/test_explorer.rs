//! Samples as data, for a client's list of tests and its status line. The grammar need not be open.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::Deserialize;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ProgressToken, Url};
use vgram_workbench::editor::{SampleResults, Selection, samples};
use vgram_workbench::language::Severity;
use vgram_workbench::output::schema::editor::{Listing, Outcome, RuleCoverage, Sample, SampleError};

use super::documents::{Document, Revision};

use super::sample_runs::Run;
use super::session::Session;
use super::{library, to_proto, work};
use crate::limits;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct TestOptions {
    /// With no names, all samples are run.
    names: Option<BTreeSet<String>>,
    coverage: bool,
}

/// Lists the samples, with the outcomes that are known. It runs none.
pub async fn list(session: &Arc<Session>, uri: &Url) -> Result<Listing> {
    let open = session.documents().get(uri).map(|open| (open.revision.clone(), open.results.clone()));
    let (revision, results) = match open {
        Ok(open) => open,
        Err(_) => (load(session, uri).await?.revision, SampleResults::default()),
    };
    let preferences = session.preferences();
    work::compute(move || {
        let analysis = revision.snapshot.analysis().map_err(to_proto::stop)?;
        let grammar = analysis.grammar();
        let budget = limits::budget().with_time_limit(preferences.time_limit);
        Ok(Listing {
            stamps: samples::Stamp::of_outcomes(analysis, revision.snapshot.folder(), &budget),
            class: grammar.map(|grammar| grammar.class().name()),
            notice: grammar.and_then(|grammar| preferences.fallback_notice(grammar)),
            samples: outline(&revision, &results)?,
        })
    })
    .await
}

/// Runs samples, and gives the outcomes of this run alone.
pub async fn test(
    session: &Arc<Session>,
    uri: &Url,
    options: TestOptions,
    token: Option<ProgressToken>,
) -> Result<Outcome> {
    let begin = |document: &mut Document| (Run::begin(session, document), document.revision.clone());
    let open = session.documents().get(uri).map(begin);
    let mut from_disk;
    let (run, revision) = match open {
        Ok(begun) => begun,
        Err(_) => {
            from_disk = load(session, uri).await?;
            begin(&mut from_disk)
        }
    };
    let selection = options.names.map_or(Selection::All, Selection::Named);
    let (report, results) = run.finish(selection, options.coverage, token).await?;
    work::compute(move || {
        let mut outcomes = outline(&revision, &results)?;
        for (index, outcome) in outcomes.iter_mut().enumerate() {
            let Some(sample) = results.get(index) else { continue };
            let errors = sample.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
            let errors = errors.map(|error| SampleError {
                range: to_proto::range(&revision, error.span),
                message: to_proto::diagnostic(&revision, error, &Default::default()).message,
            });
            outcome.errors = Some(errors.collect());
        }
        let grammar = revision.snapshot.analysis().map_err(to_proto::stop)?.grammar();
        let rules = grammar.filter(|_| options.coverage).map(|grammar| {
            let rules = samples::coverage(grammar, results.reports()).into_iter();
            rules
                .map(|(rule, pictures)| RuleCoverage {
                    range: to_proto::range(&revision, grammar.rules[rule].span),
                    pictures,
                })
                .collect()
        });
        Ok(Outcome { report, samples: outcomes, rules })
    })
    .await
}

fn outline(revision: &Revision, results: &SampleResults) -> Result<Vec<Sample>> {
    let samples = &revision.snapshot.analysis().map_err(to_proto::stop)?.resolved().samples;
    let entries = samples.iter().enumerate().map(|(index, sample)| {
        let report = results.get(index);
        Sample {
            name: sample.name.clone(),
            range: to_proto::range(revision, sample.span),
            status: report.map_or("not_run", |report| report.status.name()),
            summary: report.map(|report| report.summary.clone()),
            errors: None,
        }
    });
    Ok(entries.collect())
}

async fn load(session: &Arc<Session>, uri: &Url) -> Result<Document> {
    let uri = uri.clone();
    let session = session.clone();
    let refusal =
        |uri: &Url, cause: String| Error::invalid_params(format!("{uri} is not open, and cannot be read: {cause}"));
    work::compute(move || library::read(&session, &uri).map_err(|cause| refusal(&uri, cause))).await
}
