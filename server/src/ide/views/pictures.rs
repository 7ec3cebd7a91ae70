//! Finds the one picture of a sample that a view shows, and what else there is to choose from.

use std::path::Path;

use serde_json::{Value, json};
use vgram_analysis::grammar::{Sample, SampleSource};
use vgram_pictures::{Format, Page};

use super::{Context, SampleChoice};
use crate::files;
use crate::render::text::quote;
use crate::samples::{SampleReport, Status};

/// Lists the files and pages in `view`. A choice that no longer exists gives way to the first.
pub fn choose(
    context: &Context,
    sample: &Sample,
    choice: &SampleChoice,
    last_run: Option<&SampleReport>,
    view: &mut Value,
) -> Result<Page, String> {
    let (file, page) = match (choice.file.as_deref(), choice.page) {
        (None, None) => last_run.and_then(first_failure).unwrap_or_default(),
        (file, page) => (file, page.unwrap_or(0)),
    };
    let mut pages = match &sample.source {
        SampleSource::Inline { format, text, .. } => {
            let format = Format::from_name(format).ok_or_else(|| format!("`{format}` is not a picture format"))?;
            vgram_pictures::read_str(text, format).map_err(|error| format!("the picture cannot be read: {error}"))?
        }
        SampleSource::Files(pattern) => read_file(context, pattern, file, view)?,
    };
    let names = pages.iter().zip(1..).map(|(page, number): (_, usize)| match &page.name {
        Some(name) => format!("{number}. {name}"),
        None => format!("page {number}"),
    });
    view["pages"] = names.collect();
    let page = if page < pages.len() { page } else { 0 };
    view["page"] = page.into();
    if pages.is_empty() { Err("the file holds no picture".into()) } else { Ok(pages.swap_remove(page)) }
}

/// Its file and its page.
fn first_failure(report: &SampleReport) -> Option<(Option<&str>, usize)> {
    let index = report.pictures.iter().position(|picture| picture.status != Status::Passed)?;
    let file = report.pictures[index].file.as_deref();
    Some((file, report.pictures[..index].iter().filter(|earlier| earlier.file.as_deref() == file).count()))
}

fn read_file(context: &Context, pattern: &str, wanted: Option<&str>, view: &mut Value) -> Result<Vec<Page>, String> {
    let folder = match context.snapshot.folder() {
        Some(folder) => folder,
        None if Path::new(pattern).is_absolute() => Path::new(""),
        None => return Err("the sample's path is relative to the grammar's file, so save the grammar first".into()),
    };
    let paths = files::files_matching(folder, pattern, context.budget).map_err(|error| error.to_string())?;
    let names: Vec<_> = paths.iter().map(|path| path.strip_prefix(folder).unwrap_or(path).to_string_lossy()).collect();
    let index = names.iter().position(|name| Some(name.as_ref()) == wanted).unwrap_or(0);
    let path = paths.get(index).ok_or_else(|| format!("no file matches {}", quote(pattern)))?;
    view["files"] = json!(names);
    view["file"] = json!(names[index]);
    view["path"] = json!(path.to_string_lossy());
    let pages = files::read_regular(path).and_then(|bytes| files::pictures(path, &bytes, None));
    pages.map_err(|error| format!("{} cannot be read: {error}", names[index]))
}
