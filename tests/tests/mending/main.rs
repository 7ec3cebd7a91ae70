//! What writes to a grammar or explains it: the formatter, quick fixes, diagnostics' pages and generated samples.

mod fixes;
mod fmt;
mod format;
mod generate;
mod pages;

use std::fs;
use std::io::Write;
use std::process::{Output, Stdio};

use serde_json::{Value, json};
use vgram_tests::lsp_client::{Client, range};

const URI: &str = "file:///grammars/test.vgram";

/// The name and text of each example.
fn examples() -> Vec<(String, String)> {
    let paths = fs::read_dir(vgram_tests::project_root().join("examples")).unwrap().map(|entry| entry.unwrap().path());
    let grammars = paths.filter(|path| path.extension().is_some_and(|extension| extension == "vgram"));
    let mut all: Vec<(String, String)> = grammars
        .map(|path| (path.file_stem().unwrap().display().to_string(), fs::read_to_string(path).unwrap()))
        .collect();
    all.sort();
    assert!(all.len() > 10);
    all
}

/// Runs a command in the examples' folder, with `input` on standard input.
fn pipe(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let mut command = vgram_tests::vgram();
    command.current_dir(vgram_tests::project_root().join("examples")).args(arguments);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
    child.wait_with_output().unwrap()
}

fn shown(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

/// Opens a grammar, and asks for all its code actions of one kind.
fn actions(client: &mut Client, text: &str, kind: &str) -> Vec<Value> {
    client.open(URI, text);
    let context = json!({"diagnostics": [], "only": [kind]});
    let params = json!({"textDocument": {"uri": URI}, "range": range((0, 0), (9999, 0)), "context": context});
    client.request("textDocument/codeAction", params).as_array().unwrap().clone()
}

/// Applies a list of edits whose positions count UTF-16 units.
fn apply(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let [line, units] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        start + String::from_utf16(&text[start..].encode_utf16().take(units).collect::<Vec<_>>()).unwrap().len()
    };
    let mut edits: Vec<&Value> = edits.as_array().unwrap().iter().collect();
    edits.sort_by_key(|edit| offset(&edit["range"]["start"]));
    let (mut result, mut end) = (String::new(), 0);
    for edit in edits {
        result += &text[end..offset(&edit["range"]["start"])];
        result += edit["newText"].as_str().unwrap();
        end = offset(&edit["range"]["end"]);
    }
    result + &text[end..]
}

fn perform(text: &str, action: &Value) -> String {
    apply(text, &action["edit"]["changes"][URI])
}
