//! `vgram parse --print`: one attribute alone on standard output, for another program to read.

use std::io::{self, IsTerminal, Write};

use vgram_workbench::commands::{ParseAnswer, PrintedAttribute};
use vgram_workbench::output::text::escape_lines;

use super::console::{Console, Exit};

/// Prints the attribute at `path`. All else that there is to say of the picture goes to standard error.
pub fn attribute(console: &mut Console, answer: ParseAnswer<'_>, path: &str) -> io::Result<()> {
    let title: &str = answer.source.title;
    if !answer.is_accepted() {
        console.aside("error", title, "rejected")?;
        return answer.write_details(&mut io::stderr());
    }
    for line in answer.finding_lines() {
        console.aside("note", title, &line)?;
    }
    match answer.attribute(path)? {
        PrintedAttribute::Text(text) if io::stdout().is_terminal() => writeln!(console.out, "{}", escape_lines(text)),
        PrintedAttribute::Text(text) => writeln!(console.out, "{}", text.strip_suffix('\n').unwrap_or(text)),
        PrintedAttribute::Json(json) => {
            console.out.write_all(&json)?;
            writeln!(console.out)
        }
        PrintedAttribute::Missing(cause) => {
            console.raise(Exit::Trouble);
            console.aside("error", title, &format!("--print: {cause}"))
        }
    }
}
