//! `vgram parse`: a verdict, trees and attributes for each picture.

use std::borrow::Cow;
use std::io;
use std::path::PathBuf;

use clap::ValueEnum;
use vgram_workbench::commands::{
    Drawn, GrammarFile, ParseAnswer, ParseRequest, Parsed, Pipeline, Refusal, Settings, Sheet,
};
use vgram_workbench::host::{Lane, Page, Stop};
use vgram_workbench::output::profile;

use super::console::{Console, Exit, PictureFormat};
use super::input::{Layers, require_sound};
use super::parse_flags::{ParseFlags, RepairTime, describe};
use super::pictures::{PictureInput, Pictures, Remarks};
use super::print;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar file, or `std:NAME` for one that is built in
    grammar: PathBuf,
    #[command(flatten)]
    pictures: Pictures,
    #[command(flatten)]
    layers: Layers,
    #[command(flatten)]
    flags: ParseFlags,
    /// The object at which earley, rendezvous and chart begin; it never changes the result
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    from: Option<String>,
    /// For a chain grammar, keep only the trees whose first leaf is this object
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    first: Option<String>,
    /// Parse with this nonterminal as the start symbol, and leave out the findings that are statements
    #[arg(long, value_name = "SYMBOL")]
    start: Option<String>,
    /// How many trees to print, the best first; 0 for none
    #[arg(long, value_name = "N", default_value_t = 1)]
    max_trees: usize,
    /// Print the engine's steps, in the terms of its paper
    #[arg(long)]
    trace: bool,
    /// Print what each rule, finding, let, terminal and relation has cost, and which attributes keep groups apart
    #[arg(long)]
    profile: bool,
    /// Search for the smallest changes that make a rejected picture accepted
    #[arg(long)]
    repair: bool,
    #[command(flatten)]
    repair_time: RepairTime,
    /// Print only this attribute, or else the let of this name: a string as it is, and anything else as JSON
    #[arg(long, value_name = "ATTRIBUTE", conflicts_with_all = ["format", "trace", "profile", "draw"])]
    print: Option<String>,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: PictureFormat,
    /// What --format svg or dot draws [default: picture]
    #[arg(long, value_enum, value_name = "WHAT")]
    draw: Option<DrawChoice>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum DrawChoice {
    /// The picture, with its derivation or its rejection
    Picture,
    /// The tree alone, as DOT
    Tree,
}

impl Arguments {
    fn request(&self) -> ParseRequest<'_> {
        let request = ParseRequest {
            from: self.from.as_deref(),
            first: self.first.as_deref(),
            max_trees: self.max_trees,
            trace: self.trace,
            profile: self.profile,
            repair_time: if self.repair { Some(self.repair_time.time) } else { None },
            ..ParseRequest::default()
        };
        match &self.print {
            Some(path) => request.only_for_attribute(path),
            None => request,
        }
    }
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let mut sheet: Option<Sheet> = arguments.format.sheet();
    if sheet.is_some() && arguments.trace {
        return console.misuse("--trace", "it needs --format text or json");
    }
    if sheet.is_some() && arguments.profile {
        return console.misuse("--profile", "it needs --format text or json");
    }
    if arguments.draw == Some(DrawChoice::Tree) && arguments.format != PictureFormat::Dot {
        return console.misuse("--draw tree", "it needs --format dot");
    }
    if arguments.draw == Some(DrawChoice::Picture) && sheet.is_none() {
        return console.misuse("--draw picture", "it needs --format svg or dot");
    }

    let Some(file) = arguments.layers.open_grammar(console, &arguments.grammar)? else { return Ok(()) };
    let Some(grammar) = require_sound(console, &file)? else { return Ok(()) };
    if !arguments.flags.engine_applies(console, grammar)? {
        return Ok(());
    }
    if arguments.first.is_some()
        && let Err(cause) = grammar.check_first_leaf()
    {
        return console.error(&file.name, &cause);
    }
    let start = match arguments.start.as_deref().map(|name| grammar.start_symbol(name)).transpose() {
        Ok(start) => start,
        Err(cause) => return console.error(&file.name, &format!("--start: {cause}")),
    };

    let settings: Settings = arguments.flags.settings(grammar);
    let request: ParseRequest<'_> = arguments.request();
    let work = |page: &mut Cow<'_, Page>, lane: &dyn Lane| -> Result<Option<Parsed>, Refusal> {
        let pipeline = Pipeline { start, ..grammar.pipeline(&settings, lane) };
        match arguments.print {
            Some(_) => pipeline.parse_unless_ignored(page, &request),
            None => pipeline.parse(page, &request).map(Some),
        }
    };
    let mut has_answer = false;
    arguments.pictures.each_with(console, &settings.reading(), Remarks::All, work, |console, input, result| {
        has_answer |= !matches!(result, Ok(None));
        match result {
            Ok(Some(parsed)) => {
                let answer = ParseAnswer { grammar, source: input.source, request: &request, parsed: &parsed };
                write_answer(console, input, answer, arguments, &settings, sheet.as_mut())
            }
            Ok(None) => console.aside("note", input.source.title, "the grammar ignores all that is in this picture"),
            Err(refusal) => write_refusal(console, &file, input, &refusal, arguments),
        }
    })?;
    if arguments.print.is_some() && !has_answer {
        console.raise(Exit::Failed);
    }
    match sheet {
        Some(sheet) => sheet.finish(&mut console.out),
        None => Ok(()),
    }
}

fn write_refusal(
    console: &mut Console,
    file: &GrammarFile,
    input: &PictureInput<'_>,
    refusal: &Refusal,
    arguments: &Arguments,
) -> io::Result<()> {
    let costs = if arguments.profile { refusal.profile.as_deref() } else { None };
    input.write_failure(console, &describe(refusal), costs.map(|costs| profile::to_json(costs, &file.listing)))?;
    match costs {
        Some(costs) if !console.is_json => profile::write_text(&mut console.out, costs),
        _ => Ok(()),
    }
}

fn write_answer(
    console: &mut Console,
    input: &PictureInput<'_>,
    answer: ParseAnswer<'_>,
    arguments: &Arguments,
    settings: &Settings,
    sheet: Option<&mut Sheet>,
) -> io::Result<()> {
    if !answer.is_accepted() {
        console.raise(Exit::Failed);
    }
    if console.is_json {
        return answer.write_json(&mut console.out);
    }
    for warning in answer.warnings() {
        console.aside("warning", answer.source.title, &warning)?;
    }
    if let Some(path) = &arguments.print {
        return print::attribute(console, answer, path);
    }
    let Some(sheet) = sheet else {
        answer.write_text(&mut console.out, console.colour)?;
        return answer.unset_notes().iter().try_for_each(|note| console.aside("note", answer.source.title, note));
    };
    let drawn = if arguments.draw == Some(DrawChoice::Tree) { Drawn::Tree } else { Drawn::Picture };
    let drawing: Result<(), Stop> = answer.draw(sheet, drawn, &settings.picture_budget());
    input.write_drawings(console, sheet, drawing)
}
