//! What `vgram test` prints of a grammar and its samples.

use std::collections::BTreeMap;
use std::io::{self, Write};

use vgram_analysis::Engine;
use vgram_analysis::grammar::Sample;
use vgram_analysis::ir::RuleId;
use vgram_ide::samples::{self, SampleReport, Status};
use vgram_render::schema::grammar as schema;
use vgram_render::text::{count, escape, quote};
use vgram_render::{findings, json};

use crate::cli::check;
use crate::cli::console::Console;
use crate::cli::input::GrammarFile;

/// Without `--verbose`, a picture shows no more findings than this.
const MAX_FINDINGS: usize = 10;

/// Writes what needs the reports of all samples.
pub fn write_end(
    console: &mut Console,
    file: &GrammarFile,
    reports: &[SampleReport],
    coverage: bool,
) -> io::Result<()> {
    let samples = &file.analysis.resolved().samples;
    let unused = file.sound().filter(|_| coverage).map(|grammar| {
        let rules = samples::coverage(grammar, reports).into_iter();
        rules.filter(|(_, pictures)| *pictures == 0).map(|(rule, _)| rule).collect::<Vec<_>>()
    });
    if console.is_json {
        let diagnostics: Vec<_> = reports.iter().flat_map(|report| report.diagnostics.clone()).collect();
        let line = schema::TestLine {
            check: check::to_json(file, &diagnostics),
            passed: obstacle(file).is_none() && reports.iter().all(|report| report.passed),
            samples: samples
                .iter()
                .enumerate()
                .map(|(index, sample)| to_json(file, sample, reports.get(index)))
                .collect(),
            unused_rules: unused.map(|unused| unused.iter().map(|rule| rule.number()).collect()),
        };
        json::write_line(&mut console.out, &line)?;
    } else if let Some(unused) = unused {
        write_coverage(&mut console.out, file, &unused)?;
    }
    Ok(())
}

fn write_coverage(out: &mut impl Write, file: &GrammarFile, unused: &[RuleId]) -> io::Result<()> {
    let grammar = file.analysis.resolved();
    writeln!(
        out,
        "  the samples use {} of {}",
        grammar.rules.len() - unused.len(),
        count(grammar.rules.len(), "rule")
    )?;
    unused.iter().try_for_each(|&rule| {
        let line = file.listing.locate(grammar.rules[rule].span.start).0;
        writeln!(out, "       unused: rule {}, line {line}: {}", rule.number(), escape(&grammar.rule_text(rule)))
    })
}

/// Tells why the samples are not run. A file that is only meant to be imported passes if it has none.
pub fn obstacle(file: &GrammarFile) -> Option<&'static str> {
    let needs_rules = file.analysis.is_library() && !file.analysis.resolved().samples.is_empty();
    match file.analysis.has_errors() {
        true => Some("not run, because the grammar has errors"),
        false => needs_rules.then_some("not run, because the grammar has no rules"),
    }
}

pub fn write_heading(console: &mut Console, file: &GrammarFile) -> io::Result<()> {
    let diagnostics = file.analysis.diagnostics();
    check::write_diagnostics(console, file, diagnostics.iter().cloned())?;
    if diagnostics.iter().any(|diagnostic| diagnostic.conflict.is_some()) {
        writeln!(console.out, "`vgram check` gives each conflict an example and a remedy\n")?;
    }
    let samples = count(file.analysis.resolved().samples.len(), "sample");
    let name = escape(&file.name);
    match obstacle(file) {
        None => writeln!(console.out, "{name}: {samples}"),
        Some(obstacle) => writeln!(console.out, "{name}: {}; {samples} {obstacle}", check::tally(diagnostics)),
    }
}

pub fn write_sample(
    console: &mut Console,
    file: &GrammarFile,
    sample: &Sample,
    report: &SampleReport,
    verbose: bool,
) -> io::Result<()> {
    let mark = match report.status {
        Status::Passed => "ok  ",
        Status::Failed | Status::Unreadable => "FAIL",
        Status::Undecided => "STOP",
    };
    let mark = console.paint(mark, report.passed);
    writeln!(console.out, "  {mark} {}: {}", quote(&sample.name), report.summary)?;
    if verbose {
        let mut lines = report.details.lines().filter(|line| *line != report.summary);
        lines.try_for_each(|line| writeln!(console.out, "       {line}"))?;
    } else {
        for picture in &report.pictures {
            let separator = if picture.title.is_empty() { "" } else { ": " };
            for warning in &picture.warnings {
                writeln!(console.out, "       warning: {}{separator}{}", picture.title, escape(warning))?;
            }
            for finding in picture.findings.iter().take(MAX_FINDINGS) {
                writeln!(console.out, "       {}{separator}{}", picture.title, escape(&findings::spell(finding)))?;
            }
        }
    }
    write_engine_runs(&mut console.out, report)?;
    report
        .diagnostics
        .iter()
        .try_for_each(|diagnostic| file.listing.write(&mut console.out, diagnostic, console.colour))
}

/// Each engine's counts, summed over the sample's pictures.
fn write_engine_runs(out: &mut impl Write, report: &SampleReport) -> io::Result<()> {
    let mut totals: BTreeMap<Engine, [usize; 3]> = BTreeMap::new();
    for run in report.pictures.iter().flat_map(|picture| &picture.engine_runs) {
        let [items, steps, starts] = totals.entry(run.engine).or_default();
        (*items, *steps, *starts) = (*items + run.work.items, *steps + run.work.steps, *starts + run.starts);
    }
    if !totals.is_empty() {
        writeln!(out, "       {:<10} {:>9} {:>9} {:>7}", "engine", "items", "steps", "starts")?;
    }
    totals.iter().try_for_each(|(engine, [items, steps, starts])| {
        writeln!(out, "       {:<10} {items:>9} {steps:>9} {starts:>7}", engine.name())
    })
}

fn to_json<'a>(file: &GrammarFile, sample: &'a Sample, report: Option<&'a SampleReport>) -> schema::TestedSample<'a> {
    let pictures = report.into_iter().flat_map(|report| &report.pictures).map(|picture| {
        let runs = picture.engine_runs.iter().map(|run| schema::EngineWork {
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
                accepted: tree_count != "0",
                tree_count,
            }),
            engines: (!picture.engine_runs.is_empty()).then(|| runs.collect()),
        }
    });
    schema::TestedSample {
        name: &sample.name,
        place: file.listing.place(sample.name_span),
        passed: report.is_some_and(|report| report.passed),
        status: report.map_or("not_run", |report| report.status.name()),
        summary: report.map_or(obstacle(file).unwrap_or("not run"), |report| &report.summary),
        files: report.into_iter().flat_map(|report| &report.files).map(|path| path.to_string_lossy()).collect(),
        pictures: pictures.collect(),
    }
}
