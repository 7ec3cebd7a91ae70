//! An engine's steps, as text and as JSON.

use std::io::{self, Write};

use vgram_parsers::Step;
use vgram_pictures::Picture;

use super::json;
use super::schema::{Streamed, picture as schema};
use super::text::escape;

/// A cover names this many objects and counts the rest. JSON lists them all.
const MAX_NAMED: usize = 16;

pub fn write_text(out: &mut impl Write, picture: &Picture, steps: &[Step]) -> io::Result<()> {
    let number_width = steps.len().to_string().len();
    let operation_width = steps.iter().map(|step| step.operation.len()).max().unwrap_or(0);
    writeln!(out, "trace:")?;
    for (number, step) in (1_usize..).zip(steps) {
        write!(out, "  {number:>number_width$}. {:operation_width$}  {}", step.operation, escape(&step.item))?;
        let ids: Vec<_> = step.cover.iter().take(MAX_NAMED).map(|&object| picture.object(object).id()).collect();
        let rest = step.cover.len() - ids.len();
        let more = if rest > 0 { format!(" and {rest} more") } else { String::new() };
        write!(out, "  cover {{{}{more}}}", escape(&ids.join(", ")))?;
        if !step.from.is_empty() {
            write!(out, "  from {}", step.from.iter().map(usize::to_string).collect::<Vec<_>>().join(", "))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Adds the `trace` to a JSON object that is still open.
pub fn write_json_member(out: &mut impl Write, picture: &Picture, steps: &[Step]) -> io::Result<()> {
    let steps = || {
        (1_usize..).zip(steps).map(|(number, step)| schema::Step {
            step: number,
            operation: step.operation,
            item: &step.item,
            cover: step.cover.iter().map(|&object| picture.object(object).id()).collect(),
            from: &step.from,
            rule: step.rule,
        })
    };
    json::write_members(out, &schema::Trace { trace: Streamed(steps) })
}
