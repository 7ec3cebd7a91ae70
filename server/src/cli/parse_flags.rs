//! The flags that `parse`, `lint` and `test` share.

use std::io;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use vgram_workbench::Engine;
use vgram_workbench::commands::{ParseError, Refusal, Settings, SoundGrammar};
use vgram_workbench::host::Stop;
use vgram_workbench::output::profile;

use super::console::Console;
use crate::limits;
use crate::system::System;

pub const HOW_TO_GET_TIME: &str = "; raise it with --timeout";

#[derive(clap::Args)]
pub struct ParseFlags {
    /// The parsing algorithm [default: the fastest that applies]
    #[arg(long, value_name = "NAME", value_parser = engine_parser())]
    engine: Option<Engine>,
    /// The time limit for each picture
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    timeout: Duration,
    /// The limit on the items that the engines may hold at once, which bounds their memory [default: as many as fit
    /// in 1.5 GB, or under a lower cap on memory]
    #[arg(long, value_name = "N")]
    max_items: Option<usize>,
}

impl ParseFlags {
    pub fn settings(&self, grammar: SoundGrammar<'_>) -> Settings {
        Settings {
            engine: self.engine,
            time_limit: Some(self.timeout),
            max_items: self.max_items,
            ..grammar.settings(&System)
        }
    }

    /// Whether the chosen engine can run the grammar.
    pub fn suits(&self, grammar: SoundGrammar<'_>) -> bool {
        grammar.check_engine(self.engine).is_ok()
    }

    /// Like [`ParseFlags::suits`], but reports why not.
    pub fn engine_applies(&self, console: &mut Console, grammar: SoundGrammar<'_>) -> io::Result<bool> {
        let Err(cause) = grammar.check_engine(self.engine) else { return Ok(true) };
        console.error(&grammar.file.name, &cause)?;
        Ok(false)
    }
}

#[derive(clap::Args)]
pub struct RepairTime {
    /// How long to search for the repairs of each rejected picture; 0 for no search
    #[arg(long = "repair-time", value_name = "SECONDS", default_value = "1", value_parser = seconds_or_none)]
    pub time: Duration,
}

/// Says why a picture got no verdict.
pub fn describe(refusal: &Refusal) -> String {
    let ParseError::Stopped(stop) = refusal.error else { return refusal.error.to_string() };
    profile::explain(refusal, &advice(stop))
}

/// How to raise the limit that was reached, to follow the words that name it.
pub fn advice(stop: Stop) -> String {
    match stop {
        Stop::Time(_) => HOW_TO_GET_TIME.to_owned(),
        Stop::Items(_) => "; raise it with --max-items".to_owned(),
        Stop::Memory(_) => format!("; {}", limits::HOW_TO_GET_MEMORY),
        _ => String::new(),
    }
}

fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    let names = PossibleValuesParser::new(Engine::ALL.iter().map(|engine| engine.name()));
    names.try_map(|name| Engine::from_name(&name).ok_or("no such engine"))
}

fn seconds_or_none(text: &str) -> Result<Duration, &'static str> {
    if text.parse() == Ok(0.0) { Ok(Duration::ZERO) } else { seconds(text).map_err(|_| "expected a number of seconds") }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0).ok_or("expected a number above 0")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
