//! Running one sample, some, or all.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use vgram_analysis::grammar::Sample;
use vgram_analysis::{Budget, Stop};

use super::report::{self, mark};
use super::{Preferences, SampleResult, Snapshot};
use crate::host::{Event, Jobs};
use crate::pipeline::Settings;
use crate::samples::{SampleReport, Stamp, Suite};
use vgram_render::schema::editor::Report;
use vgram_render::text::{count, escape, quote};

pub enum Selection {
    All,
    /// A lens can be older than the text, so the name decides. The index only picks among samples of one name.
    One {
        name: String,
        index: usize,
    },
    Named(BTreeSet<String>),
}

pub struct RunPlan {
    pub selection: Selection,
    pub preferences: Preferences,
    pub coverage: bool,
    pub budget: Budget,
    pub progress: Arc<RunProgress>,
}

/// How far a run has come, for another thread to read.
#[derive(Default)]
pub struct RunProgress {
    samples: AtomicUsize,
    samples_done: AtomicUsize,
    pictures_done: Arc<AtomicUsize>,
}

impl RunProgress {
    /// Tells how far the run has got, in words and as a percentage.
    pub fn state(&self) -> (String, u32) {
        let [all, done, pictures] =
            [&self.samples, &self.samples_done, &self.pictures_done].map(|counter| counter.load(Ordering::Relaxed));
        let of_globs = if pictures > done { format!(", {}", count(pictures, "picture")) } else { String::new() };
        (format!("{done} of {all} done{of_globs}"), (100 * done / all.max(1)) as u32)
    }
}

/// Runs the selected samples in file order, and passes each outcome to `record` as soon as it is known.
pub fn run_samples(
    snapshot: &Snapshot,
    plan: &RunPlan,
    jobs: &impl Jobs,
    mut record: impl FnMut(usize, SampleResult),
) -> Result<Report, Stop> {
    let RunPlan { selection, preferences, budget, progress, .. } = plan;
    let analysis = snapshot.analysis()?;
    let Some(runnable) = snapshot.compiled()?.runnable() else {
        return Ok(report::refusal("not run", snapshot, analysis));
    };
    let grammar = runnable.written();
    let selected = match select(&grammar.samples, selection) {
        Ok(selected) => selected,
        Err(reason) => return Ok(report::brief(false, reason)),
    };
    let pictures_done = progress.pictures_done.clone();
    let settings =
        Settings { coverage: plan.coverage, pictures_done, ..preferences.settings(snapshot.host(), grammar, budget) };
    let notice = preferences.fallback_notice(grammar);
    progress.samples.store(selected.len(), Ordering::Relaxed);
    let mut reports = Vec::new();
    let stamp = |&index: &usize| Stamp::of(&grammar.samples[index], snapshot.folder(), &settings.picture_budget());
    let stamps: Vec<Option<Stamp>> = selected.iter().map(stamp).collect();
    let suite = Suite { grammar: runnable, folder: snapshot.folder(), settings: &settings };
    suite.run(jobs, selected, |event| {
        // What a cancelled run returns says nothing of the sample.
        budget.poll()?;
        let Event::Output((index, mut report)) = event else { return Ok(()) };
        if let Some(engine) = preferences.engine.filter(|_| notice.is_some()) {
            report.summary += &format!(" (by the default engine: {} does not apply)", engine.name());
        }
        let report = Arc::new(with_time_advice(report));
        record(index, SampleResult { report: report.clone(), stamp: stamps[reports.len()] });
        progress.samples_done.fetch_add(1, Ordering::Relaxed);
        reports.push((&grammar.samples[index], report));
        Ok::<(), Stop>(())
    })?;

    let ok = reports.iter().all(|(_, report)| report.passed);
    let mut sections: Vec<String> = reports.iter().map(|(sample, report)| section(sample, report)).collect();
    let summary = match selection {
        Selection::One { .. } => reports[0].1.summary.clone(),
        Selection::All | Selection::Named(_) => {
            let tally = tally(reports.iter().map(|(_, report)| report.as_ref()));
            sections.insert(0, format!("{tally}\n"));
            tally
        }
    };
    sections.extend(notice.map(|notice| format!("note: {}\n", escape(&notice))));
    Ok(Report { ok, summary, text: sections.join("\n") })
}

fn with_time_advice(mut report: SampleReport) -> SampleReport {
    const ADVICE: &str = "raise it with the setting `vgram.timeLimit`, or run `vgram test` on the command line";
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
        Selection::Named(names) => {
            let known: BTreeSet<&String> = samples.iter().map(|sample| &sample.name).collect();
            match names.iter().find(|name| !known.contains(name)) {
                Some(name) => Err(format!("the grammar has no sample {}", quote(name))),
                None => Ok((0..samples.len()).filter(|index| names.contains(&samples[*index].name)).collect()),
            }
        }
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
