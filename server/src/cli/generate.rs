//! `vgram generate`: samples that together use every rule, or random pictures.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use vgram_workbench::commands::{Generation, GenerationPlan, MAX_RANDOM_SIZE, RandomBatch};
use vgram_workbench::output::json;
use vgram_workbench::output::text::escape;

use super::console::{Console, Exit, OutputFormat};
use super::input::{open_grammar, require_sound};
use super::parse_flags::{advice, seconds};
use crate::files::staged::StagedFile;
use crate::limits;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar file, or `-` for standard input
    grammar: PathBuf,
    /// Print this many random pictures instead
    #[arg(long, value_name = "N")]
    random: Option<usize>,
    /// The objects that each random picture should have
    #[arg(long, value_name = "S", default_value = "10", requires = "random", value_parser = clap::value_parser!(u16).range(1..=MAX_RANDOM_SIZE as i64))]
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
    let Some(file) = open_grammar(console, &arguments.grammar)? else { return Ok(()) };
    let Some(grammar) = require_sound(console, &file)? else { return Ok(()) };
    let time: Duration = arguments.timeout;
    let plan = match arguments.random {
        Some(count) => {
            GenerationPlan::Random(RandomBatch { count, size: arguments.size.into(), seed: arguments.seed, time })
        }
        None => GenerationPlan::EveryRule { time },
    };
    let generation = match grammar.generate(plan, &limits::budget()) {
        Ok(generation) => generation,
        Err(cause) => return console.error(&file.name, &cause),
    };
    for note in generation.shortcomings() {
        console.aside("note", &file.name, &note)?;
    }
    if console.is_json {
        json::write_line(&mut console.out, &generation.line())?;
    } else {
        write_samples(console, &generation, arguments.output.as_deref())?;
    }
    let Some(stop) = generation.stop() else { return Ok(()) };
    console.raise(Exit::Trouble);
    console.aside("error", &file.name, &format!("{stop}{}", advice(stop)))
}

/// Prints the samples, or saves each in `folder`, and then warns of the rules that none uses.
fn write_samples(console: &mut Console, generation: &Generation<'_>, folder: Option<&Path>) -> io::Result<()> {
    for (index, sample) in generation.samples().iter().enumerate() {
        let sketch = &sample.sketch;
        match folder {
            Some(folder) => {
                let name: String = format!("{}{}", index + 1, sketch.format.extensions()[0]);
                save(console, &folder.join(name), &sketch.text)?;
            }
            // The line break in front lets the output be appended to a file that ends in a comment.
            None => writeln!(console.out, "\n{}", sketch.to_sample(&sample.name))?,
        }
    }
    for rule in generation.uncovered_rules() {
        console.aside("warning", &rule.place, &rule.message)?;
    }
    Ok(())
}

fn save(console: &mut Console, path: &Path, text: &str) -> io::Result<()> {
    match create(path, &format!("{text}\n")) {
        Ok(()) => writeln!(console.out, "{}", escape(&path.to_string_lossy())),
        Err(error) => console.error(&path.to_string_lossy(), &format!("cannot write it: {error}")),
    }
}

/// Makes a file whole or not at all, and never in place of another.
fn create(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    StagedFile::new(path, text.as_bytes())?.commit_if_absent()
}
