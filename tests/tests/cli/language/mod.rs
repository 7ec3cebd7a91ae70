//! Recursion, types, joins, `found`, `greedy` and layers, as an author meets them.

mod greedy;
mod layers;
mod networks;
mod recursion;
mod refusals;
mod slips;

use std::fs;

use serde_json::Value;

use crate::Project;

fn example(name: &str) -> String {
    fs::read_to_string(vgram_tests::project_root().join(format!("examples/{name}.vgram"))).unwrap()
}

/// Each diagnostic of a command's one result, as its code and its message.
fn diagnostics(project: &Project, command: &str) -> Vec<String> {
    let report = project.run(&format!("{command} --format json")).json().remove(0);
    let spell = |it: &Value| format!("{}: {}", it["code"].as_str().unwrap(), it["message"].as_str().unwrap());
    report["diagnostics"].as_array().unwrap().iter().map(spell).collect()
}

/// The grammar's samples pass on every engine, and it has no diagnostic.
#[track_caller]
fn assert_passes(grammar: &str) {
    let project = Project::new(&[("g.vgram", grammar)]);
    project.run("test g.vgram --all-engines").exits(0).prints(" passed, 0 failed");
    assert_eq!(diagnostics(&project, "test g.vgram"), [""; 0]);
}

/// The steps that a parse takes in all, layers aside.
fn steps(project: &Project, arguments: &str) -> u64 {
    let report =
        project.run(&format!("parse {arguments} --profile --max-trees 0 --format json")).exits(0).json().remove(0);
    report["profile"]["costs"].as_array().unwrap().iter().map(|row| row["steps"].as_u64().unwrap()).sum()
}
