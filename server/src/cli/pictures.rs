//! The pictures that a command is given.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indexmap::IndexSet;
use vgram_workbench::Format;
use vgram_workbench::commands::{PictureSource, Sheet};
use vgram_workbench::host::{Bug, Event, Jobs, Lane, Page, Reading, Step, Stop, contain_panic};
use vgram_workbench::output::json;
use vgram_workbench::output::lint::Failure;
use vgram_workbench::output::picture::{abridged, page_title};
use vgram_workbench::output::schema::picture::NoVerdict;
use vgram_workbench::output::schema::profile::Profiled;
use vgram_workbench::output::text::escape;

use super::console::{Console, Exit};
use super::input::{STANDARD_INPUT, read_argument, repeated_input};
use super::parse_flags::{HOW_TO_GET_TIME, advice};
use crate::files::{self, FileError};
use crate::jobs::AllCores;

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
    pub source: PictureSource<'a>,
    /// Whether its file has other pictures.
    pub has_siblings: bool,
}

impl PictureInput<'_> {
    /// Reports a picture that got no verdict.
    pub fn write_failure(&self, console: &mut Console, cause: &str, profile: Option<Profiled>) -> io::Result<()> {
        console.raise(Exit::Trouble);
        console.failures.push(Failure { file: self.source.file.to_owned(), cause: cause.to_owned(), place: None });
        if console.is_json {
            self.source.write_json(&mut console.out, &[], |out| {
                json::write_members(out, &NoVerdict { error: cause })?;
                profile.map_or(Ok(()), |profile| json::write_members(out, &profile))
            })?;
        }
        console.aside("error", self.source.title, cause)
    }

    /// Writes the drawings that are ready, and reports what stopped the drawing of this picture, if anything did.
    pub fn write_drawings(
        &self,
        console: &mut Console,
        sheet: &mut Sheet,
        drawing: Result<(), Stop>,
    ) -> io::Result<()> {
        sheet.write_ready(&mut console.out)?;
        match drawing {
            Ok(()) => Ok(()),
            Err(stop) => self.write_failure(console, &format!("drawing was stopped: {stop}{}", advice(stop)), None),
        }
    }
}

enum Job<'a> {
    File(&'a Path),
    /// Which of two jobs got to read standard input would be chance.
    RepeatedInput,
    Page(Box<TitledPage<'a>>),
}

struct TitledPage<'a> {
    path: &'a Path,
    title: String,
    /// This is always owned. The work takes it as a `Cow`, since other callers only lend their pages.
    page: Cow<'static, Page>,
}

/// What came of a job that did not split.
enum Output<'a, T> {
    Unreadable { path: &'a Path, error: FileError },
    Worked { page: Box<TitledPage<'a>>, result: Result<T, Bug> },
}

impl Pictures {
    pub fn of_file(path: PathBuf, input_format: Option<Format>) -> Pictures {
        Pictures { paths: vec![path], input_format, found: HashSet::new() }
    }

    /// Gives these paths with the files in place of each folder.
    pub fn with_folders_opened(&self, takes_text: bool) -> Pictures {
        let is_wanted = |path: &Path| match (Format::from_path(path), self.input_format) {
            (found, Some(given)) => found == Some(given),
            (found, None) => found.is_some_and(|format| takes_text || format != Format::Text),
        };
        let mut paths: IndexSet<PathBuf> = IndexSet::new();
        let mut found: HashSet<PathBuf> = HashSet::new();
        for given in &self.paths {
            let is_folder = given.is_dir() && given.as_os_str() != STANDARD_INPUT;
            for path in if is_folder { files::tracked_under(given, is_wanted) } else { vec![given.clone()] } {
                if is_folder {
                    found.insert(path.clone());
                }
                paths.insert(path);
            }
        }
        // Markdown need not hold a diagram even if it is named, as a commit hook names every file that has changed.
        for given in self.paths.iter().filter(|given| !given.is_dir()) {
            if given.is_file() && is_markdown(given) {
                found.insert(given.clone());
            } else {
                found.remove(given);
            }
        }
        Pictures { paths: paths.into_iter().collect(), input_format: self.input_format, found }
    }

    /// Visits each picture, with what `work` makes of it on some core. A file that cannot be read is reported, and the rest go
    /// on. If the output cannot be written, the budget of `reading` is cancelled. A panic in reading a file, in `work` or in
    /// `visit` is the error of that file or picture alone.
    pub fn each_with<T: Send>(
        &self,
        console: &mut Console,
        reading: &Reading,
        remarks: Remarks,
        work: impl Fn(&mut Cow<'_, Page>, &dyn Lane) -> T + Sync,
        mut visit: impl FnMut(&mut Console, &PictureInput<'_>, T) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut names_input = false;
        let jobs = self.paths.iter().map(|path| {
            let is_repeated = path.as_os_str() == STANDARD_INPUT && std::mem::replace(&mut names_input, true);
            if is_repeated { Job::RepeatedInput } else { Job::File(path) }
        });
        let result = AllCores.in_order(
            jobs.collect(),
            |job, lane| self.advance(job, reading, |page| work(page, lane)),
            |event| {
                let written = match event {
                    Event::Progress { done, known } => console.show_progress(done, known),
                    Event::Output(Output::Unreadable { path, error }) => self.report_unreadable(console, path, &error),
                    Event::Output(Output::Worked { page, result }) => {
                        console.above_bar(|console| present(console, &page, remarks, result, &mut visit))
                    }
                };
                written.inspect_err(|_| reading.budget().cancel())
            },
        );
        console.end_progress();
        result
    }

    /// Splits a file into its pages, or does the work on one page.
    fn advance<'a, T>(
        &self,
        job: Job<'a>,
        reading: &Reading,
        work: impl FnOnce(&mut Cow<'_, Page>) -> T,
    ) -> Step<Job<'a>, Output<'a, T>> {
        let unreadable =
            |path: &'a Path, error: FileError| Step::Done { output: Output::Unreadable { path, error }, objects: 0 };
        match job {
            Job::RepeatedInput => unreadable(Path::new(STANDARD_INPUT), repeated_input()),
            Job::File(path) => match contain_panic(|| self.read(path, reading)) {
                Ok(Ok(pages)) => split(path, pages),
                Ok(Err(error)) => unreadable(path, error),
                Err(bug) => unreadable(path, bug.into()),
            },
            Job::Page(mut titled) => {
                if let Some(error) = titled.page.to_mut().error.take() {
                    return unreadable(titled.path, error.into());
                }
                let result = contain_panic(|| work(&mut titled.page));
                let objects: usize = titled.page.picture.object_count();
                Step::Done { output: Output::Worked { page: titled, result }, objects }
            }
        }
    }

    fn report_unreadable(&self, console: &mut Console, path: &Path, error: &FileError) -> io::Result<()> {
        // The search of a folder finds files that were never meant for this grammar.
        if self.found.contains(path) && error.is_of_other_kinds() {
            return Ok(());
        }
        console.above_bar(|console| report(console, path, error))
    }

    fn read(&self, path: &Path, reading: &Reading) -> Result<Vec<Page>, FileError> {
        let is_found = self.found.contains(path);
        let bytes = if is_found { files::read_regular(path)? } else { read_argument(path)? };
        if is_found && !Format::from_file(path, &bytes).is_some_and(|format| format.is_meant(path, &bytes)) {
            return Ok(Vec::new());
        }
        let by_content = || (path.as_os_str() == STANDARD_INPUT).then(|| Format::from_content(&bytes));
        files::pictures(path, &bytes, self.input_format.or_else(by_content), reading)
    }
}

fn is_markdown(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["md", "markdown", "mdx"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

fn split<Done>(path: &Path, pages: Vec<Page>) -> Step<Job<'_>, Done> {
    let file = path.to_string_lossy();
    let page_count = pages.len();
    let mut jobs: Vec<Job<'_>> = Vec::new();
    for (index, page) in pages.into_iter().enumerate() {
        let title: String = page_title(&file, page.name.as_deref(), index, page_count);
        jobs.push(Job::Page(Box::new(TitledPage { path, title, page: Cow::Owned(page) })));
    }
    Step::Split(jobs)
}

/// Shows what the reader has to say of a page, and then visits it with the result of its work.
fn present<T>(
    console: &mut Console,
    titled: &TitledPage<'_>,
    remarks: Remarks,
    result: Result<T, Bug>,
    visit: impl FnOnce(&mut Console, &PictureInput<'_>, T) -> io::Result<()>,
) -> io::Result<()> {
    let TitledPage { path, title, page } = titled;
    if !console.is_json && remarks == Remarks::All {
        for warning in &page.warnings {
            console.aside("warning", title, warning)?;
        }
        for note in abridged(&page.notes) {
            console.aside("note", title, &note)?;
        }
    }
    let file = &path.to_string_lossy();
    let input = PictureInput { source: PictureSource { file, title, page }, has_siblings: *title != escape(file) };
    match result.and_then(|made| contain_panic(|| visit(console, &input, made))) {
        Ok(written) => written,
        Err(bug) => input.write_failure(console, &bug.to_string(), None),
    }
}

fn report(console: &mut Console, path: &Path, error: &FileError) -> io::Result<()> {
    if error.is_of_other_kinds() {
        return console.aside("note", &path.to_string_lossy(), &error.to_string());
    }
    let advice: &str = match error {
        FileError::UnknownFormat => "; or pass --input-format",
        FileError::Interrupted(_) => HOW_TO_GET_TIME,
        _ => "",
    };
    let place = match error {
        FileError::Malformed(error) | FileError::PastLimit(error) | FileError::Interrupted(error) => {
            error.position.map(|it| (it.line, it.column))
        }
        _ => None,
    };
    console.error_at(&path.to_string_lossy(), &format!("{error}{advice}"), place)
}

pub fn format_parser() -> impl TypedValueParser<Value = Format> {
    let names = PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()));
    names.try_map(|name| Format::from_name(&name).ok_or("no such format"))
}

#[cfg(test)]
mod tests {
    use std::process::ExitCode;

    use super::*;
    use crate::cli::console::OutputFormat;
    use crate::limits;

    #[test]
    fn a_panic_is_the_error_of_one_picture() {
        let folder = tempfile::tempdir().unwrap();
        let mut paths: Vec<PathBuf> = Vec::new();
        for (name, text) in [("before.txt", "a"), ("work.txt", "a a"), ("visit.txt", "a a a"), ("after.txt", "a a a a")]
        {
            paths.push(folder.path().join(name));
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let pictures = Pictures { paths, input_format: None, found: HashSet::new() };
        let work = |page: &mut Cow<'_, Page>, _: &dyn Lane| match page.picture.object_count() {
            2 => panic!("two objects"),
            count => count,
        };
        let mut counts: Vec<usize> = Vec::new();
        let mut failures: Vec<Failure> = Vec::new();
        let status = Console::run(OutputFormat::Text, |console| {
            pictures.each_with(console, &Reading::within(&limits::budget()), Remarks::All, work, |_, _, count| {
                assert!(count != 3, "three objects");
                counts.push(count);
                Ok(())
            })?;
            failures = std::mem::take(&mut console.failures);
            Ok(())
        });
        let causes: Vec<&str> = failures.iter().map(|failure| failure.cause.as_str()).collect();
        assert_eq!(causes, ["vgram has a bug: two objects", "vgram has a bug: three objects"]);
        assert!(failures[0].file.ends_with("work.txt") && failures[1].file.ends_with("visit.txt"));
        assert_eq!(counts, [1, 4]);
        assert_eq!(status, ExitCode::from(2));
    }
}
