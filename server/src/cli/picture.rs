//! `vgram picture`: what was read from a file, so that an author can see its kinds and labels.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use vgram_workbench::commands::{Settings, Sheet};
use vgram_workbench::host::{Lane, Page};
use vgram_workbench::output::picture;

use super::console::{Console, PictureFormat};
use super::input::{Layers, require_sound};
use super::parse_flags::seconds;
use super::pictures::{Pictures, Remarks};
use crate::limits;
use crate::system::System;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pictures: Pictures,
    #[command(flatten)]
    layers: Layers,
    /// The time limit for the layers on each picture
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds, requires = "through")]
    timeout: Duration,
    /// Also print the line and column at which each object and edge stands in its file
    #[arg(long)]
    places: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: PictureFormat,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    if arguments.layers.is_empty() {
        return show_all(console, arguments, |_| Ok(()));
    }
    // A grammar that has nothing but these layers reads just what they emit.
    let Some(file) = arguments.layers.compile(console, Path::new("--through"), Ok(Vec::new()))? else { return Ok(()) };
    let Some(grammar) = require_sound(console, &file)? else { return Ok(()) };
    let settings: Settings = Settings { time_limit: Some(arguments.timeout), ..grammar.settings(&System) };
    show_all(console, arguments, |page| grammar.pass_through_layers(page, &settings.picture_budget()))
}

/// Shows each picture as `prepare` leaves it.
fn show_all(
    console: &mut Console,
    arguments: &Arguments,
    prepare: impl Fn(&mut Cow<'_, Page>) -> Result<(), String> + Sync,
) -> io::Result<()> {
    let mut sheet: Option<Sheet> = arguments.format.sheet();
    let mut gap: &str = "";
    let work = |page: &mut Cow<'_, Page>, _: &dyn Lane| prepare(page);
    arguments.pictures.each_with(console, &limits::budget(), Remarks::All, work, |console, input, prepared| {
        let source = input.source;
        if let Err(cause) = prepared {
            return input.write_failure(console, &cause, None);
        }
        for finding in source.page.picture.passage().into_iter().flat_map(|passage| &passage.findings) {
            let severity: &str = if finding.is_error { "error" } else { "warning" };
            console.aside(severity, source.title, &format!("{} [{}]", finding.message, finding.code))?;
        }
        if let Some(sheet) = &mut sheet {
            return sheet.draw_plain(&mut console.out, source.title, source.page);
        }
        if console.is_json {
            let members = |out: &mut _| picture::write_json_members(out, &source.page.picture, arguments.places);
            return source.write_json(&mut console.out, &[], members);
        }
        write!(console.out, "{}{}: ", std::mem::replace(&mut gap, "\n"), source.title)?;
        picture::write_text(&mut console.out, &source.page.picture, arguments.places)
    })?;
    sheet.map_or(Ok(()), |sheet| sheet.finish(&mut console.out))
}
