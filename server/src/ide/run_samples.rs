//! Running one sample, or all.

use std::sync::Arc;
use std::time::Duration;

use vgram_analysis::grammar::Sample;
use vgram_analysis::{Budget, Stop};
use vgram_parsers::Parser;

use super::report::mark;
use super::{Report, Snapshot};
use crate::render::text::quote;
use crate::samples::{self, SampleReport, Settings};

/// For each picture. Samples run unasked, so a slow one must not keep a core busy for long.
const TIME_LIMIT: Duration = Duration::from_secs(10);

pub enum Selection {
    All,
    /// A lens can be older than the text, so the name decides. The index only picks among samples of one name.
    One {
        name: String,
        index: usize,
    },
}

/// Runs the selected samples in file order, and passes each outcome to `record` as soon as it is known.
pub fn run_samples(
    snapshot: &Snapshot,
    selection: &Selection,
    budget: &Budget,
    record: impl Fn(usize, Arc<SampleReport>),
) -> Result<Report, Stop> {
    let analysis = snapshot.analysis()?;
    let Some(grammar) = analysis.grammar() else { return Ok(Report::refusal("not run", snapshot, analysis)) };
    let selected = match select(&grammar.samples, selection) {
        Ok(selected) => selected,
        Err(reason) => return Ok(Report::brief(false, reason)),
    };
    let parser = Parser::new(grammar);
    let settings = Settings { time_limit: Some(TIME_LIMIT), budget: budget.clone(), ..Settings::default() };
    let mut reports = Vec::new();
    for index in selected {
        budget.poll()?;
        let report = samples::run(analysis, snapshot.text(), &parser, index, snapshot.folder(), &settings);
        // What a cancelled run returns says nothing of the sample.
        budget.poll()?;
        let report = Arc::new(with_time_advice(report));
        record(index, report.clone());
        reports.push((&grammar.samples[index], report));
    }

    let ok = reports.iter().all(|(_, report)| report.passed);
    let mut sections: Vec<String> = reports.iter().map(|(sample, report)| section(sample, report)).collect();
    let summary = match selection {
        Selection::One { .. } => reports[0].1.summary.clone(),
        Selection::All => {
            let tally = tally(reports.iter().map(|(_, report)| report.as_ref()));
            sections.insert(0, format!("{tally}\n"));
            tally
        }
    };
    Ok(Report { ok, summary, text: sections.join("\n") })
}

fn with_time_advice(mut report: SampleReport) -> SampleReport {
    const ADVICE: &str = "this limit is the editor's; `vgram test --timeout SECONDS` allows more";
    if report.pictures.iter().any(|picture| matches!(picture.stop, Some(Stop::Time(_)))) {
        report.details = format!("{}\n{ADVICE}\n", report.details.trim_end());
        if let Some(diagnostic) = report.diagnostics.last_mut() {
            diagnostic.notes.push(ADVICE.into());
        }
    }
    report
}

fn select(samples: &[Sample], selection: &Selection) -> Result<Vec<usize>, String> {
    match selection {
        Selection::All if samples.is_empty() => Err("the grammar has no samples".into()),
        Selection::All => Ok((0..samples.len()).collect()),
        Selection::One { name, index } => (0..samples.len())
            .filter(|candidate| samples[*candidate].name == *name)
            .min_by_key(|candidate| candidate.abs_diff(*index))
            .map(|found| vec![found])
            .ok_or_else(|| format!("the grammar has no sample {}", quote(name))),
    }
}

pub(super) fn tally<'a>(reports: impl Iterator<Item = &'a SampleReport>) -> String {
    let (passed, failed): (Vec<_>, Vec<_>) = reports.partition(|report| report.passed);
    match (passed.len(), failed.len()) {
        (passed, 0) => format!("{passed} passed"),
        (0, failed) => format!("{failed} failed"),
        (passed, failed) => format!("{passed} passed, {failed} failed"),
    }
}

fn section(sample: &Sample, report: &SampleReport) -> String {
    let heading = format!("{} sample {}\n", mark(report.passed), quote(&sample.name));
    report.details.lines().fold(heading, |text, line| format!("{text}    {line}\n"))
}
