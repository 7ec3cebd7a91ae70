//! The grammars in `examples/`, and the results that their papers print.

use std::fs;

use serde_json::Value;
use vgram_tests::{json_lines, project_root, vgram};

#[test]
fn every_sample_of_every_example_passes() {
    let output = vgram().args(["test", "--format", "json", "examples"]).output().unwrap();
    let grammars = json_lines(&output);
    let files = fs::read_dir(project_root().join("examples")).unwrap().map(|entry| entry.unwrap().path());
    assert_eq!(grammars.len(), files.filter(|path| path.extension().is_some_and(|end| end == "vgram")).count());
    let samples: Vec<&Value> = grammars.iter().flat_map(|grammar| grammar["samples"].as_array().unwrap()).collect();
    assert!(samples.len() > grammars.len());
    let failures: Vec<&&Value> = samples.iter().filter(|sample| sample["passed"] != true).collect();
    assert!(failures.is_empty(), "{failures:#?}");
    assert_eq!(output.status.code(), Some(0));
}

fn leaves(node: &Value) -> Vec<&str> {
    match node["children"].as_array() {
        Some(children) => children.iter().flat_map(leaves).collect(),
        None => vec![node["object"].as_str().unwrap()],
    }
}

/// Costagliola and Chang 1991, Case 1.
#[test]
fn case_1_is_read_in_the_papers_order_and_is_worth_500() {
    let grammar = project_root().join("examples/arithmetic.vgram");
    let folder = tempfile::tempdir().unwrap();
    let picture = folder.path().join("case.json");
    fs::write(&picture, fs::read_to_string(&grammar).unwrap().split("\"\"\"").nth(1).unwrap()).unwrap();

    let output = vgram().args(["parse", "--format", "json"]).args([grammar, picture]).output().unwrap();
    let answer = &json_lines(&output)[0];
    assert_eq!(answer["engine"], "lr");
    assert_eq!(answer["tree_count"], "1");
    assert_eq!(leaves(&answer["trees"][0]).join(" "), "1 2 3 5 6 4 7 8 9");
    assert_eq!(answer["attributes"]["value"].to_string(), "500");
}
