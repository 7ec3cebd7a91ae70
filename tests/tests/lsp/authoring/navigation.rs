use serde_json::{Value, json};

use super::{Editor, FLOW, list, rich_capabilities};
use crate::URI;

/// Each place as its line, from 1, and its text.
fn places(editor: &Editor, found: &Value) -> Vec<String> {
    let describe = |place: &Value| {
        format!("{} {}", place["range"]["start"]["line"].as_u64().unwrap() + 1, editor.slice(&place["range"]))
    };
    found.as_array().into_iter().flatten().map(describe).collect()
}

fn definitions(text: &str, marked: &str) -> Vec<String> {
    let mut editor = Editor::plain();
    let found = editor.point(text, marked).ask("definition");
    places(&editor, &found)
}

fn references(text: &str, marked: &str, with_declaration: bool) -> Vec<String> {
    let mut editor = Editor::plain();
    let found =
        editor.point(text, marked).ask_with("references", json!({"context": {"includeDeclaration": with_declaration}}));
    places(&editor, &found)
}

#[test]
fn every_kind_of_name_has_a_definition() {
    assert_eq!(definitions(FLOW, "entry:¦oval"), ["2 oval"]);
    assert_eq!(definitions(FLOW, "Block¦.in"), ["7 Block"]);
    assert_eq!(definitions(FLOW, "expand ne¦xt"), ["3 next"]);
    assert_eq!(definitions(FLOW, "> gap¦;"), ["4 gap"]);
    assert_eq!(definitions(FLOW, "check ¦entry"), ["6 entry"]);
    assert_eq!(definitions(FLOW, "Block.¦in"), ["8 in"]);
    assert_eq!(definitions("let f(a) = 1;\nlet g(a) =\n a;", "\n ¦a;"), ["2 a"]);
    assert_eq!(definitions("S -> \"a\";\nS -> S \"b\";", "> ¦S"), ["1 S", "2 S"]);
    assert!(definitions(FLOW, "entry.¦w").is_empty());
}

#[test]
fn an_attribute_leads_to_the_rules_of_its_own_symbol() {
    let text = "S -> A B { check A.v == B.v; };\nA -> \"a\" { self.v = 1; };\nB -> \"b\" { self.v = 2; };";
    assert_eq!(definitions(text, "B.¦v"), ["3 v"]);
}

#[test]
fn references_follow_meaning_and_not_spelling() {
    assert_eq!(references(FLOW, "terminal ¦box", true), ["2 box", "8 box", "8 box", "8 box"]);
    assert_eq!(references(FLOW, "relation ¦next", false), ["6 next"]);
    assert_eq!(references(FLOW, "self.¦size", true), ["8 size"]);
    assert_eq!(references("terminal a;\nS -> \"a\"\n a:S;", "¦a;", true), ["1 a", "2 \"a\""]);
}

#[test]
fn names_in_broken_text_are_found() {
    assert_eq!(definitions("T -> \"t\";\nS -> T <", "-> ¦T <"), ["1 T"]);
    assert_eq!(references("S -> x:\"a\" {\n check x.w > ; };", "¦x:", true), ["1 x", "2 x"]);
}

#[test]
fn highlights_tell_writes_from_reads_in_either_encoding() {
    for encoding in ["utf-8", "utf-16"] {
        let mut editor = Editor::with(URI, rich_capabilities(encoding));
        let found = editor.write("𝒮 -> \"😀\" 中¦文; 中文 -> \"é\";").ask("documentHighlight");
        assert_eq!(places(&editor, &found), ["1 中文", "1 中文"]);
        assert_eq!(list(&found).iter().map(|each| &each["kind"]).collect::<Vec<_>>(), [2, 3]);
    }
}

#[test]
fn a_closed_document_gets_no_answer_and_no_error() {
    let mut editor = Editor::plain();
    editor.point(FLOW, "entry:¦oval").client.close(URI);
    assert_eq!(editor.ask("definition"), Value::Null);
}
