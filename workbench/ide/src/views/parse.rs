//! One picture with one of its trees or its rejection and repairs, or with a page of its trace.

use serde::Deserialize;
use vgram_analysis::ir::SymbolId;
use vgram_analysis::{Engine, Grammar, Span, Stop};
use vgram_parsers::profile::Profiling;
use vgram_parsers::{FailedClause, Outcome, ParseError, Parser, Refusal};
use vgram_pictures::Position;
use vgram_render::drawing::{Finding, View, svg};
use vgram_render::outcome::{Subject, source_text, summary, values_read};
use vgram_render::schema::editor::Range;
use vgram_render::schema::views::{self as schema, SampleAnswer};
use vgram_render::text::quote;
use vgram_render::{findings, profile};

use super::{Context, derivation, with_problem};
use crate::diagrams::{DiagramFile, REPAIR_TIME, Reviewer};
use crate::{Preferences, lint};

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
    (view.pages, view.page) = (Some(names.collect()), Some(page));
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
    let (analysis, mut page) = (context.snapshot.analysis()?, shown.file.pages[shown.page].clone());
    let grammar = analysis.resolved();
    let parser = shown.start.map_or_else(|| Parser::new(grammar), |start| Parser::from_symbol(grammar, start));
    parser.tokenise(&mut page.picture, context.budget)?;
    let subject = Subject { grammar, sources: analysis.sources(), picture: &page.picture };

    let settings = preferences.settings(context.snapshot.host(), grammar, context.budget);
    let mut options = settings.options();
    if let Some(name) = &choice.engine {
        let Some(engine) = Engine::from_name(name) else {
            return Ok(with_problem(view, format!("there is no engine {}", quote(name))));
        };
        options.engine = Some(engine);
    }
    options.from = choice.from.as_deref().and_then(|id| page.picture.find(id));
    (options.sample, options.profiling) = (shown.sample, Profiling::OnRefusal);
    if choice.step.is_some() {
        (options.trace, options.max_trees) = (true, 0);
        options.budget = options.budget.capped_at_items(MAX_TRACE_ITEMS);
    } else {
        (options.max_trees, options.describes_last_tree) = (choice.tree.min(MAX_TREES - 1) + 1, true);
        (view.objects, view.common.rules) = (Some(derivation::objects(&page.picture)), Some(context.rules(grammar)));
        view.places =
            Some(page.picture.objects().take(MAX_DRAWN).map(|object| shown.place_of(object.position())).collect());
    }
    match (parser.parse_or_refuse(&page.picture, &options), choice.step) {
        (Err(Refusal { error: ParseError::Stopped(Stop::Cancelled), .. }), _) => return Err(Stop::Cancelled),
        (Err(Refusal { error, .. }), Some(_)) => return Ok(with_problem(view, format!("no trace: {error}"))),
        (Err(refusal), None) => {
            view.svg = Some(drawing(subject, Finding::None));
            return Ok(with_problem(view, format!("no verdict: {}", profile::explain(&refusal, ""))));
        }
        (Ok(outcome), Some(step)) => view.trace = Some(derivation::trace(&outcome.trace, step)),
        (Ok(mut outcome), None) => {
            if choice.repairs {
                let reviewer = Reviewer { file: shown.file, parser: &parser, settings: &settings };
                view.repairs = Some(repairs(&reviewer, shown, subject, &mut outcome));
            }
            view.verdict = Some(verdict(context, subject, &outcome, shown, &page.warnings));
            add_derivation(&mut view, subject, &outcome);
        }
    }
    Ok(view)
}

fn repairs(reviewer: &Reviewer, shown: &Shown, subject: Subject, outcome: &mut Outcome) -> Vec<schema::Repair> {
    let found = lint::repairs(reviewer.parser, subject.picture, outcome, reviewer.settings, REPAIR_TIME, None)
        .unwrap_or_default();
    let placed = |(span, text): (Span, String)| Some(schema::TextEdit { range: (shown.place)(span)?, text });
    let repairs = findings::repairs_to_json(&found).into_iter().map(|repair| {
        let edits = shown.is_editable.then(|| reviewer.spell(shown.page, subject.picture, &repair).edits).flatten();
        schema::Repair {
            message: repair.message,
            edits: edits.and_then(|edits| edits.into_iter().map(placed).collect()),
        }
    });
    repairs.collect()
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
