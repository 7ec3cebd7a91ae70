//! `vgram std`: the grammars that are built in.

use std::io::{self, Write};

use vgram_workbench::language::standard::{self, ALL, PREFIX};
use vgram_workbench::output::json;
use vgram_workbench::output::schema::lint::StandardLine;

use super::console::{Console, OutputFormat};

#[derive(clap::Args)]
pub struct Arguments {
    /// A built-in grammar, such as `flowchart` [default: list them all]
    name: Option<String>,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let Some(given) = &arguments.name else {
        return ALL.iter().try_for_each(|(name, text)| write(console, name, text, false));
    };
    let name = given.strip_prefix(PREFIX).unwrap_or(given);
    match standard::named(name) {
        Ok(text) => write(console, name, text, true),
        Err(cause) => console.misuse(given, &cause),
    }
}

fn write(console: &mut Console, name: &str, text: &str, is_whole: bool) -> io::Result<()> {
    // Each begins with a comment, whose first clause says what it is for.
    let summary = text.trim_start_matches("// ").split(['.', ':', '\n']).next().unwrap_or_default();
    if console.is_json {
        json::write_line(&mut console.out, &StandardLine { name, summary, text: is_whole.then_some(text) })
    } else if is_whole {
        console.out.write_all(text.as_bytes())
    } else {
        writeln!(console.out, "{name:21} {summary}")
    }
}
