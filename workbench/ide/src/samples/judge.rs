//! Parses one picture, and compares the answer with what its sample expects.

use std::borrow::Cow;

use vgram_analysis::{Code, Diagnostic, Severity, Span, Stop};
use vgram_parsers::{FailedClause, Outcome, ParseError, Refusal};
use vgram_pictures::Page;
use vgram_render::picture::abridged;
use vgram_render::{profile, why};

use super::Status;
use super::comparison::{Discord, compare, is_missed_by_greed};
use super::report::PictureReport;
use super::runner::Runner;
use crate::pipeline::{ParseRequest, Pipeline};
use vgram_render::outcome::{Subject, summary, values_read};
use vgram_render::text::{count, escape, quote, source_text};

/// A tree is cut to this many lines, and so are its attributes. `vgram parse` prints the whole.
const MAX_DETAIL_LINES: usize = 2000;

impl Runner<'_> {
    /// Fills in a report that so far only says which picture it is for.
    pub(super) fn judge(&self, mut report: PictureReport, page: Page) -> PictureReport {
        let pipeline =
            Pipeline { grammar: self.grammar, start: self.sample.start, settings: self.settings, lane: self.lane };
        let request = ParseRequest {
            sample: Some(self.index),
            coverage: self.settings.coverage && self.sample.accepts,
            ..ParseRequest::default()
        };
        let analysis = self.grammar.analysis();
        let mut page: Cow<'_, Page> = Cow::Owned(page);
        let outcome = match pipeline.parse(&mut page, &request) {
            Ok(parsed) => parsed.outcome,
            Err(refusal @ Refusal { error: ParseError::Stopped(stop), .. }) => {
                let mut report = self.stopped(report, stop);
                report.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.notes.extend(profile::blame(&refusal)));
                return report;
            }
            Err(Refusal { error: ParseError::Emit(fault), .. }) => {
                let message = format!("on {}, {}", self.name(&report), fault.message);
                let mut diagnostic =
                    Diagnostic::new(Code::SampleFailed, analysis.sources().in_root(fault.span), message);
                if diagnostic.span != fault.span {
                    diagnostic = diagnostic.with_label(fault.span, "the `emit` is here");
                }
                report.diagnostics.push(diagnostic);
                return PictureReport { status: Status::Failed, summary: "an `emit` fails".to_owned(), ..report };
            }
            Err(refusal) => {
                return self.no_answer(report, Status::Undecided, self.sample.name_span, &refusal.error.to_string());
            }
        };
        report.notes.extend(page.notes.iter().chain(outcome.emit_notes()).cloned());
        let picture = &page.picture;
        let subject = Subject { grammar: analysis.resolved(), sources: analysis.sources(), picture };
        let failed_checks = &outcome.failed_checks;
        report.summary = summary(&outcome);
        report.findings =
            outcome.findings.iter().map(|finding| vgram_render::findings::to_json(picture, finding)).collect();
        report.rules = outcome.verdict.as_ref().map(|accepted| accepted.rules.clone()).unwrap_or_default();
        let mut findings: Vec<String> = report.warnings.iter().map(|warning| format!("warning: {warning}")).collect();
        findings.extend(abridged(&report.notes).map(|note| format!("note: {note}")));

        if outcome.verdict.is_ok() != self.sample.accepts {
            report.summary += if self.sample.accepts { ", but should be accepted" } else { ", but should be rejected" };
            report.diagnostics.push(self.wrong_verdict(&report, subject, &outcome));
        } else if !failed_checks.is_empty() {
            report.summary += &format!(", but {} failed", count(failed_checks.len(), "check"));
            for check in failed_checks {
                report.diagnostics.push(self.failed_check(&report, check));
            }
            findings.extend(report.diagnostics.iter().map(|diagnostic| diagnostic.message.clone()));
        }
        if self.settings.all_engines {
            match compare(pipeline, picture, &mut report.engine_runs) {
                Ok(()) => {}
                Err(Discord::Differs(difference)) => {
                    report.summary += ", but the engines differ";
                    let message = format!("on {}, {difference}", self.name(&report));
                    let diagnostic = Diagnostic::new(Code::SampleFailed, self.sample.name_span, message);
                    report.diagnostics.push(diagnostic.with_note("this is a fault in vgram, not in the grammar"));
                }
                Err(Discord::NoAnswer(engine, error)) => {
                    report.stop = if let ParseError::Stopped(stop) = error { Some(stop) } else { None };
                    let cause = format!("on `{}`, {error}", engine.name());
                    return self.no_answer(report, Status::Undecided, self.sample.name_span, &cause);
                }
            }
        }
        if let Some(severity) = analysis.level(Code::GreedyMisses).filter(|_| self.settings.all_engines)
            && outcome.verdict.is_err()
            && is_missed_by_greed(pipeline, picture)
        {
            let fault = "would be accepted if the rules were tried in another order";
            let message = format!("{} is rejected, but {fault}", self.name(&report));
            let mut diagnostic = Diagnostic::new(Code::GreedyMisses, self.sample.name_span, message)
                .with_note("`vgram parse --trace` shows the steps that were taken");
            diagnostic.severity = severity;
            report.diagnostics.push(diagnostic);
            findings.push(format!("{}: it {fault}", severity.name()));
        }
        if let Some(severity) = analysis.level(Code::RelationCycle) {
            for cycle in &outcome.cycles {
                let message = format!("in {}, {}", self.name(&report), subject.cycle(cycle));
                let mut diagnostic = Diagnostic::new(Code::RelationCycle, self.sample.name_span, message)
                    .with_label(cycle.declaration, "declared to be an order here");
                diagnostic.severity = severity;
                report.diagnostics.push(diagnostic);
                findings.push(format!("{}: {}", severity.name(), subject.cycle(cycle)));
            }
        }
        if report.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
            report.status = Status::Failed;
        }

        let mut details: Vec<u8> =
            findings.iter().flat_map(|line| format!("{}\n", escape(line)).into_bytes()).collect();
        report.details = match subject.write_details(&mut details, &outcome, MAX_DETAIL_LINES) {
            Ok(()) => String::from_utf8_lossy(&details).into_owned(),
            Err(error) => error.to_string(),
        };
        report.answer = Some((outcome.engine, outcome.verdict.ok().map(|accepted| accepted.tree_count)));
        report
    }

    pub(super) fn stopped(&self, report: PictureReport, stop: Stop) -> PictureReport {
        let report = PictureReport { stop: Some(stop), ..report };
        self.no_answer(report, Status::Undecided, self.sample.name_span, &stop.to_string())
    }

    /// Reports a picture that was neither accepted nor rejected.
    pub(super) fn no_answer(
        &self,
        mut report: PictureReport,
        status: Status,
        span: Span,
        cause: &str,
    ) -> PictureReport {
        let trouble = if status == Status::Undecided { "has no verdict" } else { "cannot be read" };
        let message = format!("{} {trouble}: {cause}", self.name(&report));
        report.diagnostics.push(Diagnostic::new(Code::SampleUnreadable, span, message));
        PictureReport { status, summary: format!("{}: {}", status.name(), escape(cause)), ..report }
    }

    fn wrong_verdict(&self, report: &PictureReport, subject: Subject<'_>, outcome: &Outcome) -> Diagnostic {
        let name = self.name(report);
        let fault = |message: String| Diagnostic::new(Code::SampleFailed, self.sample.name_span, message);
        let mut diagnostic = match &outcome.verdict {
            // A grammar with no start symbol accepts without a tree.
            Ok(accepted) if accepted.tree_count == "0" => fault(format!("{name} should be rejected, but is accepted")),
            Ok(accepted) => fault(format!(
                "{name} should be rejected, but is accepted with {}",
                count(&accepted.tree_count, "tree")
            )),
            Err(rejection) => {
                let mut diagnostic =
                    fault(format!("{name} should be accepted, but is rejected: {}", subject.headline(rejection)));
                diagnostic.notes.extend(subject.reasons(rejection).into_iter().skip(1));
                match &rejection.clause {
                    Some(clause) => diagnostic.with_label(clause.span, "this does not hold"),
                    None => diagnostic,
                }
            }
        };
        diagnostic.notes.extend(report.warnings.iter().cloned().chain(abridged(&report.notes)));
        diagnostic
    }

    fn failed_check(&self, report: &PictureReport, check: &FailedClause) -> Diagnostic {
        let mut message = format!("{} fails the check `{}`", self.name(report), source_text(self.text(), check.span));
        if !check.values.is_empty() {
            message += &format!(": {}", values_read(self.text(), check).join(", "));
        }
        let diagnostic = Diagnostic::new(Code::SampleFailed, check.span, message);
        if !why::goes_beyond(&check.why, check.span) {
            return diagnostic;
        }
        diagnostic.with_note(why::lines(self.grammar.analysis().sources(), &check.why).join("\n"))
    }

    fn name(&self, report: &PictureReport) -> String {
        let sample = format!("sample {}", quote(&self.sample.name));
        if report.title.is_empty() { sample } else { format!("{sample} ({})", report.title) }
    }
}
