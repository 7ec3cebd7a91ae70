//! The command line: a file for each command.

mod check;
mod completions;
mod console;
mod doc;
mod eval;
mod explain;
mod export;
mod fit;
mod fmt;
mod generate;
mod input;
mod inquiry;
mod lint;
mod output;
mod parse;
mod parse_flags;
mod picture;
mod pictures;
mod print;
mod prompt;
mod standard;
mod tables;
mod test;
mod why;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use vgram_workbench::host::Budget;

use crate::limits::{self, Process};
use console::{Console, OutputFormat};

const EXAMPLE_AND_EXIT_STATUS: &str = "\
Example:
  vgram test examples

Exit status:
  0  all is well
  1  errors in a grammar, a failed sample, a rejected picture or an error in a diagram
  2  wrong usage, an unreadable file, an engine that does not apply, or a limit reached";

/// Checks, tests and runs grammars of visual languages
#[derive(Parser)]
#[command(name = "vgram", version, after_help = EXAMPLE_AND_EXIT_STATUS)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// The limit on the states of an LR table; its limit of 256 MB rises with it
    #[arg(long, global = true, value_name = "N", env = "VGRAM_MAX_STATES", default_value_t = Budget::DEFAULT_MAX_STATES, help_heading = "Limits")]
    max_states: usize,
}

// Only the flags of the command that runs are set up, which shortens every start.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Run every static check on grammars
    #[command(after_help = "Example:\n  vgram check examples")]
    Check(check::Arguments),
    /// Check grammars, then run their samples
    #[command(after_help = "Example:\n  vgram test examples/flowchart.vgram")]
    Test(test::Arguments),
    /// Parse pictures with a grammar
    #[command(after_help = "Example:\n  vgram parse examples/structured_flowchart.vgram examples/pictures/euclid.dot")]
    Parse(parse::Arguments),
    /// Find the faults in diagrams, and how to repair them
    #[command(after_help = "Example:\n  vgram lint std:flowchart examples/pictures/euclid.dot")]
    Lint(lint::Arguments),
    /// Print the value of an expression on a picture, or open a prompt for many
    #[command(after_help = "Example:\n  vgram eval std:flowchart examples/pictures/euclid.dot objects")]
    Eval(eval::Arguments),
    /// Explain a value, or how far a rule or a finding gets at an object
    #[command(
        after_help = "Example:\n  vgram why examples/structured_flowchart.vgram examples/pictures/euclid.dot self"
    )]
    Why(why::Arguments),
    /// List the built-in grammars, or print one
    #[command(after_help = "Example:\n  vgram std flowchart")]
    Std(standard::Arguments),
    /// Print a grammar's parsing tables
    #[command(after_help = "Example:\n  vgram tables examples/staircase.vgram --kind reverse")]
    Tables(tables::Arguments),
    /// Show the objects and edges that are read from picture files
    #[command(after_help = "Example:\n  vgram picture examples/pictures/euclid.dot")]
    Picture(picture::Arguments),
    /// Format grammars in place
    #[command(after_help = "Example:\n  vgram fmt --check examples")]
    Fmt(fmt::Arguments),
    /// Print a diagnostic's page: what it means, an example, and the fix
    #[command(after_help = "Example:\n  vgram explain missing_percolation")]
    Explain(explain::Arguments),
    /// Print small samples that together use every rule of a grammar
    #[command(after_help = "Example:\n  vgram generate examples/flowchart.vgram")]
    Generate(generate::Arguments),
    /// Fit a grammar's `tuned` numbers to pictures whose right value is known
    #[command(
        after_help = "Example:\n  vgram fit examples/words.vgram examples/pictures/words.jsonl --attribute sentence"
    )]
    Fit(fit::Arguments),
    /// Write a chain grammar as a parser for bison
    #[command(after_help = "Example:\n  vgram export examples/staircase.vgram --to yacc")]
    Export(export::Arguments),
    /// Write a page of HTML about a notation, for the people who draw in it
    #[command(after_help = "Example:\n  vgram doc std:flowchart")]
    Doc(doc::Arguments),
    /// Run the language server on standard input and output, for an editor to start
    #[command(after_help = "Example:\n  vgram lsp --stdio")]
    Lsp {
        /// Changes nothing; many editors pass it
        #[arg(long)]
        stdio: bool,
        /// Exit when this process has gone
        #[arg(long = "clientProcessId", value_name = "PID")]
        client_process: Option<u32>,
    },
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  vgram completions bash")]
    Completions(completions::Arguments),
}

/// Runs the command that the process was given.
pub fn run() -> ExitCode {
    // Shells on Windows leave `*.dot` to the program.
    let Arguments { command, max_states } = match Arguments::try_parse_from(wild::args_os()) {
        Ok(arguments) => arguments,
        Err(misuse) if misuse.use_stderr() => misuse.exit(),
        // Help and the version are results too, so a failure to write them is reported.
        Err(help) => return Console::run(OutputFormat::Text, |_| help.print().and_then(|()| io::stdout().flush())),
    };
    limits::begin(Process { is_server: matches!(command, Command::Lsp { .. }), max_states });
    match command {
        Command::Check(arguments) => Console::run(arguments.format, |console| check::run(console, &arguments)),
        Command::Test(arguments) => Console::run(arguments.format, |console| test::run(console, &arguments)),
        Command::Parse(arguments) => Console::run(arguments.format, |console| parse::run(console, &arguments)),
        Command::Lint(arguments) => Console::run(arguments.format, |console| lint::run(console, &arguments)),
        Command::Eval(arguments) => Console::run(arguments.subject.format, |console| eval::run(console, &arguments)),
        Command::Why(arguments) => Console::run(arguments.subject.format, |console| why::run(console, &arguments)),
        Command::Std(arguments) => Console::run(arguments.format, |console| standard::run(console, &arguments)),
        Command::Tables(arguments) => Console::run(arguments.format, |console| tables::run(console, &arguments)),
        Command::Fmt(arguments) => Console::run(arguments.format, |console| fmt::run(console, &arguments)),
        Command::Explain(arguments) => Console::run(arguments.format, |console| explain::run(console, &arguments)),
        Command::Generate(arguments) => Console::run(arguments.format, |console| generate::run(console, &arguments)),
        Command::Fit(arguments) => Console::run(arguments.format, |console| fit::run(console, &arguments)),
        Command::Export(arguments) => Console::run(OutputFormat::Text, |console| export::run(console, &arguments)),
        Command::Doc(arguments) => Console::run(OutputFormat::Text, |console| doc::run(console, &arguments)),
        Command::Completions(arguments) => {
            Console::run(OutputFormat::Text, |console| completions::run(console, &arguments, Arguments::command()))
        }
        Command::Lsp { client_process, .. } => crate::lsp::serve(client_process),
        Command::Picture(arguments) => Console::run(arguments.format, |console| picture::run(console, &arguments)),
    }
}
