//! Finds and reads the pictures of one sample.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use vgram_analysis::grammar::{Sample, SampleSource};
use vgram_analysis::{Analysis, Span, Stop};
use vgram_parsers::Parser;
use vgram_pictures::{Format, Page};

use super::report::PictureReport;
use super::{SampleReport, Settings, Status, inline};
use crate::files::{self, FileError, SearchError};
use crate::render::picture::page_title;
use crate::render::text::{escape, quote};

pub(super) struct Runner<'a, 'g> {
    pub analysis: &'a Analysis,
    pub text: &'a str,
    pub parser: &'a Parser<'g>,
    pub index: usize,
    pub sample: &'a Sample,
    pub settings: &'a Settings,
}

impl Runner<'_, '_> {
    pub fn run(&self, folder: Option<&Path>) -> SampleReport {
        let mut files = Vec::new();
        let pictures = match &self.sample.source {
            SampleSource::Inline { format, format_span, text } => self.run_inline(format, *format_span, text),
            SampleSource::Files(pattern) => match self.find_files(folder, pattern) {
                Ok(found) => {
                    files = found;
                    files.iter().flat_map(|path| self.run_file(folder, path)).collect()
                }
                Err(report) => vec![*report],
            },
        };
        SampleReport::new(pictures, files, self.sample.accepts)
    }

    fn run_inline(&self, format: &str, format_span: Span, picture: &str) -> Vec<PictureReport> {
        let Some(format) = Format::from_name(format) else {
            let names: Vec<&str> = Format::ALL.iter().map(|format| format.name()).collect();
            let cause = format!("`{format}` is not a picture format; they are {}", names.join(", "));
            return vec![self.no_answer(PictureReport::default(), Status::Unreadable, format_span, &cause)];
        };
        match vgram_pictures::read_str(picture, format) {
            Ok(pages) => self.run_pages(None, pages),
            Err(error) => {
                let literal = self.sample.source_span;
                let span = error.position.map_or(literal, |at| inline::locate(self.text, literal, picture, at.offset));
                let status = if error.is_limit() { Status::Undecided } else { Status::Unreadable };
                vec![self.no_answer(PictureReport::default(), status, span, &error.cause)]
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

    fn run_file(&self, folder: Option<&Path>, path: &Path) -> Vec<PictureReport> {
        let name = folder.and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(path).to_string_lossy();
        let blank = PictureReport { file: Some(name.to_string()), title: escape(&name).into(), ..Default::default() };
        if let Err(stop @ Stop::Cancelled) = self.settings.budget.poll() {
            return vec![self.stopped(blank, stop)];
        }
        let (status, cause) = match files::read_regular(path).and_then(|bytes| files::pictures(path, &bytes, None)) {
            Ok(pages) => return self.run_pages(Some(&name), pages),
            Err(error @ (FileError::TooLarge(_) | FileError::BadLimit)) => (Status::Undecided, error.to_string()),
            Err(error @ FileError::Folder) => (Status::Unreadable, format!("{error}; add `/*` for the files in it")),
            Err(error) => (Status::Unreadable, error.to_string()),
        };
        vec![self.no_answer(blank, status, self.sample.source_span, &cause)]
    }

    fn run_pages(&self, file: Option<&str>, pages: Vec<Page>) -> Vec<PictureReport> {
        let page_count = pages.len();
        let reports = pages.into_iter().enumerate().map(|(index, page)| {
            let title = page_title(file.unwrap_or_default(), page.name.as_deref(), index, page_count);
            let blank = PictureReport {
                file: file.map(str::to_owned),
                page: page.name,
                title: title.trim_start_matches(", ").to_owned(),
                warnings: page.warnings,
                ..PictureReport::default()
            };
            let report = self.judge(blank, &page.picture);
            self.settings.pictures_done.fetch_add(1, Ordering::Relaxed);
            report
        });
        reports.collect()
    }
}
