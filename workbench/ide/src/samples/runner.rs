//! Finds and reads the pictures of one sample.

use std::mem::take;
use std::path::{Path, PathBuf};

use vgram_analysis::grammar::{Sample, SampleSource};
use vgram_analysis::{Span, Stop};
use vgram_parsers::reading::Reading;
use vgram_pictures::{Format, Page, ReadError};

use super::report::PictureReport;
use super::{Folder, Status, inline};
use crate::host::{Lane, ReadFailure, SearchError};
use crate::pipeline::{RunnableGrammar, Settings};
use vgram_render::picture::page_title;
use vgram_render::text::quote;

pub(super) struct Runner<'a> {
    pub grammar: RunnableGrammar<'a>,
    pub index: usize,
    pub sample: &'a Sample,
    pub settings: &'a Settings,
    pub lane: &'a dyn Lane,
}

/// A part of a sample, on its way to a report.
pub(super) enum SampleStage {
    Whole,
    File(PathBuf),
    /// A picture comes with a report that so far only says which it is.
    Picture {
        blank: Box<PictureReport>,
        page: Box<Page>,
    },
    /// One picture that is bad, in a file whose others are sound.
    Unreadable(Box<PictureReport>),
}

/// The parts that a part consists of, or the report of why it has none.
type Parts = Result<Vec<SampleStage>, Box<PictureReport>>;

impl Runner<'_> {
    pub fn text(&self) -> &str {
        self.grammar.analysis().sources().text()
    }

    pub fn open_source(&self, folder: Folder<'_>) -> Parts {
        match &self.sample.source {
            SampleSource::Inline { format, format_span, text } => self.read_inline(format, *format_span, text),
            SampleSource::Files(pattern) => {
                Ok(self.find_files(folder, pattern)?.into_iter().map(SampleStage::File).collect())
            }
        }
    }

    fn read_inline(&self, format: &str, format_span: Span, picture: &str) -> Parts {
        let Some(format) = Format::from_name(format) else {
            let names: Vec<&str> = Format::ALL.iter().map(|format| format.name()).collect();
            let cause = format!("`{format}` is not a picture format; they are {}", names.join(", "));
            return Err(self.no_answer(PictureReport::default(), Status::Unreadable, format_span, &cause).into());
        };
        let reading: Reading = self.settings.reading();
        let read = match self.settings.counts_within_inline_pictures {
            true => reading.text(picture, format),
            false => inline::read(self.text(), self.sample.source_span, picture, format, &reading),
        };
        match read {
            Ok(pages) => Ok(self.pictures(None, pages)),
            Err(error) => Err(self.unreadable(PictureReport::default(), &error)),
        }
    }

    /// The fault of an inline picture is marked where it stands in the grammar.
    fn unreadable(&self, blank: PictureReport, error: &ReadError) -> Box<PictureReport> {
        if let Some(stop) = self.settings.reading().stop_behind(error) {
            return self.stopped(blank, stop).into();
        }
        let literal = self.sample.source_span;
        let (span, cause) = match (&self.sample.source, error.position) {
            (SampleSource::Inline { text, .. }, Some(at)) => {
                (inline::locate(self.text(), literal, text, at.offset), error.cause.clone())
            }
            _ => (literal, error.to_string()),
        };
        self.no_answer(blank, if error.is_limit() { Status::Undecided } else { Status::Unreadable }, span, &cause)
            .into()
    }

    fn find_files(&self, folder: Folder<'_>, pattern: &str) -> Result<Vec<PathBuf>, Box<PictureReport>> {
        let cause = match folder.files_matching(pattern, &self.settings.picture_budget()) {
            None => "its path is relative to the grammar's file, so save the grammar first".to_owned(),
            Some(Ok(found)) if found.is_empty() => format!("no file matches {}", quote(pattern)),
            Some(Ok(found)) => return Ok(found),
            Some(Err(SearchError::Stopped(stop))) => return Err(self.stopped(PictureReport::default(), stop).into()),
            Some(Err(error)) => error.to_string(),
        };
        Err(self.no_answer(PictureReport::default(), Status::Unreadable, self.sample.source_span, &cause).into())
    }

    pub fn read_file(&self, folder: Folder<'_>, path: &Path) -> Parts {
        let name = folder.relative(path);
        let blank = PictureReport::of_file(&name);
        if let Err(stop @ Stop::Cancelled) = self.settings.budget.poll() {
            return Err(self.stopped(blank, stop).into());
        }
        let (status, cause) = match folder.host.read_pictures(path, &self.settings.reading()) {
            Ok(pages) => return Ok(self.pictures(Some(&name), pages)),
            Err(ReadFailure::Interrupted(error)) => return Err(self.unreadable(blank, &error)),
            Err(ReadFailure::Limit(cause)) => (Status::Undecided, cause),
            Err(ReadFailure::Folder(cause)) => (Status::Unreadable, format!("{cause}; add `/*` for the files in it")),
            Err(ReadFailure::Other(cause)) => (Status::Unreadable, cause),
        };
        Err(self.no_answer(blank, status, self.sample.source_span, &cause).into())
    }

    fn pictures(&self, file: Option<&str>, pages: Vec<Page>) -> Vec<SampleStage> {
        let page_count = pages.len();
        let parts = pages.into_iter().enumerate().map(|(index, mut page)| {
            let title = page_title(file.unwrap_or_default(), page.name.as_deref(), index, page_count);
            let blank = PictureReport {
                file: file.map(str::to_owned),
                page: page.name.take(),
                title: title.trim_start_matches(", ").to_owned(),
                warnings: take(&mut page.warnings),
                notes: take(&mut page.notes),
                ..PictureReport::default()
            };
            match page.error.take() {
                Some(error) => SampleStage::Unreadable(self.unreadable(blank, &error)),
                None => SampleStage::Picture { blank: Box::new(blank), page: Box::new(page) },
            }
        });
        parts.collect()
    }
}
