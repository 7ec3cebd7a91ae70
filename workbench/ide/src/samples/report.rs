//! What running a sample gives.

use std::path::PathBuf;

use vgram_analysis::{Diagnostic, Engine, Severity, Stop};

use super::comparison::EngineRun;
use vgram_render::schema::picture::PictureFinding;
use vgram_render::text::{count, escape};

/// When a whole glob fails, the first few say why, and the rest would bury them.
const MAX_DIAGNOSTICS: usize = 10;

/// How a sample, or one of its pictures, came out; the worse, the greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Passed,
    /// The wrong verdict, or a check that does not hold.
    Failed,
    /// There is no picture, or it is malformed.
    Unreadable,
    /// A limit was reached, the run was cancelled, or the engine does not apply. It says nothing of the picture.
    Undecided,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Status::Passed => "passed",
            Status::Failed => "failed",
            Status::Unreadable => "unreadable",
            Status::Undecided => "undecided",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct SampleReport {
    pub passed: bool,
    /// The worst status among its pictures.
    pub status: Status,
    /// One line, such as `accepted, 1 tree`.
    pub summary: String,
    /// Each picture's tree and attributes, or its rejection, as plain text.
    pub details: String,
    pub diagnostics: Vec<Diagnostic>,
    pub pictures: Vec<PictureReport>,
    /// The files that it read, or tried to.
    pub files: Vec<PathBuf>,
}

/// The result for one picture, or for a source that gave none.
#[derive(Clone, Debug, Default)]
pub struct PictureReport {
    /// The path is relative to the grammar. An inline picture has none.
    pub file: Option<String>,
    pub page: Option<String>,
    /// The file and page in words, or nothing for a lone inline picture.
    pub title: String,
    pub status: Status,
    pub summary: String,
    pub details: String,
    pub diagnostics: Vec<Diagnostic>,
    /// The warnings of the picture's reader, and its notes of what it assumed.
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    pub findings: Vec<PictureFinding>,
    /// The engine, if it gave an answer, and its count of trees if it accepted.
    pub answer: Option<(Engine, Option<String>)>,
    /// There is a run for each engine that was compared.
    pub engine_runs: Vec<EngineRun>,
    /// The numbers of the rules in its trees, in a run for coverage.
    pub rules: Vec<usize>,
    /// The limit that ended the parse.
    pub stop: Option<Stop>,
}

impl PictureReport {
    /// A report that so far only names its file.
    pub(super) fn of_file(name: &str) -> PictureReport {
        PictureReport { file: Some(name.to_owned()), title: escape(name).into(), ..PictureReport::default() }
    }
}

impl SampleReport {
    pub(super) fn new(mut pictures: Vec<PictureReport>, files: Vec<PathBuf>, accepts: bool) -> SampleReport {
        let status = pictures.iter().map(|picture| picture.status).max().unwrap_or(Status::Unreadable);
        let passed = status == Status::Passed;
        let summary = match &pictures[..] {
            [only] => only.summary.clone(),
            all if passed => {
                format!("{}, {}", if accepts { "accepted" } else { "rejected" }, count(all.len(), "picture"))
            }
            all => {
                let tally = [Status::Passed, Status::Failed, Status::Unreadable, Status::Undecided].map(|status| {
                    let amount = all.iter().filter(|picture| picture.status == status).count();
                    (amount > 0).then(|| format!("{amount} {}", status.name()))
                });
                format!(
                    "{}: {}",
                    count(all.len(), "picture"),
                    tally.into_iter().flatten().collect::<Vec<_>>().join(", ")
                )
            }
        };

        let mut diagnostics: Vec<Diagnostic> =
            pictures.iter_mut().flat_map(|picture| picture.diagnostics.drain(..)).collect();
        diagnostics.sort_by_key(|diagnostic| std::cmp::Reverse(diagnostic.severity));
        let omitted = diagnostics.len().saturating_sub(MAX_DIAGNOSTICS);
        diagnostics.truncate(MAX_DIAGNOSTICS);
        if let Some(last) = diagnostics.last_mut().filter(|_| omitted > 0) {
            last.notes.push(format!("this sample has {} like these", count(omitted, "more fault")));
        }

        let sections = pictures.iter_mut().map(|picture| {
            let separator = if picture.title.is_empty() { "" } else { ": " };
            let details = std::mem::take(&mut picture.details);
            format!("{}{separator}{}\n{details}", picture.title, picture.summary)
        });
        let details = sections.collect::<Vec<_>>().join("\n");
        SampleReport { passed, status, summary, details, diagnostics, pictures, files }
    }

    /// Adds warnings that no one picture has caused. One that the grammar denies fails the sample.
    pub(super) fn add_diagnostics(&mut self, diagnostics: Vec<Diagnostic>) {
        if let Some(denied) = diagnostics.iter().find(|it| self.passed && it.severity == Severity::Error) {
            self.summary += &format!(", but `{}` is denied", denied.code.name());
            self.passed = false;
            self.status = Status::Failed;
        }
        self.diagnostics.extend(diagnostics);
    }
}
