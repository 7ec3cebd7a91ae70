//! The flags that `parse`, `lint` and `test` share.

use std::io;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use vgram_analysis::{Engine, Grammar, Stop};
use vgram_parsers::{ParseError, Refusal};
use vgram_render::profile;

use super::console::Console;
use super::input::GrammarFile;
use crate::limits;
use crate::system::System;
use vgram_ide::samples::Settings;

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
    pub fn settings(&self, grammar: &Grammar) -> Settings {
        Settings {
            engine: self.engine,
            time_limit: Some(self.timeout),
            max_items: self.max_items,
            ..Settings::new(&System, grammar)
        }
    }

    /// Whether the chosen engine can run the grammar.
    pub fn suits(&self, grammar: &Grammar) -> bool {
        self.engine.is_none_or(|engine| grammar.obstacle(engine).is_none())
    }

    /// Like [`ParseFlags::suits`], but reports why not.
    pub fn engine_applies(&self, console: &mut Console, file: &GrammarFile, grammar: &Grammar) -> io::Result<bool> {
        let Some((engine, obstacle)) = self.engine.and_then(|engine| Some((engine, grammar.obstacle(engine)?))) else {
            return Ok(true);
        };
        let line = file.listing.locate(obstacle.span.start).0;
        let others: Vec<&str> = grammar.engines().into_iter().map(Engine::name).collect();
        let cause = format!(
            "the engine `{}` does not apply: {} (line {line}); engines that do: {}",
            engine.name(),
            obstacle.message,
            others.join(", ")
        );
        console.error(&file.name, &cause).map(|()| false)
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
        Stop::Time(_) => "; raise it with --timeout".to_owned(),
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
