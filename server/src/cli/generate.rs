//! `vgram generate`: samples that together use every rule.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use vgram_analysis::Grammar;
use vgram_render::schema::grammar as schema;

use super::console::{Console, Exit, OutputFormat};
use super::input::GrammarFile;
use super::parse_flags::{advice, seconds};
use crate::limits;
use vgram_generate::{self as generate, Generated};
use vgram_render::json;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// The time limit for the whole search
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    timeout: Duration,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let Some(file) = GrammarFile::open(console, &arguments.grammar)? else { return Ok(()) };
    let Some(grammar) = file.runnable(console)? else { return Ok(()) };
    let generated = generate::generate(grammar, &limits::budget().with_time_limit(arguments.timeout));
    if console.is_json {
        json::write_line(&mut console.out, &to_json(&file, grammar, &generated))?;
    } else {
        // The line break in front lets the output be appended to a file that ends in a comment.
        for sample in &generated.samples {
            writeln!(console.out, "\n{}", sample.sketch.to_sample(&sample.name))?;
        }
        for (&rule, reason) in &generated.uncovered {
            let place = file.listing.link(grammar.rules[rule].span);
            console.aside("warning", &place, &generate::describe(grammar, rule, reason))?;
        }
    }
    let Some(stop) = generated.stop else { return Ok(()) };
    console.raise(Exit::Trouble);
    console.aside("error", &file.name, &format!("{stop}{}", advice(stop)))
}

fn to_json<'a>(file: &'a GrammarFile, grammar: &Grammar, generated: &'a Generated) -> schema::GenerateLine<'a> {
    let samples = generated.samples.iter().map(|sample| schema::GeneratedSample {
        name: &sample.name,
        format: sample.sketch.format.name(),
        picture: sample.sketch.inline(),
        rules: sample.rules.iter().map(|rule| rule.number()).collect(),
        statement: sample.sketch.to_sample(&sample.name),
    });
    let uncovered = generated.uncovered.iter().map(|(&rule, reason)| schema::UncoveredRule {
        rule: rule.number(),
        reason,
        place: file.listing.place(grammar.rules[rule].span),
    });
    schema::GenerateLine { file: &file.name, samples: samples.collect(), uncovered: uncovered.collect() }
}
