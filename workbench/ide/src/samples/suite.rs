//! Spreads samples, their files and their pages over the cores, and gathers the reports of each sample.

use std::mem::take;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use vgram_analysis::{Analysis, Diagnostic};

use super::report::PictureReport;
use super::runner::{Runner, SampleStage};
use super::{Folder, SampleReport, Status};
use crate::host::{Event, Jobs, Lane, Step};
use crate::pipeline::{Bug, RunnableGrammar, Settings, contain_panic};

/// The samples of a grammar that has no errors.
pub struct Suite<'a> {
    pub grammar: RunnableGrammar<'a>,
    pub folder: Folder<'a>,
    pub settings: &'a Settings,
}

/// Where a part belongs.
struct Origin {
    sample: usize,
    ends_sample: bool,
    /// The file that this is the first part of.
    begins_file: Option<PathBuf>,
    /// What all the samples together have shown. The first part of the last sample carries it.
    suite_diagnostics: Vec<Diagnostic>,
}

/// A sample, or a file or a picture of it.
pub struct SampleJob(Origin, SampleStage);

/// What came of a job that did not split.
pub struct SamplePiece(Origin, Option<PictureReport>);

/// The pieces of the sample whose turn it is.
#[derive(Default)]
pub struct Gathering {
    pictures: Vec<PictureReport>,
    files: Vec<PathBuf>,
    suite_diagnostics: Vec<Diagnostic>,
}

impl SampleJob {
    pub fn whole(sample: usize) -> SampleJob {
        SampleJob(
            Origin { sample, ends_sample: true, begins_file: None, suite_diagnostics: Vec::new() },
            SampleStage::Whole,
        )
    }
}

impl Gathering {
    /// Takes the next piece. If that ends its sample, gives the sample's index and report.
    pub fn add(
        &mut self,
        analysis: &Analysis,
        SamplePiece(origin, report): SamplePiece,
    ) -> Option<(usize, SampleReport)> {
        self.pictures.extend(report);
        self.files.extend(origin.begins_file);
        self.suite_diagnostics.extend(origin.suite_diagnostics);
        if !origin.ends_sample {
            return None;
        }
        let Gathering { pictures, files, suite_diagnostics } = take(self);
        let mut report = SampleReport::new(pictures, files, analysis.resolved().samples[origin.sample].accepts);
        report.add_diagnostics(suite_diagnostics);
        Some((origin.sample, report))
    }
}

impl Suite<'_> {
    /// Passes on each sample's index and report, in the order given. An error of `receive` cancels the budget.
    pub fn run<Error>(
        &self,
        workers: &impl Jobs,
        indices: impl IntoIterator<Item = usize>,
        mut receive: impl FnMut(Event<(usize, SampleReport)>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut gathering = Gathering::default();
        let pass_on = |event: Event<SamplePiece>| {
            let event = match event {
                Event::Progress { done, known } => Some(Event::Progress { done, known }),
                Event::Output(piece) => gathering.add(self.grammar.analysis(), piece).map(Event::Output),
            };
            event.map_or(Ok(()), &mut receive).inspect_err(|_| self.settings.budget.cancel())
        };
        workers.in_order(
            indices.into_iter().map(SampleJob::whole).collect(),
            |job, lane| self.advance(job, lane),
            pass_on,
        )
    }

    /// Does one job. A panic leaves its file or picture undecided, and the rest of the suite goes on.
    pub fn advance(&self, SampleJob(mut origin, part): SampleJob, lane: &dyn Lane) -> Step<SampleJob, SamplePiece> {
        let Suite { grammar, folder, settings } = *self;
        let index = origin.sample;
        let sample = &grammar.written().samples[index];
        let runner = Runner { grammar, index, sample, settings, lane };
        let undecided = |blank: PictureReport, bug: Bug| {
            runner.no_answer(blank, Status::Undecided, sample.name_span, &bug.to_string())
        };
        if matches!(part, SampleStage::Whole) && index + 1 == grammar.written().samples.len() {
            // A panic here would come in the sample's own parse too, which reports it.
            origin.suite_diagnostics = contain_panic(|| self.never_set_warnings()).ok().flatten().unwrap_or_default();
        }
        let parts = match part {
            SampleStage::Whole => contain_panic(|| runner.open_source(folder))
                .unwrap_or_else(|bug| Err(undecided(PictureReport::default(), bug).into())),
            SampleStage::File(path) => {
                let path = origin.begins_file.insert(path);
                contain_panic(|| runner.read_file(folder, path))
                    .unwrap_or_else(|bug| Err(undecided(PictureReport::of_file(&folder.relative(path)), bug).into()))
            }
            SampleStage::Unreadable(report) => Err(report),
            SampleStage::Picture { blank, page } => {
                let judged = contain_panic(|| runner.judge((*blank).clone(), *page));
                let report = judged.unwrap_or_else(|bug| undecided(*blank, bug));
                settings.pictures_done.fetch_add(1, Ordering::Relaxed);
                return Step::Done { output: SamplePiece(origin, Some(report)), objects: 0 };
            }
        };
        match parts {
            Ok(parts) if !parts.is_empty() => {
                let last = parts.len() - 1;
                let jobs = parts.into_iter().enumerate().map(|(place, part)| {
                    let ends_sample = origin.ends_sample && place == last;
                    let begins_file: Option<PathBuf> = origin.begins_file.take();
                    let suite_diagnostics: Vec<Diagnostic> = take(&mut origin.suite_diagnostics);
                    SampleJob(Origin { sample: index, ends_sample, begins_file, suite_diagnostics }, part)
                });
                Step::Split(jobs.collect())
            }
            none => Step::Done { output: SamplePiece(origin, none.err().map(|report| *report)), objects: 0 },
        }
    }
}
