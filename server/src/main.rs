//! The `vgram` binary: a command line and a language server over `vgram-workbench`.
//!
//! It holds only what needs an operating system: arguments, the protocol, files, threads and limits on memory.

mod allocator;
mod cgroup;
mod cli;
mod files;
mod jobs;
mod limits;
mod lookout;
mod lsp;
mod system;

use std::process::ExitCode;
use std::thread;

use limits::STACK_SIZE;

#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

fn main() -> ExitCode {
    if limits::raise_main_stack() {
        return cli::run();
    }
    match thread::Builder::new().name("vgram".to_owned()).stack_size(STACK_SIZE).spawn(cli::run) {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        // Memory is capped too tightly for that stack; ordinary grammars do without it.
        Err(_) => cli::run(),
    }
}
