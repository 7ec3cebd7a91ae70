//! `vgram fmt`: formats grammars in place.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use vgram_analysis::{Diagnostic, Wanted};
use vgram_render::schema::grammar::{ErrorLine, FormatLine};

use super::console::{Console, Exit, OutputFormat, takes_colour};
use super::input::{GrammarFile, STANDARD_INPUT, UNWRITABLE, each_grammar_file};
use crate::files::rewrite;
use vgram_render::json;
use vgram_render::text::escape;

#[derive(clap::Args)]
pub struct Arguments {
    /// Grammar files, folders to search for them, or `-` to format standard input onto standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, but name the files that are not formatted and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    each_grammar_file(console, &arguments.paths, |console, path, bytes| {
        let original = bytes.as_ref().cloned().unwrap_or_default();
        let file = GrammarFile::from_bytes(console, path, bytes, Wanted::Errors)?;
        file.map_or(Ok(()), |file| format(console, path, &original, &file, arguments.check))
    })
}

fn format(console: &mut Console, path: &Path, original: &[u8], file: &GrammarFile, only_check: bool) -> io::Result<()> {
    let errors: Vec<&Diagnostic> = file.analysis.own_syntax_errors().collect();
    let Some(text) = vgram_syntax::format::format(file.text()).ok().filter(|_| errors.is_empty()) else {
        return refuse(console, file, &errors);
    };
    let is_changed = text != file.text();
    let mut line = FormatLine { file: &file.name, changed: is_changed, text: None };
    let is_filter = !only_check && path.as_os_str() == STANDARD_INPUT;
    if only_check && is_changed {
        console.raise(Exit::Failed);
    } else if is_filter && console.is_json {
        line.text = Some(&text);
    } else if is_filter {
        let Some(bytes) = rewrite::encode_like(original, file.text(), &text) else {
            return console.error(&file.name, UNWRITABLE);
        };
        return console.out.write_all(&bytes);
    } else if is_changed && !file.save(console, path, original, &text)? {
        return Ok(());
    }
    match (console.is_json, is_changed) {
        (true, _) => json::write_line(&mut console.out, &line),
        (_, true) => writeln!(console.out, "{}: {}formatted", escape(&file.name), if only_check { "not " } else { "" }),
        _ => Ok(()),
    }
}

fn refuse(console: &mut Console, file: &GrammarFile, errors: &[&Diagnostic]) -> io::Result<()> {
    const CAUSE: &str = "a grammar with syntax errors cannot be formatted";
    console.raise(Exit::Failed);
    if console.is_json {
        let diagnostics = Some(errors.iter().map(|error| file.listing.to_json(error)).collect());
        json::write_line(&mut console.out, &ErrorLine { file: &file.name, error: CAUSE, diagnostics })?;
    }
    errors.iter().try_for_each(|error| file.listing.write(&mut io::stderr(), error, takes_colour(&io::stderr())))?;
    console.aside("error", &file.name, CAUSE)
}
