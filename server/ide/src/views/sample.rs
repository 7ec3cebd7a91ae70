//! One picture of a sample, with one of its trees or its rejection, or with a page of its trace.

use serde::Deserialize;
use vgram_analysis::{Engine, Span, Stop};
use vgram_parsers::{FailedClause, Outcome, ParseError, Parser};
use vgram_render::findings;
use vgram_render::schema::views::{self as schema, SampleAnswer};

use super::{Context, derivation, pictures, with_problem};
use crate::{Preferences, SampleResults, report};
use vgram_render::drawing::{Finding, View, svg};
use vgram_render::outcome::{Subject, source_text, summary, values_read};

use vgram_render::text::quote;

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
pub struct SampleChoice {
    name: String,
    /// The index picks among samples of one name.
    index: usize,
    pub(super) file: Option<String>,
    pub(super) page: Option<usize>,
    engine: Option<String>,
    /// The id of the object to begin at.
    from: Option<String>,
    tree: usize,
    /// Asks for the trace around this step, in place of the drawing and the tree.
    step: Option<usize>,
}

pub fn sample(
    context: &Context,
    choice: &SampleChoice,
    preferences: &Preferences,
    results: &SampleResults,
) -> Result<SampleAnswer, Stop> {
    let analysis = context.snapshot.analysis()?;
    let Some(grammar) = analysis.grammar() else {
        return Ok(with_problem(SampleAnswer::default(), report::refusal("not run", context.snapshot, analysis).text));
    };
    let namesakes = grammar.samples.iter().enumerate().filter(|(_, sample)| sample.name == choice.name);
    let Some((index, sample)) = namesakes.min_by_key(|(index, _)| index.abs_diff(choice.index)) else {
        return Ok(with_problem(SampleAnswer::default(), format!("the grammar has no sample {}", quote(&choice.name))));
    };
    let engines = grammar.engines().into_iter();
    let engines =
        engines.map(|engine| schema::EngineChoice { name: engine.name(), starts: STARTING_ENGINES.contains(&engine) });
    let mut view = SampleAnswer { engines: Some(engines.collect()), ..SampleAnswer::default() };
    let mut page = match pictures::choose(context, sample, choice, results.get(index), &mut view) {
        Ok(page) => page,
        Err(problem) => return Ok(with_problem(view, problem)),
    };
    let parser = sample.start.map_or_else(|| Parser::new(grammar), |start| Parser::from_symbol(grammar, start));
    parser.tokenise(&mut page.picture, context.budget)?;
    let subject = Subject { grammar, sources: analysis.sources(), picture: &page.picture };

    let mut options = preferences.settings(context.snapshot.host(), grammar, context.budget).options();
    if let Some(name) = &choice.engine {
        let Some(engine) = Engine::from_name(name) else {
            return Ok(with_problem(view, format!("there is no engine {}", quote(name))));
        };
        options.engine = Some(engine);
    }
    options.from = choice.from.as_deref().and_then(|id| page.picture.find(id));
    options.sample = Some(index);
    if choice.step.is_some() {
        (options.trace, options.max_trees) = (true, 0);
        options.budget = options.budget.capped_at_items(MAX_TRACE_ITEMS);
    } else {
        (options.max_trees, options.describes_last_tree) = (choice.tree.min(MAX_TREES - 1) + 1, true);
        (view.objects, view.common.rules) = (Some(derivation::objects(&page.picture)), Some(context.rules(grammar)));
    }
    match (parser.parse(&page.picture, &options), choice.step) {
        (Err(ParseError::Stopped(Stop::Cancelled)), _) => return Err(Stop::Cancelled),
        (Err(error), Some(_)) => return Ok(with_problem(view, format!("no trace: {error}"))),
        (Err(error), None) => {
            view.svg = Some(drawing(subject, Finding::None));
            return Ok(with_problem(view, format!("no verdict: {error}")));
        }
        (Ok(outcome), Some(step)) => view.trace = Some(derivation::trace(&outcome.trace, step)),
        (Ok(outcome), None) => {
            view.verdict = Some(verdict(context, subject, &outcome, sample.accepts, &page.warnings));
            add_derivation(&mut view, subject, &outcome);
        }
    }
    Ok(view)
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
    accepts: bool,
    warnings: &[String],
) -> schema::Verdict {
    let finding = |text: String, span: Option<Span>| schema::Finding { text, range: span.map(context.place) };
    let clause = |clause: &FailedClause| {
        let values: String =
            values_read(subject.sources.text(), clause).iter().map(|value| format!("; {value}")).collect();
        let text = format!("`{}` does not hold{values}", source_text(subject.sources.text(), clause.span));
        finding(text, Some(clause.span))
    };
    let mut summary = summary(outcome);
    let mut passed = outcome.verdict.is_ok() == accepts;
    if !passed {
        summary += if accepts { ", but should be accepted" } else { ", but should be rejected" };
    }
    let found = outcome.findings.iter().take(MAX_FINDINGS);
    let mut findings: Vec<schema::Finding> =
        found.map(|it| finding(findings::to_text(subject.picture, it), Some(it.declaration))).collect();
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
