//! `vgram fit`: moves a grammar's `tuned` numbers so that the right trees rank first.

use std::io;
use std::path::PathBuf;

use vgram_analysis::{Grammar, Wanted};
use vgram_fit::{Example, Numbers, Progress, Target, Task, Verdict};
use vgram_ide::host::Lane;
use vgram_ide::samples::Settings;
use vgram_parsers::Parser;
use vgram_pictures::Page;
use vgram_render::json;
use vgram_render::text::quote;

use super::console::{Console, OutputFormat};
use super::input::{GrammarFile, read_grammar};
use super::parse_flags::{ParseFlags, advice};
use super::pictures::{Pictures, Remarks};
use crate::jobs::AllCores;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar file, or `std:NAME` for one that is built in
    grammar: PathBuf,
    #[command(flatten)]
    pictures: Pictures,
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
    let Some(file) = GrammarFile::from_bytes(console, &arguments.grammar, bytes, Wanted::Errors)? else {
        return Ok(());
    };
    let Some(grammar) = file.runnable(console)? else { return Ok(()) };
    let (numbers, settings) = (&Numbers::of(&file.analysis), &arguments.flags.settings(grammar));
    if let Some(cause) = obstacle(arguments, grammar, numbers) {
        return console.error(&file.name, &cause);
    }
    if !arguments.flags.engine_applies(console, &file, grammar)? {
        return Ok(());
    }
    let examples = &read_examples(console, arguments, grammar, settings)?;
    if !console.failures.is_empty() {
        return console.aside("error", &file.name, "nothing was fitted, since not every picture can be used");
    } else if examples.is_empty() {
        return console.error(&file.name, "there is no picture to fit it to");
    }
    let target = Target { attribute: &arguments.attribute, ignores_spaces: arguments.ignore_spaces };
    let Arguments { hold_out, rounds, seed, .. } = *arguments;
    let task = Task { analysis: &file.analysis, numbers, examples, target, hold_out, rounds, seed, settings };
    // Progress that cannot be shown is no reason to lose the fit.
    let fit = vgram_fit::fit(&task, &AllCores, &mut |progress| {
        _ = match progress {
            Progress::Pictures { done, known } => console.show_progress(done, known),
            Progress::Round { number, right, pictures } => {
                console.aside("note", &format!("round {number}"), &format!("{right} of {pictures} right"))
            }
        }
    });
    console.end_progress();
    let fit = match fit {
        Ok(fit) => fit,
        Err(stop) => return console.error(&file.name, &format!("{stop}{}", advice(stop))),
    };
    for (example, verdict) in fit.verdicts(&task) {
        if let Verdict::Unanswered(cause) = verdict {
            console.aside("warning", &example.title, &format!("it counts as wrong: {cause}"))?;
        }
    }
    fit.notes(&task).iter().try_for_each(|note| console.aside("note", &file.name, note))?;
    let text = arguments.write.then(|| numbers.rewrite(&file.analysis, &fit.values)).filter(|text| text != file.text());
    let written = text.map_or(Ok(false), |text| file.save(console, &arguments.grammar, &original, &text))?;
    if console.is_json {
        return json::write_line(&mut console.out, &fit.to_json(&task, (&file.name, &file.listing), written));
    }
    fit.write_text(&mut console.out, &task, &file.listing, written, arguments.verbose)
}

fn obstacle(arguments: &Arguments, grammar: &Grammar, numbers: &Numbers) -> Option<String> {
    let names =
        Vec::from_iter(grammar.symbols[grammar.start].attributes.iter().map(|&it| grammar.attributes[it].as_str()));
    let top = arguments.attribute.split('.').next().unwrap_or_default();
    Some(if !names.contains(&top) {
        let others = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        format!("--attribute: the start symbol has no attribute {}; it has {others}", quote(top))
    } else if numbers.all.is_empty() && arguments.hold_out < 1.0 {
        "it has no number to fit; write `tuned(0.5)` in place of each that may change".to_owned()
    } else if arguments.write && !arguments.grammar.is_file() {
        "--write needs a grammar in a file; `vgram std NAME` prints a built-in one to save".to_owned()
    } else if arguments.write && numbers.are_imported && !numbers.all.is_empty() {
        "--write changes this file alone, but its `tuned` numbers are all imported; fit the file that has them"
            .to_owned()
    } else {
        return None;
    })
}

fn read_examples(
    console: &mut Console,
    arguments: &Arguments,
    grammar: &Grammar,
    settings: &Settings,
) -> io::Result<Vec<Example>> {
    let (parser, mut examples) = (Parser::new(grammar), Vec::new());
    let work = |page: &mut Page, _: &dyn Lane| {
        parser.tokenise(&mut page.picture, &settings.budget).map_err(|stop| stop.to_string())?;
        Example::new(page, &arguments.attribute)
    };
    arguments.pictures.with_folders_opened(false).each_with(
        console,
        &settings.budget,
        Remarks::All,
        work,
        |console, input, example| {
            example.map(|example| examples.push(Example { title: input.title.clone(), ..example })).or_else(|cause| {
                // One such message says all, and a file may have thousands of pictures.
                if console.failures.iter().any(|failure| failure.file == input.file) {
                    Ok(())
                } else {
                    input.write_failure(console, &cause, None)
                }
            })
        },
    )?;
    Ok(examples)
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("expected a number from 0 to 1")
}
