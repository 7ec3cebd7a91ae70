//! The third format version, which adds local names, recursion, joins, found groups, greedy grammars and layers.
//!
//! As with the others, later releases must pass this test unchanged, with all the files beside it.

use serde_json::{Value, json};
use vgram_tests::{json_lines, project_root, vgram};

/// Whether `now` has all that `then` has. A release may add fields, except among the attributes, which are the user's own.
/// It is written out here so that no later change to shared code can loosen it.
fn keeps(then: &Value, now: &Value, is_closed: bool) -> bool {
    match (then, now) {
        (Value::Array(then), Value::Array(now)) => {
            then.len() == now.len() && then.iter().zip(now).all(|(then, now)| keeps(then, now, is_closed))
        }
        (Value::Object(then), Value::Object(now)) if !is_closed => {
            then.iter().all(|(key, then)| now.get(key).is_some_and(|now| keeps(then, now, key == "attributes")))
        }
        _ => then == now,
    }
}

#[test]
fn every_command_gives_its_answer() {
    let folder = project_root().join("tests/tests/format_v3");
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
