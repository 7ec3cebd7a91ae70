//! The preview: any diagram under any grammar.

use vgram_analysis::{Span, Stop};
use vgram_pictures::{Format, Page};
use vgram_render::schema::views::SampleAnswer;

use super::parse::{self, ParseChoice, Shown};
use super::{Context, with_problem};
use crate::diagrams::DiagramFile;
use crate::live::FocusedPicture;
use crate::{Preferences, Snapshot, report};

/// Unless the choice has a page, it is the one at `offset` of the file. A start symbol that is gone gives way to the grammar's own.
pub fn preview(
    context: &Context,
    file: &DiagramFile,
    (start, offset): (Option<&str>, Option<usize>),
    choice: &ParseChoice,
    preferences: &Preferences,
) -> Result<SampleAnswer, Stop> {
    let analysis = context.snapshot.analysis()?;
    let Some(runnable) = context.snapshot.compiled()?.runnable() else {
        return Ok(with_problem(SampleAnswer::default(), report::refusal("not run", context.snapshot, analysis).text));
    };
    let grammar = runnable.written();
    let start = start.and_then(|name| grammar.nonterminal(name)).unwrap_or(grammar.start);
    let mut view = SampleAnswer {
        engines: Some(parse::engines(grammar)),
        starts: Some(super::rules::nonterminals(grammar).map(|symbol| grammar.symbols[symbol].name.clone()).collect()),
        start: Some(grammar.symbols[start].name.clone()),
        ..SampleAnswer::default()
    };
    let page = match parse::choose_page(file, choice.page.unwrap_or_else(|| page_at(file, offset)), &mut view) {
        Ok(page) => page,
        Err(problem) => return Ok(with_problem(view, problem)),
    };
    let measure = (context.measure)(&file.text);
    let start = Some(start).filter(|&start| start != grammar.start);
    let shown = Shown {
        grammar: runnable,
        file,
        page,
        start,
        sample: None,
        place: &|span: Span| Some(measure(span)),
        is_editable: true,
    };
    parse::parse(context, &shown, choice, preferences, view)
}

/// Takes a page of a diagram as the picture in focus.
pub fn focus_on_diagram(
    snapshot: &Snapshot,
    title: String,
    mut file: DiagramFile,
    page: usize,
    start: Option<&str>,
) -> Option<FocusedPicture> {
    let grammar = snapshot.analysis().ok()?.resolved();
    let page: usize = parse::choose_page(&file, page, &mut SampleAnswer::default()).ok()?;
    let start = start.and_then(|name| grammar.nonterminal(name)).filter(|&start| start != grammar.start);
    Some(FocusedPicture { title, page: file.pages.swap_remove(page), start })
}

/// The page whose places lie nearest to an offset.
fn page_at(file: &DiagramFile, offset: Option<usize>) -> usize {
    let distance = |page: &Page| {
        let of_edges = (0..page.picture.edges().len())
            .map(|edge| page.picture.edge_details(vgram_pictures::EdgeId::new(edge)).position());
        let places = page
            .picture
            .objects()
            .map(|object| object.position())
            .chain(of_edges)
            .chain([page.error.as_ref().and_then(|it| it.position)]);
        places.flatten().map(|at| at.offset.abs_diff(offset.unwrap_or(0))).min().unwrap_or(usize::MAX)
    };
    (0..file.pages.len()).min_by_key(|&index| distance(&file.pages[index])).unwrap_or(0)
}

/// Names the built-in grammar that a page is most likely meant for: the chosen one, or else the one at an offset.
pub fn suitable_built_in(file: &DiagramFile, page: Option<usize>, offset: Option<usize>) -> Option<&'static str> {
    let first =
        file.pages.get(page.unwrap_or_else(|| page_at(file, offset))).and_then(|page| page.picture.objects().next());
    match (file.format, first.and_then(|object| object.prop("diagram")?.as_str())) {
        (_, Some("state")) => Some("state_machine"),
        (_, Some("class")) => Some("class_diagram"),
        (_, Some("er")) => Some("er"),
        (Format::Bpmn, _) => Some("process"),
        (Format::Inkml, _) => Some("maths"),
        (Format::Text | Format::Json, _) => None,
        _ => Some("flowchart"),
    }
}
