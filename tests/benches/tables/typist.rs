//! Types into `vgram lsp`. Unlike the tests' client, it notes when a message has arrived before it decodes it.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use vgram_tests::lsp_client::{PUBLISH, document, range};
use vgram_tests::vgram;

/// Faster than anybody types.
const BETWEEN_KEYS: Duration = Duration::from_millis(30);

pub struct Typist {
    server: Child,
    output: BufReader<ChildStdout>,
    text: String,
    round: usize,
}

impl Typist {
    pub fn start(text: String) -> Typist {
        let mut server = vgram().arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("vgram runs");
        let output = BufReader::new(server.stdout.take().expect("the output is piped"));
        let mut typist = Typist { server, output, text, round: 0 };
        typist.send(json!({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}));
        typist.receive();
        typist.notify("initialized", json!({}));
        typist
    }

    /// Opens the grammar, types a character, and times the last byte of that version's diagnostics.
    pub fn keystroke(&mut self) -> Duration {
        self.round += 1;
        let uri = &format!("untitled:grammar-{}", self.round);
        let item = json!({"uri": uri, "languageId": "vgram", "version": 1, "text": self.text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
        self.conflicts(uri, 1);
        sleep(BETWEEN_KEYS);
        let changes = json!([{"range": range((0, 0), (0, 0)), "text": " "}]);
        let started = Instant::now();
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": uri, "version": 2}, "contentChanges": changes}),
        );
        let arrived = self.conflicts(uri, 2);
        // Ends the search for conflict examples, which would run on beside the next task.
        self.notify("textDocument/didClose", document(uri));
        sleep(BETWEEN_KEYS);
        arrived - started
    }

    /// When the diagnostics of a version arrived.
    fn conflicts(&mut self, uri: &str, version: i32) -> Instant {
        loop {
            let (arrived, message) = self.receive();
            let params = &message["params"];
            if message["method"] == PUBLISH && params["uri"] == uri && params["version"] == version {
                let diagnostics = params["diagnostics"].as_array().expect("diagnostics are a list");
                assert!(diagnostics.iter().any(|diagnostic| diagnostic["code"] == "lr_conflict"));
                return arrived;
            }
        }
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    fn send(&mut self, message: Value) {
        let (body, input) = (message.to_string(), self.server.stdin.as_mut().expect("the input is piped"));
        input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).expect("the server reads");
    }

    fn receive(&mut self) -> (Instant, Value) {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert!(self.output.read_line(&mut header).expect("the header is text") > 0, "the server ended");
        }
        let mut body = vec![0; header["Content-Length:".len()..].trim().parse().expect("the header is a length")];
        self.output.read_exact(&mut body).expect("the body is whole");
        (Instant::now(), serde_json::from_slice(&body).expect("the body is JSON"))
    }
}

impl Drop for Typist {
    fn drop(&mut self) {
        self.server.kill().ok();
        self.server.wait().ok();
    }
}
