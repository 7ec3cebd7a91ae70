use serde_json::json;

use crate::{Project, SUM};

#[test]
fn reports_the_class_and_engines() {
    let project = Project::new(&[("g.vgram", SUM)]);
    project.run("check g.vgram").exits(0).prints("class string; engines lr, earley");
    let line = &project.run("check --format json g.vgram").exits(0).json()[0];
    assert_eq!(json!([line["file"], line["class"], line["engines"][0]]), json!(["g.vgram", "string", "lr"]));
}

#[test]
fn columns_count_characters() {
    let project = Project::new(&[("g.vgram", "\u{FEFF}// é\r\nS -> \"漢😀\" Missing;\r\n")]);
    project.run("check g.vgram").exits(1).prints("error[undefined_name]").prints("g.vgram:2:11");
    let found = &project.run("check --format json g.vgram").exits(1).json()[0]["diagnostics"][0];
    let found = json!([found["code"], found["severity"], found["line"], found["column"]]);
    assert_eq!(found, json!(["undefined_name", "error", 2, 11]));
}

#[test]
fn a_warning_fails_only_when_denied() {
    let project = Project::new(&[]);
    project.pipe("terminal b; S -> \"a\";", "check -").exits(0).prints("warning[unused_name]");
    project.pipe("deny unused_name; terminal b; S -> \"a\";", "check -").exits(1).prints("error[unused_name]");
}

#[test]
fn a_folder_means_the_grammars_under_it() {
    let files = [("g/b.VGRAM", SUM), ("g/a/c.vgram", SUM), ("g/.git/d.vgram", "?"), ("g/e.txt", "?"), ("none/f", "")];
    let project = Project::new(&files);
    let lines = project.run("check --format json g").exits(0).json();
    let names: Vec<String> = lines.iter().map(|line| line["file"].as_str().unwrap().replace('\\', "/")).collect();
    assert_eq!(names, ["g/a/c.vgram", "g/b.VGRAM"]);
    project.run("check none").exits(2).complains("no .vgram file");
}

#[test]
fn an_unreadable_grammar_does_not_stop_the_rest() {
    let project = Project::new(&[]);
    project
        .write("wide.vgram", format!("\u{FEFF}{SUM}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    let lines = project.run("check --format json absent.vgram wide.vgram").exits(2).json();
    assert_eq!(lines[0], json!({"file": "absent.vgram", "error": "there is no such file"}));
    assert_eq!(lines[1]["class"], "string");
}
