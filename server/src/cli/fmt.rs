//! `vgram fmt`: formats grammars in place.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use vgram_workbench::commands::{GrammarFile, Wanted};
use vgram_workbench::language::Diagnostic;
use vgram_workbench::output::json;
use vgram_workbench::output::schema::grammar::FormatLine;
use vgram_workbench::output::text::escape;

use super::console::{Console, Exit, OutputFormat};
use super::input::{STANDARD_INPUT, UNWRITABLE, compile_grammar, each_grammar_file, refuse_for_errors, save_grammar};
use crate::files::rewrite;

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
        let file = compile_grammar(console, path, bytes, Wanted::Errors)?;
        file.map_or(Ok(()), |file| format(console, path, &original, &file, arguments.check))
    })
}

fn format(console: &mut Console, path: &Path, original: &[u8], file: &GrammarFile, only_check: bool) -> io::Result<()> {
    let Some(text) = file.formatted() else {
        let errors: Vec<&Diagnostic> = file.analysis().own_syntax_errors().collect();
        return refuse_for_errors(console, file, &errors, "a grammar with syntax errors cannot be formatted");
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
    } else if is_changed && !save_grammar(console, file, path, original, &text)? {
        return Ok(());
    }
    match (console.is_json, is_changed) {
        (true, _) => json::write_line(&mut console.out, &line),
        (_, true) => writeln!(console.out, "{}: {}formatted", escape(&file.name), if only_check { "not " } else { "" }),
        _ => Ok(()),
    }
}
