//! `vgram test`: the static checks, then the samples.

mod batch;

use std::io::{self, Write};
use std::path::PathBuf;

use vgram_workbench::commands::{GrammarFile, SampleDetail, SampleReport, Status};
use vgram_workbench::host::Event;
use vgram_workbench::output::json;
use vgram_workbench::output::text::count;

use self::batch::{Batch, News};
use super::console::{Console, Exit, OutputFormat};
use super::input::each_grammar_file;
use super::parse_flags::{ParseFlags, advice};
use crate::system::System;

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
    let mut batch = Batch::default();
    each_grammar_file(console, &arguments.paths, |console, path, bytes| {
        batch.add(path, bytes);
        if batch.is_full() { test_batch(console, arguments, std::mem::take(&mut batch), &mut totals) } else { Ok(()) }
    })?;
    test_batch(console, arguments, batch, &mut totals)?;
    if console.is_json || totals.grammars == 0 { Ok(()) } else { writeln!(console.out, "\n{}", totals.line()) }
}

fn test_batch(console: &mut Console, arguments: &Arguments, batch: Batch, totals: &mut Totals) -> io::Result<()> {
    let mut reports: Vec<SampleReport> = Vec::new();
    let result = batch.run(arguments, |news| match news {
        Event::Progress { done, known } => console.show_progress(done, known),
        Event::Output(news) => console.above_bar(|console| match news {
            News::Compiled(compilation) => {
                compilation.report(console)?;
                match &compilation.file {
                    Ok(file) => begin(console, arguments, file, totals),
                    Err(_) => Ok(()),
                }
            }
            News::Sample { file, index, report } => {
                console.raise(match report.status {
                    Status::Passed => Exit::Good,
                    Status::Failed | Status::Unreadable => Exit::Failed,
                    Status::Undecided => Exit::Trouble,
                });
                let report = with_advice(report);
                if !console.is_json {
                    let detail = if arguments.verbose { SampleDetail::Verbose } else { SampleDetail::Brief };
                    file.write_sample(&mut console.out, index, &report, detail, console.colour)?;
                }
                totals.results.push(report.status);
                reports.push(report);
                Ok(())
            }
            News::Done(file) => finish(console, arguments, file, &std::mem::take(&mut reports)),
        }),
    });
    console.end_progress();
    result
}

/// Tells of a grammar before its samples.
fn begin(console: &mut Console, arguments: &Arguments, file: &GrammarFile, totals: &mut Totals) -> io::Result<()> {
    totals.grammars += 1;
    totals.broken += usize::from(file.analysis().has_errors());
    totals.samples += file.samples().len();
    if file.test_obstacle().is_some() {
        console.raise(Exit::Failed);
    }
    if !console.is_json {
        file.write_test_heading(&mut console.out, console.colour, &System)?;
    }
    if let Some(grammar) = file.sound() {
        arguments.flags.engine_applies(console, grammar)?;
    }
    Ok(())
}

/// Writes what needs the reports of all a grammar's samples.
fn finish(
    console: &mut Console,
    arguments: &Arguments,
    file: &GrammarFile,
    reports: &[SampleReport],
) -> io::Result<()> {
    let unused_rules = match file.sound() {
        Some(grammar) if arguments.coverage => Some(grammar.unused_rules(reports)),
        _ => None,
    };
    if console.is_json {
        return json::write_line(&mut console.out, &file.test_line(reports, unused_rules.as_deref()));
    }
    match unused_rules {
        Some(rules) => file.write_coverage(&mut console.out, &rules),
        None => Ok(()),
    }
}

/// Names the flag that raises a limit. The runner cannot, since an editor has settings instead.
fn with_advice(mut report: SampleReport) -> SampleReport {
    for stop in report.pictures.iter().filter_map(|picture| picture.stop) {
        let cause = stop.to_string();
        let messages = report.diagnostics.iter_mut().map(|diagnostic| &mut diagnostic.message);
        messages.filter(|message| message.ends_with(&cause)).for_each(|message| *message += &advice(stop));
    }
    report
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
