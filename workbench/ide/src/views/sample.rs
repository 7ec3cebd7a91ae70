//! The sample view: one picture of a sample.

use serde::Deserialize;
use vgram_analysis::grammar::{Sample, SampleSource};
use vgram_analysis::{Budget, Span, Stop};
use vgram_render::schema::editor::Range;
use vgram_render::schema::views::{SampleAnswer, SampleName};
use vgram_render::text::quote;

use super::parse::{self, ParseChoice, Shown};
use super::{Context, pictures, with_problem};
use crate::live::FocusedPicture;
use crate::samples::{SampleReport, inline};
use crate::{Preferences, SampleResults, Snapshot, report};

/// In a string with escapes, finding each place takes a pass over the string.
const MAX_ESCAPED_BYTES: usize = 10_000;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct SampleChoice {
    name: String,
    /// The index picks among samples of one name.
    index: usize,
    /// How many samples the grammar had when the name was last found. If it still has, a name that is gone has been changed.
    count: Option<usize>,
    file: Option<String>,
    #[serde(flatten)]
    pub parse: ParseChoice,
}

/// One picture of one sample. The default is the first picture of the first.
#[derive(Clone, Default, PartialEq)]
pub struct SampleFocus {
    pub name: String,
    pub index: usize,
    /// With no file or page, the picture is the first that has failed, or else the first.
    pub file: Option<String>,
    pub page: Option<usize>,
}

/// Reads the picture in focus. If its sample is gone, the one that has its place serves, or else the first.
pub fn focus_on_sample(
    snapshot: &Snapshot,
    focus: &SampleFocus,
    results: &SampleResults,
    preferences: &Preferences,
    budget: &Budget,
) -> Option<FocusedPicture> {
    let samples: &[Sample] = &snapshot.analysis().ok()?.resolved().samples;
    let index: usize =
        find(samples, &focus.name, focus.index).unwrap_or(if focus.index < samples.len() { focus.index } else { 0 });
    let sample: &Sample = samples.get(index)?;
    let last_run: Option<&SampleReport> = results.get(index).filter(|_| *focus != SampleFocus::default());
    let (file, page) = picture_to_show(focus.file.as_deref(), focus.page, last_run);
    let mut listed = SampleAnswer::default();
    let (mut file, page) = pictures::choose(snapshot, preferences, budget, sample, file, page, &mut listed).ok()?;
    let title: String = listed.file.unwrap_or_else(|| format!("sample {}", quote(&sample.name)));
    Some(FocusedPicture { title, page: file.pages.swap_remove(page), start: sample.start })
}

fn find(samples: &[Sample], name: &str, near: usize) -> Option<usize> {
    (0..samples.len()).filter(|&index| samples[index].name == name).min_by_key(|index| index.abs_diff(near))
}

fn picture_to_show<'a>(
    file: Option<&'a str>,
    page: Option<usize>,
    last_run: Option<&'a SampleReport>,
) -> (Option<&'a str>, usize) {
    match (file, page) {
        (None, None) => last_run.and_then(pictures::first_failure).unwrap_or_default(),
        (file, page) => (file, page.unwrap_or(0)),
    }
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
    let count: usize = grammar.samples.len();
    let renamed: Option<usize> = Some(choice.index).filter(|&index| choice.count == Some(count) && index < count);
    let Some(index) = find(&grammar.samples, &choice.name, choice.index).or(renamed) else {
        return Ok(with_problem(SampleAnswer::default(), format!("the grammar has no sample {}", quote(&choice.name))));
    };
    let sample: &Sample = &grammar.samples[index];
    let name = SampleName { name: sample.name.clone(), index, count };
    let mut view =
        SampleAnswer { engines: Some(parse::engines(grammar)), sample: Some(name), ..SampleAnswer::default() };
    let (file, page) = picture_to_show(choice.file.as_deref(), choice.parse.page, results.get(index));
    let (file, page) =
        match pictures::choose(context.snapshot, preferences, context.budget, sample, file, page, &mut view) {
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
