//! The first format version: grammars, json pictures, and what the commands answer in JSON.
//!
//! Later releases must pass this test unchanged, with all the files beside it. A failure is a break in
//! compatibility: mend the product. What is new gets a test elsewhere.
//!
//! A release may add fields and engines, and reword what is meant for people. All else is fixed.

use serde_json::{Value, json};
use vgram_tests::{json_lines, project_root, vgram};

const FOLDER: &str = "tests/tests/format_v1";
/// Only the type of these is fixed.
const WORDING: [&str; 7] = ["message", "error", "summary", "notes", "labels", "warnings", "obstacles"];
/// The keys in these are the user's own, so one more is a change.
const USERS_DATA: [&str; 3] = ["attributes", "props", "symbols"];

/// The path to the first place where `now` breaks what `then` promised.
fn first_break(field: &str, then: &Value, now: &Value) -> Option<String> {
    let holds = match (then, now) {
        _ if WORDING.contains(&field) => std::mem::discriminant(then) == std::mem::discriminant(now),
        _ if USERS_DATA.contains(&field) => then == now,
        (Value::Array(then), Value::Array(now)) if field == "engines" => then.iter().all(|name| now.contains(name)),
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            let mut pairs = then.iter().zip(now).enumerate();
            return pairs.find_map(|(index, (then, now))| Some(format!("[{index}]{}", first_break("", then, now)?)));
        }
        (Value::Object(then), Value::Object(now)) => {
            return then.iter().find_map(|(key, then)| {
                let rest = now.get(key).map_or(Some(" is gone".into()), |now| first_break(key, then, now))?;
                Some(format!(".{key}{rest}"))
            });
        }
        _ => then == now,
    };
    (!holds).then(|| format!(" was {then}, and is {now}"))
}

/// Each line of the file holds a command's arguments, its exit status and its output.
fn replay(command: &str) {
    let folder = project_root().join(FOLDER);
    let cases = std::fs::read_to_string(folder.join("expected").join(command).with_extension("jsonl")).unwrap();
    assert!(!cases.trim().is_empty());
    for line in cases.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let arguments = case["arguments"].as_str().unwrap();
        let mut run = vgram();
        let output = run.current_dir(&folder).args([command, "--format", "json"]).args(arguments.split(' '));
        let output = output.output().unwrap();
        let now = json!({"arguments": arguments, "status": output.status.code(), "output": json_lines(&output)});
        assert_eq!(first_break("", &case, &now), None, "vgram {command} {arguments}");
    }
}

#[test]
fn check() {
    replay("check");
}

#[test]
fn parse() {
    replay("parse");
}

#[test]
fn tables() {
    replay("tables");
}

#[test]
fn picture() {
    replay("picture");
}

#[test]
fn test() {
    replay("test");
}

#[test]
fn only_additions_and_rewordings_pass() {
    let then = json!({"code": "a", "message": "m", "trees": [{"rule": 1}], "attributes": {}, "engines": ["lr"]});
    let with = |key: &str, value: Value| {
        let mut now = then.clone();
        now[key] = value;
        first_break("", &then, &now)
    };
    assert_eq!(with("new", json!(1)), None);
    assert_eq!(with("message", json!("other words")), None);
    assert_eq!(with("trees", json!([{"rule": 1, "new": 1}])), None);
    assert_eq!(with("engines", json!(["new", "lr"])), None);

    assert_eq!(with("trees", json!([{"rule": 2}])).unwrap(), ".trees[0].rule was 1, and is 2");
    assert_eq!(with("trees", json!([{}])).unwrap(), ".trees[0].rule is gone");
    assert!(with("trees", json!([{"rule": 1}, {"rule": 1}])).is_some());
    assert!(with("code", json!("b")).is_some());
    assert!(with("message", Value::Null).is_some());
    assert!(with("attributes", json!({"new": 1})).is_some());
    assert!(with("engines", json!([])).is_some());
}
