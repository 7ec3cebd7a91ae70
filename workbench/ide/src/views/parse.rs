//! One picture with one of its trees or its rejection and repairs, or with a page of its trace.

use std::borrow::Cow;

use serde::Deserialize;
use vgram_analysis::ir::SymbolId;
use vgram_analysis::{Engine, Grammar, Span, Stop};
use vgram_parsers::{FailedClause, Outcome, ParseError, Refusal};
use vgram_pictures::Position;
use vgram_render::drawing::{Finding, View, svg};
use vgram_render::outcome::{Subject, summary, values_read};
use vgram_render::schema::editor::Range;
use vgram_render::schema::lint::Repair;
use vgram_render::schema::views::{self as schema, SampleAnswer};
use vgram_render::text::{quote, source_text};
use vgram_render::{findings, profile};

use super::{Context, derivation, with_problem};
use crate::Preferences;
use crate::diagrams::{DiagramFile, REPAIR_TIME, Reviewer};
use crate::host::OnlyLane;
use crate::pipeline::{ParseRequest, Parsed, Pipeline, RunnableGrammar, UnknownId};

/// A browser takes seconds to lay out more.
const MAX_DRAWN: usize = 5000;
const MAX_FINDINGS: usize = 200;
/// Reaching a tree takes building all that rank before it.
const MAX_TREES: usize = 1000;
/// Every step lists its cover, so a trace can be quadratic in the picture.
const MAX_TRACE_ITEMS: usize = 6_000_000;
const STARTING_ENGINES: [Engine; 3] = [Engine::Rendezvous, Engine::Earley, Engine::Chart];

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ParseChoice {
    pub(super) page: Option<usize>,
    engine: Option<String>,
    /// The id of the object to begin at.
    from: Option<String>,
    tree: usize,
    /// Asks for the trace around this step, in place of the drawing and the tree.
    step: Option<usize>,
    /// Asks for the repairs of a rejected picture too, which take a while.
    repairs: bool,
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
    fn place_of(&self, position: Option<Position>) -> Option<Range> {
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
    let request: ParseRequest<'_> = match choice.to_request(shown.sample) {
        Ok(request) => request,
        Err(problem) => return Ok(with_problem(view, problem)),
    };
    let grammar = shown.grammar.written();
    let settings = preferences.settings(context.snapshot.host(), grammar, context.budget);
    let pipeline = Pipeline { grammar: shown.grammar, start: shown.start, settings: &settings, lane: &OnlyLane };
    let mut page = Cow::Borrowed(&shown.file.pages[shown.page]);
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

    let subject = Subject { grammar, sources: shown.grammar.analysis().sources(), picture: &page.picture };
    view.objects = Some(derivation::objects(&page.picture));
    view.common.rules = Some(context.rules(grammar));
    view.places =
        Some(page.picture.objects().take(MAX_DRAWN).map(|object| shown.place_of(object.position())).collect());
    match result {
        Ok(Parsed { outcome, repairs }) => {
            let reviewer = Reviewer { file: shown.file, pipeline };
            view.repairs = repairs.map(|repairs| spell_repairs(&reviewer, shown, subject, repairs));
            view.verdict = Some(verdict(context, subject, &outcome, shown, &page.warnings));
            add_derivation(&mut view, subject, &outcome);
            Ok(view)
        }
        Err(refusal) => {
            view.svg = Some(drawing(subject, Finding::None));
            Ok(with_problem(view, format!("no verdict: {}", profile::explain(&refusal, ""))))
        }
    }
}

impl ParseChoice {
    /// Gives what to ask of the parse, or else why the choice is not valid.
    fn to_request(&self, sample: Option<usize>) -> Result<ParseRequest<'_>, String> {
        let mut request = ParseRequest {
            from: self.from.as_deref(),
            unknown_id: UnknownId::Ignore,
            sample,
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
        if self.repairs {
            request.repair_time = Some(REPAIR_TIME);
        }
        Ok(request)
    }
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

fn add_derivation(view: &mut SampleAnswer, subject: Subject, outcome: &Outcome) {
    let finding = match &outcome.verdict {
        Ok(accepted) => {
            let reachable = accepted.tree_count.parse().unwrap_or(MAX_TREES).min(MAX_TREES);
            let shown = accepted.trees.len().saturating_sub(1);
            view.trees = Some(schema::TreeCount { count: accepted.tree_count.clone(), reachable, shown });
            view.attributes = Some(derivation::attributes(&accepted.attributes));
            view.tree = accepted.trees.last().map(|tree| derivation::tree(subject.grammar, tree));
            accepted.trees.last().map_or(Finding::None, |tree| Finding::Tree(subject.grammar, tree))
        }
        Err(rejection) => {
            view.faulty = Some(rejection.objects.iter().map(|object| object.index()).collect());
            Finding::Rejection(subject, rejection)
        }
    };
    view.svg = Some(drawing(subject, finding));
}

fn drawing(Subject { picture, .. }: Subject, finding: Finding) -> Option<String> {
    let is_small = picture.object_count() <= MAX_DRAWN && picture.edges().len() <= 2 * MAX_DRAWN;
    is_small.then(|| svg(&View { title: "", picture, finding }).to_string())
}

fn verdict(
    context: &Context,
    subject: Subject,
    outcome: &Outcome,
    shown: &Shown,
    warnings: &[String],
) -> schema::Verdict {
    let finding =
        |text: String, span: Option<Span>| schema::Finding { text, range: span.map(context.place), place: None };
    let clause = |clause: &FailedClause| {
        let values: String =
            values_read(subject.sources.text(), clause).iter().map(|value| format!("; {value}")).collect();
        let text = format!("`{}` does not hold{values}", source_text(subject.sources.text(), clause.span));
        finding(text, Some(clause.span))
    };
    let mut summary = summary(outcome);
    let accepts = shown.sample.is_none_or(|sample| subject.grammar.samples[sample].accepts);
    let mut passed = outcome.verdict.is_ok() == accepts;
    if !passed && shown.sample.is_some() {
        summary += if accepts { ", but should be accepted" } else { ", but should be rejected" };
    }
    let found = outcome.findings.iter().take(MAX_FINDINGS);
    let mut findings: Vec<schema::Finding> = found
        .map(|it| schema::Finding {
            place: shown.place_of(findings::position(subject.picture, it)),
            ..finding(findings::to_text(subject.picture, it), Some(it.declaration))
        })
        .collect();
    if let Some(rejection) = outcome.verdict.as_ref().err().filter(|why| !why.is_worded || why.clause.is_some()) {
        findings
            .extend([&rejection.message].into_iter().chain(&rejection.notes).map(|text| finding(text.clone(), None)));
        findings.extend(rejection.clause.iter().map(clause));
    }
    if passed {
        passed = outcome.failed_checks.is_empty();
        findings.extend(outcome.failed_checks.iter().map(clause));
    }
    findings.extend(warnings.iter().map(|warning| finding(format!("warning: {warning}"), None)));
    let cycles = outcome.cycles.iter();
    findings.extend(cycles.map(|cycle| finding(subject.cycle(cycle), Some(cycle.declaration))));
    schema::Verdict { passed, summary, engine: outcome.engine.name(), findings }
}
