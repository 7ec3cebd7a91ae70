//! The language server. Only this module knows the protocol; the features themselves are in [`vgram_workbench::editor`].
//!
//! Imports run one way: from `server` to the handlers, from those to `session`, and from there to `documents` and
//! `client`.

mod authoring;
mod cache;
mod capabilities;
mod checking;
mod client;
mod code_actions;
mod command_names;
mod commands;
mod counterexamples;
mod diagram_sections;
mod diagram_state;
mod diagrams;
mod documents;
mod focus;
mod formatting;
mod importers;
mod library;
mod live_values;
mod locations;
mod moved_files;
mod ongoing;
mod open_files;
mod parent;
mod positions;
mod progress;
mod relatives;
mod sample_runs;
mod server;
mod session;
mod settings;
mod sync;
mod test_explorer;
mod to_proto;
mod transport;
mod views;
mod watching;
mod work;
mod workspace;

use std::io;
use std::process::ExitCode;

use server::Server;
use transport::Outbox;

/// Serves one client on standard input and output, until it sends `exit`, closes the input, or its process has gone.
pub fn serve(client_process: Option<u32>) -> ExitCode {
    client_process.into_iter().for_each(parent::exit_with);
    let mut builder = tokio::runtime::Builder::new_current_thread();
    let runtime = match builder
        .enable_time()
        .max_blocking_threads(work::max_threads())
        .thread_stack_size(crate::limits::STACK_SIZE)
        .build()
    {
        Ok(runtime) => runtime,
        Err(error) => {
            eprintln!("error: cannot start the language server: {error}");
            return ExitCode::from(2);
        }
    };
    let outbox = Outbox::new(io::stdout());
    let service = Server::service(&outbox);
    let status = runtime.block_on(transport::run(service, io::stdin(), &outbox));
    outbox.flush();
    runtime.shutdown_background();
    status
}
