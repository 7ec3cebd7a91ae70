//! The grammars and pictures that a command is given.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use vgram_analysis::sources::SourceMap;
use vgram_analysis::{Analysis, Budget, Grammar, Severity, Wanted, analyse_unbounded, standard};
use vgram_ide::host::{Event, Jobs, Lane, Step};
use vgram_pictures::{Format, Page, Picture, ReadErrorKind};
use vgram_render::picture::{abridged, page_title};
use vgram_render::schema::grammar::ErrorLine;
use vgram_render::schema::picture::{PictureHead, PictureTail};

use super::console::{Console, Exit, takes_colour};
use crate::files::{self, FileError};
use crate::jobs::AllCores;
use crate::system::System;
use vgram_render::diagnostics::Listing;
use vgram_render::json;
use vgram_render::text::count;

pub const STANDARD_INPUT: &str = "-";

/// A grammar, read and analysed.
pub struct GrammarFile {
    /// The path of the file, as the user gave it.
    pub name: String,
    /// What its samples' paths are relative to.
    pub folder: PathBuf,

    pub listing: Listing,
    pub analysis: Analysis,
}

impl GrammarFile {
    /// Reads the grammar at `path` in order to use it, or reports why not. Its analysis may lack warnings and notes.
    pub fn open(console: &mut Console, path: &Path) -> io::Result<Option<GrammarFile>> {
        GrammarFile::from_bytes(console, path, read_grammar(path), Wanted::Errors)
    }

    pub fn from_bytes(
        console: &mut Console,
        path: &Path,
        bytes: Result<Vec<u8>, FileError>,
        wanted: Wanted,
    ) -> io::Result<Option<Self>> {
        let name = path.to_string_lossy().into_owned();
        let decoded = bytes.and_then(|bytes| {
            let decoded = vgram_pictures::decode(&bytes)?;
            Ok((decoded.text.into_owned(), decoded.warning))
        });
        let (text, warning) = match decoded {
            Ok(decoded) => decoded,
            Err(error) => return console.error(&name, &error.to_string()).map(|()| None),
        };
        if let Some(warning) = warning {
            console.aside("warning", &name, &warning)?;
        }
        let folder = path.parent().unwrap_or(path).to_owned();
        let analysis =
            analyse_unbounded(SourceMap::of_file(files::imports::locate(path), text), &System, wanted, &System);
        Ok(Some(GrammarFile { name, folder, listing: Listing::new(analysis.sources()), analysis }))
    }

    pub fn text(&self) -> &str {
        self.analysis.sources().root_text()
    }

    /// The grammar, for a command that cannot go on if it has errors. If it has, they go to standard error.
    pub fn runnable(&self, console: &mut Console) -> io::Result<Option<&Grammar>> {
        if let Some(grammar) = self.analysis.grammar().filter(|_| !self.analysis.has_errors()) {
            return Ok(Some(grammar));
        }
        if !self.analysis.has_errors() {
            return console.error(&self.name, "this grammar has no rules, so it can only be imported").map(|()| None);
        }
        console.raise(Exit::Failed);
        let errors = self.analysis.diagnostics().iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
        let cause = format!("the grammar has {}", count(errors.clone().count(), "error"));
        if console.is_json {
            let diagnostics = Some(errors.clone().map(|error| self.listing.to_json(error)).collect());
            json::write_line(&mut console.out, &ErrorLine { file: &self.name, error: &cause, diagnostics })?;
        }
        for error in errors {
            self.listing.write(&mut io::stderr(), error, takes_colour(&io::stderr()))?;
        }
        console.aside("error", &self.name, &cause).map(|()| None)
    }
}

/// Visits each grammar that `paths` name, where a folder stands for those under it.
pub fn each_grammar(
    console: &mut Console,
    paths: &[PathBuf],
    mut visit: impl FnMut(&mut Console, &GrammarFile) -> io::Result<()>,
) -> io::Result<()> {
    each_grammar_file(console, paths, |console, path, bytes| {
        let file = GrammarFile::from_bytes(console, path, bytes, Wanted::All)?;
        file.map_or(Ok(()), |file| visit(console, &file))
    })
}

/// Like [`each_grammar`], for a command that needs the bytes as they are.
pub fn each_grammar_file(
    console: &mut Console,
    paths: &[PathBuf],
    mut visit: impl FnMut(&mut Console, &Path, Result<Vec<u8>, FileError>) -> io::Result<()>,
) -> io::Result<()> {
    for given in paths {
        let is_folder = given.is_dir() && given.as_os_str() != STANDARD_INPUT;
        let found = if is_folder { files::grammars_under(given) } else { vec![given.clone()] };
        if found.is_empty() {
            console.error(&given.to_string_lossy(), "there is no .vgram file in this folder")?;
        }
        for path in found {
            let bytes = if is_folder { files::read_regular(&path) } else { read_grammar(&path) };
            visit(console, &path, bytes)?;
            console.out.flush()?;
        }
    }
    Ok(())
}

#[derive(clap::Args)]
pub struct Pictures {
    /// Picture files, or `-` for standard input
    #[arg(required = true, value_name = "PICTURE")]
    paths: Vec<PathBuf>,
    /// The pictures' format [default: told by a file's extension, or by the content of standard input]
    #[arg(long, value_name = "NAME", value_parser = format_parser())]
    input_format: Option<Format>,
}

/// One picture of one file.
pub struct PictureInput<'a> {
    pub file: &'a str,
    pub page: &'a Page,
    /// The file, with the page if it has several.
    pub title: String,
}

impl PictureInput<'_> {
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
    /// Visits each picture. A file that cannot be read is reported, and the rest go on.
    pub fn each(
        &self,
        console: &mut Console,
        mut visit: impl FnMut(&mut Console, &PictureInput<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        self.each_with(console, &Budget::default(), |_, _| (), |console, input, ()| visit(console, input))
    }

    /// Like [`Pictures::each`], with what `work` makes of each picture on some core. If the output cannot be written,
    /// `budget` is cancelled.
    pub fn each_with<T: Send>(
        &self,
        console: &mut Console,
        budget: &Budget,
        work: impl Fn(&mut Picture, &dyn Lane) -> T + Sync,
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
                    let (made, objects) = (work(&mut page.picture, lane), page.picture.object_count());
                    Step::Done { output: (path, Ok((title, page, made))), objects }
                }
            },
            |event| {
                let written = match event {
                    Event::Progress { done, known } => console.show_progress(done, known),
                    Event::Output((path, Err(error))) => console.above_bar(|console| report(console, path, &error)),
                    Event::Output((path, Ok((title, page, made)))) => console.above_bar(|console| {
                        if !console.is_json {
                            page.warnings.iter().try_for_each(|warning| console.aside("warning", &title, warning))?;
                            abridged(&page.notes).try_for_each(|note| console.aside("note", &title, &note))?;
                        }
                        visit(console, &PictureInput { file: &path.to_string_lossy(), page: &page, title }, made)
                    }),
                };
                written.inspect_err(|_| budget.cancel())
            },
        );
        console.end_progress();
        result
    }

    fn read(&self, path: &Path) -> Result<Vec<Page>, FileError> {
        let bytes = read_argument(path)?;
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
    if matches!(error, FileError::Malformed(error) if error.kind == ReadErrorKind::OtherKinds) {
        return console.aside("note", &path.to_string_lossy(), &error.to_string());
    }
    let advice = if matches!(error, FileError::UnknownFormat) { "; or pass --input-format" } else { "" };
    console.error(&path.to_string_lossy(), &format!("{error}{advice}"))
}

fn repeated_input() -> FileError {
    io::Error::other("standard input can be named only once").into()
}

fn read_grammar(path: &Path) -> Result<Vec<u8>, FileError> {
    let built_in = path.to_str().and_then(standard::read);
    built_in.map_or_else(|| read_argument(path), |text| text.map(Vec::from).map_err(FileError::NotBuiltIn))
}

fn read_argument(path: &Path) -> Result<Vec<u8>, FileError> {
    static STANDARD_INPUT_IS_READ: AtomicBool = AtomicBool::new(false);
    if path.as_os_str() != STANDARD_INPUT {
        files::read(path)
    } else if STANDARD_INPUT_IS_READ.swap(true, Ordering::Relaxed) {
        Err(repeated_input())
    } else {
        files::read_stream(io::stdin().lock(), 0)
    }
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let names = PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()));
    names.try_map(|name| Format::from_name(&name).ok_or("no such format"))
}
