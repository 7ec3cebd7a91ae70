//! `vgram check`: every static diagnostic, the grammar's class, and the engines that apply.

use std::io;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use vgram_workbench::commands::{Examples, GrammarFile};
use vgram_workbench::output::json;

use super::console::{Console, Exit, OutputFormat};
use super::input::each_grammar;
use crate::system::System;
use crate::{files, limits};

#[derive(clap::Args)]
pub struct Arguments {
    /// Grammar files, folders to search for them, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The whole time for finding examples of conflicts, over all grammars; 0 for none
    #[arg(long, value_name = "SECONDS", default_value = "2", value_parser = seconds)]
    explain_time: Duration,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: OutputFormat,
}

pub fn run(console: &mut Console, arguments: &Arguments) -> io::Result<()> {
    let mut allowance = Allowance::new(arguments);
    each_grammar(console, &arguments.paths, |console, file| {
        if file.analysis().has_errors() {
            console.raise(Exit::Failed);
        }
        let examples: Examples = allowance.explain(file);
        if console.is_json {
            json::write_line(&mut console.out, &file.check_line(&examples))
        } else {
            file.write_check(&mut console.out, &examples, console.colour, &System)
        }
    })
}

/// What is left of the time for examples, and the grammars that are still to share it.
struct Allowance {
    time: Duration,
    grammars: usize,
}

impl Allowance {
    /// Most grammars need next to nothing, so each may take at least this fraction of what is left.
    const MAX_SHARES: usize = 4;

    fn new(arguments: &Arguments) -> Allowance {
        let mut grammars: usize = 0;
        if !arguments.explain_time.is_zero() {
            for path in &arguments.paths {
                grammars += if path.is_dir() { files::grammars_under(path).len() } else { 1 };
            }
        }
        Allowance { time: arguments.explain_time, grammars }
    }

    fn explain(&mut self, file: &GrammarFile) -> Examples {
        let started = Instant::now();
        let share: Duration = self.time / self.grammars.clamp(1, Self::MAX_SHARES) as u32;
        let examples = file.explain_conflicts(share, &limits::budget());
        self.time = self.time.saturating_sub(started.elapsed());
        self.grammars = self.grammars.saturating_sub(1);
        examples
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0).ok_or("expected a number, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
