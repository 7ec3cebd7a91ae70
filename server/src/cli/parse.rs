//! `vgram parse`: a verdict, trees and attributes for each picture.

use std::io::{self, Write};
use std::path::PathBuf;

use vgram_analysis::{Class, Code, Grammar};
use vgram_parsers::{Outcome, ParseError, Parser};
use vgram_pictures::{ObjectId, Picture};

use super::console::{Console, Exit, OutputFormat};
use super::input::{GrammarFile, PictureInput, Pictures};
use super::parse_flags::{ParseFlags, advice};
use crate::render::outcome::{Subject, summary};
use crate::render::text::quote;
use crate::render::{json, outcome_json, trace};

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar file
    grammar: PathBuf,
    #[command(flatten)]
    pictures: Pictures,
    #[command(flatten)]
    flags: ParseFlags,
    /// The object at which earley, rendezvous and chart begin; it never changes the result
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    from: Option<String>,
    /// For a chain grammar, keep only the trees whose first leaf is this object
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    first: Option<String>,
    /// How many trees to print, the best first; 0 for none
    #[arg(long, value_name = "N", default_value_t = 1)]
    max_trees: usize,
    /// Print the engine's steps, in the terms of its paper
    #[arg(long)]
    trace: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let Some(file) = GrammarFile::open(console, &arguments.grammar)? else { return Ok(()) };
    let Some(grammar) = file.runnable(console)? else { return Ok(()) };
    if !arguments.flags.engine_applies(console, &file, grammar)? {
        return Ok(());
    }
    if arguments.first.is_some() && grammar.class() < Class::Chain {
        let cause = format!("--first needs a chain grammar, and this one is {}", grammar.class().name());
        return console.error(&file.name, &cause);
    }
    let parser = Parser::new(grammar);
    arguments.pictures.each(console, |console, input| match parse(&parser, &input.page.picture, arguments) {
        Ok(outcome) => write_outcome(console, &file, grammar, input, &outcome, arguments.trace),
        Err(cause) => {
            console.raise(Exit::Trouble);
            if console.is_json {
                input.write_json(&mut console.out, &[], |out| json::write_member(out, "error", &cause))?;
            }
            console.aside("error", &input.title, &cause)
        }
    })
}

fn parse(parser: &Parser, picture: &Picture, arguments: &Arguments) -> Result<Outcome, String> {
    let mut options = arguments.flags.settings().options();
    options.from = arguments.from.as_deref().map(|id| find(picture, "--from", id)).transpose()?;
    options.first = arguments.first.as_deref().map(|id| find(picture, "--first", id)).transpose()?;
    (options.max_trees, options.trace) = (arguments.max_trees, arguments.trace);
    parser.parse(picture, &options).map_err(|error| match error {
        ParseError::Stopped(stop) => format!("{stop}{}", advice(stop)),
        error => error.to_string(),
    })
}

fn find(picture: &Picture, flag: &str, id: &str) -> Result<ObjectId, String> {
    picture.find(id).ok_or_else(|| format!("{flag}: no object has the id {}; `vgram picture` lists them", quote(id)))
}

fn write_outcome(
    console: &mut Console,
    file: &GrammarFile,
    grammar: &Grammar,
    input: &PictureInput<'_>,
    outcome: &Outcome,
    is_traced: bool,
) -> io::Result<()> {
    if outcome.verdict.is_err() {
        console.raise(Exit::Failed);
    }
    let subject = Subject { grammar, text: &file.text, picture: &input.page.picture };
    let cycles = outcome.cycles.iter().filter(|_| file.analysis.level(Code::RelationCycle).is_some());
    let warnings: Vec<String> = cycles.map(|cycle| subject.cycle(cycle)).collect();
    if console.is_json {
        let members = |out: &mut _| {
            outcome_json::write_members(out, subject, &file.listing, outcome)?;
            if is_traced {
                json::write_list(out, "trace", trace::to_json(subject.picture, &outcome.trace))
            } else {
                Ok(())
            }
        };
        return input.write_json(&mut console.out, &warnings, members);
    }
    warnings.iter().try_for_each(|warning| console.aside("warning", &input.title, warning))?;
    let verdict = console.paint(&summary(outcome), outcome.verdict.is_ok());
    writeln!(console.out, "{}: {verdict} ({})", input.title, outcome.engine.name())?;
    if is_traced {
        trace::write_text(&mut console.out, subject.picture, &outcome.trace)?;
    }
    subject.write_details(&mut console.out, outcome, usize::MAX)
}
