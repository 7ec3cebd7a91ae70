//! The values of declarations on the picture in focus: as hints, on hover, and in a view.

use serde_json::{Value, json};
use vgram_tests::lsp_client::range;

use crate::workspace::Workspace;
use crate::{assert_mentions, text};

const GRAMMAR: &str = r#"terminal n = re"[0-9]+|x";
relation rises(a, b) = right(a, b) && num(b.text) > num(a.text);
let size(o) = num(o.text);
let total = sum(size(o) for o in objects);
warning big: "big" for o in objects if size(o) > 4;
S -> Item+ { self.total = total; };
Item -> n { self.size = size(n); };
sample "first" accepts text "1 5 3";
sample "second" accepts text "1 x";
"#;

fn opened(grammar: &str, settings: Value) -> Workspace {
    let mut workspace = Workspace::new(&[("g.vgram", grammar), ("p.txt", "7 7 7 7")], settings);
    workspace.open("g.vgram");
    workspace
}

/// The label of the live value on each line that has one. Rule numbers are hints too, and are left out.
fn hints(workspace: &mut Workspace) -> Vec<(u64, String)> {
    let params = json!({"textDocument": {"uri": workspace.uri("g.vgram")}, "range": range((0, 0), (99, 0))});
    let hints = workspace.client.request("textDocument/inlayHint", params);
    let labelled = |hint: &Value| (hint["position"]["line"].as_u64().unwrap(), text(&hint["label"]).to_owned());
    let mut hints: Vec<_> =
        hints.as_array().unwrap().iter().map(labelled).filter(|it| !it.1.starts_with('(')).collect();
    hints.sort();
    hints
}

fn total(workspace: &mut Workspace) -> String {
    hints(workspace).into_iter().find(|(line, _)| *line == 3).unwrap().1
}

fn sample(workspace: &mut Workspace, mut params: Value) -> Value {
    params["uri"] = workspace.uri("g.vgram").into();
    workspace.client.request("vgram/sample", params)
}

#[test]
fn each_declaration_has_its_value_on_the_first_sample_as_one_types() {
    let mut workspace = opened(GRAMMAR, json!({}));
    let expected =
        [(0, "3 objects"), (1, "1 pair"), (3, "9"), (4, "1 finding"), (5, "1 in the tree"), (6, "3 in the tree")];
    assert_eq!(hints(&mut workspace), expected.map(|(line, label)| (line, label.to_owned())));
    workspace.replace("g.vgram", 2, &GRAMMAR.replace("1 5 3", "1 5 30"));
    assert_eq!(total(&mut workspace), "36");
}

#[test]
fn the_setting_turns_them_off() {
    assert_eq!(hints(&mut opened(GRAMMAR, json!({"liveValues": false}))), []);
}

#[test]
fn a_view_of_a_sample_or_a_preview_takes_the_focus() {
    let mut workspace = opened(GRAMMAR, json!({}));
    sample(&mut workspace, json!({"name": "second", "focus": true}));
    assert_eq!(total(&mut workspace), "unset");
    workspace.open("p.txt");
    let preview = json!({"uri": workspace.uri("p.txt"), "grammar": workspace.uri("g.vgram"), "focus": true});
    workspace.client.request("vgram/preview", preview);
    assert_eq!(total(&mut workspace), "28");
    // The sample's view asks again after each edit, which picks nothing.
    sample(&mut workspace, json!({"name": "second"}));
    workspace.replace("p.txt", 2, "7 1");
    assert_eq!(total(&mut workspace), "8");
}

#[test]
fn an_endless_declaration_holds_up_neither_diagnostics_nor_the_others() {
    let loops: String = ["a", "b", "c", "d", "e"].map(|name| format!(" for {name} in objects")).concat();
    let grammar = format!(
        "let endless = any(a.x + b.x + c.x + d.x + e.x < 0{loops});\nlet count = len(objects);\nS -> \"a\"+;\n\
         sample \"s\" accepts text \"{}\";",
        "a ".repeat(300)
    );
    let mut workspace = opened(&grammar, json!({"runOnSave": false}));
    let params = json!({"textDocument": {"uri": workspace.uri("g.vgram")}, "range": range((0, 0), (9, 0))});
    workspace.client.send("textDocument/inlayHint", params);
    workspace.replace("g.vgram", 2, &format!("{grammar} oops"));
    workspace.client.diagnostic(&workspace.uri("g.vgram"), 2, "syntax");
    workspace.replace("g.vgram", 3, &grammar);
    assert_eq!(hints(&mut workspace)[..2], [(0, "too slow".to_owned()), (1, "300".to_owned())]);
}

#[test]
fn hover_gives_a_function_on_the_selected_object() {
    let mut workspace = opened(GRAMMAR, json!({}));
    sample(&mut workspace, json!({"name": "first", "focus": true}));
    workspace.client.request("vgram/select", json!({"uri": workspace.uri("g.vgram"), "object": "2"}));
    let hover = workspace.client.request("textDocument/hover", workspace.at("g.vgram", "size(o) ="));
    assert_mentions(&hover["contents"]["value"], &["(id 2)", "\n5"]);
}

#[test]
fn a_view_marks_what_the_cursor_is_on_and_explains_an_expression() {
    let mut workspace = opened(GRAMMAR, json!({}));
    let cursor = json!({"uri": workspace.uri("g.vgram"), "position": workspace.at("g.vgram", "big:")["position"]});
    assert_eq!(sample(&mut workspace, json!({"name": "first", "cursor": cursor}))["marked"]["objects"], json!([1]));
    let cursor = json!({"uri": workspace.uri("g.vgram"), "position": workspace.at("g.vgram", "Item ->")["position"]});
    assert_eq!(
        sample(&mut workspace, json!({"name": "first", "cursor": cursor}))["inspection"]["value"],
        "3 in the tree"
    );

    let inspection = sample(&mut workspace, json!({"name": "second", "expression": "self.total"}))["inspection"].take();
    let cause = inspection["steps"].as_array().unwrap().iter().find(|step| step["text"] == "num(o.text)").unwrap();
    assert_eq!((&inspection["value"], &cause["range"]), (&json!("unset"), &range((2, 14), (2, 25))));
    assert_mentions(&sample(&mut workspace, json!({"name": "first", "expression": "totl"}))["problem"], &["total"]);
}

#[test]
fn a_view_has_the_attributes_of_any_node_with_those_that_are_unset() {
    let mut workspace = opened(GRAMMAR, json!({}));
    let first_item = sample(&mut workspace, json!({"name": "second", "node": 1}));
    assert!(first_item["attributes"].as_array().unwrap().iter().any(|it| it["name"] == "size" && it["value"] == "1"));
    assert_eq!(sample(&mut workspace, json!({"name": "second", "node": 3}))["unset"], json!(["size"]));
}
