//! `vgram check`: every static diagnostic, the grammar's class, and the engines that apply.

use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::{Value, json};
use vgram_analysis::{Diagnostic, Engine, Grammar, Severity};

use super::console::{Console, Exit, OutputFormat};
use super::input::{GrammarFile, each_grammar};
use crate::render::json;
use crate::render::text::{count, escape};

#[derive(clap::Args)]
pub struct Arguments {
    /// Grammar files, folders to search for them, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    each_grammar(console, &arguments.paths, |console, file| {
        if file.analysis.has_errors() {
            console.raise(Exit::Failed);
        }
        if console.is_json {
            return json::write_line(&mut console.out, &to_json(file, &[]));
        }
        let diagnostics = file.analysis.diagnostics();
        diagnostics
            .iter()
            .try_for_each(|diagnostic| file.listing.write(&mut console.out, diagnostic, console.colour))?;
        writeln!(console.out, "{}: {}", escape(&file.name), tally(diagnostics))?;
        file.analysis.grammar().map_or(Ok(()), |grammar| write_engines(&mut console.out, file, grammar))
    })
}

/// A grammar's line of JSON, with `more` diagnostics after the static ones.
pub fn to_json(file: &GrammarFile, more: &[Diagnostic]) -> Value {
    let grammar = file.analysis.grammar();
    let engines: Vec<&str> = grammar.into_iter().flat_map(Grammar::engines).map(Engine::name).collect();
    let obstacles = Engine::ALL.iter().filter_map(|&engine| {
        let obstacle = grammar?.obstacle(engine)?;
        Some(file.listing.placed(json!({"engine": engine.name(), "message": obstacle.message}), obstacle.span))
    });
    let diagnostics = file.analysis.diagnostics().iter().chain(more).map(|diagnostic| file.listing.to_json(diagnostic));
    json!({
        "file": file.name,
        "class": file.analysis.resolved().class().name(),
        "engines": engines,
        "obstacles": obstacles.collect::<Value>(),
        "diagnostics": diagnostics.collect::<Value>(),
    })
}

/// `1 error, 2 warnings`, or `ok`.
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
    for &engine in Engine::ALL {
        let Some(obstacle) = grammar.obstacle(engine) else { continue };
        let reason = format!("{} ({})", escape(&obstacle.message), file.listing.place(obstacle.span));
        match reasons.iter_mut().find(|(known, _)| *known == reason) {
            Some((_, engines)) => engines.push(engine.name()),
            None => reasons.push((reason, vec![engine.name()])),
        }
    }
    reasons.iter().try_for_each(|(reason, engines)| writeln!(out, "  not {}: {reason}", engines.join(", ")))
}
