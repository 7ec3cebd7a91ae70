//! The pictures that a command is given.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indexmap::IndexSet;
use vgram_analysis::Budget;
use vgram_ide::host::{Event, Jobs, Lane, Step};
use vgram_pictures::{Format, Page};
use vgram_render::json;
use vgram_render::lint::Failure;
use vgram_render::picture::{abridged, page_title};
use vgram_render::schema::picture::{NoVerdict, PictureHead, PictureTail};
use vgram_render::schema::profile::Profiled;
use vgram_render::text::escape;

use super::console::{Console, Exit};
use super::input::{STANDARD_INPUT, read_argument, repeated_input};
use crate::files::{self, FileError};
use crate::jobs::AllCores;
use crate::limits;

#[derive(clap::Args)]
pub struct Pictures {
    /// Picture files, or `-` for standard input
    #[arg(required = true, value_name = "PICTURE")]
    paths: Vec<PathBuf>,
    /// The pictures' format [default: told by a file's extension, or by the content of standard input]
    #[arg(long, value_name = "NAME", value_parser = format_parser())]
    input_format: Option<Format>,
    /// The paths that a search of a folder gave, and that may hold no picture.
    #[arg(skip)]
    found: HashSet<PathBuf>,
}

/// Whether what a reader has to say of a page is shown before it is visited.
#[derive(Clone, Copy, PartialEq)]
pub enum Remarks {
    All,
    None,
}

/// One picture of one file.
pub struct PictureInput<'a> {
    pub file: &'a str,
    pub page: &'a Page,
    /// The file, with the page if it has several.
    pub title: String,
    pub has_siblings: bool,
}

impl PictureInput<'_> {
    /// Reports a picture that got no verdict.
    pub fn write_failure(&self, console: &mut Console, cause: &str, profile: Option<Profiled>) -> io::Result<()> {
        console.raise(Exit::Trouble);
        console.failures.push(Failure { file: self.file.to_owned(), cause: cause.to_owned(), place: None });
        if console.is_json {
            self.write_json(&mut console.out, &[], |out| {
                json::write_members(out, &NoVerdict { error: cause })?;
                profile.map_or(Ok(()), |profile| json::write_members(out, &profile))
            })?;
        }
        console.aside("error", &self.title, cause)
    }

    /// Writes a picture's line of JSON: what says which picture it is, `members`, and the warnings.
    pub fn write_json<W: Write>(
        &self,
        out: &mut W,
        warnings: &[String],
        members: impl FnOnce(&mut W) -> io::Result<()>,
    ) -> io::Result<()> {
        json::write_open(out, &PictureHead { file: self.file, page: self.page.name.as_deref() })?;
        members(out)?;
        json::write_members(
            out,
            &PictureTail { warnings: self.page.warnings.iter().chain(warnings).collect(), notes: &self.page.notes },
        )?;
        out.write_all(b"}\n")
    }
}

enum Job<'a> {
    File(&'a Path),
    /// Which of two jobs got to read standard input would be chance.
    RepeatedInput,
    Page(&'a Path, String, Box<Page>),
}

impl Pictures {
    /// Gives these paths with the files in place of each folder.
    pub fn with_folders_opened(&self, takes_text: bool) -> Pictures {
        let is_wanted = |path: &Path| match (Format::from_path(path), self.input_format) {
            (found, Some(given)) => found == Some(given),
            (found, None) => found.is_some_and(|format| takes_text || format != Format::Text),
        };
        let (mut paths, mut found): (IndexSet<PathBuf>, HashSet<PathBuf>) = Default::default();
        for given in &self.paths {
            let is_folder = given.is_dir() && given.as_os_str() != STANDARD_INPUT;
            for path in if is_folder { files::tracked_under(given, is_wanted) } else { vec![given.clone()] } {
                found.extend(is_folder.then(|| path.clone()));
                paths.insert(path);
            }
        }
        // Markdown need not hold a diagram even if it is named, as a commit hook names every file that has changed.
        for given in self.paths.iter().filter(|given| !given.is_dir()) {
            let is_markdown = given.is_file()
                && given
                    .extension()
                    .is_some_and(|it| ["md", "markdown", "mdx"].iter().any(|end| it.eq_ignore_ascii_case(end)));
            _ = if is_markdown { found.insert(given.clone()) } else { found.remove(given) };
        }
        Pictures { paths: paths.into_iter().collect(), input_format: self.input_format, found }
    }

    /// Visits each picture. A file that cannot be read is reported, and the rest go on.
    pub fn each(
        &self,
        console: &mut Console,
        mut visit: impl FnMut(&mut Console, &PictureInput<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        self.each_with(console, &limits::budget(), Remarks::All, |_, _| (), |console, input, ()| visit(console, input))
    }

    /// Like [`Pictures::each`], with what `work` makes of each picture on some core. If the output cannot be written,
    /// `budget` is cancelled.
    pub fn each_with<T: Send>(
        &self,
        console: &mut Console,
        budget: &Budget,
        remarks: Remarks,
        work: impl Fn(&mut Page, &dyn Lane) -> T + Sync,
        mut visit: impl FnMut(&mut Console, &PictureInput<'_>, T) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut names_input = false;
        let jobs = self.paths.iter().map(|path| {
            let is_repeated = path.as_os_str() == STANDARD_INPUT && std::mem::replace(&mut names_input, true);
            if is_repeated { Job::RepeatedInput } else { Job::File(path) }
        });
        let failed = |path, error| Step::Done { output: (path, Err(error)), objects: 0 };
        let result = AllCores.in_order(
            jobs.collect(),
            |job, lane| match job {
                Job::RepeatedInput => failed(Path::new(STANDARD_INPUT), repeated_input()),
                Job::File(path) => self.read(path).map_or_else(|error| failed(path, error), |pages| split(path, pages)),
                Job::Page(path, title, mut page) => {
                    if let Some(error) = page.error.take() {
                        return failed(path, error.into());
                    }
                    let (made, objects) = (work(&mut page, lane), page.picture.object_count());
                    Step::Done { output: (path, Ok((title, page, made))), objects }
                }
            },
            |event| {
                let written = match event {
                    Event::Progress { done, known } => console.show_progress(done, known),
                    Event::Output((path, Err(error))) if self.found.contains(path) && error.is_of_other_kinds() => {
                        Ok(())
                    }
                    Event::Output((path, Err(error))) => console.above_bar(|console| report(console, path, &error)),
                    Event::Output((path, Ok((title, page, made)))) => console.above_bar(|console| {
                        if !console.is_json && remarks == Remarks::All {
                            page.warnings.iter().try_for_each(|warning| console.aside("warning", &title, warning))?;
                            abridged(&page.notes).try_for_each(|note| console.aside("note", &title, &note))?;
                        }
                        let file = &path.to_string_lossy();
                        visit(
                            console,
                            &PictureInput { file, page: &page, has_siblings: title != escape(file), title },
                            made,
                        )
                    }),
                };
                written.inspect_err(|_| budget.cancel())
            },
        );
        console.end_progress();
        result
    }

    fn read(&self, path: &Path) -> Result<Vec<Page>, FileError> {
        let is_found = self.found.contains(path);
        let bytes = if is_found { files::read_regular(path)? } else { read_argument(path)? };
        if is_found && !Format::from_file(path, &bytes).is_some_and(|format| format.is_meant(path, &bytes)) {
            return Ok(Vec::new());
        }
        let by_content = || (path.as_os_str() == STANDARD_INPUT).then(|| Format::from_content(&bytes));
        files::pictures(path, &bytes, self.input_format.or_else(by_content))
    }
}

fn split<Output>(path: &Path, pages: Vec<Page>) -> Step<Job<'_>, Output> {
    let (file, count) = (path.to_string_lossy(), pages.len());
    let jobs = pages
        .into_iter()
        .enumerate()
        .map(|(index, page)| Job::Page(path, page_title(&file, page.name.as_deref(), index, count), Box::new(page)));
    Step::Split(jobs.collect())
}

fn report(console: &mut Console, path: &Path, error: &FileError) -> io::Result<()> {
    if error.is_of_other_kinds() {
        return console.aside("note", &path.to_string_lossy(), &error.to_string());
    }
    let advice = if matches!(error, FileError::UnknownFormat) { "; or pass --input-format" } else { "" };
    let place = match error {
        FileError::Malformed(error) => error.position.map(|it| (it.line, it.column)),
        _ => None,
    };
    console.error_at(&path.to_string_lossy(), &format!("{error}{advice}"), place)
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let names = PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()));
    names.try_map(|name| Format::from_name(&name).ok_or("no such format"))
}
