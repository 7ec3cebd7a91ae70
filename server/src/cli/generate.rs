//! `vgram generate`: samples that together use every rule, or random pictures.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use vgram_analysis::Grammar;
use vgram_render::schema::grammar as schema;
use vgram_render::text::escape;

use super::console::{Console, Exit, OutputFormat};
use super::input::GrammarFile;
use super::parse_flags::{advice, seconds};
use crate::limits;
use vgram_generate::{self as generate, Batch, Generated, Sample, generate_random};
use vgram_render::json;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// Print this many random pictures instead
    #[arg(long, value_name = "N")]
    random: Option<usize>,
    /// The objects that each random picture should have
    #[arg(long, value_name = "S", default_value = "10", requires = "random", value_parser = clap::value_parser!(u16).range(1..=10_000))]
    size: u16,
    /// Decides the random pictures
    #[arg(long, value_name = "K", default_value = "0", requires = "random")]
    seed: u64,
    /// Write each picture to a new file in this folder, and print the names
    #[arg(short, long, value_name = "FOLDER", conflicts_with = "format")]
    output: Option<PathBuf>,
    /// The time limit for the whole search, or for each random picture
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    timeout: Duration,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let Some(file) = GrammarFile::open(console, &arguments.grammar)? else { return Ok(()) };
    let Some(grammar) = file.runnable(console)? else { return Ok(()) };
    let (budget, size) = (limits::budget(), usize::from(arguments.size));
    let batch = |count: usize| Batch { count, size, seed: arguments.seed, time: arguments.timeout };
    let generated = match arguments.random.map(|count| generate_random(grammar, batch(count), &budget)) {
        None => generate::generate(grammar, &budget.with_time_limit(arguments.timeout)),
        Some(Err(cause)) => return console.error(&file.name, &format!("no picture was found: {cause}")),
        Some(Ok(generated)) => {
            generated.shortcomings(size).iter().try_for_each(|note| console.aside("note", &file.name, note))?;
            generated
        }
    };
    if console.is_json {
        json::write_line(&mut console.out, &to_json(&file, grammar, &generated))?;
    } else {
        for (number, Sample { sketch, name, .. }) in (1..).zip(&generated.samples) {
            match &arguments.output {
                Some(folder) => {
                    save(console, &folder.join(format!("{number}{}", sketch.format.extensions()[0])), &sketch.text)?
                }
                // The line break in front lets the output be appended to a file that ends in a comment.
                None => writeln!(console.out, "\n{}", sketch.to_sample(name))?,
            }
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

fn save(console: &mut Console, path: &Path, text: &str) -> io::Result<()> {
    let created = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| File::create_new(path));
    match created.and_then(|mut file| writeln!(file, "{text}")) {
        Ok(()) => writeln!(console.out, "{}", escape(&path.to_string_lossy())),
        Err(error) => console.error(&path.to_string_lossy(), &format!("cannot write it: {error}")),
    }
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
