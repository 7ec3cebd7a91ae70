//! The language server. Only this module knows the protocol; the features themselves are in [`crate::ide`].

mod authoring;
mod capabilities;
mod code_actions;
mod commands;
mod documents;
mod examples;
mod formatting;
mod pages;
mod positions;
mod progress;
mod sample_runs;
mod server;
mod session;
mod settings;
mod test_explorer;
mod to_proto;
mod transport;
mod views;
mod watching;
mod work;

use std::io;
use std::process::ExitCode;

use tower_lsp::LspService;

use server::Server;
use transport::Outbox;

/// Serves one client on standard input and output, until it sends `exit` or closes the input.
pub fn serve() -> ExitCode {
    let mut builder = tokio::runtime::Builder::new_current_thread();
    let runtime = match builder.enable_time().thread_stack_size(crate::STACK_SIZE).build() {
        Ok(runtime) => runtime,
        Err(error) => {
            eprintln!("error: cannot start the language server: {error}");
            return ExitCode::from(2);
        }
    };
    let outbox = Outbox::new(io::stdout());
    let service = views::register(LspService::build(|client| Server::new(client, outbox.clone())))
        .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
        .finish();
    let status = runtime.block_on(transport::run(service, io::stdin(), &outbox));
    outbox.flush();
    runtime.shutdown_background();
    status
}
