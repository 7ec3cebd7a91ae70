//! `test`: what is printed of a grammar and its samples. The samples are run by a [`Suite`](vgram_ide::samples::Suite).

use std::collections::BTreeMap;
use std::io::{self, Write};

use vgram_analysis::grammar::Sample;
use vgram_analysis::ir::RuleId;
use vgram_analysis::{Engine, Workers};
use vgram_ide::samples::{self, PictureReport, SampleReport, Status};
use vgram_render::findings;
use vgram_render::schema::grammar as schema;
use vgram_render::text::{count, escape, quote};

use super::{GrammarFile, SoundGrammar, Tone, paint};

/// In brief, a picture shows no more findings than this.
const MAX_FINDINGS: usize = 10;

/// How much is written of each sample.
#[derive(Clone, Copy)]
pub enum SampleDetail {
    /// Its warnings and findings.
    Brief,
    /// Its trees and attributes, or why it is rejected.
    Verbose,
}

/// What one engine did on all the pictures of a sample.
#[derive(Default)]
struct EngineTotals {
    items: usize,
    steps: usize,
    starts: usize,
}

impl SoundGrammar<'_> {
    /// The rules that are in no tree of any `accepts` sample. The reports are of a run with `coverage` in its settings.
    pub fn unused_rules(self, reports: &[SampleReport]) -> Vec<RuleId> {
        let uses = samples::coverage(self.written(), reports).into_iter();
        uses.filter(|(_, pictures)| *pictures == 0).map(|(rule, _)| rule).collect()
    }
}

impl GrammarFile {
    /// Tells why the samples are not run. A file that is only meant to be imported passes if it has none.
    pub fn test_obstacle(&self) -> Option<&'static str> {
        if self.analysis().has_errors() {
            Some("not run, because the grammar has errors")
        } else if self.analysis().is_library() && !self.samples().is_empty() {
            Some("not run, because the grammar has no rules")
        } else {
            None
        }
    }

    /// The grammar's line of JSON. There is a report for each sample, or none if they were not run.
    pub fn test_line<'a>(
        &'a self,
        reports: &'a [SampleReport],
        unused_rules: Option<&[RuleId]>,
    ) -> schema::TestLine<'a> {
        let mut check = self.unexplained_check_line();
        for diagnostic in reports.iter().flat_map(|report| &report.diagnostics) {
            check.diagnostics.push(self.listing.to_json(diagnostic));
        }
        let samples = self.samples().iter().enumerate();
        schema::TestLine {
            check,
            passed: self.test_obstacle().is_none() && reports.iter().all(|report| report.passed),
            samples: samples.map(|(index, sample)| self.sample_to_json(sample, reports.get(index))).collect(),
            unused_rules: unused_rules.map(|rules| rules.iter().map(|rule| rule.number()).collect()),
        }
    }

    /// Writes the static diagnostics, and the line that comes before the samples.
    pub fn write_test_heading(&self, out: &mut impl Write, colour: bool, workers: &dyn Workers) -> io::Result<()> {
        let diagnostics = self.analysis().diagnostics();
        self.write_diagnostics(out, diagnostics, colour, workers)?;
        if diagnostics.iter().any(|diagnostic| diagnostic.conflict.is_some()) {
            writeln!(out, "`vgram check` gives each conflict an example and a remedy\n")?;
        }
        let samples: String = count(self.samples().len(), "sample");
        let name = escape(&self.name);
        match self.test_obstacle() {
            None => writeln!(out, "{name}: {samples}"),
            Some(obstacle) => writeln!(out, "{name}: {}; {samples} {obstacle}", self.tally()),
        }
    }

    /// Writes how the sample at `index` came out.
    pub fn write_sample(
        &self,
        out: &mut impl Write,
        index: usize,
        report: &SampleReport,
        detail: SampleDetail,
        colour: bool,
    ) -> io::Result<()> {
        let mark: String = match report.status {
            Status::Passed => paint("ok  ", Tone::Good, colour),
            Status::Failed | Status::Unreadable => paint("FAIL", Tone::Bad, colour),
            Status::Undecided => paint("STOP", Tone::Bad, colour),
        };
        writeln!(out, "  {mark} {}: {}", quote(&self.samples()[index].name), report.summary)?;
        match detail {
            SampleDetail::Brief => write_warnings_and_findings(out, report)?,
            SampleDetail::Verbose => write_details(out, report)?,
        }
        write_engine_totals(out, report)?;
        for diagnostic in &report.diagnostics {
            self.listing.write(out, diagnostic, colour)?;
        }
        Ok(())
    }

    /// Writes how many rules the samples use, and a line for each of the others.
    pub fn write_coverage(&self, out: &mut impl Write, unused_rules: &[RuleId]) -> io::Result<()> {
        let grammar = self.analysis().resolved();
        let used: usize = grammar.rules.len() - unused_rules.len();
        writeln!(out, "  the samples use {used} of {}", count(grammar.rules.len(), "rule"))?;
        for &rule in unused_rules {
            let line: usize = self.listing.place(grammar.rules[rule].span).line;
            writeln!(out, "       unused: rule {}, line {line}: {}", rule.number(), escape(&grammar.rule_text(rule)))?;
        }
        Ok(())
    }

    fn sample_to_json<'a>(&self, sample: &'a Sample, report: Option<&'a SampleReport>) -> schema::TestedSample<'a> {
        let not_run = schema::TestedSample {
            name: &sample.name,
            place: self.listing.place(sample.name_span),
            passed: false,
            status: "not_run",
            summary: self.test_obstacle().unwrap_or("not run"),
            files: Vec::new(),
            pictures: Vec::new(),
        };
        let Some(report) = report else { return not_run };
        schema::TestedSample {
            passed: report.passed,
            status: report.status.name(),
            summary: &report.summary,
            files: report.files.iter().map(|path| path.to_string_lossy()).collect(),
            pictures: report.pictures.iter().map(picture_to_json).collect(),
            ..not_run
        }
    }
}

fn write_details(out: &mut impl Write, report: &SampleReport) -> io::Result<()> {
    for line in report.details.lines() {
        if line != report.summary {
            writeln!(out, "       {line}")?;
        }
    }
    Ok(())
}

fn write_warnings_and_findings(out: &mut impl Write, report: &SampleReport) -> io::Result<()> {
    for picture in &report.pictures {
        let separator = if picture.title.is_empty() { "" } else { ": " };
        for warning in &picture.warnings {
            writeln!(out, "       warning: {}{separator}{}", picture.title, escape(warning))?;
        }
        for finding in picture.findings.iter().take(MAX_FINDINGS) {
            writeln!(out, "       {}{separator}{}", picture.title, escape(&findings::spell(finding)))?;
        }
    }
    Ok(())
}

/// Writes each engine's counts, summed over the sample's pictures, if engines were compared.
fn write_engine_totals(out: &mut impl Write, report: &SampleReport) -> io::Result<()> {
    let mut by_engine: BTreeMap<Engine, EngineTotals> = BTreeMap::new();
    for run in report.pictures.iter().flat_map(|picture| &picture.engine_runs) {
        let totals = by_engine.entry(run.engine).or_default();
        totals.items += run.work.items;
        totals.steps += run.work.steps;
        totals.starts += run.starts;
    }
    if !by_engine.is_empty() {
        writeln!(out, "       {:<10} {:>9} {:>9} {:>7}", "engine", "items", "steps", "starts")?;
    }
    for (engine, EngineTotals { items, steps, starts }) in by_engine {
        writeln!(out, "       {:<10} {items:>9} {steps:>9} {starts:>7}", engine.name())?;
    }
    Ok(())
}

fn picture_to_json(picture: &PictureReport) -> schema::TestedPicture<'_> {
    let engines = picture.engine_runs.iter().map(|run| schema::EngineWork {
        engine: run.engine.name(),
        items: run.work.items,
        steps: run.work.steps,
        starts: run.starts,
    });
    schema::TestedPicture {
        file: picture.file.as_deref(),
        page: picture.page.as_deref(),
        status: picture.status.name(),
        summary: &picture.summary,
        warnings: &picture.warnings,
        notes: &picture.notes,
        findings: &picture.findings,
        verdict: picture.answer.as_ref().map(|(engine, tree_count)| schema::Verdict {
            engine: engine.name(),
            accepted: tree_count.is_some(),
            tree_count: tree_count.as_deref().unwrap_or("0"),
        }),
        engines: if picture.engine_runs.is_empty() { None } else { Some(engines.collect()) },
    }
}
