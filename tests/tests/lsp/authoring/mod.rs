//! Navigation, renaming, hover, completion and decorations. In a grammar here, `¦` marks the cursor.

mod completion;
mod decorations;
mod half_typed;
mod hover;
mod layers;
mod navigation;
mod rename;
mod symbols;

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use vgram_tests::lsp_client::Client;

use crate::{URI, text};

const FLOW: &str = "\
/// A step.
terminal box, oval;
relation next;
let gap = 2;
/// The whole chart.
Chart -> entry:oval, Block { expand next(entry, Block.in); check entry.w > gap; };
Block -> Step;
Step -> box { self.in = box; self.size = box.props.size; };
";

/// A server with one open document.
struct Editor {
    client: Client,
    uri: String,
    text: String,
    cursor: usize,
    version: i32,
    is_utf8: bool,
}

impl Editor {
    /// For a client with no optional capability.
    fn plain() -> Editor {
        Editor::with(URI, json!({}))
    }

    fn rich() -> Editor {
        Editor::with(URI, rich_capabilities("utf-16"))
    }

    fn with(uri: &str, capabilities: Value) -> Editor {
        let (mut client, announced) = Client::start_with(json!({"capabilities": capabilities}));
        client.open(uri, "");
        let is_utf8 = announced["positionEncoding"] == "utf-8";
        Editor { client, uri: uri.into(), text: String::new(), cursor: 0, version: 1, is_utf8 }
    }

    fn write(&mut self, marked: &str) -> &mut Editor {
        (self.text, self.cursor) = (marked.replacen('¦', "", 1), marked.find('¦').unwrap_or(0));
        self.version += 1;
        self.client.replace(&self.uri, self.version, &self.text);
        self
    }

    /// Writes `text` with the cursor where `marked`, a piece of it, has its mark.
    fn point(&mut self, text: &str, marked: &str) -> &mut Editor {
        let piece = marked.replace('¦', "");
        assert!(text.contains(&piece), "{piece:?} is not in the grammar");
        self.write(&text.replacen(&piece, marked, 1))
    }

    fn units(&self, text: &str) -> usize {
        if self.is_utf8 { text.len() } else { text.encode_utf16().count() }
    }

    fn position(&self, offset: usize) -> Value {
        let before = &self.text[..offset];
        let line = before.rsplit('\n').next().unwrap_or_default();
        json!({"line": before.matches('\n').count(), "character": self.units(line)})
    }

    /// Fails unless the position lies between two characters of the text.
    fn offset(&self, position: &Value) -> usize {
        let [line, column] = ["line", "character"].map(|key| position[key].as_u64().expect("a position") as usize);
        let start: usize = self.text.split_inclusive('\n').take(line).map(str::len).sum();
        let content = self.text.split('\n').nth(line).unwrap_or_else(|| panic!("{position} is past {:?}", self.text));
        let mut units = 0;
        for (at, character) in content.char_indices().chain([(content.len(), '\n')]) {
            if units == column {
                return start + at;
            }
            units += if self.is_utf8 { character.len_utf8() } else { character.len_utf16() };
        }
        panic!("{position} is no place in {:?}", self.text)
    }

    fn slice(&self, range: &Value) -> &str {
        &self.text[self.offset(&range["start"])..self.offset(&range["end"])]
    }

    /// Enough for any request about the cursor or the whole document.
    fn params(&self, more: Value) -> Value {
        let mut params = json!({
            "textDocument": {"uri": self.uri},
            "position": self.position(self.cursor),
            "range": {"start": self.position(0), "end": self.position(self.text.len())},
        });
        more.as_object().into_iter().flatten().for_each(|(key, value)| params[key] = value.clone());
        params
    }

    fn ask(&mut self, method: &str) -> Value {
        self.ask_with(method, Value::Null)
    }

    fn ask_with(&mut self, method: &str, more: Value) -> Value {
        let params = self.params(more);
        self.client.request(&format!("textDocument/{method}"), params)
    }

    fn edited(&self, edits: &Value) -> String {
        let mut edited = self.text.clone();
        for edit in list(edits).iter().rev() {
            let range = self.offset(&edit["range"]["start"])..self.offset(&edit["range"]["end"]);
            edited.replace_range(range, text(&edit["newText"]));
        }
        edited
    }
}

fn rich_capabilities(encoding: &str) -> Value {
    json!({
        "general": {"positionEncodings": [encoding]},
        "workspace": {"workspaceEdit": {"documentChanges": true}},
        "textDocument": {
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "completion": {"completionItem": {"snippetSupport": true, "documentationFormat": ["markdown"]}},
            "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}}},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "rename": {"prepareSupport": true},
        },
    })
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

fn each<'a>(values: &'a Value, key: &str) -> Vec<&'a str> {
    list(values).iter().map(|value| text(&value[key])).collect()
}

fn uri_of(path: &Path) -> String {
    format!("file:///{}", path.to_string_lossy().replace('\\', "/").trim_start_matches('/'))
}

/// The path and the text of each example.
pub fn examples() -> Vec<(PathBuf, String)> {
    let entries = std::fs::read_dir(vgram_tests::project_root().join("examples")).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "vgram"));
    paths.sort();
    assert!(!paths.is_empty());
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}
