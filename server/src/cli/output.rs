//! The flag `--output` of a command that makes one file of a grammar.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use vgram_workbench::commands::SoundGrammar;

use super::console::Console;
use super::input::STANDARD_INPUT;
use crate::files::destination::Destination;
use crate::files::identity::FileIdentity;
use crate::system::System;
use crate::{files, limits};

// This is no doc comment, since clap would show that as the summary of each command that has the flag.
#[derive(clap::Args)]
pub struct Output {
    /// The file to write [default: standard output]
    #[arg(id = "output", short = 'o', long = "output", value_name = "FILE")]
    path: Option<PathBuf>,
}

impl Output {
    /// Writes the whole result that was made of `grammar`, unless that would destroy a file of the grammar's.
    pub fn write(&self, console: &mut Console, grammar: SoundGrammar<'_>, text: &str) -> io::Result<()> {
        let Some(path) = &self.path else { return console.out.write_all(text.as_bytes()) };
        let report = |console: &mut Console, error: io::Error| {
            console.error(&path.to_string_lossy(), &format!("cannot write it: {error}"))
        };
        let destination: Destination = match Destination::of(path) {
            Ok(destination) => destination,
            Err(error) => return report(console, error),
        };
        if let Some(cause) = objection(path, &destination, grammar) {
            return console.misuse("--output", &cause);
        }
        match destination.write(text.as_bytes(), &mut console.out) {
            // The console reports its own failures, and knows that a closed pipe is none.
            Err(error) if !matches!(destination, Destination::StandardOutput) => report(console, error),
            written => written,
        }
    }
}

/// Says why the output must not go to `path`, if it must not.
fn objection(path: &Path, destination: &Destination, grammar: SoundGrammar<'_>) -> Option<String> {
    if files::is_grammar(path) || destination.file().is_some_and(files::is_grammar) {
        return Some("this would overwrite a grammar".to_owned());
    }
    let output: FileIdentity = FileIdentity::of_path(path)?;
    let is_output = |input: &Path| FileIdentity::of_path(input).as_ref() == Some(&output);
    // The name of a source is lossy where its path is not UTF-8.
    if grammar.file.path != Path::new(STANDARD_INPUT) && is_output(&grammar.file.path) {
        return Some(format!("this would overwrite a grammar: {}", grammar.file.name));
    }
    for source in grammar.file.analysis().sources().files().iter().filter(|source| !source.is_built_in()) {
        if source.name == STANDARD_INPUT {
            if FileIdentity::of_standard_input().as_ref() == Some(&output) {
                return Some("this would overwrite a grammar: the one on standard input".to_owned());
            }
        } else if is_output(Path::new(&source.name)) {
            return Some(format!("this would overwrite a grammar: {}", source.name));
        }
    }
    let pictures: Vec<PathBuf> = match grammar.sample_files(&System, &limits::budget()) {
        Ok(pictures) => pictures,
        Err(stop) => return Some(format!("it cannot be told whether this is a sample's picture: {stop}")),
    };
    let picture: &PathBuf = pictures.iter().find(|picture| is_output(picture))?;
    Some(format!("this would overwrite a sample's picture: {}", picture.display()))
}
