//! A language client for tests: it starts `vgram lsp` and speaks the protocol in plain JSON.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use serde_json::{Value, json};

/// Only there to end a test whose message never comes.
const PATIENCE: Duration = Duration::from_secs(120);

/// One server process, which is killed on drop. Requests from the server are answered only if a test does so.
pub struct Client {
    server: Child,
    input: Option<ChildStdin>,
    output: Receiver<Value>,
    unread: VecDeque<Value>,
    next_id: i64,
    /// Every message that has been taken from the server, in order.
    pub history: Vec<Value>,
}

impl Client {
    /// A server that has not been initialized.
    pub fn spawn(arguments: &[&str]) -> Client {
        Client::of(crate::vgram().arg("lsp").args(arguments))
    }

    /// The same for a command that starts the server in some other way.
    pub fn of(command: &mut std::process::Command) -> Client {
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        command.env("XDG_CACHE_HOME", crate::project_root().join("target/cache"));
        let mut server = command.spawn().expect("the server starts");
        let mut stdout = BufReader::new(server.stdout.take().expect("the output is piped"));
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut stdout)).try_for_each(|message| sender.send(message).ok())
        });
        Client { input: server.stdin.take(), server, output, unread: VecDeque::new(), next_id: 0, history: Vec::new() }
    }

    /// A server for a client that has no optional capability.
    pub fn start() -> Client {
        Client::start_with(json!({"capabilities": {}})).0
    }

    /// A server initialized with `params`, and its capabilities.
    pub fn start_with(params: Value) -> (Client, Value) {
        let mut client = Client::spawn(&[]);
        let capabilities = client.request("initialize", params)["capabilities"].take();
        client.notify("initialized", json!({}));
        (client, capabilities)
    }

    /// The id of the server's process.
    pub fn process_id(&self) -> u32 {
        self.server.id()
    }

    /// Sends bytes as they are.
    pub fn send_raw(&mut self, bytes: &[u8]) {
        self.input.as_mut().expect("the input is open").write_all(bytes).expect("the server reads");
    }

    /// Sends bytes under a right header.
    pub fn send_body(&mut self, body: impl AsRef<[u8]>) {
        let body = body.as_ref();
        self.send_raw(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    /// Sends a notification.
    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_body(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request without waiting, and returns its id.
    pub fn send(&mut self, method: &str, params: Value) -> i64 {
        self.next_id += 1;
        self.send_body(json!({"jsonrpc": "2.0", "id": self.next_id, "method": method, "params": params}).to_string());
        self.next_id
    }

    /// The whole response to a request.
    pub fn response(&mut self, id: i64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    /// The result of a request that must succeed.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        let response = self.response(id);
        response.get("result").unwrap_or_else(|| panic!("{method} failed: {response}")).clone()
    }

    /// The error of a request that must fail.
    pub fn refusal(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        let response = self.response(id);
        response.get("error").unwrap_or_else(|| panic!("{method} succeeded: {response}")).clone()
    }

    /// Takes the earliest unread message that is `wanted`.
    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(message) = self.unread.iter().position(&wanted).and_then(|at| self.unread.remove(at)) {
            return message;
        }
        loop {
            let message = self.receive().unwrap_or_else(|| panic!("the server ended after {:?}", self.history.last()));
            if wanted(&message) {
                return message;
            }
            self.unread.push_back(message);
        }
    }

    /// Closes the server's input.
    pub fn hang_up(&mut self) {
        self.input = None;
    }

    /// Waits for the server to end by itself, reading all that it still sends.
    pub fn exit_code(&mut self) -> Option<i32> {
        while let Some(message) = self.receive() {
            self.unread.push_back(message);
        }
        self.server.wait().expect("the server was started").code()
    }

    /// Ends the session properly, after which [`Client::history`] is complete.
    pub fn finish(&mut self) {
        self.request("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        assert_eq!(self.exit_code(), Some(0));
    }

    /// The parameters of each `method` in the history.
    pub fn received(&self, method: &str) -> Vec<&Value> {
        self.history.iter().filter(|message| message["method"] == method).map(|message| &message["params"]).collect()
    }

    fn receive(&mut self) -> Option<Value> {
        let message = match self.output.recv_timeout(PATIENCE) {
            Ok(message) => message,
            Err(RecvTimeoutError::Disconnected) => return None,
            Err(RecvTimeoutError::Timeout) => panic!("the server is silent after {:?}", self.history.last()),
        };
        self.history.push(message.clone());
        Some(message)
    }
}

/// Documents.
impl Client {
    /// Opens version 1.
    pub fn open(&mut self, uri: &str, text: &str) {
        let item = json!({"uri": uri, "languageId": "vgram", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    /// Sends the `contentChanges` that make `version`.
    pub fn change(&mut self, uri: &str, version: i32, changes: Value) {
        let params = json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": changes});
        self.notify("textDocument/didChange", params);
    }

    /// Replaces the whole text.
    pub fn replace(&mut self, uri: &str, version: i32, text: &str) {
        self.change(uri, version, json!([{"text": text}]));
    }

    /// Says that the document was saved.
    pub fn save(&mut self, uri: &str) {
        self.notify("textDocument/didSave", document(uri));
    }

    /// Says that the document was closed.
    pub fn close(&mut self, uri: &str) {
        self.notify("textDocument/didClose", document(uri));
    }

    /// The next diagnostics published for a version.
    pub fn diagnostics(&mut self, uri: &str, version: i32) -> Vec<Value> {
        let message = self.wait_for(|message| {
            let params = &message["params"];
            message["method"] == PUBLISH && params["uri"] == uri && params["version"] == version
        });
        message["params"]["diagnostics"].as_array().expect("diagnostics are a list").clone()
    }

    /// Waits until a diagnostic with this code is published for a version.
    pub fn diagnostic(&mut self, uri: &str, version: i32, code: &str) -> Value {
        loop {
            if let Some(found) = self.diagnostics(uri, version).into_iter().find(|each| each["code"] == code) {
                return found;
            }
        }
    }

    /// The document's code lenses.
    pub fn lenses(&mut self, uri: &str) -> Vec<Value> {
        self.request("textDocument/codeLens", document(uri)).as_array().expect("lenses are a list").clone()
    }

    /// Executes a lens's command.
    pub fn click(&mut self, lens: &Value) -> Value {
        self.request(EXECUTE, lens["command"].clone())
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.server.kill().ok();
        self.server.wait().ok();
    }
}

/// The method that carries diagnostics.
pub const PUBLISH: &str = "textDocument/publishDiagnostics";
/// The method that runs a command.
pub const EXECUTE: &str = "workspace/executeCommand";

/// Parameters that only name a document.
pub fn document(uri: &str) -> Value {
    json!({"textDocument": {"uri": uri}})
}

/// A range between two pairs of line and column, counted from 0.
pub fn range(start: (u32, u32), end: (u32, u32)) -> Value {
    json!({"start": {"line": start.0, "character": start.1}, "end": {"line": end.0, "character": end.1}})
}

/// Strict, so that a stray print in the server fails the test.
fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        if output.read_line(&mut header).ok()? == 0 {
            return None;
        }
    }
    let length = header.strip_prefix("Content-Length: ").and_then(|length| length.trim_end().parse().ok());
    let mut body = vec![0; length.unwrap_or_else(|| panic!("a bad header: {header:?}"))];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).expect("the body is JSON"))
}
