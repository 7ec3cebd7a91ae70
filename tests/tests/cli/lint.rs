//! `lint`, `std`, and the flags of `parse` that go with them.

use serde_json::{Value, json};

use crate::{Project, SUM};

const SOUND: &str = "flowchart TD\n  Start --> Wash --> End\n";
const DEAD_END: &str = "flowchart TD\n  Start --> q{Dirty?}\n  q -->|yes| Wash\n  q -->|no| End\n";

fn fenced(diagrams: &[&str]) -> String {
    diagrams.iter().map(|diagram| format!("# Title\n\n```mermaid\n{diagram}```\n")).collect()
}

fn column(lines: &[Value], key: &str) -> Value {
    lines.iter().map(|line| line[key].clone()).collect()
}

#[test]
fn a_finding_stands_at_its_place_in_the_markdown() {
    let project = Project::new(&[("a.md", &fenced(&[SOUND, "erDiagram\n  A ||--o{ B : has\n", DEAD_END]))]);
    let run = project.run("lint std:flowchart a.md").exits(1);
    let run = run.prints("a.md:18:14: error[dead_end]: no arrow leaves \"Wash\", and it is not an end\n  repair: ");
    assert_eq!(run.prints("add an arrow from Wash to End\n").prints("2 pictures: 1 error, 0 warnings\n").err, "");

    let lines = project.run("lint std:flowchart a.md --format json").exits(1).json();
    assert_eq!(lines[0], json!({"file": "a.md", "page": null, "accepted": true, "findings": [], "repairs": []}));
    let finding = json!({"code": "dead_end", "severity": "error", "message": "no arrow leaves \"Wash\", and it is not an end",
        "objects": ["Wash"], "edges": [], "line": 18, "column": 14});
    assert_eq!(lines[1]["findings"], json!([finding]));
    let edits = json!([{"edit": "add_edge", "from": "Wash", "to": "End", "label": ""}]);
    assert!(lines[1]["repairs"].as_array().unwrap().iter().any(|repair| repair["edits"] == edits), "{}", lines[1]);
}

#[test]
fn warnings_pass_unless_they_are_denied() {
    let project = Project::new(&[
        ("a.mmd", "flowchart TD\n  Wash --> Dry\n"),
        ("g.vgram", "import \"std:flowchart\"; deny no_end;"),
    ]);
    project.run("lint std:flowchart a.mmd").exits(0).prints("warning[no_start]").prints("0 errors, 2 warnings");
    project.run("lint g.vgram a.mmd").exits(1).prints("error[no_end]");

    project.write("long.vgram", "deny long; S -> \"a\"+ { warning long: \"too long\" if self.w > 1; };");
    let line = project.pipe("a a", "lint long.vgram - --format json").exits(1).json().remove(0);
    assert_eq!((&line["accepted"], &line["findings"][0]["severity"]), (&json!(true), &json!("error")));
}

#[test]
fn a_folder_gives_the_diagrams_that_git_would_not_ignore() {
    let project = Project::new(&[
        (".gitignore", "build/\n*.old.mmd\n"),
        ("docs/.gitignore", "draft.md\n"),
        ("docs/draft.md", &fenced(&[DEAD_END])),
        ("docs/b.md", &fenced(&[SOUND])),
        ("docs/a.old.mmd", DEAD_END),
        ("docs/pie.md", &fenced(&["pie\n  \"a\": 1\n"])),
        ("docs/new.drawio", ""),
        ("build/c.mmd", DEAD_END),
        (".github/d.mmd", SOUND),
        ("e.json", r#"{"objects": [{"kind": "box"}]}"#),
        ("README.md", "graph theory, and no diagram"),
        ("package.json", r#"{"name": "x", "objects": {"kind": 1}}"#),
        ("pom.xml", "<project/>"),
        ("service.xml", "<definitions/>"),
        ("logo.svg", "<svg/>"),
        ("notes.txt", "some words"),
    ]);
    project.write("photo.png", b"\x89PNG\r\n\x1a\n\0\0\0\0IEND\0\0\0\0");
    let run = project.run("lint std:flowchart . --format json").exits(0);
    assert_eq!(
        (column(&run.json(), "file"), run.err.as_str()),
        (json!(["./.github/d.mmd", "./docs/b.md", "./e.json"]), "")
    );
    project.run("lint std:flowchart docs").exits(0).prints("1 picture");
    project.run("lint std:flowchart docs docs/draft.md").exits(1).prints("2 pictures");
    project.run("lint std:flowchart README.md").exits(0).prints("0 pictures");
    project.run("lint std:flowchart logo.svg").exits(2).complains("logo.svg");

    project.write("docs/broken.mmd", "flowchart TD\n  a --> [\n");
    project.run("lint std:flowchart docs").exits(2).complains("docs/broken.mmd: line ").prints("1 picture");
}

#[test]
fn a_picture_with_no_tree_is_rejected_in_the_terms_of_whoever_drew_it() {
    let project = Project::new(&[("g.vgram", SUM)]);
    let run =
        project.pipe("1 + 2 + + 3", "lint g.vgram -").exits(1).prints(": error[rejected]: the diagram does not fit");
    assert!(!run.prints("remove \"+\" at 1:").out.contains("Sum"));

    let line = project.pipe("1 + 2   3", "lint g.vgram - --format json").exits(1).json().remove(0);
    let added = json!([{"edit": "add_object", "object": "new1", "kind": "+", "x": 6, "y": 0, "w": 1, "h": 1}]);
    assert_eq!(line["repairs"][0], json!({"message": "add \"+\" to the right of \"2\"", "edits": added}));
    assert_eq!((&line["findings"][0]["objects"], &line["findings"][0]["column"]), (&json!(["3"]), &json!(5)));

    let line = project.pipe("1 + 2   3", "lint g.vgram - --format json --repair-time 0").exits(1).json().remove(0);
    assert_eq!((&line["repairs"], &line["findings"][0]["code"]), (&json!([]), &json!("rejected")));

    project.write("worded.vgram", "S -> \"a\"+ { check self.w < 2 else \"one is enough\"; };");
    project.pipe("a a", "lint worded.vgram -").exits(1).prints("error[rejected]: one is enough");
}

#[test]
fn two_faults_get_a_repair_of_two_changes() {
    let chart = "digraph { node [shape=box]; q, r [shape=diamond]; start -> q; q -> {a r}; r -> {b end} }";
    let lines = Project::new(&[]).pipe(chart, "lint std:flowchart - --format json --repair-time 60").exits(1).json();
    assert!(lines[0]["repairs"][0]["message"].as_str().unwrap().contains("; then "), "{}", lines[0]);
}

#[test]
fn a_line_that_ends_on_nothing_is_a_warning() {
    let page = "<mxGraphModel><root><mxCell id='a' value='Order' vertex='1'><mxGeometry width='80' height='40'/></mxCell>\
        <mxCell id='e' edge='1' source='a' style='endArrow=ERmany'><mxGeometry><mxPoint x='300' y='20' as='targetPoint'/>\
        </mxGeometry></mxCell></root></mxGraphModel>";
    let run = Project::new(&[("a.drawio", page)]).run("lint std:er a.drawio").exits(0);
    run.prints("warning[loose_line]: a line at Order has its other end on nothing");
}

#[test]
fn sarif_and_github_keep_text_as_text() {
    let chart = "digraph { node [shape=box]; a [label=\"50% {0}\\n::x [a](b)\u{1b}\"]; start -> {a end} }";
    let project = Project::new(&[("é,1.dot", chart), ("bad.dot", "digraph {")]);
    let run = project.run("lint std:flowchart é,1.dot bad.dot --format github --repair-time 0").exits(2);
    let lines: Vec<&str> = run.out.lines().collect();
    let message = r#"no arrow leaves "50%25 {0} ::x [a](b)\u{1b}", and it is not an end"#;
    assert_eq!(lines[0], format!("::error file=é%2C1.dot,line=1,col=29,title=dead_end::{message}"));
    assert!(lines.len() == 2 && lines[1].starts_with("::error file=bad.dot,line=1,col=9::line 1"), "{lines:?}");

    let log = project.run("lint std:flowchart é,1.dot bad.dot --format sarif").exits(2).json().remove(0);
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!((&log["version"], &run["tool"]["driver"]["rules"][0]["id"]), (&json!("2.1.0"), &result["ruleId"]));
    assert!(result["message"]["text"].as_str().unwrap().contains(r"50% {{0}} ::x \[a\](b)"), "{result}");
    let place = json!({"artifactLocation": {"uri": "%C3%A9%2C1.dot"}, "region": {"startLine": 1, "startColumn": 29}});
    assert_eq!((&result["level"], &result["locations"][0]["physicalLocation"]), (&json!("error"), &place));
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
    assert_ne!(result["properties"]["repairs"], Value::Null);
}

#[test]
fn parse_repairs_on_request_and_then_blames_what_the_best_repair_touches() {
    let grammar = "terminal a = re\".*\"; relation next = edge \"\"; cover edges; Row -> (<next> a)+;";
    let project = Project::new(&[("g.vgram", grammar), ("p.dot", "digraph { a -> b -> c -> d -> e; b -> d }")]);
    assert_eq!(project.run("parse g.vgram p.dot --format json").exits(1).json()[0].get("repairs"), None);
    let line = project.run("parse g.vgram p.dot --format json --repair").exits(1).json().remove(0);
    assert_eq!(line["repairs"][0]["message"], "remove the arrow from b to d");
    assert_eq!(line["reason"]["edges"], json!([{"from": "b", "to": "d", "label": ""}]));
    assert_eq!(line["reason"]["objects"], json!(["b", "d"]));
    project.run("parse g.vgram p.dot --repair").exits(1).prints("  repair: remove the arrow from b to d\n");
}

#[test]
fn print_gives_one_value_and_nothing_else() {
    let grammar = r#"S -> "a" { self.t = "x\ny"; self.n = 2; self.l = [1, "b"]; self.s.p = true; self.s.q.r = "z"; };"#;
    let project = Project::new(&[("g.vgram", grammar), ("a.md", &fenced(&[SOUND, "stateDiagram\n  [*] --> A\n"]))]);
    for (name, value) in
        [("t", "x\ny"), ("n", "2"), ("l", r#"[1,"b"]"#), ("s", r#"{"p":true,"q":{"r":"z"}}"#), ("s.q.r", "z")]
    {
        assert_eq!(project.pipe("a", &format!("parse g.vgram - --print {name}")).exits(0).out, format!("{value}\n"));
    }
    assert_eq!(
        project.pipe("a", "parse g.vgram - --print u").exits(2).complains("it has first, l, last, n, s, t").out,
        ""
    );
    assert_eq!(project.pipe("b", "parse g.vgram - --print t").exits(1).complains("rejected").out, "");
    assert_eq!(
        project.run("parse std:structured_flowchart a.md --print pseudocode").exits(0).out,
        "begin\n    Wash\nend\n"
    );
    assert_eq!(project.run("parse std:er a.md --print sql").exits(1).out, "");
}

#[test]
fn std_lists_and_prints_and_test_shows_findings() {
    let project = Project::new(&[]);
    project.run("std").exits(0).prints("\nflowchart             Any flowchart\n");
    project.run("std flowchar").exits(2).complains("std:flowchart");
    project.write("own.vgram", project.run("std std:flowchart").exits(0).out);
    let source = project.run("std flowchart").out;
    let line = source.lines().position(|line| line.contains("Spare")).unwrap() + 1;
    project.run("test own.vgram").exits(0).prints(&format!("warning[stray] at {line}:5: no arrow joins \"Spare\""));
    let line = project.run("test own.vgram --format json").json().remove(0);
    assert_eq!(line["samples"][3]["pictures"][0]["findings"][0]["code"], "dead_end");
}

#[test]
fn a_built_in_grammar_without_its_prefix_gets_a_hint() {
    Project::new(&[("a.mmd", SOUND)]).run("lint flowchart a.mmd").exits(2).complains("`std:flowchart`");
}

#[test]
fn no_two_repairs_read_alike() {
    let process = "digraph { node [kind=task]; edge [label=sequenceFlow]; s [kind=startEvent]; z [kind=endEvent]
        s -> a -> b; c -> d -> z }";
    let line =
        Project::new(&[("p.dot", process)]).run("lint std:process p.dot --format json").exits(1).json().remove(0);
    let messages = column(line["repairs"].as_array().unwrap(), "message");
    let same = messages.as_array().unwrap().iter().filter(|it| *it == "add an arrow from b to c");
    assert_eq!(same.count(), 1, "{messages}");
}

#[test]
fn replace_takes_a_regex() {
    let grammar = r#"let digits = re"(\d)(\d)";
        S -> "x" { self.all = [replace("a12b345", digits, "$2${1}$$"), replace("é-é", re"^é|$", "."), replace("a", re"b", "c"),
            has([replace([""][1], digits, "")][0])]; };"#;
    let project = Project::new(&[("g.vgram", grammar), ("x.txt", "x")]);
    let line = project.run("parse g.vgram x.txt --format json").exits(0).json().remove(0);
    assert_eq!(line["attributes"]["all"], json!(["a21$b43$5", ".-é.", "a", false]));
}
