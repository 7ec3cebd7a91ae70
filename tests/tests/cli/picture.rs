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
        "edges": [{"from": "a", "to": "b", "label": "x", "undirected": true}],
        "warnings": [],
    });
    assert_eq!((first.json().len(), &first.json()[0]), (2, &expected));
    assert_eq!(project.pipe(&first.out, "picture --format json -").exits(0).out, first.out);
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
