//! `--format svg` and `dot`: SVG is read back as XML, and DOT is run through Graphviz.

mod contents;
mod dot;
mod svg;

use std::io::{Seek, Write};
use std::process::{Command, Output};

use serde_json::json;
use vgram_tests::vgram;

const FLOWCHART: &str = "examples/flowchart.vgram";
const BRANCH: &str = "a [shape=oval]; d [shape=diamond]; r [shape=rectangle]; c [shape=circle]; z [shape=oval]
    a -> d [label=next]; d -> r [label=yes]; d -> c [label=no]; r -> c -> z [label=next]";
const AWKWARD: &str = "<b>\"&lt;\\N\\";

fn feed(command: &mut Command, input: &str) -> Output {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_bytes()).unwrap();
    file.rewind().unwrap();
    command.stdin(file).output().unwrap()
}

/// What the binary prints, given that it exits with `status`.
fn run(arguments: &[&str], input: &str, status: i32) -> String {
    let output = feed(vgram().args(arguments), input);
    assert_eq!(output.status.code(), Some(status), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Parses `picture` with a grammar given as text.
fn parse_with(grammar: &str, picture: &str, flags: &[&str]) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, grammar).unwrap();
    run(&[&["parse", file.path().to_str().unwrap(), "-"], flags].concat(), picture, 0)
}

fn awkward_picture() -> String {
    json!({
        "objects": [
            {"id": AWKWARD, "kind": "box", "text": AWKWARD},
            {"id": "b", "kind": "\u{0}\u{ffff}", "text": "\u{1b}\u{fffe}"},
        ],
        "edges": [{"from": AWKWARD, "to": "b", "label": AWKWARD}],
    })
    .to_string()
}

#[test]
fn what_cannot_be_drawn_is_a_usage_error() {
    let cases: [(&[&str], &str); 8] = [
        (&["check", FLOWCHART, "--format", "svg"], "text, json]"),
        (&["test", FLOWCHART, "--format", "dot"], "text, json]"),
        (&["tables", FLOWCHART, "--format", "svg"], "text, json, dot]"),
        (&["tables", FLOWCHART, "--format", "dot"], "only --kind lr, reverse and joint"),
        (&["tables", "examples/staircase.vgram", "--format", "dot", "--summary"], "--summary"),
        (&["parse", FLOWCHART, "-", "--format", "svg", "--draw", "tree"], "needs --format dot"),
        (&["parse", FLOWCHART, "-", "--draw", "picture"], "needs --format svg or dot"),
        (&["parse", FLOWCHART, "-", "--format", "svg", "--trace"], "needs --format text or json"),
    ];
    for (arguments, cause) in cases {
        let output = feed(vgram().args(arguments), "a");
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{arguments:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{arguments:?}: {output:?}");
    }
}
