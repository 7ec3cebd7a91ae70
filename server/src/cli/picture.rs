//! `vgram picture`: what was read from a file, so that an author can see its kinds and labels.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use vgram_workbench::commands::{Seen, Settings, Sheet};
use vgram_workbench::host::{Budget, Lane, OnlyLane, Page, Reading, Stop};
use vgram_workbench::output::picture::{self, Extras};
use vgram_workbench::output::text::count;

use super::console::{Console, PictureFormat};
use super::input::{Layers, require_sound};
use super::parse_flags::{describe, seconds};
use super::pictures::{Pictures, Remarks};
use crate::limits;
use crate::system::System;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pictures: Pictures,
    /// Show what this grammar's rules see: the picture after its layers, `tokens` and `ignore`s, with each object's terminals
    /// and place
    #[arg(long, value_name = "GRAMMAR")]
    grammar: Option<PathBuf>,
    /// Show what the grammar's layer with this number sees; layers count from 1 in the order in which they run
    #[arg(long, value_name = "N", requires = "grammar")]
    layer: Option<usize>,
    #[command(flatten)]
    layers: Layers,
    /// The time limit for each picture
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    timeout: Duration,
    /// Also print the line and column at which each object and edge stands in its file
    #[arg(long)]
    places: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: PictureFormat,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    if let Some(path) = &arguments.grammar {
        return show_as_seen(console, arguments, path);
    }
    if arguments.layers.is_empty() {
        return show_all(console, arguments, |_| Ok(None));
    }
    // A grammar that has nothing but these layers reads just what they emit.
    let Some(file) = arguments.layers.compile(console, Path::new("--through"), Ok(Vec::new()))? else { return Ok(()) };
    let Some(grammar) = require_sound(console, &file)? else { return Ok(()) };
    let settings: Settings = Settings { time_limit: Some(arguments.timeout), ..grammar.settings(&System) };
    show_all(console, arguments, |page| grammar.pass_through_layers(page, &settings.picture_budget()).map(|()| None))
}

fn show_as_seen(console: &mut Console, arguments: &Arguments, path: &Path) -> io::Result<()> {
    let Some(file) = arguments.layers.open_grammar(console, path)? else { return Ok(()) };
    // With a question, a grammar that has terminals and no rules yet can run too.
    let file = match file.asking("true", arguments.layer, None, &limits::budget()) {
        Ok(asked) => asked,
        Err(cause) => return console.error(&file.name, &cause),
    };
    let Some(grammar) = require_sound(console, &file)? else { return Ok(()) };
    let settings: Settings = Settings { time_limit: Some(arguments.timeout), ..grammar.settings(&System) };
    show_all(console, arguments, |page| {
        let seen = grammar.pipeline(&settings, &OnlyLane).reduce_to_seen(page, arguments.layer);
        seen.map(Some).map_err(|error| describe(&error.into()))
    })
}

/// Shows each picture as `prepare` leaves it.
fn show_all(
    console: &mut Console,
    arguments: &Arguments,
    prepare: impl Fn(&mut Cow<'_, Page>) -> Result<Option<Seen>, String> + Sync,
) -> io::Result<()> {
    let mut sheet: Option<Sheet> = arguments.format.sheet();
    let mut gap: &str = "";
    let work = |page: &mut Cow<'_, Page>, _: &dyn Lane| prepare(page);
    let budget: Budget = limits::budget();
    let reading: Reading = Reading::within(&budget).with_time_per_picture(Some(arguments.timeout));
    arguments.pictures.each_with(console, &reading, Remarks::All, work, |console, input, prepared| {
        let source = input.source;
        let seen: Option<Seen> = match prepared {
            Ok(seen) => seen,
            Err(cause) => return input.write_failure(console, &cause, None),
        };
        if let Some(seen) = seen.as_ref().filter(|seen| seen.ignored_objects + seen.ignored_edges > 0) {
            let ignored =
                format!("{} and {}", count(seen.ignored_objects, "object"), count(seen.ignored_edges, "edge"));
            console.aside("note", source.title, &format!("the grammar ignores {ignored}"))?;
        }
        let terminals: Option<&[Vec<String>]> = seen.as_ref().map(|seen| &seen.terminals[..]);
        let extras = Extras { with_places: arguments.places || seen.is_some(), terminals };
        for finding in source.page.picture.passage().into_iter().flat_map(|passage| &passage.findings) {
            let severity: &str = if finding.is_error { "error" } else { "warning" };
            console.aside(severity, source.title, &format!("{} [{}]", finding.message, finding.code))?;
        }
        if let Some(sheet) = &mut sheet {
            let drawing: Result<(), Stop> =
                sheet.draw_plain(source.title, source.page, &budget.with_time_limit(arguments.timeout));
            return input.write_drawings(console, sheet, drawing);
        }
        if console.is_json {
            let members = |out: &mut _| picture::write_json_members(out, &source.page.picture, extras);
            return source.write_json(&mut console.out, &[], members);
        }
        write!(console.out, "{}{}: ", std::mem::replace(&mut gap, "\n"), source.title)?;
        picture::write_text(&mut console.out, &source.page.picture, extras)
    })?;
    sheet.map_or(Ok(()), |sheet| sheet.finish(&mut console.out))
}
