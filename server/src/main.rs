//! The `vgram` binary: a command line and a language server over the same libraries.

mod cli;
mod conflicts;
mod drawing;
mod files;
mod generate;
mod ide;
mod lsp;
mod parallel;
mod render;
mod samples;

use std::process::ExitCode;
use std::thread;

/// For every thread that analyses or parses. Expressions are evaluated recursively, and can nest deeper than a
/// default stack allows.
const STACK_SIZE: usize = 64 << 20;

fn main() -> ExitCode {
    match thread::Builder::new().name("vgram".to_owned()).stack_size(STACK_SIZE).spawn(cli::run) {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        // Memory is capped too tightly for that stack; ordinary grammars do without it.
        Err(_) => cli::run(),
    }
}
