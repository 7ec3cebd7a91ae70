//! `vgram test`: the static checks, then the samples.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use vgram_analysis::Engine;
use vgram_analysis::grammar::Sample;
use vgram_analysis::ir::RuleId;
use vgram_parsers::Parser;
use vgram_render::findings;
use vgram_render::schema::grammar as schema;

use super::check;
use super::console::{Console, Exit, OutputFormat};
use super::input::{GrammarFile, each_grammar};
use super::parse_flags::{ParseFlags, advice};
use crate::jobs::AllCores;
use crate::system::System;
use vgram_ide::host::Event;
use vgram_ide::samples::{self, Folder, SampleReport, Settings, Status, Suite};
use vgram_render::json;
use vgram_render::text::{count, escape, quote};

/// Without `--verbose`, a picture shows no more findings than this.
const MAX_FINDINGS: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// Grammar files, folders to search for them, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    flags: ParseFlags,
    /// Also run every engine that applies, fail if any two differ, and print the items and steps of each
    #[arg(long)]
    all_engines: bool,
    /// Also list the rules that are in no tree of any `accepts` sample
    #[arg(long)]
    coverage: bool,
    /// Also print each sample's tree and attributes, or why it is rejected
    #[arg(long, short)]
    verbose: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

#[derive(Default)]
struct Totals {
    grammars: usize,
    /// The grammars with errors.
    broken: usize,
    samples: usize,
    results: Vec<Status>,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let mut totals = Totals::default();
    each_grammar(console, &arguments.paths, |console, file| {
        totals.grammars += 1;
        totals.broken += usize::from(file.analysis.has_errors());
        totals.samples += file.analysis.resolved().samples.len();
        totals.results.extend(test_grammar(console, arguments, file)?.iter().map(|report| report.status));
        Ok(())
    })?;
    if console.is_json || totals.grammars == 0 { Ok(()) } else { writeln!(console.out, "\n{}", totals.line()) }
}

fn test_grammar(console: &mut Console, arguments: &Arguments, file: &GrammarFile) -> io::Result<Vec<SampleReport>> {
    let samples = &file.analysis.resolved().samples;
    let grammar = file.analysis.grammar().filter(|_| !file.analysis.has_errors());
    let obstacle = obstacle(file);
    if obstacle.is_some() {
        console.raise(Exit::Failed);
    }
    if !console.is_json {
        write_heading(console, file)?;
    }
    let mut reports = Vec::new();
    if let Some(grammar) = grammar {
        if !arguments.flags.engine_applies(console, file, grammar)? {
            return Ok(reports);
        }
        let Arguments { all_engines, coverage, .. } = *arguments;
        let (parser, settings) =
            (Parser::new(grammar), Settings { all_engines, coverage, ..arguments.flags.settings(grammar) });
        let suite = Suite {
            analysis: &file.analysis,

            parser: &parser,
            folder: Folder { host: &System, path: Some(&file.folder) },
            settings: &settings,
        };
        suite.run(&AllCores, 0..samples.len(), |event| {
            let (index, report) = match event {
                Event::Output(finished) => finished,
                Event::Progress { done, known } => return console.show_progress(done, known),
            };
            console.raise(match report.status {
                Status::Passed => Exit::Good,
                Status::Failed | Status::Unreadable => Exit::Failed,
                Status::Undecided => Exit::Trouble,
            });
            let report = with_advice(report);
            if !console.is_json {
                console
                    .above_bar(|console| write_sample(console, file, &samples[index], &report, arguments.verbose))?;
            }
            reports.push(report);
            Ok(())
        })?;
        console.end_progress();
    }
    let unused = grammar.filter(|_| arguments.coverage).map(|grammar| {
        let rules = samples::coverage(grammar, &reports).into_iter();
        rules.filter(|(_, pictures)| *pictures == 0).map(|(rule, _)| rule).collect::<Vec<_>>()
    });
    if console.is_json {
        let diagnostics: Vec<_> = reports.iter().flat_map(|report| report.diagnostics.clone()).collect();
        let line = schema::TestLine {
            check: check::to_json(file, &diagnostics),
            passed: obstacle.is_none() && reports.iter().all(|report| report.passed),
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
    Ok(reports)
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

/// Names the flag that raises a limit. The runner cannot, since an editor has settings instead.
fn with_advice(mut report: SampleReport) -> SampleReport {
    for stop in report.pictures.iter().filter_map(|picture| picture.stop) {
        let cause = stop.to_string();
        let messages = report.diagnostics.iter_mut().map(|diagnostic| &mut diagnostic.message);
        messages.filter(|message| message.ends_with(&cause)).for_each(|message| *message += advice(stop));
    }
    report
}

/// Tells why the samples are not run. A file that is only meant to be imported passes if it has none.
fn obstacle(file: &GrammarFile) -> Option<&'static str> {
    let needs_rules = file.analysis.is_library() && !file.analysis.resolved().samples.is_empty();
    match file.analysis.has_errors() {
        true => Some("not run, because the grammar has errors"),
        false => needs_rules.then_some("not run, because the grammar has no rules"),
    }
}

fn write_heading(console: &mut Console, file: &GrammarFile) -> io::Result<()> {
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

fn write_sample(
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

impl Totals {
    fn line(&self) -> String {
        let amount = |wanted: Status| self.results.iter().filter(|&&status| status == wanted).count();
        let failed = amount(Status::Failed) + amount(Status::Unreadable);
        let mut line = count(self.grammars, "grammar");
        if self.broken > 0 {
            line += &format!(" ({} with errors)", self.broken);
        }
        line += &format!(", {}: {} passed, {failed} failed", count(self.samples, "sample"), amount(Status::Passed));
        for (amount, what) in [(amount(Status::Undecided), "undecided"), (self.samples - self.results.len(), "not run")]
        {
            if amount > 0 {
                line += &format!(", {amount} {what}");
            }
        }
        line
    }
}
