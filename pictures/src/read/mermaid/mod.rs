//! The `mermaid` format: each flowchart, state diagram, class diagram and ER diagram is a picture.
//!
//! The `merman-core` crate parses them. A file here turns each kind of its models into objects and edges.

mod builder;
mod class;
mod er;
mod flowchart;
mod markdown;
mod mentions;
mod namespaces;
mod state;

use std::borrow::Cow;
use std::ops::Range;

use merman_core::{Error, ParsedEditorFacts, SemanticParseOutcome, SemanticParser, SemanticSnapshotCapture};
use merman_model::{MermaidConfig, OperationControl, SemanticDiagramModel};
use serde_json::json;

use super::allowance::{Allowance, ITEM_BYTES};
use crate::error::excerpt;
use crate::presentation::Flow;
use crate::{Page, Position, ReadError, ReadErrorKind};
use builder::Builder;
use markdown::Source;
use mentions::Mentions;

/// The first words of the kinds of diagram that are read.
const HEADERS: [&str; 8] = [
    "flowchart",
    "flowchart-elk",
    "graph",
    "stateDiagram",
    "stateDiagram-v2",
    "classDiagram",
    "classDiagram-v2",
    "erDiagram",
];
/// A byte of a diagram takes about this many while it is parsed.
const PARSED_BYTES: usize = 200;
/// The parser's time grows with the square of the length of an ER diagram.
const MAX_ER_BYTES: usize = 512 << 10;
/// A shorter diagram is parsed too soon to be worth a thread that watches it.
const MIN_OVERSEEN_BYTES: usize = 512;
const BROKE: &str = "the Mermaid parser failed on this diagram without saying why";

pub(crate) fn looks_like_mermaid(text: &str) -> bool {
    let mut words = first_statement(text).split([' ', '\t', ';']).filter(|word| !word.is_empty());
    let is_header = match (words.next(), words.next()) {
        (Some("graph" | "flowchart"), Some(direction)) => ["TB", "TD", "BT", "LR", "RL"].contains(&direction),
        (Some(first), None) => first != "graph" && HEADERS.contains(&first),
        _ => false,
    };
    is_header || has_mermaid_fence(text)
}

pub(crate) fn has_mermaid_fence(text: &str) -> bool {
    text.contains("mermaid") && !markdown::fences(text).is_empty()
}

/// Gives the whole lines that each `mermaid` fence takes. Read alone, they give the same picture as in their file.
pub fn mermaid_fences(text: &str) -> Vec<Range<usize>> {
    markdown::fences(text).into_iter().map(|source| source.extent).collect()
}

/// Gives the first line after any front matter, directives and comments.
fn first_statement(text: &str) -> &str {
    let mut rest = text.trim_start();
    if let Some((_, after)) = rest.strip_prefix("---").and_then(|inner| inner.split_once("---")) {
        rest = after.trim_start();
    }
    while rest.starts_with("%%") {
        let directive = rest.strip_prefix("%%{").and_then(|inner| inner.split_once("}%%"));
        rest = directive.or_else(|| rest.split_once(['\n', '\r'])).map_or("", |(_, after)| after.trim_start());
    }
    rest.split(['\n', '\r']).next().unwrap_or_default()
}

fn kind_of(source: &Source) -> String {
    excerpt(first_statement(&source.text).split_whitespace().next().unwrap_or_default())
}

/// Where a diagram begins. Lines are counted on from there, so that no error costs a pass over the whole file.
#[derive(Clone, Copy)]
struct Place<'a> {
    file: &'a str,
    start: Position,
}

impl Place<'_> {
    fn of_diagram(self, error: ReadError) -> ReadError {
        ReadError { position: Some(self.start), ..error }
    }

    fn at(self, offset: usize, error: ReadError) -> ReadError {
        ReadError { position: Some(self.start.advanced_to(self.file, offset)), ..error }
    }
}

pub(super) fn read(text: &str, allowance: &mut Allowance) -> Result<Vec<Page>, ReadError> {
    let mut sources = markdown::fences(text);
    let is_markdown = !sources.is_empty();
    if !is_markdown {
        sources.push(Source::whole(text));
    }
    let mut pages: Vec<Page> = Vec::new();
    let mut notes: Vec<String> = Vec::new();
    let mut place: Place<'_> = Place { file: text, start: Position::locate(text, 0) };
    for source in &sources {
        place.start = place.start.advanced_to(text, source.start);
        allowance.watch().begin_picture();
        allowance.spend(4 * ITEM_BYTES, "diagrams").map_err(|error| place.of_diagram(error))?;
        // A diagram that gives no picture keeps no memory, so what it spent is left for the others.
        let mut spent: Allowance = allowance.clone();
        match read_diagram(place, source, is_markdown, &mut spent) {
            Ok(Some(page)) => {
                *allowance = spent;
                pages.push(page);
            }
            Ok(None) => {
                let kind = kind_of(source);
                notes.push(format!("line {}: a diagram of the kind {kind:?} is passed over", place.start.line));
            }
            Err(error) if error.kind == ReadErrorKind::Cancelled => return Err(error),
            Err(error) => pages.push(Page { error: Some(error), ..Page::default() }),
        }
    }
    if let Some(page) = pages.iter_mut().find(|page| page.error.is_none()) {
        page.notes.append(&mut notes);
    }
    match &mut pages[..] {
        [] => {
            let kind = kind_of(&sources[0]);
            let cause = format!(
                "a diagram of the kind {kind:?} is passed over, and the file has no flowchart, state, class or ER diagram"
            );
            Err(ReadError::at(text, sources[0].start, cause).of_kind(ReadErrorKind::OtherKinds))
        }
        [Page { error: Some(error), .. }] => Err(error.clone()),
        _ => Ok(pages),
    }
}

/// To Mermaid, a no-break space is a blank like any other, but merman's lexer for ER diagrams panics on one. Each byte of
/// such a blank becomes a space, so that offsets stay as they are.
fn with_plain_blanks(source: &Source) -> Cow<'_, str> {
    if source.text.is_ascii() || !kind_of(source).to_ascii_lowercase().starts_with("erdiagram") {
        return Cow::Borrowed(&source.text);
    }
    let plain = |character: char| match character.is_whitespace() && !character.is_ascii() {
        true => std::iter::repeat_n(' ', character.len_utf8()),
        false => std::iter::repeat_n(character, 1),
    };
    source.text.chars().flat_map(plain).collect()
}

/// Gives nothing for a diagram of another kind.
fn read_diagram(
    place: Place<'_>,
    source: &Source,
    is_fenced: bool,
    allowance: &mut Allowance,
) -> Result<Option<Page>, ReadError> {
    let placed = |error: ReadError| place.of_diagram(error);
    allowance.spend(source.text.len() * PARSED_BYTES, "diagrams").map_err(placed)?;
    if source.text.len() > MAX_ER_BYTES && kind_of(source) == "erDiagram" {
        let cause = format!("this ER diagram is longer than the limit of {} KiB; split it", MAX_ER_BYTES >> 10);
        return Err(placed(ReadError::new(cause).of_kind(ReadErrorKind::CountLimit)));
    }
    // Unusual front matter can hide the kind from `kind_of`, and here a miss would end the process.
    if source.text.contains("classDiagram") {
        allowance.spend(namespaces::expansion(&source.text), "namespaces").map_err(placed)?;
    }
    let limits = json!({"maxEdges": allowance.left() / (8 * ITEM_BYTES), "maxTextSize": u32::MAX});
    let parser = SemanticParser::new().with_site_config(MermaidConfig::from_value(limits));
    let (metadata, outcome, facts) = match parse(&parser, &with_plain_blanks(source), allowance).map_err(placed)? {
        SemanticSnapshotCapture::Snapshot(snapshot) => snapshot.into_parts(),
        SemanticSnapshotCapture::Failed { error, .. } => return refusal(place, source, is_fenced, error, allowance),
        _ => return Err(placed(ReadError::new(BROKE))),
    };
    let model = match outcome {
        SemanticParseOutcome::Parsed(model) => model,
        SemanticParseOutcome::Failed(error) => return refusal(place, source, is_fenced, error, allowance),
        SemanticParseOutcome::Panicked(_) => return Err(placed(ReadError::new(BROKE))),
    };
    let symbols = if let ParsedEditorFacts::Available(facts) = &facts { &facts.symbols[..] } else { &[] };
    let mut page = Page { name: metadata.title.filter(|title| !title.is_empty()), ..Page::default() };
    page.picture.presentation_mut().flow = flow_of(&model).unwrap_or_default();
    let diagram = match &model {
        SemanticDiagramModel::State(_) => "state",
        SemanticDiagramModel::Class(_) => "class",
        SemanticDiagramModel::Er(_) => "er",
        _ => "flowchart",
    };
    let mut builder = Builder { page, diagram, mentions: Mentions::new(source, symbols), allowance };
    match &model {
        SemanticDiagramModel::Flowchart(model) => flowchart::build(model, &mut builder),
        SemanticDiagramModel::State(model) => state::build(model, &mut builder),
        SemanticDiagramModel::Class(model) => class::build(model, &mut builder),
        SemanticDiagramModel::Er(model) => er::build(model, &mut builder),
        _ => return Ok(None),
    }
    .map_err(placed)?;
    Ok(Some(builder.page))
}

/// The parser cannot poll, but it looks at its control between statements, so the watch cancels that.
fn parse(parser: &SemanticParser, text: &str, allowance: &Allowance) -> Result<SemanticSnapshotCapture, ReadError> {
    let control: OperationControl = OperationControl::new();
    let mut capture: Option<SemanticSnapshotCapture> = None;
    let mut work = || capture = parser.capture_diagram_snapshot_controlled_sync(text, &control).ok();
    if text.len() < MIN_OVERSEEN_BYTES {
        work();
    } else {
        allowance.watch().oversee(&mut work, &|| control.cancel())?;
    }
    capture.ok_or_else(|| ReadError::new(BROKE))
}

fn flow_of(model: &SemanticDiagramModel) -> Option<Flow> {
    Flow::from_name(match model {
        SemanticDiagramModel::Flowchart(model) => model.direction.as_deref()?,
        SemanticDiagramModel::State(model) => &model.direction,
        SemanticDiagramModel::Class(model) => &model.direction,
        SemanticDiagramModel::Er(model) => &model.direction,
        _ => return None,
    })
}

fn refusal(
    place: Place<'_>,
    source: &Source,
    is_fenced: bool,
    error: Error,
    allowance: &Allowance,
) -> Result<Option<Page>, ReadError> {
    let header = first_statement(&source.text);
    let (offset, cause) = match &error {
        Error::UnsupportedDiagram { .. } => return Ok(None),
        Error::DiagramParse { diagnostic, .. } => {
            (diagnostic.span().map(|span| span.start), diagnostic.message().to_owned())
        }
        Error::DetectType(_) if !is_fenced => {
            let cause = "there is no Mermaid diagram here: the file has no `mermaid` fence, and does not begin as a diagram does";
            return Err(ReadError::new(cause));
        }
        Error::DetectType(_) if header.is_empty() => {
            return Err(place.of_diagram(ReadError::new("this diagram is empty")));
        }
        Error::DetectType(_) => (None, format!("{:?} begins no kind of diagram", excerpt(header))),
        other => (Some(0), other.to_string()),
    };
    let offset = source.in_file(offset.or_else(|| source.text.find(header)).unwrap_or(0));
    if cause.contains("maxEdges") {
        return Err(place.at(offset, allowance.exceeded("edges")));
    }
    let cause: String = cause.lines().next().unwrap_or_default().chars().take(200).collect();
    Err(place.at(offset, ReadError::new(format!("this is not valid Mermaid: {cause}"))))
}
