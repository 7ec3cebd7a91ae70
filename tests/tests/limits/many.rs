//! Many pictures at once.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::{ANY_ROW, Capped, EVERY_SUBSET};

/// Room for several workers, and room for none.
const CAPS: [usize; 2] = [2048, 512];
const COUNTING: &str = "S -> S \"a\" { self.n = S.n + 1; } | \"a\" { self.n = 1; };\n";

/// A line of JSON for each length, with a row of that many objects.
fn rows(lengths: &[usize]) -> String {
    let row = |&length: &usize| (0..length).map(|x| json!({"kind": "a", "x": x, "y": 0})).collect::<Value>();
    lengths.iter().map(|length| format!("{}\n", json!({"objects": row(length)}))).collect()
}

fn lines(output: &str) -> Vec<Value> {
    output.lines().filter(|line| line.starts_with('{')).map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn files_and_pages_are_answered_in_order() {
    let lengths: Vec<usize> = (0..600).map(|page| if page % 200 == 0 { 5000 } else { 1 + page % 17 }).collect();
    for cap in CAPS {
        let capped = Capped::new(cap, &[("g.vgram", COUNTING), ("p.jsonl", &rows(&lengths)), ("q.txt", "a a")]);
        let output = capped.run("parse g.vgram p.jsonl gone.txt q.txt p.jsonl --format json --max-trees 0", 2);
        let found: Vec<f64> =
            lines(&output).iter().map(|line| line["attributes"]["n"].as_f64().unwrap_or(0.0)).collect();
        assert_eq!(found, [&lengths[..], &[0, 2], &lengths].concat().iter().map(|&n| n as f64).collect::<Vec<_>>());
    }
}

#[test]
fn each_sample_gets_its_own_pictures_in_order() {
    let samples = r#"sample "glob" accepts "*.jsonl"; sample "none" accepts "*.dot"; sample "one" accepts text "a";"#;
    let (grammar, slow) = (format!("{ANY_ROW}{samples}"), rows(&[5000, 1]));
    for cap in CAPS {
        let capped = Capped::new(
            cap,
            &[("g.vgram", &grammar), ("1.jsonl", &slow), ("2.jsonl", "{"), ("3.jsonl", &rows(&[0, 1]))],
        );
        let report = lines(&capped.run("test g.vgram --format json", 1)).remove(0);
        let statuses = |sample: usize| -> Value {
            report["samples"][sample]["pictures"]
                .as_array()
                .unwrap()
                .iter()
                .map(|each| each["status"].clone())
                .collect()
        };
        assert_eq!(statuses(0), json!(["passed", "passed", "unreadable", "failed", "passed"]));
        assert_eq!(report["samples"][0]["files"], json!(["1.jsonl", "2.jsonl", "3.jsonl"]));
        assert_eq!([statuses(1), statuses(2)], [json!(["unreadable"]), json!(["passed"])]);
    }
}

#[test]
fn a_picture_has_the_whole_limit_on_items_however_many_run_beside_it() {
    let capped = Capped::new(CAPS[0], &[("g.vgram", EVERY_SUBSET), ("p.txt", &"a ".repeat(9))]);
    let run =
        |files: &str, items: usize| capped.command(&format!("parse g.vgram {files} --max-items {items}")).output();
    let limits = (10..24).map(|power| 1 << power);
    let enough = limits.into_iter().find(|&items| run("p.txt", items).unwrap().status.success()).unwrap();
    capped.run(&format!("parse g.vgram p.txt p.txt p.txt --max-items {enough}"), 0);
    let short = enough / 2;
    capped.says(&format!("parse g.vgram p.txt p.txt --max-items {short}"), 2, &[&format!("limit of {short} items")]);
}

#[test]
fn a_closed_pipe_stops_the_pictures_under_way() {
    // On the long row this would take days, in little memory.
    let nest = |condition: String, object: &str| format!("any_outside(self, {object}, {condition})");
    let search = ["p", "q", "r", "s", "t"].into_iter().fold("p.x + q.x + r.x + s.x + t.x < 0".into(), nest);
    let samples = r#"sample "short" accepts "short.txt"; sample "long" accepts "long.txt";"#;
    let grammar = format!("S -> S \"a\" | \"a\" {{ check !{search}; }};{samples}");
    let capped = Capped::new(CAPS[0], &[("g.vgram", &grammar), ("short.txt", "a"), ("long.txt", &"a ".repeat(400))]);
    for arguments in ["parse g.vgram short.txt long.txt long.txt", "test g.vgram"] {
        let writer = std::io::pipe().unwrap().1;
        let mut command = capped.command(&format!("{arguments} --timeout 1e9"));
        let output = command.stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}
