//! The one queue of outgoing messages.

use std::io::Write;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use serde::Serialize;
use serde_json::json;
use tower_lsp::jsonrpc::{Request, Response};
use tower_lsp::lsp_types::notification::Notification;

use super::frames;

/// How long a client that has stopped reading can keep the process alive.
const PATIENCE: Duration = Duration::from_secs(2);

enum Outgoing {
    Body(String),
    /// Dropped once everything before it is written.
    Marker(Sender<()>),
}

/// Sending never waits, and messages leave in the order in which they were sent. So a message sent while the
/// documents are locked cannot overtake, or be overtaken by, one about another version.
#[derive(Clone)]
pub struct Outbox(Sender<Outgoing>);

impl Outbox {
    pub fn new(output: impl Write + Send + 'static) -> Outbox {
        let (sender, queue) = mpsc::channel();
        thread::spawn(move || write_all(queue, output));
        Outbox(sender)
    }

    pub fn notify<N: Notification>(&self, params: N::Params) {
        /// Unlike a [`Request`], it needs no copy of the parameters as a tree of JSON values.
        #[derive(Serialize)]
        struct Message<P> {
            jsonrpc: &'static str,
            method: &'static str,
            params: P,
        }

        let body = serde_json::to_string(&Message { jsonrpc: "2.0", method: N::METHOD, params: &params });
        self.send(Outgoing::Body(body.expect("the protocol's types are JSON")));
    }

    pub(super) fn call(&self, request: &Request) {
        self.send(Outgoing::Body(request.to_string()));
    }

    pub(super) fn respond(&self, response: &Response) {
        self.send(Outgoing::Body(json!(response).to_string()));
    }

    /// Waits until what has been sent is written.
    pub fn flush(&self) {
        let (marker, dropped) = mpsc::channel();
        self.send(Outgoing::Marker(marker));
        dropped.recv_timeout(PATIENCE).ok();
    }

    fn send(&self, outgoing: Outgoing) {
        // This fails only if the client has closed its end, and then nobody is left to tell.
        self.0.send(outgoing).ok();
    }
}

fn write_all(queue: Receiver<Outgoing>, mut output: impl Write) -> std::io::Result<()> {
    for outgoing in queue {
        match outgoing {
            Outgoing::Body(body) => frames::write(&mut output, &body)?,
            Outgoing::Marker(marker) => drop(marker),
        }
    }
    Ok(())
}
