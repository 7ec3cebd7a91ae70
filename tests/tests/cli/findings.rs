//! Findings, worded checks and other start symbols.

use serde_json::{Value, json};

use crate::Project;

const STEPS: &str = r#"terminal step = re"(?s).*";
relation arrow = edge re"(?s).*";
error loop: e.from.text + " leads to itself" for e in edges if e.from == e.to;
warning unnamed: "no text" for o in objects if o.text == "?";
Chain -> first:step, rest:Chain? {
    expand arrow(first, rest.first);
    check first.text != "stop" || !has(rest) else "something follows " + first.text;
    warning shouting: first.text + " is in capitals" if lower(first.text) != first.text;
    self.first = first;
};
"#;

fn parse(more: &str, picture: &str, status: i32) -> Value {
    let project =
        Project::new(&[("g.vgram", &format!("{STEPS}{more}")), ("p.dot", &format!("digraph {{ {picture} }}"))]);
    project.run("parse g.vgram p.dot --format json").exits(status).json().remove(0)
}

fn summary(line: &Value) -> Value {
    let findings = line["findings"].as_array().unwrap().iter();
    findings.map(|finding| json!([finding["code"], finding["severity"], finding["objects"]])).collect()
}

#[test]
fn statements_come_first_and_then_the_tree_in_pre_order() {
    let line = parse("", r#"A -> b -> C; b [label="?"]"#, 0);
    let expected = json!([
        ["unnamed", "warning", ["b"]],
        ["shouting", "warning", ["A", "b", "C"]],
        ["shouting", "warning", ["C"]]
    ]);
    assert_eq!(summary(&line), expected);
    assert_eq!(line["findings"][1]["message"], "A is in capitals");
}

#[test]
fn an_error_rejects_a_picture_that_has_a_tree() {
    let line = parse("", "a -> b -> b", 1);
    assert_eq!((&line["accepted"], &line["findings"][0]["message"]), (&json!(false), &json!("b leads to itself")));
    assert_eq!(line["findings"][0]["edges"][0]["from"], "b");
}

#[test]
fn statements_are_evaluated_on_a_picture_with_no_tree() {
    assert_eq!(summary(&parse("", r#"A; b [label="?"]"#, 1)), json!([["unnamed", "warning", ["b"]]]));
}

#[test]
fn levels_apply_to_the_authors_codes() {
    assert_eq!(summary(&parse("allow loop;", "a -> a", 0)), json!([]));
    assert_eq!(summary(&parse("warn loop;", "a -> a", 0))[0][1], "warning");
    assert_eq!(summary(&parse("deny unnamed;", r#"a [label="?"]"#, 1))[0][1], "error");
    assert_eq!(summary(&parse("deny shouting;", "A", 0))[0][1], "error", "a clause rejects nothing");
}

#[test]
fn a_worded_check_gives_the_reason() {
    let project = Project::new(&[("g.vgram", STEPS), ("p.dot", "digraph { a -> c -> d -> stop -> b }")]);
    for engine in ["chart", "earley"] {
        project.run(&format!("parse g.vgram p.dot --engine {engine}")).exits(1).prints("something follows stop");
    }
}

#[test]
fn a_message_stays_text() {
    let grammar = r#"S -> "a"; warning w: "x" + o.props.note for o in objects;"#;
    let picture = r#"{"objects": [{"kind": "a", "props": {"note": "\u001b[2J\nerror: forged"}}]}"#;
    let run = Project::new(&[("g.vgram", grammar), ("p.json", picture)]).run("parse g.vgram p.json").exits(0);
    assert!(run.out.contains("forged") && !run.out.contains('\u{1b}') && !run.out.contains("\nerror"), "{}", run.out);
}

#[test]
fn another_start_symbol_evaluates_no_statement() {
    let grammar = r#"S -> "(" Item ")"; Item -> "x" { warning inner: "an item"; }; error always: "never good" if len(objects) > 0;
        sample "part" as Item accepts text "x" { check [f.code for f in findings] == ["inner"]; };
        sample "whole" rejects text "( x )" { check findings[0].severity == "error"; };"#;
    let project = Project::new(&[("g.vgram", grammar), ("p.txt", "x")]);
    project.run("test g.vgram --all-engines").exits(0);
    project.run("parse g.vgram p.txt").exits(1);
    project.run("parse g.vgram p.txt --start Item").exits(0).prints("an item");
    project.run("parse g.vgram p.txt --start Itme").exits(2).complains("Item");
}

#[test]
fn a_block_under_rejects_can_fail() {
    let sample = r#"sample "s" rejects dot "digraph { a -> a }" { check len(findings) == 0; };"#;
    Project::new(&[("g.vgram", &format!("{STEPS}{sample}"))]).run("test g.vgram").exits(1).prints("FAIL");
}
