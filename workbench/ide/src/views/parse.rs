//! One picture with one of its trees or its rejection and repairs, or with a page of its trace.

use std::borrow::Cow;
use std::path::Path;

use serde::Deserialize;
use vgram_analysis::ir::SymbolId;
use vgram_analysis::{Analysis, Budget, Engine, Grammar, Span, Stop};
use vgram_parsers::{Outcome, ParseError, Refusal, Rejection};
use vgram_pictures::{Picture, Position};
use vgram_render::drawing::{Finding, View, svg};
use vgram_render::outcome::Subject;
use vgram_render::profile;
use vgram_render::schema::editor::Range;
use vgram_render::schema::lint::Repair;
use vgram_render::schema::views::{self as schema, SampleAnswer};
use vgram_render::text::{line_of, quote};

use super::inspection::{self, Cursor};
use super::{Context, derivation, verdict, with_problem};
use crate::Preferences;
use crate::diagrams::{DiagramFile, REPAIR_TIME, Reviewer};
use crate::host::OnlyLane;
use crate::pipeline::{ParseRequest, Parsed, Pipeline, RunnableGrammar, UnknownId};

/// A browser takes seconds to lay out more.
const MAX_DRAWN: usize = 5000;
/// Reaching a tree takes building all that rank before it.
const MAX_TREES: usize = 1000;
/// Every step lists its cover, so a trace can be quadratic in the picture.
const MAX_TRACE_ITEMS: usize = 6_000_000;
const STARTING_ENGINES: [Engine; 3] = [Engine::Rendezvous, Engine::Earley, Engine::Chart];

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ParseChoice {
    pub page: Option<usize>,
    engine: Option<String>,
    /// The id of the object to begin at.
    from: Option<String>,
    tree: usize,
    /// Asks for the trace around this step, in place of the drawing and the tree.
    step: Option<usize>,
    /// Asks for the repairs of a rejected picture too, which take a while.
    repairs: bool,
    /// The number of the layer whose picture and parse are shown, in place of the grammar's own.
    pub(super) layer: Option<usize>,
    /// The node of the tree whose attributes are given, by its index in pre-order.
    node: usize,
    /// What was selected in the picture of another layer.
    follow: Option<Followed>,
    /// Asks for the value of this expression and its causes, in place of the drawing and the tree.
    pub(super) expression: Option<String>,
    /// Asks in the same way for what the declaration here matches.
    #[serde(skip)]
    pub cursor: Option<Cursor>,
    /// The id of the object at which to try the rule or the finding at the cursor.
    pub(super) at: Option<String>,
}

#[derive(Deserialize)]
struct Followed {
    layer: Option<usize>,
    #[serde(flatten)]
    marks: schema::Marks,
}

/// What is parsed.
pub(super) struct Shown<'a> {
    pub grammar: RunnableGrammar<'a>,
    pub file: &'a DiagramFile,
    pub page: usize,
    pub start: Option<SymbolId>,
    /// The index of the sample that it is a picture of.
    pub sample: Option<usize>,
    /// Gives a span of the file's text as the editor counts it, where that can be done.
    pub place: &'a dyn Fn(Span) -> Option<Range>,
    /// Whether new text can go in as it is, with no escapes.
    pub is_editable: bool,
}

impl Shown<'_> {
    pub fn place_of(&self, position: Option<Position>) -> Option<Range> {
        (self.place)(self.file.word_at(position?.offset))
    }
}

pub(super) fn engines(grammar: &Grammar) -> Vec<schema::EngineChoice> {
    let choice =
        |engine: Engine| schema::EngineChoice { name: engine.name(), starts: STARTING_ENGINES.contains(&engine) };
    grammar.engines().into_iter().map(choice).collect()
}

/// Lists the pages in `view`. A page that no longer exists gives way to the first.
pub(super) fn choose_page(file: &DiagramFile, wanted: usize, view: &mut SampleAnswer) -> Result<usize, String> {
    if let Some((position, cause)) = &file.fault {
        let place = position.map(|at| format!("line {}, column {}: ", at.line, at.column)).unwrap_or_default();
        return Err(format!("the picture cannot be read: {place}{cause}"));
    }
    let names = file.pages.iter().zip(1..).map(|(page, number): (_, usize)| match &page.name {
        Some(name) => format!("{number}. {name}"),
        None => format!("page {number}"),
    });
    let page = if wanted < file.pages.len() { wanted } else { 0 };
    view.pages = Some(names.collect());
    view.page = Some(page);
    match &file.pages.get(page).ok_or("the file holds no picture")?.error {
        Some(error) => Err(format!("the picture cannot be read: {error}")),
        None => Ok(page),
    }
}

pub(super) fn parse(
    context: &Context,
    shown: &Shown,
    choice: &ParseChoice,
    preferences: &Preferences,
    mut view: SampleAnswer,
) -> Result<SampleAnswer, Stop> {
    let grammar = shown.grammar.written();
    let settings = preferences.settings(context.snapshot.host(), grammar, context.budget);
    let pipeline = Pipeline { grammar: shown.grammar, start: shown.start, settings: &settings, lane: &OnlyLane };
    let mut page = Cow::Borrowed(&shown.file.pages[shown.page]);
    // A limit that is reached here is reached again by what follows, which reports it.
    let _ = shown.grammar.tokenise(&mut page, &settings.picture_budget());
    // An edit can take the chosen layer away.
    let layer: Option<usize> = choice.layer.filter(|_| page.picture.read_by(choice.layer).is_some());
    if choice.expression.is_some() || choice.cursor.is_some() {
        return inspection::inspect(context, pipeline, &mut page, layer, choice, view);
    }
    let request: ParseRequest<'_> = match choice.to_request(shown.sample, layer) {
        Ok(request) => request,
        Err(problem) => return Ok(with_problem(view, problem)),
    };
    let result = pipeline.parse(&mut page, &request);
    if let Err(Refusal { error: ParseError::Stopped(Stop::Cancelled), .. }) = result {
        return Err(Stop::Cancelled);
    }
    if let Some(step) = choice.step {
        match result {
            Ok(parsed) => view.trace = Some(derivation::trace(&parsed.outcome.trace, step)),
            Err(refusal) => view = with_problem(view, format!("no trace: {}", refusal.error)),
        }
        return Ok(view);
    }

    let analysis: &Analysis = shown.grammar.analysis();
    let grammar: &Grammar = layer.and_then(|number| analysis.numbered_layer(number)).unwrap_or(analysis).resolved();
    let picture: &Picture = page.picture.read_by(layer).unwrap_or(&page.picture);
    let subject = Subject { grammar, sources: analysis.sources(), picture };
    view.layers = Some(layer_tabs(analysis, &page.picture)).filter(|tabs| !tabs.is_empty());
    view.layer = layer;
    view.marked = choice.follow.as_ref().and_then(|Followed { layer, marks }| {
        Some(derivation::marks(page.picture.read_by(*layer)?.follow(derivation::selection(marks), picture)))
    });
    view.objects = Some(derivation::objects(picture));
    view.common.rules = Some(context.rules(grammar));
    view.places = Some(picture.objects().take(MAX_DRAWN).map(|object| shown.place_of(object.position())).collect());
    match result {
        Ok(Parsed { outcome, repairs }) => {
            let reviewer = Reviewer { file: shown.file, pipeline };
            view.repairs = repairs.map(|repairs| spell_repairs(&reviewer, shown, subject, repairs));
            view.verdict = Some(verdict::verdict(context, subject, &outcome, shown, request.sample, &page.warnings));
            let drawn: Result<(), Stop> =
                add_derivation(&mut view, subject, &outcome, choice.node, &settings.picture_budget());
            match drawn {
                Ok(()) => Ok(view),
                Err(Stop::Cancelled) => Err(Stop::Cancelled),
                Err(stop) => Ok(with_problem(view, format!("no drawing: {stop}"))),
            }
        }
        Err(refusal) => {
            // The missing verdict is the problem to tell of, whether or not the drawing is in time.
            view.svg = Some(drawing(subject, Finding::None, &settings.picture_budget()).unwrap_or_default());
            Ok(with_problem(view, format!("no verdict: {}", profile::explain(&refusal, ""))))
        }
    }
}

impl ParseChoice {
    /// Gives what to ask of the parse, or else why the choice is not valid.
    fn to_request(&self, sample: Option<usize>, layer: Option<usize>) -> Result<ParseRequest<'_>, String> {
        let mut request = ParseRequest {
            from: self.from.as_deref().filter(|_| layer.is_none()),
            unknown_id: UnknownId::Ignore,
            sample: sample.filter(|_| layer.is_none()),
            layer,
            described_node: self.node,
            ..ParseRequest::default()
        };
        if let Some(name) = &self.engine {
            let engine = Engine::from_name(name).ok_or_else(|| format!("there is no engine {}", quote(name)))?;
            request.engine = Some(engine);
        }
        if self.step.is_some() {
            request.trace = true;
            request.max_trees = 0;
            request.max_items = Some(MAX_TRACE_ITEMS);
            return Ok(request);
        }
        request.max_trees = self.tree.min(MAX_TREES - 1) + 1;
        request.describes_last_tree = true;
        if self.repairs && layer.is_none() {
            request.repair_time = Some(REPAIR_TIME);
        }
        Ok(request)
    }
}

/// Lists the layers that have read a picture, each by its file or, if it is written in place, by its line.
fn layer_tabs(analysis: &Analysis, picture: &Picture) -> Vec<schema::LayerTab> {
    let tab = |number: usize| {
        let extent: Span =
            analysis.numbered_layer(number).filter(|_| picture.read_by(Some(number)).is_some())?.extent();
        let file = analysis.sources().file_at(extent.start);
        let line: usize = line_of(analysis.sources(), extent);
        let file_name = Path::new(&file.name).file_stem().unwrap_or_default().to_string_lossy();
        let name: String = match extent == file.span {
            true => file_name.into_owned(),
            false if analysis.sources().is_in_root(extent) => format!("line {line}"),
            false => format!("{file_name}, line {line}"),
        };
        Some(schema::LayerTab { number, name })
    };
    (1..=analysis.resolved().layer_count()).filter_map(tab).collect()
}

/// Gives each repair its edits to the text, where the text can take them.
fn spell_repairs(reviewer: &Reviewer, shown: &Shown, subject: Subject, repairs: Vec<Repair>) -> Vec<schema::Repair> {
    let placed = |(span, text): (Span, String)| Some(schema::TextEdit { range: (shown.place)(span)?, text });
    let mut spelled: Vec<schema::Repair> = Vec::new();
    for repair in repairs {
        let edits = if shown.is_editable { reviewer.spell(shown.page, subject.picture, &repair).edits } else { None };
        spelled.push(schema::Repair {
            message: repair.message,
            edits: edits.and_then(|edits| edits.into_iter().map(placed).collect()),
        });
    }
    spelled
}

fn add_derivation(
    view: &mut SampleAnswer,
    subject: Subject,
    outcome: &Outcome,
    node: usize,
    budget: &Budget,
) -> Result<(), Stop> {
    let painted: Rejection;
    let finding = match &outcome.verdict {
        Ok(accepted) => {
            let reachable = accepted.tree_count.parse().unwrap_or(MAX_TREES).min(MAX_TREES);
            let shown = accepted.trees.len().saturating_sub(1);
            view.trees = Some(schema::TreeCount { count: accepted.tree_count.clone(), reachable, shown });
            view.attributes = Some(derivation::attributes(&accepted.attributes));
            view.unset =
                accepted.trees.last().map(|tree| derivation::unset(subject.grammar, tree, node, &accepted.attributes));
            view.tree = accepted.trees.last().map(|tree| derivation::tree(subject.grammar, tree));
            accepted.trees.last().map_or(Finding::None, |tree| Finding::Tree(subject.grammar, tree))
        }
        Err(rejection) => {
            painted = verdict::with_every_error(rejection, subject.picture, &outcome.findings);
            view.faulty = Some(painted.objects.iter().map(|object| object.index()).collect());
            Finding::Rejection(subject, &painted)
        }
    };
    view.svg = Some(drawing(subject, finding, budget)?);
    Ok(())
}

fn drawing(Subject { picture, .. }: Subject, finding: Finding, budget: &Budget) -> Result<Option<String>, Stop> {
    let is_small = picture.object_count() <= MAX_DRAWN && picture.edges().len() <= 2 * MAX_DRAWN;
    is_small.then(|| Ok(svg(&View { title: "", picture, finding }, budget)?.to_string())).transpose()
}
