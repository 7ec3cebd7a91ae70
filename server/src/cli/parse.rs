//! `vgram parse`: a verdict, trees and attributes for each picture.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use vgram_analysis::{Class, Code, Grammar, spelling};
use vgram_ide::lint;
use vgram_parsers::profile::Profiling;
use vgram_parsers::{Outcome, ParseError, Parser, Refusal};
use vgram_pictures::{ObjectId, Page, Picture};
use vgram_render::lint::write_repairs;
use vgram_render::schema::lint::{Repair, Repairs};

use super::console::{Console, Exit, PictureFormat};
use super::input::GrammarFile;
use super::parse_flags::{ParseFlags, RepairTime, describe};
use super::pictures::{PictureInput, Pictures, Remarks};
use super::print;
use super::sheet::Sheet;
use vgram_ide::host::Lane;
use vgram_ide::samples::Settings;
use vgram_render::drawing::{Finding, View, dot};
use vgram_render::outcome::{Subject, summary};
use vgram_render::text::quote;
use vgram_render::{findings, json, outcome_json, profile, trace};

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar file, or `std:NAME` for one that is built in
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
    /// Parse with this nonterminal as the start symbol, and leave out the findings that are statements
    #[arg(long, value_name = "SYMBOL")]
    start: Option<String>,
    /// How many trees to print, the best first; 0 for none
    #[arg(long, value_name = "N", default_value_t = 1)]
    max_trees: usize,
    /// Print the engine's steps, in the terms of its paper
    #[arg(long)]
    trace: bool,
    /// Print what each rule has cost, and which attributes keep groups apart
    #[arg(long)]
    profile: bool,
    /// Search for the smallest changes that make a rejected picture accepted
    #[arg(long)]
    repair: bool,
    #[command(flatten)]
    repair_time: RepairTime,
    /// Print only this attribute: a string as it is, and anything else as JSON
    #[arg(long, value_name = "ATTRIBUTE", conflicts_with_all = ["format", "trace", "profile", "draw"])]
    print: Option<String>,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: PictureFormat,
    /// What --format svg or dot draws [default: picture]
    #[arg(long, value_enum, value_name = "WHAT")]
    draw: Option<Drawn>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Drawn {
    /// The picture, with its derivation or its rejection
    Picture,
    /// The tree alone, as DOT
    Tree,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let mut sheet = Sheet::new(arguments.format);
    match (&sheet, arguments.draw) {
        (Some(_), _) if arguments.trace => return console.misuse("--trace", "it needs --format text or json"),
        (Some(_), _) if arguments.profile => return console.misuse("--profile", "it needs --format text or json"),
        (None | Some(Sheet::Svg(_)), Some(Drawn::Tree)) => {
            return console.misuse("--draw tree", "it needs --format dot");
        }
        (None, Some(Drawn::Picture)) => return console.misuse("--draw picture", "it needs --format svg or dot"),
        _ => {}
    }
    let Some(file) = GrammarFile::open(console, &arguments.grammar)? else { return Ok(()) };
    let Some(grammar) = file.runnable(console)? else { return Ok(()) };
    if !arguments.flags.engine_applies(console, &file, grammar)? {
        return Ok(());
    }
    if arguments.first.is_some() && grammar.class() < Class::Chain {
        let cause = format!("--first needs a chain grammar, and this one is {}", grammar.class().name());
        return console.error(&file.name, &cause);
    }
    let Some(parser) =
        arguments.start.as_ref().map_or_else(|| Some(Parser::new(grammar)), |start| Parser::with_start(grammar, start))
    else {
        return console.error(&file.name, &no_such_start(grammar, arguments.start.as_deref().unwrap_or_default()));
    };
    let settings = arguments.flags.settings(grammar);
    let work = |page: &mut Page, lane: &dyn Lane| parse(&parser, &mut page.picture, arguments, &settings, lane);
    let mut has_answer = false;
    arguments.pictures.each_with(console, &settings.budget, Remarks::All, work, |console, input, parsed| {
        has_answer |= !matches!(parsed, Ok(None));
        match parsed {
            Ok(Some(parsed)) => write_outcome(console, &file, grammar, input, &parsed, arguments, sheet.as_mut()),
            Ok(None) => console.aside("note", &input.title, "the grammar ignores all that is in this picture"),
            Err(refusal) => write_refusal(console, &file, input, &refusal, arguments),
        }
    })?;
    if arguments.print.is_some() && !has_answer {
        console.raise(Exit::Failed);
    }
    sheet.map_or(Ok(()), |sheet| sheet.finish(console))
}

/// Gives nothing for a picture that `--print` passes over, such as a diagram of another kind in the same Markdown.
fn parse(
    parser: &Parser,
    picture: &mut Picture,
    arguments: &Arguments,
    settings: &Settings,
    lane: &dyn Lane,
) -> Result<Option<(Outcome, Vec<Repair>)>, Refusal> {
    parser.tokenise(picture, &settings.options().budget)?;
    if arguments.print.is_some() && parser.visible_objects(picture, &settings.options().budget).is_empty() {
        return Ok(None);
    }
    let from = arguments.from.as_deref().map(|id| find(picture, "--from", id)).transpose()?;
    let first = arguments.first.as_deref().map(|id| find(picture, "--first", id)).transpose()?;
    let mut outcome = settings.parse(parser, picture, lane, |options| {
        (options.from, options.first) = (from, first);
        (options.max_trees, options.trace) = (arguments.max_trees, arguments.trace);
        if arguments.profile {
            options.profiling = Profiling::Always;
        }
    })?;
    let time = if arguments.repair { arguments.repair_time.time } else { Duration::ZERO };
    let repairs = lint::repairs(parser, picture, &mut outcome, settings, time, first)?;
    Ok(Some((outcome, findings::repairs_to_json(&repairs))))
}

fn no_such_start(grammar: &Grammar, name: &str) -> String {
    let nonterminals =
        grammar.symbols.iter().filter(|symbol| !symbol.rules.is_empty()).map(|symbol| symbol.name.as_str());
    let hint = spelling::nearest(name, nonterminals).map(|nearest| format!("; did you mean `{nearest}`?"));
    format!("--start: no nonterminal is named {}{}", quote(name), hint.unwrap_or_default())
}

fn find(picture: &Picture, flag: &str, id: &str) -> Result<ObjectId, ParseError> {
    let cause = || format!("{flag}: no object has the id {}; `vgram picture` lists them", quote(id));
    picture.find(id).ok_or_else(|| ParseError::NotApplicable(cause()))
}

fn write_refusal(
    console: &mut Console,
    file: &GrammarFile,
    input: &PictureInput<'_>,
    refusal: &Refusal,
    arguments: &Arguments,
) -> io::Result<()> {
    let wanted = refusal.profile.as_deref().filter(|_| arguments.profile);
    input.write_failure(console, &describe(refusal), wanted.map(|it| profile::to_json(it, &file.listing)))?;
    wanted.filter(|_| !console.is_json).map_or(Ok(()), |it| profile::write_text(&mut console.out, it))
}

fn write_outcome(
    console: &mut Console,
    file: &GrammarFile,
    grammar: &Grammar,
    input: &PictureInput<'_>,
    (outcome, repairs): &(Outcome, Vec<Repair>),
    arguments: &Arguments,
    sheet: Option<&mut Sheet>,
) -> io::Result<()> {
    let is_traced = arguments.trace;
    if outcome.verdict.is_err() {
        console.raise(Exit::Failed);
    }
    let subject = Subject { grammar, sources: file.analysis.sources(), picture: &input.page.picture };
    let cycles = outcome.cycles.iter().filter(|_| file.analysis.level(Code::RelationCycle).is_some());
    let warnings: Vec<String> = cycles.map(|cycle| subject.cycle(cycle)).collect();
    if console.is_json {
        let members = |out: &mut _| {
            outcome_json::write_members(out, subject, &file.listing, outcome)?;
            if arguments.repair {
                json::write_members(out, &Repairs { repairs })?;
            }
            if let Some(costs) = &outcome.profile {
                json::write_members(out, &profile::to_json(costs, &file.listing))?;
            }
            if is_traced { trace::write_json_member(out, subject.picture, &outcome.trace) } else { Ok(()) }
        };
        return input.write_json(&mut console.out, &warnings, members);
    }
    warnings.iter().try_for_each(|warning| console.aside("warning", &input.title, warning))?;
    if let Some(attribute) = &arguments.print {
        return print::attribute(console, &input.title, subject, (outcome, repairs), attribute);
    }
    if let Some(sheet) = sheet {
        let title = format!("{}: {}", input.title, summary(outcome));
        return draw(console, sheet, subject, outcome, &title, arguments.draw);
    }
    let verdict = console.paint(&summary(outcome), outcome.verdict.is_ok());
    writeln!(console.out, "{}: {verdict} ({})", input.title, outcome.engine.name())?;
    if is_traced {
        trace::write_text(&mut console.out, subject.picture, &outcome.trace)?;
    }
    subject.write_details(&mut console.out, outcome, usize::MAX)?;
    write_repairs(&mut console.out, repairs)?;
    outcome.profile.iter().try_for_each(|costs| profile::write_text(&mut console.out, costs))
}

/// A drawing for each tree, or else one of the picture.
fn draw(
    console: &mut Console,
    sheet: &mut Sheet,
    subject: Subject<'_>,
    outcome: &Outcome,
    title: &str,
    drawn: Option<Drawn>,
) -> io::Result<()> {
    let Subject { grammar, picture, .. } = subject;
    let accepted = match &outcome.verdict {
        Ok(accepted) if !accepted.trees.is_empty() => accepted,
        verdict => {
            let finding = verdict.as_ref().err().map_or(Finding::None, |why| Finding::Rejection(subject, why));
            return sheet.draw(console, &View { title, picture, finding });
        }
    };
    for (index, tree) in accepted.trees.iter().enumerate() {
        let title = if accepted.tree_count == "1" { title } else { &format!("{title}; tree {}", index + 1) };
        if drawn == Some(Drawn::Tree) {
            console.out.write_all(dot::tree(title, grammar, picture, tree).as_bytes())?;
        } else {
            sheet.draw(console, &View { title, picture, finding: Finding::Tree(grammar, tree) })?;
        }
    }
    Ok(())
}
