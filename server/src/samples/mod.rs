//! Runs a grammar's samples, for `vgram test` and for the language server alike.

mod comparison;
mod coverage;
mod inline;
mod judge;
mod report;
mod runner;
mod stamp;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

use vgram_analysis::{Analysis, Budget, Engine};
use vgram_parsers::{Options, Parser};

pub use coverage::coverage;
pub use report::{SampleReport, Status};
pub use stamp::Stamp;

/// How to parse the pictures.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// By default, the fastest that applies.
    pub engine: Option<Engine>,
    /// Whether every engine that applies must give the same answer too.
    pub all_engines: bool,
    /// For each picture.
    pub time_limit: Option<Duration>,
    /// Cancels the run, and limits its items.
    pub budget: Budget,
    /// Whether to note the rules that each picture of an `accepts` sample uses.
    pub coverage: bool,
    /// Counts the pictures that have been parsed, for another thread to show.
    pub pictures_done: Arc<AtomicUsize>,
}

impl Settings {
    /// The options for one picture, whose time starts now.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.engine = self.engine;
        options.budget =
            self.time_limit.map_or_else(|| self.budget.clone(), |limit| self.budget.with_time_limit(limit));
        options
    }
}

/// Runs sample `index` of a grammar that has no errors. `text` is the grammar's text, and `folder` the one that
/// holds its file, if it has been saved.
pub fn run(
    analysis: &Analysis,
    text: &str,
    parser: &Parser,
    index: usize,
    folder: Option<&Path>,
    settings: &Settings,
) -> SampleReport {
    let sample = &analysis.resolved().samples[index];
    runner::Runner { analysis, text, parser, index, sample, settings }.run(folder)
}
