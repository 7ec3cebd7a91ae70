//! Carries messages between the client and tower-lsp's service.
//!
//! It stands in for `tower_lsp::Server`, which ends at the first bad frame or panic, outlives `exit`, and holds
//! back edits and cancellations while four requests are open.

mod decode;
mod frames;
mod outbox;
mod params;

use std::io::{BufReader, Read};
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;

use futures::{FutureExt, SinkExt, StreamExt};
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp::lsp_types::notification::{LogMessage, ShowMessage};
use tower_lsp::lsp_types::{LogMessageParams, MessageType, ShowMessageParams};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use super::work;
use decode::Incoming;
pub use outbox::Outbox;

const SERVER_NOT_INITIALIZED: ErrorCode = ErrorCode::ServerError(-32002);

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Uninitialized,
    Serving,
    ShutDown,
}

/// Serves until `exit` or the end of the input. The status is success only after a `shutdown`.
pub async fn run<S: LanguageServer>(
    (mut service, socket): (LspService<S>, ClientSocket),
    input: impl Read + Send + 'static,
    outbox: &Outbox,
) -> ExitCode {
    let (calls, mut answers) = socket.split();
    let forwarder = outbox.clone();
    tokio::spawn(calls.for_each(move |call| {
        forwarder.call(&call);
        std::future::ready(())
    }));

    let mut inbox = read_in_background(input);
    let mut phase = Phase::Uninitialized;
    while let Some(incoming) = inbox.recv().await {
        match incoming {
            Incoming::Refusal(response) => outbox.respond(&response),
            Incoming::Answer(response) => answers.send(response).await.unwrap_or_default(),
            Incoming::Call(call) if call.method() == "exit" => break,
            Incoming::Call(call) if !admit(&call, phase, outbox) => {}
            Incoming::Call(call) => {
                let next = if call.method() == "shutdown" { Phase::ShutDown } else { Phase::Serving };
                let mut handler = handle(&mut service, call, outbox.clone()).boxed();
                // Each handler runs up to its first wait before the next message is looked at. That is where it
                // applies its edit or takes its snapshot.
                match (&mut handler).now_or_never() {
                    Some(true) => phase = next,
                    Some(false) => {}
                    None => drop(tokio::spawn(handler)),
                }
            }
        }
    }
    if phase == Phase::ShutDown { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Whether a call goes on to its handler. If not, the client has been told what the protocol lets us tell it.
fn admit(call: &Request, phase: Phase, outbox: &Outbox) -> bool {
    let refuse = |id: &Id, code: ErrorCode, message: &'static str| {
        outbox.respond(&Response::from_error(id.clone(), Error { code, message: message.into(), data: None }));
    };
    match (phase, call.id()) {
        (Phase::Serving, Some(_)) => return true,
        (Phase::Uninitialized, Some(_)) if call.method() == "initialize" => return true,
        (Phase::Uninitialized, Some(id)) => refuse(id, SERVER_NOT_INITIALIZED, "the server is not initialized"),
        (Phase::ShutDown, Some(id)) => refuse(id, ErrorCode::InvalidRequest, "the server has shut down"),
        (Phase::Serving, None) => {
            let Some(message) = params::fault(call) else { return true };
            let typ = MessageType::ERROR;
            if matches!(call.method(), "textDocument/didOpen" | "textDocument/didChange") {
                let message = format!("{message}. The server's copy of the grammar is out of date; open it again.");
                outbox.notify::<ShowMessage>(ShowMessageParams { typ, message });
            }
            outbox.notify::<LogMessage>(LogMessageParams { typ, message });
        }
        (_, None) => {}
    }
    false
}

/// A plain thread, because a runtime cannot stop while one of its own is blocked on the input.
fn read_in_background(input: impl Read + Send + 'static) -> mpsc::UnboundedReceiver<Incoming> {
    let (sender, inbox) = mpsc::unbounded_channel();
    std::thread::spawn(move || {
        let mut input = BufReader::new(input);
        std::iter::from_fn(|| frames::read(&mut input))
            .flat_map(|frame| match frame {
                Ok(body) => decode::decode(&body),
                Err(fault) => vec![decode::refusal(Id::Null, ErrorCode::ParseError, fault.to_string())],
            })
            .try_for_each(|incoming| sender.send(incoming).ok())
    });
    inbox
}

/// Gives a request exactly one response, whatever its handler does. The output is whether that was a result.
fn handle<S: LanguageServer>(
    service: &mut LspService<S>,
    call: Request,
    outbox: Outbox,
) -> impl Future<Output = bool> + Send + use<S> {
    let id = call.id().cloned();
    let handler = AssertUnwindSafe(service.call(call)).catch_unwind();
    async move {
        let outcome = handler.await;
        let Some(id) = id else { return false };
        let response = match outcome {
            Ok(Ok(Some(response))) => response,
            // tower-lsp leaves an unknown `$/` request unanswered.
            Ok(_) => Response::from_error(id, Error::method_not_found()),
            Err(panic) => Response::from_error(id, work::internal_error(panic)),
        };
        outbox.respond(&response);
        response.is_ok()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};
    use tower_lsp::jsonrpc::Result;
    use tower_lsp::lsp_types::{ExecuteCommandParams, InitializeParams, InitializeResult, InitializedParams};

    use super::*;

    struct Faulty;

    #[tower_lsp::async_trait]
    impl LanguageServer for Faulty {
        async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
            Ok(InitializeResult::default())
        }

        async fn initialized(&self, _: InitializedParams) {
            panic!("in a notification");
        }

        async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
            match params.command.as_str() {
                "handler" => panic!("in the handler"),
                _ => work::compute(|| panic!("in a {}", "worker")).await,
            }
        }

        async fn shutdown(&self) -> Result<()> {
            Ok(())
        }
    }

    #[test]
    fn a_panic_is_answered_and_the_server_goes_on() {
        let (input, mut to_server) = std::io::pipe().unwrap();
        let (from_server, output) = std::io::pipe().unwrap();
        let server = std::thread::spawn(move || {
            let runtime = tokio::runtime::Runtime::new().unwrap();
            runtime.block_on(run(LspService::new(|_| Faulty), input, &Outbox::new(output)))
        });
        let mut from_server = BufReader::new(from_server);
        let mut exchange = |messages: &[Request]| -> Value {
            messages.iter().for_each(|message| frames::write(&mut to_server, &message.to_string()).unwrap());
            serde_json::from_slice(&frames::read(&mut from_server).unwrap().unwrap()).unwrap()
        };
        let mut ids = 1..;
        let mut request = |method: &'static str, params: Value| {
            Request::build(method).id(ids.next().unwrap_or(0_i64)).params(params).finish()
        };

        exchange(&[request("initialize", json!({"capabilities": {}}))]);
        for (command, cause) in [("handler", "in the handler"), ("worker", "in a worker")] {
            let panics = Request::build("initialized").finish();
            let error = &exchange(&[panics, request("workspace/executeCommand", json!({"command": command}))])["error"];
            assert_eq!(error["code"], -32603);
            assert!(error["message"].as_str().unwrap().ends_with(cause), "{error}");
        }
        assert_eq!(exchange(&[request("shutdown", Value::Null)]), json!({"jsonrpc": "2.0", "result": null, "id": 4}));
        drop(to_server);
        assert_eq!(server.join().unwrap(), ExitCode::SUCCESS);
    }
}
