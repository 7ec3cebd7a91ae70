//! What layers emit, where that leads back to, and what goes wrong in them.

use serde_json::{Value, json};

use super::{assert_passes, example};
use crate::Project;

const GRAPH: &str = "digraph { a -> b; b -> c }";
const BOXES: &str = "\n+---+   +---+\n| a |-->| b |\n+---+   +---+\n";

fn with_graph(grammar: &str) -> Project {
    Project::new(&[("g.vgram", grammar), ("p.dot", GRAPH)])
}

fn findings(project: &Project, arguments: &str) -> Value {
    let report = project.run(&format!("parse {arguments} --format json")).json().remove(0);
    report["findings"].as_array().unwrap().iter().map(|it| json!([it["code"], it["line"], it["column"]])).collect()
}

#[test]
fn what_is_emitted_has_the_box_and_the_place_of_its_source() {
    let project = Project::new(&[("frames.vgram", &example("frames")), ("p.txt", BOXES)]);
    let emitted = project.run("picture p.txt --through frames.vgram --places --format json").exits(0).json().remove(0);
    let second = &emitted["objects"][1];
    assert_eq!(json!([second["text"], second["x"], second["w"], second["h"]]), json!(["b", 8, 5, 3]));
    assert_eq!(emitted["places"], json!({"objects": [[2, 1], [2, 9]], "edges": [[3, 6]]}));
}

#[test]
fn a_finding_leads_back_through_any_number_of_layers() {
    let grammar = r#"through "frames.vgram";
        through { emit object {kind: "arrow", text: e.to.text} for e in edges; };
        warning arrow: o.text for o in objects;"#;
    let project = Project::new(&[("g.vgram", grammar), ("frames.vgram", &example("frames")), ("p.txt", BOXES)]);
    project.run("lint g.vgram p.txt").exits(0).prints("p.txt:3:6: warning[arrow]: b");
}

#[test]
fn a_layers_findings_come_first_and_its_errors_reject() {
    let grammar = r#"warning own: "" for o in objects[:1];
        through { emit object o for o in objects; error early: "" for o in objects if o.id == "b"; };"#;
    let project = with_graph(grammar);
    assert_eq!(findings(&project, "g.vgram p.dot"), json!([["early", 1, 16], ["own", 1, 11]]));
    project.run("parse g.vgram p.dot").exits(1);
    project.write("g.vgram", format!("{grammar} warn early;"));
    project.run("parse g.vgram p.dot").exits(0).prints("warning[early]");
}

#[test]
fn a_layer_with_a_start_symbol_must_have_a_tree() {
    let project =
        with_graph(r#"through { start S; S -> "box"; emit object o for o in objects; }; warning w: "" if false;"#);
    project.run("parse g.vgram p.dot").exits(1).prints("error[rejected]");
    project.write("lenient.vgram", r#"import "g.vgram"; warn rejected;"#);
    project.run("parse lenient.vgram p.dot").exits(0).prints("warning[rejected]");
}

#[test]
fn an_edge_with_an_end_that_is_not_emitted_is_left_out_with_a_note() {
    let project = with_graph(r#"emit object o for o in objects if o.id != "c"; emit edge e for e in edges;"#);
    project.run("picture p.dot --through g.vgram").exits(0).prints("2 objects, 1 edge").complains("leaves an edge out");
}

#[test]
fn any_other_fault_is_an_error_at_its_emit() {
    for (item, cause) in [
        (r#"object {id: "x", kind: "k"}"#, "two objects have the id \"x\""),
        ("object {kind: o.props.none}", "its `kind` is unset"),
        (r#"object {kind: "k", x: 1}"#, "it has `x` but no `y`"),
        (r#"object {kind: "k", x: 1, y: 1, w: 1, h: 0 / 0}"#, "must be finite"),
        ("edge {from: o, to: o.props.none}", "`to` is unset"),
    ] {
        let project = with_graph(&format!("\nemit {item} for o in objects;\nsample \"s\" accepts \"p.dot\";"));
        project.run("picture p.dot --through g.vgram").exits(2).complains("the `emit` at g.vgram:2").complains(cause);
        project.run("test g.vgram").exits(1).prints("g.vgram:2:1").prints(cause);
    }
}

#[test]
fn each_layer_has_its_own_names_ignores_and_tokens() {
    assert_passes(
        r#"through {
               tokens;
               terminal word = re"[a-z]";
               ignore "-";
               let kind = "letter";
               emit object {kind: kind, text: upper(o.text)} for o in objects if o is word;
               emit object {kind: "-"};
           };
           through { emit object o for o in reverse(objects); } if format == "json";
           through { emit edge e for e in edges; } if format == "text";
           let kind = [o.text for o in objects];
           warning w: "" if false;
           sample "s" accepts text "ab-c" { check kind == ["-", "C", "B", "A"] && format == "json"; };"#,
    );
}

#[test]
fn throughs_and_emits_come_with_an_import() {
    let part = r#"through { emit object o for o in objects[1:]; }; emit object o for o in objects;"#;
    let project = with_graph(r#"import "part.vgram"; emit object {kind: "own"};"#);
    project.write("part.vgram", part);
    let emitted = project.run("picture p.dot --through g.vgram --format json").exits(0).json().remove(0);
    let kinds: Vec<&Value> = emitted["objects"].as_array().unwrap().iter().map(|it| &it["kind"]).collect();
    assert_eq!(kinds, ["own", "ellipse", "ellipse"]);
}

#[test]
fn the_flag_puts_a_layer_before_any_grammar() {
    let project = Project::new(&[("frames.vgram", &example("frames")), ("p.txt", BOXES)]);
    assert_eq!(project.run("parse std:tree p.txt --through frames.vgram --print size").exits(0).out.trim(), "2");
    project.run("lint std:flowchart p.txt --through frames.vgram").exits(0).prints("p.txt:2:1: warning[no_start]");
    project.run("parse std:tree p.txt --through lost.vgram").exits(2).complains("lost.vgram");
}

#[test]
fn a_grammar_with_no_start_symbol_accepts_with_no_tree() {
    let project = with_graph(r#"error e: "" for o in objects if o.id == "z";"#);
    let report = project.run("parse g.vgram p.dot --format json").exits(0).json().remove(0);
    assert_eq!(json!([report["accepted"], report["tree_count"], report["trees"]]), json!([true, "0", []]));
    project.pipe("digraph { z }", "parse g.vgram -").exits(1);
}

#[test]
fn lint_does_not_pass_over_a_picture_of_which_a_layer_emits_nothing() {
    let grammar = |layer: &str| format!(r#"through {{ {layer} }}; error none: "no boxes" if objects == [];"#);
    let project = with_graph(&grammar(r#"emit object o for o in objects if o.kind == "box";"#));
    project.run("lint g.vgram p.dot").exits(1).prints("p.dot:1:11: error[none]");
    project.write("g.vgram", grammar(r#"ignore "ellipse"; emit object o for o in objects;"#));
    project.run("lint g.vgram p.dot").exits(0).prints("0 pictures");
}

#[test]
fn a_layers_error_marks_what_is_emitted_from_its_place_whatever_the_start_symbol() {
    let project = with_graph(
        r#"through { error bad: "" for o in objects if o.id == "c"; emit object {kind: "k"} for o in reverse(objects); };
           S -> ["k"]+;"#,
    );
    for flags in ["", "--start S"] {
        let report = project.run(&format!("parse g.vgram p.dot --format json {flags}")).exits(1).json().remove(0);
        assert_eq!(json!([report["findings"][0]["objects"], report["reason"]["objects"]]), json!([["c"], ["1"]]));
    }
}

#[test]
fn the_flag_leaves_each_command_its_own_summary() {
    let project = Project::new(&[]);
    let overview = project.run("--help").out;
    for command in ["parse", "lint", "picture", "fit"] {
        let help = project.run(&format!("{command} -h")).prints("--through").out;
        assert!(!help.lines().next().unwrap().contains("layer") && overview.contains(&help[..20]), "{help}");
    }
}
