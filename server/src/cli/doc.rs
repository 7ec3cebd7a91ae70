//! `vgram doc`: a page about a notation, for the people who draw in it.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use vgram_analysis::standard;
use vgram_ide::manual::manual;
use vgram_ide::samples::{Folder, Settings};

use super::console::Console;
use super::input::GrammarFile;
use super::parse_flags::seconds;
use crate::system::System;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar file, or `std:NAME` for one that is built in
    grammar: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The time limit for each picture of a sample
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let Some(file) = GrammarFile::open(console, &arguments.grammar)? else { return Ok(()) };
    let Some(grammar) = file.runnable(console)? else { return Ok(()) };
    let stem = arguments.grammar.file_stem().unwrap_or_default().to_string_lossy();
    let title =
        if stem == "-" { "Grammar".to_owned() } else { stem.trim_start_matches(standard::PREFIX).replace('_', " ") };
    let settings = Settings { time_limit: Some(arguments.timeout), ..Settings::new(&System, grammar) };
    let page = manual(&title, &file.analysis, Folder { host: &System, path: Some(&file.folder) }, &settings);
    for (name, cause) in page.samples.iter().filter_map(|sample| Some((&sample.name, sample.failure.as_ref()?))) {
        console.aside("warning", &file.name, &format!("the sample {name:?} is not shown: {cause}"))?;
    }
    console.write_to(arguments.output.as_deref(), &page.to_string())
}
