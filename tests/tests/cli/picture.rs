use std::io::Read;
use std::process::Stdio;

use serde_json::json;

use crate::{Project, Run};

const GRAPH: &str = r#"graph g { a [shape=box pos="27,18" color=red]; a -- b [label=x] }"#;

#[test]
fn shows_objects_and_edges_as_tables() {
    let expected = r#"p.GV: 2 objects, 1 edge

  id  kind       text  x y w h      props
  a   "box"      "a"   0 -36 54 36  {"pos":"27,18","color":"red"}
  b   "ellipse"  "b"

  from      to  label
  a     --  b   "x"
"#;
    assert_eq!(Project::new(&[("p.GV", GRAPH)]).run("picture p.GV").exits(0).out, expected);
}

#[test]
fn its_json_is_a_json_picture() {
    let project = Project::new(&[]);
    let first = project.pipe(&format!("{GRAPH} digraph {{ c }}"), "picture --format json -").exits(0);
    let expected = json!({
        "file": "-",
        "page": "g",
        "objects": [
            {"id": "a", "kind": "box", "text": "a", "x": 0, "y": -36, "w": 54, "h": 36, "props": {"pos": "27,18", "color": "red"}},
            {"id": "b", "kind": "ellipse", "text": "b", "props": {}},
        ],
        "edges": [{"from": "a", "to": "b", "label": "x", "undirected": true, "props": {"head": "none", "tail": "none", "line": "solid"}}],
        "warnings": [],
    });
    assert_eq!((first.json().len(), &first.json()[0]), (2, &expected));
    assert_eq!(project.pipe(&first.out, "picture --format json -").exits(0).out, first.out);
}

#[test]
fn shows_the_routes_props_and_places_of_edges() {
    let project = Project::new(&[("p.gv", "digraph {\n  a -> b [arrowhead=empty, pos=\"0,0 0,1 0,2 0,3\"] }")]);
    project
        .run("picture --places p.gv")
        .exits(0)
        .prints("2:5    a     ->  b")
        .prints(r#"0,0 0,-3  {"head":"triangle""#);
    let line = &project.run("picture --places --format json p.gv").exits(0).json()[0];
    assert_eq!(line["places"], json!({"objects": [[2, 3], [2, 8]], "edges": [[2, 5]]}));
    assert_eq!(line["edges"][0]["points"], json!([[0, 0], [0, -3]]));
}

#[test]
fn a_bad_fence_is_an_error_among_the_other_pictures() {
    let fences = ["graph LR\na", "graph LR\nb[", "pie", "graph LR\na"].map(|text| format!("```mermaid\n{text}\n```\n"));
    let grammar = r#"S -> "rectangle"; sample "s" accepts "p.md";"#;
    let project = Project::new(&[("p.md", &fences.concat()), ("pie.md", &fences[2]), ("g.vgram", grammar)]);
    let lines = project.run("parse --format json g.vgram p.md").exits(2).json();
    assert_eq!(lines.iter().map(|line| line["accepted"] == true).collect::<Vec<_>>(), [true, false, true]);
    assert!(lines[1]["error"].as_str().unwrap().starts_with("line 7, column 2") && lines[0]["notes"][0].is_string());
    let tested = &project.run("test --format json g.vgram").exits(1).json()[0]["samples"][0]["pictures"];
    assert_eq!([0, 1, 2].map(|page| tested[page]["status"].clone()), ["passed", "unreadable", "passed"]);
    project.run("picture pie.md").exits(0).complains("note: pie.md: line 1, column 1: a diagram of the kind");
}

#[test]
fn the_new_formats_are_inline_samples_too() {
    let grammar = r#"S -> "ellipse";
sample "mermaid" accepts mermaid """
    flowchart TD
        a(-round-)
""";
sample "graphml" accepts graphml """<graphml><graph><node id="a"><data key="kind">ellipse</data></node></graph></graphml>""";
sample "excalidraw" accepts excalidraw """{"elements": [{"type": "ellipse"}]}""";"#;
    Project::new(&[("g.vgram", grammar)]).run("test g.vgram").exits(0).prints("3 passed");
}

#[test]
fn the_format_can_be_named() {
    let project = Project::new(&[("p.graph", GRAPH)]);
    project.run("picture p.graph").exits(2).complains("--input-format");
    project.run("picture p.graph --input-format dot").exits(0).prints("2 objects");
    project.pipe("graph { }", "picture - --input-format text").exits(0).prints("3 objects");
    project.pipe("a", "picture - -").exits(2).complains("only once");
}

#[test]
fn a_file_over_the_limit_is_refused() {
    let project = Project::new(&[("p.txt", &" ".repeat((1 << 20) + 1))]);
    let with_limit = |mib: &str| Run::of(project.command("picture p.txt").env("VGRAM_MAX_FILE_MIB", mib));
    with_limit("1").exits(2).complains("limit of 1 MiB").complains("VGRAM_MAX_FILE_MIB");
    with_limit("2").exits(0);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let project = Project::new(&[("p.txt", &"a ".repeat(50_000))]);
    for arguments in ["picture p.txt", "picture --format json p.txt"] {
        let mut child = project.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}
