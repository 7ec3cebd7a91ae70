//! The second format version, which adds lists, questions, patterns, sets, precedence, findings and imports.
//!
//! As with the first, later releases must pass this test unchanged, with all the files beside it. Tables are left out,
//! since the plain rules that a pattern becomes are no part of the format.

use serde_json::{Value, json};
use vgram_tests::{json_lines, project_root, vgram};

/// A release may add fields anywhere but in this one, whose keys are the user's own.
const CLOSED: &str = "attributes";

/// Whether `now` has all that `then` has. Words for people are not among the expected answers.
fn keeps(then: &Value, now: &Value, is_closed: bool) -> bool {
    match (then, now) {
        (Value::Array(then), Value::Array(now)) => {
            then.len() == now.len() && then.iter().zip(now).all(|(then, now)| keeps(then, now, is_closed))
        }
        (Value::Object(then), Value::Object(now)) if !is_closed => {
            then.iter().all(|(key, then)| now.get(key).is_some_and(|now| keeps(then, now, key == CLOSED)))
        }
        _ => then == now,
    }
}

#[test]
fn every_command_gives_its_answer() {
    let folder = project_root().join("tests/tests/format_v2");
    let cases = std::fs::read_to_string(folder.join("expected/answers.jsonl")).unwrap();
    assert!(cases.lines().count() > 10);
    for case in cases.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let arguments = case["arguments"].as_str().unwrap();
        let output =
            vgram().current_dir(&folder).args(arguments.split(' ')).args(["--format", "json"]).output().unwrap();
        let now = json!({"arguments": arguments, "status": output.status.code(), "output": json_lines(&output)});
        assert!(keeps(&case, &now, false), "vgram {arguments}\nwas {case}\nand is {now}");
    }
}

#[test]
fn only_additions_pass() {
    let then = json!({"trees": [{"rule": 1}], "attributes": {"a": {}}});
    assert!(keeps(&then, &json!({"trees": [{"rule": 1, "new": 1}], "attributes": {"a": {}}, "new": 1}), false));
    for trees in [json!([]), json!([{}]), json!([{"rule": 2}])] {
        assert!(!keeps(&then, &json!({"trees": trees, "attributes": {"a": {}}}), false));
    }
    assert!(!keeps(&then, &json!({"trees": [{"rule": 1}], "attributes": {"a": {"new": 1}}}), false));
}
