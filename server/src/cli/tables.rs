//! `vgram tables`: the tables that the engines run on.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::ValueEnum;
use vgram_workbench::commands::TableMethod;
use vgram_workbench::commands::tables::{self, Kind, Request};

use super::console::{Console, Exit, GraphFormat};
use super::input::{open_grammar, require_sound};
use crate::limits;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// Which table to print [default: lr for a chain grammar, else prediction]
    #[arg(long, value_enum)]
    kind: Option<KindName>,
    /// How to build LR tables [default: as the grammar says, else lalr]
    #[arg(long, value_enum)]
    method: Option<MethodName>,
    /// Print only the counts of states and conflicts
    #[arg(long)]
    summary: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: GraphFormat,
}

#[derive(Clone, Copy, ValueEnum)]
enum KindName {
    /// The positional LR table of a chain grammar
    Lr,
    /// The same for its reverse grammar
    Reverse,
    /// The pairs of forward and reverse states for each symbol
    Joint,
    /// The ordering variants to predict for each nonterminal and attribute
    Prediction,
    /// The head-corner relations of a string grammar, and its transformations by tau-head and tau-two
    Head,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    Slr,
    Lalr,
    Lr1,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    if arguments.summary && arguments.format == GraphFormat::Dot {
        return console.misuse("--summary", "counts cannot be drawn; use --format text or json");
    }
    let Some(file) = open_grammar(console, &arguments.grammar)? else { return Ok(()) };
    let Some(grammar) = file.analysis().grammar() else { return require_sound(console, &file).map(drop) };
    // Whoever denies conflicts needs the table most when there is one.
    if file.analysis().has_errors() {
        console.raise(Exit::Failed);
        console.aside("error", &file.name, "the grammar has diagnostics that it denies; `vgram check` shows them")?;
    }
    let kind = match arguments.kind {
        None => Kind::default_for(grammar),
        Some(KindName::Lr) => Kind::Lr,
        Some(KindName::Reverse) => Kind::Reverse,
        Some(KindName::Joint) => Kind::Joint,
        Some(KindName::Prediction) => Kind::Prediction,
        Some(KindName::Head) => Kind::Head,
    };
    let method = match arguments.method {
        None => grammar.method,
        Some(MethodName::Slr) => TableMethod::Slr,
        Some(MethodName::Lalr) => TableMethod::Lalr,
        Some(MethodName::Lr1) => TableMethod::Lr1,
    };
    let render = match arguments.format {
        GraphFormat::Text => tables::text,
        GraphFormat::Json => tables::json,
        GraphFormat::Dot => tables::dot,
    };
    let written = match render(grammar, Request { kind, method, summary: arguments.summary }, &limits::budget()) {
        Ok(text) => console.out.write_all(text.as_bytes()),
        Err(error) => console.error(&file.name, &format!("no {}: {error}", kind.title())),
    };
    // The process is about to end, and freeing a large grammar piece by piece takes a tenth of its time.
    std::mem::forget(file);
    written
}
