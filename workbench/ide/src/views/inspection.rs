//! What a view asks beside its drawing: the value of an expression, or what the declaration at the cursor matches.

use std::borrow::Cow;

use vgram_analysis::sources::{Question, SourceMap};
use vgram_analysis::{Analysis, Severity, Stop};
use vgram_parsers::inspector::{Declaration, Inspector, LiveValue};
use vgram_parsers::{ParseError, WhyStep};
use vgram_pictures::lineage::Selection;
use vgram_pictures::{Page, Picture};
use vgram_render::schema::views::{self as schema, SampleAnswer};
use vgram_render::text::source_text;
use vgram_render::{json, why};

use super::parse::ParseChoice;
use super::{Context, derivation, with_problem};
use crate::live::declarations::{self, Declared};
use crate::pipeline::{CompiledGrammar, Pipeline};

/// A place in one of the grammar's files.
pub struct Cursor {
    /// The identity of that file.
    pub file: String,
    pub offset: usize,
}

/// `layer` is the one whose picture is shown. An expression is read in its scope.
pub(super) fn inspect(
    context: &Context,
    pipeline: Pipeline,
    page: &mut Cow<'_, Page>,
    layer: Option<usize>,
    choice: &ParseChoice,
    mut view: SampleAnswer,
) -> Result<SampleAnswer, Stop> {
    let result: Result<(), ParseError> = match (&choice.expression, &choice.cursor) {
        (Some(expression), _) => {
            evaluate(context, pipeline, page, layer, expression).map(|it| view.inspection = Some(it))
        }
        (None, Some(cursor)) => match declaration_at(pipeline.grammar.analysis(), cursor) {
            Some(declared) => add_matches(context, pipeline, page, layer, declared, choice.at.as_deref(), &mut view),
            None => Ok(()),
        },
        (None, None) => Ok(()),
    };
    match result {
        Ok(()) => Ok(view),
        Err(ParseError::Stopped(Stop::Cancelled)) => Err(Stop::Cancelled),
        Err(error) => Ok(with_problem(view, error)),
    }
}

pub(super) fn steps(context: &Context, sources: &SourceMap, steps: &[WhyStep]) -> Vec<schema::WhyStep> {
    let convert = |step: &WhyStep| schema::WhyStep {
        depth: step.depth,
        text: why::text(sources, step),
        value: step.value.clone(),
        context: step.context.clone(),
        objects: step.objects.iter().map(|object| object.index()).collect(),
        range: why::place(sources, step).map(context.place),
        location: why::place(sources, step).and_then(context.locate),
    };
    steps.iter().map(convert).collect()
}

fn evaluate(
    context: &Context,
    pipeline: Pipeline,
    page: &mut Cow<'_, Page>,
    layer: Option<usize>,
    text: &str,
) -> Result<schema::Inspection, ParseError> {
    let analysis: &Analysis = pipeline.grammar.analysis();
    let question = Question {
        text,
        layer: layer.and_then(|number| analysis.numbered_layer(number)).map(Analysis::extent),
        start: pipeline.start.map(|symbol| analysis.resolved().symbols[symbol].name.as_str()),
    };
    let asked: CompiledGrammar = context.snapshot.compiled()?.asking(question, context.budget)?;
    let Some(grammar) = asked.runnable() else {
        let errors = asked.analysis().diagnostics().iter().filter(|it| it.code.default_severity() == Severity::Error);
        let lines: Vec<&str> =
            errors.flat_map(|error| [&error.message].into_iter().chain(&error.notes)).map(String::as_str).collect();
        return Err(ParseError::NotApplicable(lines.join("\n")));
    };
    Pipeline { grammar, ..pipeline }.inspect(page, layer, |inspector| {
        let value: String = derivation::clipped(&inspector.evaluate(json::SPELLING)?.text);
        Ok(schema::Inspection {
            subject: None,
            value,
            steps: steps(context, asked.analysis().sources(), &inspector.explain()?),
        })
    })
}

fn declaration_at(analysis: &Analysis, cursor: &Cursor) -> Option<Declared> {
    let file = analysis.sources().file_with(&cursor.file)?;
    declarations::at(analysis, file.span.end.min(file.span.start + cursor.offset))
}

/// Marks what a declaration matches. If it is a rule or a finding, also tells how far it gets at the object with the id `at`.
fn add_matches(
    context: &Context,
    pipeline: Pipeline,
    page: &mut Cow<'_, Page>,
    layer: Option<usize>,
    declared: Declared,
    at: Option<&str>,
    view: &mut SampleAnswer,
) -> Result<(), ParseError> {
    let sources: &SourceMap = pipeline.grammar.analysis().sources();
    let name: String = source_text(sources.text(), declared.name);
    let work = |inspector: &mut Inspector| {
        let Some(value) = inspector.live_value(declared.declaration)? else { return Ok(None) };
        let object = at.filter(|_| declared.layer == layer).and_then(|id| inspector.picture().find(id));
        let causes: Vec<WhyStep> = match (declared.declaration, object) {
            (Declaration::Rule(rule), Some(object)) => inspector.rule_at(rule, object)?.steps,
            (Declaration::Finding(_), Some(object)) => inspector.finding_at(&name, object)?.steps,
            (Declaration::Terminal(terminal), Some(object)) => inspector.terminal_at(terminal, object)?,
            (Declaration::Function(function), _) => inspector.explain_constant(function)?,
            _ => Vec::new(),
        };
        Ok(Some((value, causes)))
    };
    let Some((LiveValue { summary, objects, edges, .. }, mut causes)) = pipeline.inspect(page, declared.layer, work)?
    else {
        return Ok(());
    };
    let [own, shown]: [&Picture; 2] =
        [declared.layer, layer].map(|it| page.picture.read_by(it).unwrap_or(&page.picture));
    for step in causes.iter_mut().filter(|_| declared.layer != layer) {
        step.objects =
            own.follow(Selection { objects: std::mem::take(&mut step.objects), edges: Vec::new() }, shown).objects;
    }
    let subject: String =
        if let Declaration::Rule(rule) = declared.declaration { format!("rule {}", rule.number()) } else { name };
    view.marked = Some(derivation::marks(own.follow(Selection { objects, edges }, shown)));
    view.inspection =
        Some(schema::Inspection { subject: Some(subject), value: summary, steps: steps(context, sources, &causes) });
    Ok(())
}
