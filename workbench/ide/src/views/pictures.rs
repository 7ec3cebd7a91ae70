//! Finds the one picture of a sample that a view shows, and what else there is to choose from.

use vgram_analysis::Budget;
use vgram_analysis::grammar::{Sample, SampleSource};
use vgram_parsers::reading::Reading;
use vgram_pictures::Format;
use vgram_render::schema::views::SampleAnswer;

use super::parse;
use crate::diagrams::DiagramFile;
use crate::samples::{Folder, SampleReport, Status, inline};
use crate::{Preferences, Snapshot};
use vgram_render::text::quote;

/// Lists the files and pages in `view`. A choice that no longer exists gives way to the first.
pub fn choose(
    snapshot: &Snapshot,
    preferences: &Preferences,
    budget: &Budget,
    sample: &Sample,
    file: Option<&str>,
    page: usize,
    view: &mut SampleAnswer,
) -> Result<(DiagramFile, usize), String> {
    let reading: Reading = preferences.reading(budget);
    let file = match &sample.source {
        SampleSource::Inline { format, text, .. } => {
            let format = Format::from_name(format).ok_or_else(|| format!("`{format}` is not a picture format"))?;
            let pages = inline::read(snapshot.text(), sample.source_span, text, format, &reading)
                .map_err(|error| format!("the picture cannot be read: {error}"))?;
            DiagramFile { text: text.clone(), format, pages, fault: None }
        }
        SampleSource::Files(pattern) => {
            let search_budget: Budget = budget.capped_at_time(preferences.time_limit);
            read_file(snapshot.folder(), &search_budget, &reading, pattern, file, view)?
        }
    };
    let page = parse::choose_page(&file, page, view)?;
    Ok((file, page))
}

/// Gives the file and the page of the first picture that did not pass.
pub fn first_failure(report: &SampleReport) -> Option<(Option<&str>, usize)> {
    let index = report.pictures.iter().position(|picture| picture.status != Status::Passed)?;
    let file = report.pictures[index].file.as_deref();
    Some((file, report.pictures[..index].iter().filter(|earlier| earlier.file.as_deref() == file).count()))
}

fn read_file(
    folder: Folder,
    search_budget: &Budget,
    reading: &Reading,
    pattern: &str,
    wanted: Option<&str>,
    view: &mut SampleAnswer,
) -> Result<DiagramFile, String> {
    let paths = folder
        .files_matching(pattern, search_budget)
        .ok_or("the sample's path is relative to the grammar's file, so save the grammar first")?;
    let paths = paths.map_err(|error| error.to_string())?;
    let names: Vec<String> = paths.iter().map(|path| folder.relative(path).into_owned()).collect();
    let index = names.iter().position(|name| Some(name.as_str()) == wanted).unwrap_or(0);
    let path = paths.get(index).ok_or_else(|| format!("no file matches {}", quote(pattern)))?;
    let pages =
        folder.host.read_pictures(path, reading).map_err(|error| format!("{} cannot be read: {error}", names[index]));
    view.file = Some(names[index].clone());
    view.path = Some(path.to_string_lossy().into_owned());
    view.files = Some(names);
    let text = folder.host.read(&path.to_string_lossy()).unwrap_or_default();
    let format = Format::from_file(path, text.as_bytes()).unwrap_or(Format::Text);
    Ok(DiagramFile { text, format, pages: pages?, fault: None })
}
