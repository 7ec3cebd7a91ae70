//! A parse's outcome as lines for a view: its findings with what each is about, and its reasons with their causes.

use vgram_analysis::{Severity, Span};
use vgram_parsers::{FailedClause, Finding, Outcome, Rejection, WhyStep};
use vgram_pictures::Picture;
use vgram_pictures::lineage::Selection;
use vgram_render::outcome::{Subject, summary, values_read};
use vgram_render::schema::views as schema;
use vgram_render::text::source_text;
use vgram_render::{findings, why};

use super::parse::Shown;
use super::{Context, derivation, inspection};

const MAX_FINDINGS: usize = 200;

/// `sample` is the index of the sample whose verdict the picture should get.
pub(super) fn verdict(
    context: &Context,
    subject: Subject,
    outcome: &Outcome,
    shown: &Shown,
    sample: Option<usize>,
    warnings: &[String],
) -> schema::Verdict {
    let line = |text: String, span: Option<Span>| schema::Finding {
        text,
        range: span.map(context.place),
        location: span.and_then(context.locate),
        ..schema::Finding::default()
    };
    let steps =
        |steps: &[WhyStep]| Some(inspection::steps(context, subject.sources, steps)).filter(|it| !it.is_empty());
    let clause = |clause: &FailedClause| {
        let values: String =
            values_read(subject.sources.text(), clause).iter().map(|value| format!("; {value}")).collect();
        let text = format!("`{}` does not hold{values}", source_text(subject.sources.text(), clause.span));
        let why = steps(&clause.why).filter(|_| why::goes_beyond(&clause.why, clause.span));
        schema::Finding { why, ..line(text, Some(clause.span)) }
    };
    let mut summary: String = summary(outcome);
    let accepts: bool = sample.is_none_or(|sample| subject.grammar.samples[sample].accepts);
    let mut passed: bool = outcome.verdict.is_ok() == accepts;
    if !passed && sample.is_some() {
        summary += if accepts { ", but should be accepted" } else { ", but should be rejected" };
    }
    let of_finding = |finding: &Finding| schema::Finding {
        place: shown.place_of(findings::position(subject.picture, finding)),
        severity: Some(finding.severity.name()),
        marks: Some(derivation::marks(subject_of(finding, subject.picture))),
        ..line(findings::to_text(subject.picture, finding), Some(finding.declaration))
    };
    let mut lines: Vec<schema::Finding> = outcome.findings.iter().take(MAX_FINDINGS).map(of_finding).collect();
    if let Some(rejection) = outcome.verdict.as_ref().err().filter(|why| !why.is_worded || why.clause.is_some()) {
        for (index, text) in [&rejection.message].into_iter().chain(&rejection.notes).enumerate() {
            let why = steps(if index == rejection.notes_before_why { &rejection.why } else { &[] });
            lines.push(schema::Finding { why, ..line(text.clone(), None) });
        }
        lines.extend(rejection.clause.iter().map(clause));
    }
    if passed {
        passed = outcome.failed_checks.is_empty();
        lines.extend(outcome.failed_checks.iter().map(clause));
    }
    lines.extend(warnings.iter().map(|warning| line(format!("warning: {warning}"), None)));
    lines.extend(outcome.cycles.iter().map(|cycle| line(subject.cycle(cycle), Some(cycle.declaration))));
    schema::Verdict { passed, summary, engine: outcome.engine.name(), findings: lines }
}

/// Makes a rejection mark what the grammar's errors are about, if it has any, and not what a parse or a repair points at.
pub(super) fn with_every_error(rejection: &Rejection, picture: &Picture, findings: &[Finding]) -> Rejection {
    let errors = findings.iter().filter(|finding| finding.severity == Severity::Error).take(MAX_FINDINGS);
    let subjects: Vec<Selection> = errors.map(|error| subject_of(error, picture)).collect();
    let mut marked: Rejection = rejection.clone();
    if !subjects.is_empty() {
        marked.objects = subjects.iter().flat_map(|it| &it.objects).copied().collect();
        marked.edges = subjects.iter().flat_map(|it| &it.edges).copied().collect();
        marked.parsed.clear();
    }
    marked
}

/// What a finding is about in the picture that was parsed, even if a layer has found it in an earlier one.
fn subject_of(finding: &Finding, picture: &Picture) -> Selection {
    match &finding.earlier_places {
        Some(earlier) => earlier.picture.follow(earlier.selection.clone(), picture),
        None => Selection { objects: finding.objects.clone(), edges: finding.edges.clone() },
    }
}
