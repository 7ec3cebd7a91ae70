//! Spreads samples, their files and their pages over the cores, and gathers the reports of each sample.

use std::mem::take;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use vgram_analysis::Analysis;
use vgram_parsers::Parser;

use super::report::PictureReport;
use super::runner::{Part, Runner};
use super::{Folder, SampleReport, Settings};
use crate::host::{Event, Jobs, Lane, Step};

/// The samples of a grammar that has no errors.
pub struct Suite<'a, 'g> {
    pub analysis: &'a Analysis,

    pub parser: &'a Parser<'g>,
    pub folder: Folder<'a>,
    pub settings: &'a Settings,
}

/// Where a part belongs.
struct Origin {
    sample: usize,
    ends_sample: bool,
    /// The file that this is the first part of.
    begins_file: Option<PathBuf>,
}

impl Suite<'_, '_> {
    /// Passes on each sample's index and report, in the order given. An error of `receive` cancels the budget.
    pub fn run<Error>(
        &self,
        workers: &impl Jobs,
        indices: impl IntoIterator<Item = usize>,
        mut receive: impl FnMut(Event<(usize, SampleReport)>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let jobs =
            indices.into_iter().map(|sample| (Origin { sample, ends_sample: true, begins_file: None }, Part::Whole));
        let (mut pictures, mut files) = (Vec::new(), Vec::new());
        workers.in_order(
            jobs.collect(),
            |(origin, part), lane| self.advance(origin, part, lane),
            |event| {
                let event = match event {
                    Event::Progress { done, known } => Event::Progress { done, known },
                    Event::Output((origin, report)) => {
                        pictures.extend(report);
                        files.extend(origin.begins_file);
                        if !origin.ends_sample {
                            return Ok(());
                        }
                        let accepts = self.analysis.resolved().samples[origin.sample].accepts;
                        Event::Output((
                            origin.sample,
                            SampleReport::new(take(&mut pictures), take(&mut files), accepts),
                        ))
                    }
                };
                receive(event).inspect_err(|_| self.settings.budget.cancel())
            },
        )
    }

    fn advance(
        &self,
        mut origin: Origin,
        part: Part,
        lane: &dyn Lane,
    ) -> Step<(Origin, Part), (Origin, Option<PictureReport>)> {
        let Suite { analysis, parser, folder, settings } = *self;
        let index = origin.sample;
        let runner = Runner { analysis, parser, index, sample: &analysis.resolved().samples[index], settings, lane };
        let parts = match part {
            Part::Whole => runner.open_source(folder),
            Part::File(path) => runner.read_file(folder, origin.begins_file.insert(path)),
            Part::Unreadable(report) => Err(report),
            Part::Picture(page) => {
                let report = runner.judge(page.0, page.1);
                settings.pictures_done.fetch_add(1, Ordering::Relaxed);
                return Step::Done { output: (origin, Some(report)), objects: 0 };
            }
        };
        match parts {
            Ok(parts) if !parts.is_empty() => {
                let last = parts.len() - 1;
                let jobs = parts.into_iter().enumerate().map(|(place, part)| {
                    let ends_sample = origin.ends_sample && place == last;
                    (Origin { sample: index, ends_sample, begins_file: origin.begins_file.take() }, part)
                });
                Step::Split(jobs.collect())
            }
            none => Step::Done { output: (origin, none.err().map(|report| *report)), objects: 0 },
        }
    }
}
