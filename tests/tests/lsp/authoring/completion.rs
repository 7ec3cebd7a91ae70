use std::fs;

use serde_json::{Value, json};

use super::{Editor, FLOW, each, list, uri_of};

impl Editor {
    fn choices(&mut self, marked: &str) -> Vec<String> {
        each(&self.write(marked).ask("completion"), "label").into_iter().map(Into::into).collect()
    }

    /// The text after taking one of the choices.
    fn choose(&mut self, marked: &str, label: &str) -> String {
        let items = self.write(marked).ask("completion");
        let item = list(&items).iter().find(|item| item["label"] == label).unwrap_or_else(|| panic!("{items}"));
        self.edited(&json!([item["textEdit"]]))
    }
}

/// What is offered at the end of `FLOW`.
#[track_caller]
fn assert_offers(marked: &str, wanted: &[&str], unwanted: &[&str]) {
    let choices = Editor::plain().choices(&format!("{FLOW}{marked}"));
    let has = |word: &&str| choices.iter().any(|choice| choice == word);
    assert!(wanted.iter().all(has) && !unwanted.iter().any(has), "{choices:?}");
}

#[test]
fn after_a_dot_come_the_attributes_of_that_element() {
    assert_offers("X -> b:Block box { check b.¦", &["in", "size", "cx"], &["text", "Block"]);
    assert_offers("X -> Block box { check box.¦ };", &["text", "props", "cx"], &["in"]);
    assert_offers("X -> Block box { check Block.si¦; };", &["size"], &["si"]);
    assert_offers("X -> box box { self.¦ };", &["in", "size"], &["cx"]);
    assert_offers("X -> Block { check Block.in.¦ };", &["kind"], &["size"]);
    assert_offers("relation r(a, b) = a.¦", &["left", "in"], &["gap"]);
    assert_offers("sample \"s\" accepts text \"\" { check self.¦ };", &["w"], &["text"]);
}

#[test]
fn each_place_has_its_own_names() {
    assert_offers("¦", &["terminal", "sample", "Block"], &["box", "set rule"]);
    assert_offers("ter¦", &["terminal"], &["ter"]);
    assert_offers("X -> box <¦", &["next", "right", "up"], &["box", "gap", "abs"]);
    assert_offers("X -> box <~ne¦> box;", &["next"], &["box"]);
    assert_offers("X -> box <next> ¦", &["box", "Block"], &["next"]);
    assert_offers("X -> a:box { cost 1; } | b:box oval { ¦", &["expand", "self", "b", "oval"], &["a", "Block"]);
    assert_offers("X -> box, oval { expand next(box, oval), ¦", &["next", "overlaps", "box"], &["abs"]);
    assert_offers("X -> box box { check ¦", &["gap", "abs", "next", "self"], &["box", "trees"]);
    assert_offers("X -> box { check any_outside(self, o, ¦", &["o", "box"], &[]);
    assert_offers("let f(p, q) = ¦", &["p", "q", "gap"], &["self"]);
    assert_offers("relation r(a, b) = a.x < b.x ¦", &["nearest"], &["a"]);
    assert_offers("start ¦", &["Chart"], &["box"]);
    assert_offers("table ¦", &["lr1"], &["Chart"]);
    assert_offers("allow unused_name, ¦", &["lr_conflict"], &["syntax"]);
    assert_offers("fringe next(¦", &["in"], &["next"]);
    assert_offers("sample \"s\" ¦", &["accepts", "rejects"], &["text"]);
    assert_offers("sample \"s\" accepts ¦", &["text", "dot"], &["accepts"]);
}

#[test]
fn comments_pictures_and_operators_open_no_list() {
    let mut editor = Editor::plain();
    assert!(editor.choices("S -> \"a\"; // ¦").is_empty());
    assert!(editor.choices("S -> \"a\"; sample \"s\" accepts text \"\"\" a ¦ \"\"\";").is_empty());
    let typed = json!({"context": {"triggerKind": 2, "triggerCharacter": "<"}});
    assert_eq!(editor.write("S -> a:\"a\" { check a.w <¦").ask_with("completion", typed.clone()), json!([]));
    assert!(each(&editor.write("S -> \"a\" <¦").ask_with("completion", typed), "label").contains(&"down"));
}

#[test]
fn the_samples_give_kinds_labels_properties_and_paths() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("in")).unwrap();
    fs::write(folder.path().join("in/é.dot"), "digraph { a [shape=star, colour=red]; a -> a [label=loop] }").unwrap();
    fs::write(folder.path().join("in/notes.md"), "").unwrap();
    fs::write(folder.path().join("in/notes.pdf"), "").unwrap();
    let mut editor = Editor::with(&uri_of(&folder.path().join("g.vgram")), json!({}));
    let samples = "\nsample \"f\" accepts \"in/*.dot\";\nsample \"t\" accepts text \"x \\\"\";\n";
    assert_eq!(editor.choices(&format!("S -> \"¦\";{samples}")), ["\\\"", "star", "x"]);
    assert_eq!(editor.choices(&format!("terminal x, ¦{samples}")), ["star"]);
    assert_eq!(editor.choices(&format!("terminal t = \"s¦{samples}")), ["\\\"", "star", "x"]);
    assert_eq!(editor.choices(&format!("relation r = edge ¦;{samples}")), ["\"loop\""]);
    assert!(editor.choices(&format!("S -> a:\"x\" {{ check a.props.¦ }};{samples}")).contains(&"colour".into()));
    assert_eq!(editor.choices("sample \"s\" accepts \"¦"), ["in/"]);
    assert_eq!(editor.choices("sample \"s\" accepts \"in/¦\";"), ["*.dot", "*.md", "notes.md", "é.dot"]);
    assert_eq!(editor.choose("sample \"s\" accepts \"in/x¦y\";", "é.dot"), "sample \"s\" accepts \"in/é.dot\";");
}

#[test]
fn snippets_are_for_clients_that_take_them() {
    assert_eq!(Editor::rich().choose("let k = mi¦", "min"), "let k = min(${1:a}, ${2:b})");
    assert_eq!(Editor::rich().choose("let k = mi¦(1, 2);", "min"), "let k = min(1, 2);");
    assert_eq!(Editor::plain().choose("let k = mi¦", "min"), "let k = min");
    assert_eq!(Editor::plain().choose("cov¦", "cover"), "cover");
    assert!(Editor::rich().choose("¦", "set rule").contains("expand"));
}

#[test]
fn signature_help_follows_the_arguments() {
    let mut editor = Editor::plain();
    let mut help = |marked: &str| {
        let help = editor.write(&format!("relation next; let f(p, q) = p;\n{marked}")).ask("signatureHelp");
        json!([help["signatures"][0]["label"], help["activeParameter"]])
    };
    assert_eq!(help("S -> a, b { expand next(a, ¦"), json!(["next(from, to)", 1]));
    assert_eq!(help("let k = f(min(1, 2), (3 + ¦"), json!(["f(p, q)", 1]));
    assert_eq!(help("let k = f(max(1, 2, 3, ¦4), 5);"), json!(["max(a, b, ...)", 2]));
    assert_eq!(help("fringe next(¦"), json!(["next(lo, hi)", 0]));
    assert_eq!(help("let k = f(1, 2)¦"), json!([Value::Null, Value::Null]));
    assert_eq!(help("let g(¦"), json!([Value::Null, Value::Null]));

    let help = Editor::rich().write("/// Doc.\nlet 𝒻(a, é) = a; let k = 𝒻(¦").ask("signatureHelp");
    assert_eq!(help["signatures"][0]["parameters"], json!([{"label": [3, 4]}, {"label": [6, 7]}]));
    assert_eq!(help["signatures"][0]["documentation"], "Doc.");
}
