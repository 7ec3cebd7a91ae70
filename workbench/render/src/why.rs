//! An explanation as lines of text, and as JSON.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;
use vgram_analysis::Span;
use vgram_analysis::sources::SourceMap;
use vgram_parsers::WhyStep;
use vgram_pictures::Picture;

use crate::diagnostics::Listing;
use crate::schema::picture as schema;
use crate::text::{escape, line_of, shortened, source_text};

/// A longer expression is cut short. Its place leads to the whole.
const MAX_TEXT_CHARACTERS: usize = 100;
/// Places stand in one column, unless a line is wider than this.
const MAX_ALIGNED_WIDTH: usize = 88;

/// What a step is about: an expression as it is written, or a remark.
pub fn text(sources: &SourceMap, step: &WhyStep) -> String {
    if let Some(words) = &step.words {
        return words.clone();
    }
    shortened(&source_text(sources.text(), step.span.unwrap_or_default()), MAX_TEXT_CHARACTERS)
}

/// A step as a sentence: `num(o.text) is unset, for box "4.7k"`. Not yet escaped.
pub fn sentence(sources: &SourceMap, step: &WhyStep) -> String {
    let text: String = text(sources, step);
    let said: String = match &step.value {
        Some(value) if *value == text => text,
        Some(value) if text.contains(" is ") => format!("({text}) is {value}"),
        Some(value) => format!("{text} is {value}"),
        None => text,
    };
    step.context.iter().fold(said, |said, context| format!("{said}, {context}"))
}

/// A step's place in the grammar. What stands in the question has none.
pub fn place(sources: &SourceMap, step: &WhyStep) -> Option<Span> {
    step.span.filter(|&span| !sources.is_in_question(span))
}

/// Writes a line for each step, indented by its depth, with its place as a link.
pub fn write_text(out: &mut impl Write, sources: &SourceMap, listing: &Listing, steps: &[WhyStep]) -> io::Result<()> {
    let indented = |step: &WhyStep| format!("{}{}", "  ".repeat(step.depth), escape(&sentence(sources, step)));
    let lines: Vec<String> = steps.iter().map(indented).collect();
    let column: usize = lines.iter().map(|line| line.width()).filter(|&it| it <= MAX_ALIGNED_WIDTH).max().unwrap_or(0);
    for (step, line) in steps.iter().zip(lines) {
        match place(sources, step) {
            Some(span) => {
                writeln!(out, "{line}{}  {}", " ".repeat(column.saturating_sub(line.width())), listing.link(span))?
            }
            None => writeln!(out, "{line}")?,
        }
    }
    Ok(())
}

/// Gives the lines for a rejection or a diagnostic, where a step names its line if that is not the one before. Not yet escaped.
pub fn lines(sources: &SourceMap, steps: &[WhyStep]) -> Vec<String> {
    let mut last_place: Option<String> = None;
    let line = |step: &WhyStep| {
        let here: Option<String> = place(sources, step).map(|span| line_name(sources, span));
        let suffix: String = match here {
            Some(here) if last_place.as_ref() != Some(&here) => format!(" ({})", last_place.insert(here)),
            _ => String::new(),
        };
        format!("{}{}{suffix}", "  ".repeat(step.depth), sentence(sources, step))
    };
    steps.iter().map(line).collect()
}

/// Whether the explanation of a clause says more than the values that the clause has read.
pub fn goes_beyond(steps: &[WhyStep], clause: Span) -> bool {
    steps.iter().any(|step| step.value.is_none() || !step.span.is_some_and(|span| clause.holds(span)))
}

pub fn to_json(sources: &SourceMap, listing: &Listing, picture: &Picture, steps: &[WhyStep]) -> Vec<schema::WhyStep> {
    let convert = |step: &WhyStep| schema::WhyStep {
        depth: step.depth,
        text: text(sources, step),
        value: step.value.clone(),
        context: step.context.clone(),
        objects: step.objects.iter().map(|&object| picture.object(object).id().into_owned()).collect(),
        place: place(sources, step).map(|span| listing.place(span)),
    };
    steps.iter().map(convert).collect()
}

fn line_name(sources: &SourceMap, span: Span) -> String {
    let line: usize = line_of(sources, span);
    let file: &str = &sources.file_at(span.start).name;
    if sources.is_in_root(span) { format!("line {line}") } else { format!("line {line} of {file}") }
}
