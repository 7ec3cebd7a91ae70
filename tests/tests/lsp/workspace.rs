//! A server whose client has a folder of files open.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;
use vgram_tests::lsp_client::Client;

pub struct Workspace {
    pub client: Client,
    folder: TempDir,
}

impl Workspace {
    pub fn new(files: &[(&str, &str)], settings: Value) -> Workspace {
        let mut workspace = Workspace { client: Client::spawn(&[]), folder: tempfile::tempdir().unwrap() };
        files.iter().for_each(|(name, text)| workspace.write(name, text));
        let capabilities = json!({"textDocument": {"codeAction": {"resolveSupport": {"properties": []}}}});
        let params =
            json!({"capabilities": capabilities, "rootUri": workspace.uri(""), "initializationOptions": settings});
        workspace.client.request("initialize", params);
        workspace.client.notify("initialized", json!({}));
        workspace
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file:///{}/{name}", self.folder.path().to_str().unwrap().replace('\\', "/").trim_start_matches('/'))
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    pub fn delete(&self, name: &str) {
        fs::remove_file(self.folder.path().join(name)).unwrap();
    }

    /// Opens a file as it is on disk, with its extension as its language.
    pub fn open(&mut self, name: &str) {
        let item = json!({"uri": self.uri(name), "languageId": name.rsplit('.').next(), "version": 1, "text": self.read(name)});
        self.client.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub fn replace(&mut self, name: &str, version: i32, text: &str) {
        self.client.replace(&self.uri(name), version, text);
    }

    /// Passes over a file's diagnostics until they have just these codes.
    pub fn await_codes(&mut self, name: &str, codes: &[&str]) -> Vec<Value> {
        let uri = self.uri(name);
        loop {
            let message = self
                .client
                .wait_for(|it| it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == uri);
            let diagnostics = message["params"]["diagnostics"].as_array().unwrap();
            if crate::codes(diagnostics) == codes {
                return diagnostics.clone();
            }
        }
    }

    /// Parameters with the cursor at the first `word` of a file on disk, which must be ASCII.
    pub fn at(&self, name: &str, word: &str) -> Value {
        let text = self.read(name);
        let before = &text[..text.find(word).unwrap()];
        let position =
            json!({"line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().len()});
        json!({"textDocument": {"uri": self.uri(name)}, "position": position, "context": {"includeDeclaration": true, "triggerKind": 1}})
    }
}

/// Applies edits to a text whose characters each count as one unit.
pub fn edited(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let [line, column] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        start + text[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    let mut result = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let new = edit.get("newText").unwrap_or(&edit["text"]).as_str().unwrap();
        result.replace_range(offset(&edit["range"]["start"])..offset(&edit["range"]["end"]), new);
    }
    result
}
