//! Finds and reads the pictures of one sample.

use std::path::{Path, PathBuf};

use vgram_analysis::grammar::{Sample, SampleSource};
use vgram_analysis::{Analysis, Span, Stop};
use vgram_parsers::Parser;
use vgram_pictures::{Format, Page, Picture};

use super::report::PictureReport;
use super::{Settings, Status, inline};
use crate::files::{self, FileError, SearchError};
use crate::parallel::Lane;
use crate::render::picture::page_title;
use crate::render::text::{escape, quote};

pub(super) struct Runner<'a, 'g> {
    pub analysis: &'a Analysis,
    pub text: &'a str,
    pub parser: &'a Parser<'g>,
    pub index: usize,
    pub sample: &'a Sample,
    pub settings: &'a Settings,
    pub lane: Lane<'a>,
}

/// A part of a sample, on its way to a report.
pub(super) enum Part {
    Whole,
    File(PathBuf),
    /// With a report that only says which picture it is.
    Picture(Box<(PictureReport, Picture)>),
}

/// The parts that a part consists of, or the report of why it has none.
type Parts = Result<Vec<Part>, Box<PictureReport>>;

impl Runner<'_, '_> {
    pub fn open_source(&self, folder: Option<&Path>) -> Parts {
        match &self.sample.source {
            SampleSource::Inline { format, format_span, text } => self.read_inline(format, *format_span, text),
            SampleSource::Files(pattern) => Ok(self.find_files(folder, pattern)?.into_iter().map(Part::File).collect()),
        }
    }

    fn read_inline(&self, format: &str, format_span: Span, picture: &str) -> Parts {
        let Some(format) = Format::from_name(format) else {
            let names: Vec<&str> = Format::ALL.iter().map(|format| format.name()).collect();
            let cause = format!("`{format}` is not a picture format; they are {}", names.join(", "));
            return Err(self.no_answer(PictureReport::default(), Status::Unreadable, format_span, &cause).into());
        };
        match vgram_pictures::read_str(picture, format) {
            Ok(pages) => Ok(pictures(None, pages)),
            Err(error) => {
                let literal = self.sample.source_span;
                let span = error.position.map_or(literal, |at| inline::locate(self.text, literal, picture, at.offset));
                let status = if error.is_limit() { Status::Undecided } else { Status::Unreadable };
                Err(self.no_answer(PictureReport::default(), status, span, &error.cause).into())
            }
        }
    }

    fn find_files(&self, folder: Option<&Path>, pattern: &str) -> Result<Vec<PathBuf>, Box<PictureReport>> {
        let cause = if folder.is_none() && Path::new(pattern).is_relative() {
            "its path is relative to the grammar's file, so save the grammar first".to_owned()
        } else {
            match files::files_matching(folder.unwrap_or(Path::new("")), pattern, &self.settings.options().budget) {
                Ok(found) if found.is_empty() => format!("no file matches {}", quote(pattern)),
                Ok(found) => return Ok(found),
                Err(SearchError::Stopped(stop)) => return Err(self.stopped(PictureReport::default(), stop).into()),
                Err(error) => error.to_string(),
            }
        };
        Err(self.no_answer(PictureReport::default(), Status::Unreadable, self.sample.source_span, &cause).into())
    }

    pub fn read_file(&self, folder: Option<&Path>, path: &Path) -> Parts {
        let name = folder.and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(path).to_string_lossy();
        let blank = PictureReport { file: Some(name.to_string()), title: escape(&name).into(), ..Default::default() };
        if let Err(stop @ Stop::Cancelled) = self.settings.budget.poll() {
            return Err(self.stopped(blank, stop).into());
        }
        let (status, cause) = match files::read_regular(path).and_then(|bytes| files::pictures(path, &bytes, None)) {
            Ok(pages) => return Ok(pictures(Some(&name), pages)),
            Err(error @ (FileError::TooLarge(_) | FileError::BadLimit)) => (Status::Undecided, error.to_string()),
            Err(error @ FileError::Folder) => (Status::Unreadable, format!("{error}; add `/*` for the files in it")),
            Err(error) => (Status::Unreadable, error.to_string()),
        };
        Err(self.no_answer(blank, status, self.sample.source_span, &cause).into())
    }
}

fn pictures(file: Option<&str>, pages: Vec<Page>) -> Vec<Part> {
    let page_count = pages.len();
    let parts = pages.into_iter().enumerate().map(|(index, page)| {
        let title = page_title(file.unwrap_or_default(), page.name.as_deref(), index, page_count);
        let blank = PictureReport {
            file: file.map(str::to_owned),
            page: page.name,
            title: title.trim_start_matches(", ").to_owned(),
            warnings: page.warnings,
            ..PictureReport::default()
        };
        Part::Picture(Box::new((blank, page.picture)))
    });
    parts.collect()
}
