//! `vgram fit`: moves a grammar's `tuned` numbers so that the right trees rank first.

use std::borrow::Cow;
use std::io;
use std::path::PathBuf;

use vgram_workbench::commands::{FitExample, FitOptions, FitProgress, FitSaving, Fitting, Settings};
use vgram_workbench::host::{Lane, Page};

use super::console::{Console, OutputFormat};
use super::input::{Layers, read_grammar, require_sound, save_grammar};
use super::parse_flags::{ParseFlags, advice};
use super::pictures::{Pictures, Remarks};
use crate::jobs::AllCores;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar file, or `std:NAME` for one that is built in
    grammar: PathBuf,
    #[command(flatten)]
    pictures: Pictures,
    #[command(flatten)]
    layers: Layers,
    /// The attribute to get right; each picture has its right value under this key
    #[arg(long, value_name = "NAME")]
    attribute: String,
    /// Compare strings without their white space
    #[arg(long)]
    ignore_spaces: bool,
    /// The share of the pictures that is only scored; 1 fits nothing
    #[arg(long, value_name = "SHARE", default_value = "0.2", value_parser = share)]
    hold_out: f64,
    /// How often at most to move the numbers and parse again
    #[arg(long, value_name = "N", default_value = "6")]
    rounds: usize,
    /// Decides which pictures are held out, and the order of the others
    #[arg(long, value_name = "K", default_value = "0")]
    seed: u64,
    /// Put the new numbers into the grammar's file
    #[arg(long)]
    write: bool,
    /// List the pictures that are not right
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    flags: ParseFlags,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let bytes = read_grammar(&arguments.grammar);
    let original = bytes.as_ref().cloned().unwrap_or_default();
    let Some(file) = arguments.layers.compile(console, &arguments.grammar, bytes)? else {
        return Ok(());
    };
    let Some(grammar) = require_sound(console, &file)? else { return Ok(()) };
    let settings: Settings = arguments.flags.settings(grammar);
    let options = FitOptions {
        attribute: &arguments.attribute,
        ignores_spaces: arguments.ignore_spaces,
        hold_out: arguments.hold_out,
        rounds: arguments.rounds,
        seed: arguments.seed,
    };
    let fitting = match Fitting::new(grammar, options, &settings) {
        Ok(fitting) => fitting,
        Err(cause) => return console.error(&file.name, &cause),
    };
    if let Some(cause) = obstacle_to_writing(arguments, &fitting) {
        return console.error(&file.name, cause);
    }
    if !arguments.flags.engine_applies(console, grammar)? {
        return Ok(());
    }
    let examples: Vec<FitExample> = read_examples(console, arguments, &fitting, &settings)?;
    if !console.failures.is_empty() {
        return console.aside("error", &file.name, "nothing was fitted, since not every picture can be used");
    }
    if examples.is_empty() {
        return console.error(&file.name, "there is no picture to fit it to");
    }

    // Progress that cannot be shown is no reason to lose the fit.
    let result = fitting.run(&examples, &AllCores, &mut |progress| _ = show_progress(console, progress));
    console.end_progress();
    let fitted = match result {
        Ok(fitted) => fitted,
        Err(stop) => return console.error(&file.name, &format!("{stop}{}", advice(stop))),
    };
    for example in fitted.unanswered() {
        console.aside("warning", example.title, &format!("it counts as wrong: {}", example.cause))?;
    }
    for note in fitted.notes() {
        console.aside("note", &file.name, &note)?;
    }
    let mut saving: FitSaving = FitSaving::NotTried;
    if arguments.write {
        let text: String = fitted.rewritten_text();
        if text != file.text() {
            let is_saved: bool = save_grammar(console, &file, &arguments.grammar, &original, &text)?;
            saving = if is_saved { FitSaving::Saved } else { FitSaving::Failed };
        }
    }
    if console.is_json {
        fitted.write_json(&mut console.out, saving == FitSaving::Saved)
    } else {
        fitted.write_text(&mut console.out, saving, arguments.verbose)
    }
}

fn obstacle_to_writing(arguments: &Arguments, fitting: &Fitting<'_>) -> Option<&'static str> {
    if !arguments.write {
        None
    } else if !arguments.grammar.is_file() {
        Some("--write needs a grammar in a file; `vgram std NAME` prints a built-in one to save")
    } else if fitting.has_only_imported_numbers() {
        Some("--write changes this file alone, but its `tuned` numbers are all imported; fit the file that has them")
    } else {
        None
    }
}

fn show_progress(console: &mut Console, progress: FitProgress) -> io::Result<()> {
    match progress {
        FitProgress::Pictures { done, known } => console.show_progress(done, known),
        FitProgress::Round { number, right, pictures } => {
            console.aside("note", &format!("round {number}"), &format!("{right} of {pictures} right"))
        }
    }
}

fn read_examples(
    console: &mut Console,
    arguments: &Arguments,
    fitting: &Fitting<'_>,
    settings: &Settings,
) -> io::Result<Vec<FitExample>> {
    let mut examples: Vec<FitExample> = Vec::new();
    let work = |page: &mut Cow<'_, Page>, _: &dyn Lane| fitting.example(page);
    let pictures = arguments.pictures.with_folders_opened(false);
    pictures.each_with(console, &settings.reading(), Remarks::All, work, |console, input, example| {
        match example {
            Ok(example) => examples.push(FitExample { title: input.source.title.to_owned(), ..example }),
            // One such message says all, and a file may have thousands of pictures.
            Err(_) if console.failures.iter().any(|failure| failure.file == input.source.file) => {}
            Err(cause) => input.write_failure(console, &cause, None)?,
        }
        Ok(())
    })?;
    Ok(examples)
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("expected a number from 0 to 1")
}
