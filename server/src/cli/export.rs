//! `vgram export`: a grammar as the source of a parser that needs no vgram.

use std::io;
use std::path::PathBuf;

use clap::ValueEnum;

use super::console::Console;
use super::input::GrammarFile;
use crate::limits;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// What to write
    #[arg(long, value_enum)]
    to: Target,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// A bison file, for a chain grammar with no conflict
    Yacc,
}

pub fn run(console: &mut Console, Arguments { grammar, to: Target::Yacc, output }: &Arguments) -> io::Result<()> {
    let Some(file) = GrammarFile::open(console, grammar)? else { return Ok(()) };
    let Some(grammar) = file.runnable(console)? else { return Ok(()) };
    match vgram_export::to_yacc(grammar, &limits::budget()) {
        Ok(text) => console.write_to(output.as_deref(), &text),
        Err(refusal) => {
            let place = refusal.span.map_or(file.name.clone(), |span| file.listing.link(span));
            console.error(&place, &format!("it cannot be exported: {}", refusal.cause))
        }
    }
}
