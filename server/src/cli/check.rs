//! `vgram check`: every static diagnostic, the grammar's class, and the engines that apply.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use vgram_analysis::{Diagnostic, Engine, Grammar, Sequential, Severity, Workers};
use vgram_render::schema::grammar as schema;

use super::console::{Console, Exit, OutputFormat};
use super::input::{GrammarFile, each_grammar};
use crate::files;
use crate::limits;
use crate::system::System;
use vgram_ide::counterexamples::{self, Examples};
use vgram_render::json;
use vgram_render::text::{count, escape};

/// With more than this, a second thread saves more time than it takes to start.
const MANY_DIAGNOSTICS: usize = 50;

#[derive(clap::Args)]
pub struct Arguments {
    /// Grammar files, folders to search for them, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The whole time for finding examples of conflicts, over all grammars; 0 for none
    #[arg(long, value_name = "SECONDS", default_value = "2", value_parser = seconds)]
    explain_time: Duration,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let mut allowance = Allowance::new(arguments);
    each_grammar(console, &arguments.paths, |console, file| {
        if file.analysis.has_errors() {
            console.raise(Exit::Failed);
        }
        let examples = allowance.explain(file);
        if console.is_json {
            let mut line = to_json(file, &[]);
            for (&index, example) in &examples {
                line.diagnostics[index].example = Some(example.to_json(file.analysis.resolved()));
            }
            return json::write_line(&mut console.out, &line);
        }
        let diagnostics = file.analysis.diagnostics();
        write_diagnostics(console, file, counterexamples::explained(&file.analysis, &examples))?;
        writeln!(console.out, "{}: {}", escape(&file.name), tally(diagnostics))?;
        file.analysis.grammar().map_or(Ok(()), |grammar| write_engines(&mut console.out, file, grammar))
    })
}

/// Notes come last: a `reverse_conflict` often echoes a warning, which is the one to read.
pub fn write_diagnostics(
    console: &mut Console,
    file: &GrammarFile,
    diagnostics: impl Iterator<Item = Diagnostic>,
) -> io::Result<()> {
    let (notes, faults): (Vec<_>, Vec<_>) = diagnostics.partition(|diagnostic| diagnostic.severity == Severity::Note);
    let (all, colour) = (Vec::from_iter(faults.iter().chain(&notes)), console.colour);
    let render = |part: &[&Diagnostic]| -> io::Result<Vec<u8>> {
        let mut text: Vec<u8> = Vec::new();
        part.iter().try_for_each(|diagnostic| file.listing.write(&mut text, diagnostic, colour)).map(|()| text)
    };
    let ((front, back), mut first, mut second) = (all.split_at(all.len() / 2), Ok(Vec::new()), Ok(Vec::new()));
    let workers: &dyn Workers = if all.len() > MANY_DIAGNOSTICS { &System } else { &Sequential };
    workers.join(&mut || first = render(front), &mut || second = render(back));
    [first?, second?].iter().try_for_each(|text| console.out.write_all(text))
}

/// What is left of the time for examples.
struct Allowance {
    time: Duration,
    grammars: usize,
}

impl Allowance {
    /// Most grammars need next to nothing, so each may take at least this fraction of what is left.
    const MAX_SHARES: usize = 4;

    fn new(arguments: &Arguments) -> Allowance {
        let paths = arguments.paths.iter().filter(|_| !arguments.explain_time.is_zero());
        let grammars = paths.map(|path| if path.is_dir() { files::grammars_under(path).len() } else { 1 }).sum();
        Allowance { time: arguments.explain_time, grammars }
    }

    fn explain(&mut self, file: &GrammarFile) -> Examples {
        let (mut examples, started) = (Examples::new(), Instant::now());
        let share = self.time / self.grammars.clamp(1, Self::MAX_SHARES) as u32;
        if !share.is_zero() {
            counterexamples::explain(&file.analysis, &limits::budget().with_time_limit(share), |index, example| {
                examples.insert(index, example);
            });
        }
        self.time = self.time.saturating_sub(started.elapsed());
        self.grammars = self.grammars.saturating_sub(1);
        examples
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0).ok_or("expected a number, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// A grammar's line of JSON, with `more` diagnostics after the static ones.
pub fn to_json<'a>(file: &'a GrammarFile, more: &'a [Diagnostic]) -> schema::CheckLine<'a> {
    let grammar = file.analysis.grammar();
    let engines: Vec<&str> = grammar.into_iter().flat_map(Grammar::engines).map(Engine::name).collect();
    let obstacles = Engine::ALL.iter().filter(|engine| !engines.contains(&engine.name())).filter_map(|&engine| {
        let obstacle = grammar?.obstacle(engine)?;
        Some(schema::Obstacle {
            engine: engine.name(),
            message: obstacle.message,
            place: file.listing.place(obstacle.span),
        })
    });
    let diagnostics = file.analysis.diagnostics().iter().chain(more).map(|diagnostic| file.listing.to_json(diagnostic));
    schema::CheckLine {
        file: &file.name,
        class: file.analysis.resolved().class().name(),
        obstacles: obstacles.collect(),
        engines,
        diagnostics: diagnostics.collect(),
    }
}

/// Counts diagnostics as in `1 error, 2 warnings`, or says `ok`.
pub fn tally(diagnostics: &[Diagnostic]) -> String {
    let counts = [Severity::Error, Severity::Warning, Severity::Note].into_iter().filter_map(|severity| {
        let amount = diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count();
        (amount > 0).then(|| count(amount, severity.name()))
    });
    if diagnostics.is_empty() { "ok".to_owned() } else { counts.collect::<Vec<_>>().join(", ") }
}

fn write_engines(out: &mut impl Write, file: &GrammarFile, grammar: &Grammar) -> io::Result<()> {
    let engines: Vec<&str> = grammar.engines().into_iter().map(Engine::name).collect();
    writeln!(out, "  class {}; engines {}", grammar.class().name(), engines.join(", "))?;
    let mut reasons: Vec<(String, Vec<&str>)> = Vec::new();
    for &engine in Engine::ALL.iter().filter(|engine| !engines.contains(&engine.name())) {
        let Some(obstacle) = grammar.obstacle(engine) else { continue };
        let reason = format!("{} ({})", escape(&obstacle.message), file.listing.link(obstacle.span));
        match reasons.iter_mut().find(|(known, _)| *known == reason) {
            Some((_, engines)) => engines.push(engine.name()),
            None => reasons.push((reason, vec![engine.name()])),
        }
    }
    reasons.iter().try_for_each(|(reason, engines)| writeln!(out, "  not {}: {reason}", engines.join(", ")))
}
