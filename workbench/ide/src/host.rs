//! What this crate needs of the system that it runs on.

use std::path::{Path, PathBuf};

use vgram_analysis::sources::Loader;
use vgram_analysis::{Budget, Stop, Workers};
use vgram_parsers::reading::Reading;
use vgram_pictures::{Page, ReadError};

/// Files, memory and the clock.
pub trait Host: Workers + Loader {
    /// Gives the files that a sample's path or glob names, in order of name. A plain path need not exist.
    fn files_matching(&self, folder: &Path, pattern: &str, budget: &Budget) -> Result<Vec<PathBuf>, SearchError>;

    /// Lists what a folder holds. One that cannot be listed holds nothing. Only an editor's completion asks.
    fn list(&self, _folder: &Path) -> Vec<PathBuf> {
        Vec::new()
    }

    /// Looks at a file or folder without reading it. Only an editor asks, to notice that one has changed.
    fn metadata(&self, _path: &Path) -> Option<Metadata> {
        None
    }

    /// Reads the pictures in a regular file, whose name tells their format.
    fn read_pictures(&self, path: &Path, reading: &Reading) -> Result<Vec<Page>, ReadFailure>;

    /// The memory that the engines' items may take.
    fn item_bytes(&self) -> usize;

    /// Makes a budget with no time limit, which reads the host's clock once it has one.
    fn budget(&self) -> Budget;
}

#[derive(Clone, Copy, Hash, PartialEq, Eq)]
pub struct Metadata {
    pub is_file: bool,
    pub is_folder: bool,
    pub len: u64,
    /// This changes whenever the file does.
    pub version: u64,
}

#[derive(Debug, thiserror::Error)]
pub enum SearchError {
    #[error("this is not a valid glob: {0}")]
    Glob(String),
    #[error("its folder cannot be listed: {0}")]
    Listing(String),
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// Why a file gave no pictures. Each message leaves out the file's name.
#[derive(Debug, thiserror::Error)]
pub enum ReadFailure {
    #[error("{0}")]
    Folder(String),
    /// A limit stood in the way, so the file itself may be sound.
    #[error("{0}")]
    Limit(String),
    /// The reading ran out of time, or was cancelled.
    #[error(transparent)]
    Interrupted(ReadError),
    #[error("{0}")]
    Other(String),
}

/// Runs jobs side by side.
pub trait Jobs {
    /// Calls `work` for each job, and hands the outputs to `receive` on the caller's thread, in order. After an error
    /// of `receive` no job starts, but those under way are awaited, so it should cancel them.
    fn in_order<Job: Send, Output: Send, Error>(
        &self,
        jobs: Vec<Job>,
        work: impl Fn(Job, &dyn Lane) -> Step<Job, Output> + Sync,
        receive: impl FnMut(Event<Output>) -> Result<(), Error>,
    ) -> Result<(), Error>;
}

/// Runs every job on the caller's thread.
pub struct OneByOne;

impl Jobs for OneByOne {
    fn in_order<Job: Send, Output: Send, Error>(
        &self,
        jobs: Vec<Job>,
        work: impl Fn(Job, &dyn Lane) -> Step<Job, Output> + Sync,
        mut receive: impl FnMut(Event<Output>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        // The next job is at the end of this stack.
        let mut pending: Vec<Job> = jobs.into_iter().rev().collect();
        while let Some(job) = pending.pop() {
            match work(job, &OnlyLane) {
                Step::Done { output, .. } => receive(Event::Output(output))?,
                Step::Split(parts) => pending.extend(parts.into_iter().rev()),
            }
        }
        Ok(())
    }
}

/// One worker's part of the machine.
pub trait Lane {
    /// Calls `parse` with as many of `max_items` as it may hold. If that tells that it needed more, it may be called again.
    fn within(&self, max_items: usize, parse: &mut dyn FnMut(usize) -> bool);
}

/// The lane of a job that runs beside no other.
pub struct OnlyLane;

impl Lane for OnlyLane {
    fn within(&self, max_items: usize, parse: &mut dyn FnMut(usize) -> bool) {
        parse(max_items);
    }
}

/// What came of a job.
pub enum Step<Job, Output> {
    /// `objects` counts the objects of the picture that the output holds. It bounds how many outputs may wait their
    /// turn.
    Done { output: Output, objects: usize },
    /// These jobs take its place.
    Split(Vec<Job>),
}

pub enum Event<Output> {
    Output(Output),
    /// This is sent now and then while the work lasts. `known` grows as jobs split.
    Progress {
        done: usize,
        known: usize,
    },
}
