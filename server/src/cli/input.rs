//! The grammars that a command is given, and standard input.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use vgram_workbench::commands::{GrammarFile, SoundGrammar, Wanted};
use vgram_workbench::host::{contain_panic, decode};
use vgram_workbench::language::{Diagnostic, OuterLayer, standard};
use vgram_workbench::output::json;
use vgram_workbench::output::schema::grammar::ErrorLine;

use super::console::{Console, Exit, takes_colour};
use crate::files::{self, FileError, rewrite};
use crate::limits;
use crate::system::System;

pub const STANDARD_INPUT: &str = "-";
pub const UNWRITABLE: &str = "its encoding cannot be written; save it as UTF-8";

/// What came of reading and compiling one grammar. It is made on any thread, and reported in its turn.
pub struct Compilation {
    path: PathBuf,
    /// The grammar, which may have errors, or else why it could not be compiled at all.
    pub file: Result<GrammarFile, String>,
    /// What to say of its encoding.
    warning: Option<String>,
}

impl Compilation {
    pub fn new(path: &Path, bytes: Result<Vec<u8>, FileError>, wanted: Wanted) -> Compilation {
        Compilation::behind_layers(path, bytes, Vec::new(), wanted)
    }

    fn behind_layers(
        path: &Path,
        bytes: Result<Vec<u8>, FileError>,
        layers: Vec<OuterLayer>,
        wanted: Wanted,
    ) -> Compilation {
        let mut warning: Option<String> = None;
        let file = contain_panic(|| {
            let bytes: Vec<u8> = bytes.map_err(|error| error.to_string())?;
            let decoded = decode(&bytes).map_err(|error| FileError::from(error).to_string())?;
            warning = decoded.warning;
            let identity: String = files::imports::locate(path).identity;
            GrammarFile::compile(path, identity, decoded.text.into_owned(), layers, wanted, &limits::budget(), &System)
                .map_err(|stop| format!("{stop}; {}", limits::HOW_TO_GET_MEMORY))
        });
        Compilation { path: path.to_owned(), file: file.unwrap_or_else(|bug| Err(bug.to_string())), warning }
    }

    /// Says what went wrong in reading the grammar, if anything did.
    pub fn report(&self, console: &mut Console) -> io::Result<()> {
        match (&self.file, &self.warning) {
            (Err(cause), _) => console.error(&self.path.to_string_lossy(), cause),
            (Ok(file), Some(warning)) => console.aside("warning", &file.name, warning),
            (Ok(_), None) => Ok(()),
        }
    }
}

/// Reads the grammar at `path` in order to use it, or reports why not. Its analysis may lack warnings and notes.
pub fn open_grammar(console: &mut Console, path: &Path) -> io::Result<Option<GrammarFile>> {
    compile_grammar(console, path, read_grammar(path), Wanted::Errors)
}

// This is no doc comment, since clap would show that as the summary of each command that has the flag.
#[derive(clap::Args)]
pub struct Layers {
    /// Take each picture through this layer first: a grammar file, or `std:NAME`. It may be given more than once
    #[arg(id = "through", long = "through", value_name = "LAYER")]
    paths: Vec<PathBuf>,
}

impl Layers {
    pub fn is_empty(&self) -> bool {
        self.paths.is_empty()
    }

    /// Compiles a grammar that has been read, with these layers first, or reports why not.
    pub fn compile(
        &self,
        console: &mut Console,
        path: &Path,
        bytes: Result<Vec<u8>, FileError>,
    ) -> io::Result<Option<GrammarFile>> {
        let mut layers: Vec<OuterLayer> = Vec::new();
        for path in &self.paths {
            match read_grammar(path).and_then(|bytes| Ok(decode(&bytes)?.text.into_owned())) {
                Ok(text) => layers.push(OuterLayer::new(files::imports::locate(path), text)),
                Err(error) => return console.error(&path.to_string_lossy(), &error.to_string()).map(|()| None),
            }
        }
        let compilation = Compilation::behind_layers(path, bytes, layers, Wanted::Errors);
        compilation.report(console)?;
        Ok(compilation.file.ok())
    }

    /// Like [`open_grammar`], with these layers first.
    pub fn open_grammar(&self, console: &mut Console, path: &Path) -> io::Result<Option<GrammarFile>> {
        self.compile(console, path, read_grammar(path))
    }
}

/// Compiles a grammar that has been read, or reports why not.
pub fn compile_grammar(
    console: &mut Console,
    path: &Path,
    bytes: Result<Vec<u8>, FileError>,
    wanted: Wanted,
) -> io::Result<Option<GrammarFile>> {
    let compilation = Compilation::new(path, bytes, wanted);
    compilation.report(console)?;
    Ok(compilation.file.ok())
}

/// The grammar, for a command that cannot go on if it has errors. If it has, they go to standard error.
pub fn require_sound<'a>(console: &mut Console, file: &'a GrammarFile) -> io::Result<Option<SoundGrammar<'a>>> {
    if let Some(grammar) = file.sound() {
        return Ok(Some(grammar));
    }
    if file.analysis().has_errors() {
        refuse_for_errors(console, file, &file.errors(), &file.unsound_cause())?;
    } else {
        console.error(&file.name, &file.unsound_cause())?;
    }
    Ok(None)
}

/// Reports the errors that keep a command from its work, and then the `cause` that they add up to.
pub fn refuse_for_errors(
    console: &mut Console,
    file: &GrammarFile,
    errors: &[&Diagnostic],
    cause: &str,
) -> io::Result<()> {
    console.raise(Exit::Failed);
    if console.is_json {
        let diagnostics = Some(errors.iter().map(|error| file.listing.to_json(error)).collect());
        json::write_line(&mut console.out, &ErrorLine { file: &file.name, error: cause, diagnostics })?;
    }
    for error in errors {
        file.listing.write(&mut io::stderr(), error, takes_colour(&io::stderr()))?;
    }
    console.aside("error", &file.name, cause)
}

/// Replaces the file that held `original` with a new text in the same encoding, and tells whether that could be done.
pub fn save_grammar(
    console: &mut Console,
    file: &GrammarFile,
    path: &Path,
    original: &[u8],
    text: &str,
) -> io::Result<bool> {
    let saved: Result<(), String> = match rewrite::encode_like(original, file.text(), text) {
        Some(bytes) => rewrite::replace(path, original, &bytes).map_err(|error| format!("cannot write it: {error}")),
        None => Err(UNWRITABLE.to_owned()),
    };
    if let Err(cause) = &saved {
        console.error(&file.name, cause)?;
    }
    Ok(saved.is_ok())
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
        *latest = compile_grammar(console, path, bytes, Wanted::All)?;
        latest.iter().try_for_each(|file| visit(console, file))
    })
}

/// Like [`each_grammar`], for a command that needs the bytes as they are. A panic in `visit` is the error of that file alone.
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
            match contain_panic(|| visit(console, &path, bytes)) {
                Ok(written) => written?,
                Err(bug) => console.error(&path.to_string_lossy(), &bug.to_string())?,
            }
            console.out.flush()?;
        }
    }
    Ok(())
}

pub fn repeated_input() -> FileError {
    io::Error::other("standard input can be named only once").into()
}

pub fn read_grammar(path: &Path) -> Result<Vec<u8>, FileError> {
    let Some(name) = path.to_str() else { return read_argument(path) };
    let lacks_prefix = standard::ALL.iter().any(|&(built_in, _)| built_in == name);
    if lacks_prefix && !path.exists() {
        return Err(FileError::NotBuiltIn(format!("there is no such file; the built-in grammar is `std:{name}`")));
    }
    match standard::read(name) {
        Some(built_in) => built_in.map(Vec::from).map_err(FileError::NotBuiltIn),
        None => read_argument(path),
    }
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
