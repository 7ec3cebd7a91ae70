//! The sample view: one picture of a sample.

use serde::Deserialize;
use vgram_analysis::grammar::SampleSource;
use vgram_analysis::{Span, Stop};
use vgram_render::schema::editor::Range;
use vgram_render::schema::views::SampleAnswer;
use vgram_render::text::quote;

use super::parse::{self, ParseChoice, Shown};
use super::{Context, pictures, with_problem};
use crate::samples::inline;
use crate::{Preferences, SampleResults, report};

/// In a string with escapes, finding each place takes a pass over the string.
const MAX_ESCAPED_BYTES: usize = 10_000;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct SampleChoice {
    name: String,
    /// The index picks among samples of one name.
    index: usize,
    pub(super) file: Option<String>,
    #[serde(flatten)]
    pub(super) parse: ParseChoice,
}

pub fn sample(
    context: &Context,
    choice: &SampleChoice,
    preferences: &Preferences,
    results: &SampleResults,
) -> Result<SampleAnswer, Stop> {
    let analysis = context.snapshot.analysis()?;
    let Some(runnable) = context.snapshot.compiled()?.runnable() else {
        return Ok(with_problem(SampleAnswer::default(), report::refusal("not run", context.snapshot, analysis).text));
    };
    let grammar = runnable.written();
    let namesakes = grammar.samples.iter().enumerate().filter(|(_, sample)| sample.name == choice.name);
    let Some((index, sample)) = namesakes.min_by_key(|(index, _)| index.abs_diff(choice.index)) else {
        return Ok(with_problem(SampleAnswer::default(), format!("the grammar has no sample {}", quote(&choice.name))));
    };
    let mut view = SampleAnswer { engines: Some(parse::engines(grammar)), ..SampleAnswer::default() };
    let (file, page) = match pictures::choose(context, sample, choice, results.get(index), &mut view) {
        Ok(chosen) => chosen,
        Err(problem) => return Ok(with_problem(view, problem)),
    };
    let text = context.snapshot.text();
    let literal = sample.source_span;
    let is_inline = matches!(sample.source, SampleSource::Inline { .. });
    let verbatim = inline::verbatim_start(text, literal, &file.text);
    let in_file = (context.measure)(&file.text);
    let place = |span: Span| -> Option<Range> {
        let escaped = || inline::locate(text, literal, &file.text, span.start);
        match verbatim {
            _ if !is_inline => Some(in_file(span)),
            Some(start) => Some((context.place)(Span::new(start + span.start, start + span.end))),
            None => (file.text.len() <= MAX_ESCAPED_BYTES).then(|| (context.place)(escaped())),
        }
    };
    let is_editable = !is_inline || verbatim.is_some();
    let shown = Shown {
        grammar: runnable,
        file: &file,
        page,
        start: sample.start,
        sample: Some(index),
        place: &place,
        is_editable,
    };
    parse::parse(context, &shown, &choice.parse, preferences, view)
}
