//! `vgram doc`: a page about a notation, for the people who draw in it.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use vgram_workbench::commands::Settings;
use vgram_workbench::language::standard;

use super::console::Console;
use super::input::{open_grammar, require_sound};
use super::output::Output;
use super::parse_flags::seconds;
use crate::system::System;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar file, or `std:NAME` for one that is built in
    grammar: PathBuf,
    #[command(flatten)]
    output: Output,
    /// The time limit for each picture of a sample
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let Some(file) = open_grammar(console, &arguments.grammar)? else { return Ok(()) };
    let Some(grammar) = require_sound(console, &file)? else { return Ok(()) };
    let stem = arguments.grammar.file_stem().unwrap_or_default().to_string_lossy();
    let title =
        if stem == "-" { "Grammar".to_owned() } else { stem.trim_start_matches(standard::PREFIX).replace('_', " ") };
    let settings = Settings { time_limit: Some(arguments.timeout), ..grammar.settings(&System) };
    let page = grammar.manual(&title, &System, &settings);
    for sample in &page.samples {
        if let Some(cause) = &sample.failure {
            console.aside("warning", &file.name, &format!("the sample {:?} is not shown: {cause}", sample.name))?;
        }
    }
    arguments.output.write(console, grammar, &page.to_string())
}
