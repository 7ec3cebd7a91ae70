//! Every request gets an answer on half-typed examples, and every place in an answer lies in the text.
//!
//! Each example is cut after each token, and loses each token; the two encodings share these texts between them, and
//! a large example is sampled. With `VGRAM_EXHAUSTIVE` set, both encodings get every deletion and the prefix at every
//! character, and the built-in grammars are sampled too.

use serde_json::{Value, json};
use vgram_analysis::standard;
use vgram_syntax::lexer::{self, TokenKind};

use super::{Editor, examples, rich_capabilities, uri_of};

/// An example with more tokens is sampled.
const LARGE: usize = 150;
const TEXTS_OF_A_LARGE_EXAMPLE: usize = 30;
const REQUEST_FAILED: i64 = -32803;

#[test]
fn every_request_is_answered_in_utf_8() {
    answer_all("utf-8", 0);
}

#[test]
fn every_request_is_answered_in_utf_16() {
    answer_all("utf-16", 1);
}

fn answer_all(encoding: &str, share: usize) {
    let is_thorough = std::env::var_os("VGRAM_EXHAUSTIVE").is_some();
    let built_in = standard::ALL
        .iter()
        .filter(|_| is_thorough)
        .map(|(name, text)| (format!("/{name}.vgram").into(), text.to_string()));
    for ((path, original), is_exhaustive) in
        examples().into_iter().map(|it| (it, is_thorough)).chain(built_in.map(|it| (it, false)))
    {
        let text = in_other_scripts(&original);
        let tokens: Vec<_> = lexer::tokens(&text).map(|token| token.span).collect();
        let ends: Vec<usize> = match is_exhaustive {
            true => text.char_indices().map(|(at, _)| at).collect(),
            false => tokens.iter().map(|token| token.end).collect(),
        };
        let cuts: Vec<_> =
            ends.iter().map(|end| *end..text.len()).chain(tokens.iter().map(|token| token.range())).collect();
        let (first, step) = match tokens.len() {
            _ if is_exhaustive => (0, 1),
            ..=LARGE => (share, 2),
            _ => (share, cuts.len() / TEXTS_OF_A_LARGE_EXAMPLE),
        };
        let mut editor = Editor::with(&uri_of(&path), rich_capabilities(encoding));
        for cut in cuts.into_iter().skip(first).step_by(step) {
            editor.write(&format!("{}¦{}", &text[..cut.start], &text[cut.end..]));
            ask_everything(&mut editor);
        }
    }
}

/// Puts characters of two, three and four bytes in the nonterminals and the comments.
fn in_other_scripts(original: &str) -> String {
    let mut text = original.to_owned();
    for token in lexer::tokens(original).collect::<Vec<_>>().into_iter().rev() {
        let is_capitalised =
            token.kind == TokenKind::Name && original[token.span.range()].starts_with(char::is_uppercase);
        if is_capitalised || token.kind == TokenKind::Comment {
            text.insert_str(token.span.end, "é中𝒳");
        }
    }
    text
}

fn ask_everything(editor: &mut Editor) {
    let plain = editor.params(Value::Null);
    let simple = [
        "definition",
        "documentHighlight",
        "prepareRename",
        "hover",
        "completion",
        "signatureHelp",
        "documentSymbol",
        "foldingRange",
        "semanticTokens/full",
        "semanticTokens/range",
        "documentLink",
        "inlayHint",
        "codeLens",
    ];
    let requests = simple.map(|method| (method, plain.clone())).into_iter().chain([
        ("references", editor.params(json!({"context": {"includeDeclaration": true}}))),
        ("rename", editor.params(json!({"newName": "新"}))),
        ("codeAction", editor.params(json!({"context": {"diagnostics": []}}))),
        ("rangeFormatting", editor.params(json!({"options": {"tabSize": 4, "insertSpaces": true}}))),
        ("formatting", editor.params(json!({"options": {"tabSize": 4, "insertSpaces": true}}))),
    ]);
    let mut sent: Vec<(&str, i64)> = requests
        .map(|(method, params)| (method, editor.client.send(&format!("textDocument/{method}"), params)))
        .collect();
    sent.push(("symbol", editor.client.send("workspace/symbol", json!({"query": "中"}))));
    for (method, id) in sent {
        let response = editor.client.response(id);
        let may_refuse = matches!(method, "rename" | "prepareRename" | "formatting" | "rangeFormatting");
        let is_refusal = may_refuse && response["error"]["code"] == REQUEST_FAILED;
        assert!(response.get("result").is_some() || is_refusal, "{method} on {:?}: {response}", editor.text);
        assert_places_exist(editor, &response["result"]);
        if method == "semanticTokens/full" {
            assert!(editor.decode(&response["result"]).iter().all(|(word, ..)| !word.is_empty()));
        }
    }
    let diagnostics = editor.client.diagnostics(&editor.uri, editor.version);
    assert_places_exist(editor, &diagnostics.into());
    editor.client.history.clear();
}

fn assert_places_exist(editor: &Editor, answer: &Value) {
    match answer {
        Value::Object(fields) if fields.get("uri").is_some_and(|uri| *uri != editor.uri) => {}
        Value::Object(fields) if fields.contains_key("character") => {
            assert!(editor.offset(answer) <= editor.text.len())
        }
        Value::Object(fields) => fields.values().for_each(|value| assert_places_exist(editor, value)),
        Value::Array(items) => items.iter().for_each(|item| assert_places_exist(editor, item)),
        _ => {}
    }
}
