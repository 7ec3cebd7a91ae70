//! `vgram parse --print`: one attribute alone on standard output, for another program to read.

use std::io::{self, IsTerminal, Write};

use vgram_parsers::{Attribute, AttributeValue, Outcome};
use vgram_render::lint::write_repairs;
use vgram_render::outcome::Subject;
use vgram_render::schema::lint::Repair;
use vgram_render::text::{escape_lines, quote};
use vgram_render::{findings, outcome_json};

use super::console::{Console, Exit};

pub fn attribute(
    console: &mut Console,
    title: &str,
    subject: Subject<'_>,
    (outcome, repairs): (&Outcome, &[Repair]),
    path: &str,
) -> io::Result<()> {
    let Ok(accepted) = &outcome.verdict else {
        console.aside("error", title, "rejected")?;
        subject.write_details(&mut io::stderr(), outcome, usize::MAX)?;
        return write_repairs(&mut io::stderr(), repairs);
    };
    for finding in &outcome.findings {
        console.aside("note", title, &findings::to_text(subject.picture, finding))?;
    }
    let all = accepted.attributes.entries();
    match outcome_json::find(all, path) {
        Some([Attribute { value: AttributeValue::Text(text), .. }]) if io::stdout().is_terminal() => {
            writeln!(console.out, "{}", escape_lines(text))
        }
        Some([Attribute { value: AttributeValue::Text(text), .. }]) => {
            writeln!(console.out, "{}", text.strip_suffix('\n').unwrap_or(text))
        }
        Some(entries) => {
            outcome_json::write_value(&mut console.out, subject.picture, entries)?;
            writeln!(console.out)
        }
        None => {
            let names: Vec<&str> = all.iter().filter(|it| it.depth == 0).map(|it| it.name.as_str()).collect();
            let others = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
            console.raise(Exit::Trouble);
            console.aside(
                "error",
                title,
                &format!("--print: the tree has no attribute {}; it has {others}", quote(path)),
            )
        }
    }
}
