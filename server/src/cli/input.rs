//! The grammars that a command is given, and standard input.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use vgram_analysis::sources::SourceMap;
use vgram_analysis::{Analysis, Grammar, Severity, Wanted, analyse_sources, standard};
use vgram_render::schema::grammar::ErrorLine;

use super::console::{Console, Exit, takes_colour};
use crate::files::{self, FileError, rewrite};
use crate::limits;
use crate::system::System;
use vgram_render::diagnostics::Listing;
use vgram_render::json;
use vgram_render::text::count;

pub const STANDARD_INPUT: &str = "-";
pub const UNWRITABLE: &str = "its encoding cannot be written; save it as UTF-8";

/// A grammar, read and analysed.
pub struct GrammarFile {
    /// The path of the file, as the user gave it.
    pub name: String,
    /// What its samples' paths are relative to.
    pub folder: PathBuf,

    pub listing: Listing,
    pub analysis: Analysis,
    /// What to say of its encoding.
    warning: Option<String>,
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
        let read = GrammarFile::analyse(path, bytes, wanted);
        GrammarFile::report(console, path, &read)?;
        Ok(read.ok())
    }

    /// Gives the grammar, or else the cause.
    pub fn analyse(path: &Path, bytes: Result<Vec<u8>, FileError>, wanted: Wanted) -> Result<GrammarFile, String> {
        let bytes = bytes.map_err(|error| error.to_string())?;
        let decoded = vgram_pictures::decode(&bytes).map_err(|error| FileError::from(error).to_string())?;
        let (sources, warning) =
            (SourceMap::of_file(files::imports::locate(path), decoded.text.into_owned()), decoded.warning);
        let analysis = analyse_sources(sources, &System, wanted, &limits::budget().with_max_items(usize::MAX), &System);
        let analysis = analysis.map_err(|stop| format!("{stop}; {}", limits::HOW_TO_GET_MEMORY))?;
        let (name, folder) = (path.to_string_lossy().into_owned(), path.parent().unwrap_or(path).to_owned());
        Ok(GrammarFile { name, folder, listing: Listing::new(analysis.sources()), analysis, warning })
    }

    /// Says what went wrong in reading a grammar, if anything did.
    pub fn report(console: &mut Console, path: &Path, read: &Result<GrammarFile, String>) -> io::Result<()> {
        match read {
            Ok(file) => file.warning.iter().try_for_each(|warning| console.aside("warning", &file.name, warning)),
            Err(cause) => console.error(&path.to_string_lossy(), cause),
        }
    }

    pub fn text(&self) -> &str {
        self.analysis.sources().root_text()
    }

    /// Replaces the file that held `original` with a new text in the same encoding, and tells whether that could be done.
    pub fn save(&self, console: &mut Console, path: &Path, original: &[u8], text: &str) -> io::Result<bool> {
        let bytes = rewrite::encode_like(original, self.text(), text).ok_or_else(|| UNWRITABLE.to_owned());
        let saved = bytes.and_then(|bytes| {
            rewrite::replace(path, original, &bytes).map_err(|error| format!("cannot write it: {error}"))
        });
        saved.map(|()| true).or_else(|cause| console.error(&self.name, &cause).map(|()| false))
    }

    /// The grammar, unless it has errors or no rules.
    pub fn sound(&self) -> Option<&Grammar> {
        self.analysis.grammar().filter(|_| !self.analysis.has_errors())
    }

    /// The grammar, for a command that cannot go on if it has errors. If it has, they go to standard error.
    pub fn runnable(&self, console: &mut Console) -> io::Result<Option<&Grammar>> {
        if let Some(grammar) = self.sound() {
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
    // The last one is left to the end of the process, since freeing it piece by piece takes a tenth of its time.
    let mut latest: ManuallyDrop<Option<GrammarFile>> = ManuallyDrop::new(None);
    each_grammar_file(console, paths, |console, path, bytes| {
        *latest = None;
        *latest = GrammarFile::from_bytes(console, path, bytes, Wanted::All)?;
        latest.iter().try_for_each(|file| visit(console, file))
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
            visit(console, given, Err(FileError::NoGrammar))?;
        }
        for path in found {
            let bytes = if is_folder { files::read_regular(&path) } else { read_grammar(&path) };
            visit(console, &path, bytes)?;
            console.out.flush()?;
        }
    }
    Ok(())
}

pub fn repeated_input() -> FileError {
    io::Error::other("standard input can be named only once").into()
}

pub fn read_grammar(path: &Path) -> Result<Vec<u8>, FileError> {
    let built_in = path.to_str().and_then(standard::read);
    if let Some(name) = path.to_str().filter(|name| !path.exists() && standard::ALL.iter().any(|it| it.0 == *name)) {
        return Err(FileError::NotBuiltIn(format!("there is no such file; the built-in grammar is `std:{name}`")));
    }
    built_in.map_or_else(|| read_argument(path), |text| text.map(Vec::from).map_err(FileError::NotBuiltIn))
}

pub fn read_argument(path: &Path) -> Result<Vec<u8>, FileError> {
    static STANDARD_INPUT_IS_READ: AtomicBool = AtomicBool::new(false);
    if path.as_os_str() != STANDARD_INPUT {
        files::read(path)
    } else if STANDARD_INPUT_IS_READ.swap(true, Ordering::Relaxed) {
        Err(repeated_input())
    } else {
        files::read_stream(io::stdin().lock(), 0)
    }
}
