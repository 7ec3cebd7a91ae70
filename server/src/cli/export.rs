//! `vgram export`: a grammar as the source of a parser that needs no vgram.

use std::io;
use std::path::PathBuf;

use clap::ValueEnum;

use super::console::Console;
use super::input::{open_grammar, require_sound};
use super::output::Output;
use crate::limits;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// What to write
    #[arg(long, value_enum)]
    to: Target,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// A bison file, for a chain grammar with no conflict
    Yacc,
}

pub fn run(console: &mut Console, Arguments { grammar, to: Target::Yacc, output }: &Arguments) -> io::Result<()> {
    let Some(file) = open_grammar(console, grammar)? else { return Ok(()) };
    let Some(grammar) = require_sound(console, &file)? else { return Ok(()) };
    match grammar.to_yacc(&limits::budget()) {
        Ok(text) => output.write(console, grammar, &text),
        Err(refusal) => console.error(&refusal.place, &refusal.cause),
    }
}
