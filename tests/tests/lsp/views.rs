//! The requests behind the views, and the lens on a conflict.

use serde_json::{Value, json};
use vgram_tests::lsp_client::Client;

use crate::authoring::examples;
use crate::{URI, assert_mentions, endless, text};

const DIFFERENCES: &str = "terminal n = re\"[0-9]\";\n\
    E -> l:E \"-\" r:E { self.value = l.value - r.value; }\n   | n { self.value = num(n.text); };\n\
    sample \"two\" accepts text \"9 - 1 - 2\" { check trees == 1; };\n\
    sample \"odd\" accepts text \"9 <img>\";\n";

fn opened(grammar: &str) -> Client {
    let mut client = Client::start();
    client.open(URI, grammar);
    client
}

fn ask(client: &mut Client, view: &str, mut choice: Value) -> Value {
    choice["uri"] = URI.into();
    client.request(&format!("vgram/{view}"), choice)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

#[test]
fn each_tree_of_a_sample_can_be_chosen() {
    let mut client = opened(DIFFERENCES);
    let first = ask(&mut client, "sample", json!({"name": "two"}));
    assert_eq!(first["tree"]["depths"], json!([0, 1, 2, 3, 2, 2, 3, 1, 1, 2]));
    assert!(list(&first["attributes"]).contains(&json!({"depth": 0, "name": "value", "value": "6"})));
    assert_eq!(first["rules"][1]["range"]["start"], json!({"line": 2, "character": 5}));
    assert_eq!(first["verdict"]["passed"], false);
    assert_eq!(first["verdict"]["findings"][0]["range"]["start"]["line"], 3);
    let last = ask(&mut client, "sample", json!({"name": "two", "tree": 70}));
    assert_eq!(last["trees"], json!({"count": "2", "reachable": 2, "shown": 1}));
    assert_eq!(last["tree"]["depths"], json!([0, 1, 2, 1, 1, 2, 3, 2, 2, 3]));
    assert_ne!(first["svg"], last["svg"]);
    assert!(list(&last["attributes"]).contains(&json!({"depth": 0, "name": "value", "value": "10"})));
}

#[test]
fn a_rejection_is_marked_and_its_label_stays_text() {
    let view = ask(&mut opened(DIFFERENCES), "sample", json!({"name": "odd"}));
    assert_eq!(view["faulty"], json!([1]));
    assert_mentions(&view["svg"], &["object faulty", "&lt;img&gt;"]);
    assert!(!text(&view["svg"]).contains("<img"));
}

#[test]
fn a_trace_begins_at_the_chosen_object() {
    let mut client = opened(DIFFERENCES);
    for (from, object) in [("1", 0), ("5", 4)] {
        let view = ask(&mut client, "sample", json!({"name": "two", "engine": "earley", "from": from, "step": 0}));
        let reading = list(&view["trace"]["steps"]).iter().find(|step| step["cover"] != json!([])).unwrap();
        assert_eq!(reading["cover"], json!([[object, object]]));
    }
}

#[test]
fn a_long_trace_comes_in_pages() {
    let mut client = opened(&format!("S -> S \"a\" | \"a\";\nsample \"s\" accepts text \"{}\";", "a ".repeat(1500)));
    let trace = ask(&mut client, "sample", json!({"name": "s", "step": 1_000_000}))["trace"].take();
    assert_eq!(trace["first"], 2000);
    assert_eq!(trace["count"], 2000 + list(&trace["steps"]).len());
}

#[test]
fn a_deep_tree_is_flat_and_is_not_drawn() {
    let mut client = opened(&format!("S -> \"a\" S | \"a\";\nsample \"s\" accepts text \"{}\";", "a ".repeat(100_000)));
    let view = ask(&mut client, "sample", json!({"name": "s"}));
    assert_eq!(view["tree"]["depths"][199_999], 100_000);
    assert_eq!(view.get("svg"), Some(&Value::Null));
}

#[test]
fn each_file_of_a_sample_can_be_chosen() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("1.txt"), "a").unwrap();
    std::fs::write(folder.path().join("2.txt"), "b").unwrap();
    let mut client = opened(&format!("S -> \"a\";\nsample \"s\" accepts {:?};", folder.path().join("*.txt")));
    let first = ask(&mut client, "sample", json!({"name": "s", "file": "gone.txt", "page": 9}));
    assert_eq!(first["verdict"]["passed"], true);
    let second = ask(&mut client, "sample", json!({"name": "s", "file": first["files"][1]}));
    assert_eq!(second["objects"]["texts"], json!(["b"]));
    assert_eq!(second["verdict"]["passed"], false);
    client.diagnostic(URI, 1, "sample_failed");
    assert_eq!(ask(&mut client, "sample", json!({"name": "s"}))["file"], second["file"], "the failure comes first");
}

#[test]
fn what_cannot_be_shown_is_explained() {
    let mut client = opened(DIFFERENCES);
    assert_mentions(&ask(&mut client, "sample", json!({"name": "gone"}))["problem"], &["no sample \"gone\""]);
    assert_mentions(&ask(&mut client, "sample", json!({"name": "two", "engine": "x"}))["problem"], &["no engine"]);
    assert_mentions(&ask(&mut client, "conflict", json!({"message": "gone"}))["problem"], &["no longer"]);
    client.replace(URI, 2, "S -> Missing;");
    for view in ["sample", "table"] {
        assert_mentions(&ask(&mut client, view, json!({}))["problem"], &["line 1", "Missing"]);
    }
}

#[test]
fn an_endless_parse_blocks_nothing_and_can_be_cancelled() {
    let mut client = opened(&endless());
    let id = client.send("vgram/sample", json!({"uri": URI, "name": "endless"}));
    assert_eq!(ask(&mut client, "table", json!({}))["kind"], "lr");
    client.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.response(id)["error"]["code"], -32800);
}

#[test]
fn a_table_marks_its_conflicts() {
    let mut client = opened(DIFFERENCES);
    let table = ask(&mut client, "table", json!({}));
    assert_eq!(table["grid"]["columns"], json!(["state", "position", "n", "\"-\"", "$", "E"]));
    assert_eq!(table["contested"], json!([4]));
    let row = json!({"cells": [[0, "4"], [1, "right, ANY"], [3, "s3/r1"], [4, "r1"]], "conflicts": [3]});
    assert_eq!(table["grid"]["rows"][4], row);
    let state = ask(&mut client, "table", json!({"row": 4, "detail": true}));
    assert_eq!(list(&state["detail"]["conflicts"]).len(), 1);
    assert_mentions(&state["graph"]["dot"], &["s0 ->", "class=conflict"]);
    assert_eq!(table["kinds"], json!(["lr", "reverse", "joint", "prediction", "head"]));
    for kind in list(&table["kinds"]) {
        assert!(!list(&ask(&mut client, "table", json!({"kind": kind}))["grid"]["rows"]).is_empty(), "{kind}");
    }

    client.replace(URI, 2, "S -> \"a\" \"b\" | \"a\" <down> \"b\";");
    let rows = ask(&mut client, "table", json!({}))["grid"]["rows"].take();
    let forked = list(&rows).iter().find(|row| row["conflicts"] == json!([1])).unwrap();
    assert_mentions(&forked["cells"][2][1], &["right s", "down s"]);
}

#[test]
fn a_large_table_comes_in_pages_and_its_automaton_in_neighbourhoods() {
    let rules: Vec<String> = (0..150).map(|index| format!("\"a{index}\" \"b\"")).collect();
    let mut client = opened(&format!("S -> {};", rules.join(" | ")));
    let grid = ask(&mut client, "table", json!({"row": 301}))["grid"].take();
    assert_eq!((&grid["count"], &grid["first"], list(&grid["rows"]).len()), (&json!(302), &json!(300), 2));
    let graph = ask(&mut client, "table", json!({"detail": true}))["graph"].take();
    assert_mentions(&graph["note"], &["state 0 with 12 of its 151 transitions"]);
}

#[test]
fn a_conflict_has_a_lens_and_two_derivations() {
    let mut client = opened(DIFFERENCES);
    client.wait_for(|message| {
        let mut all = message["params"]["diagnostics"].as_array().into_iter().flatten();
        all.any(|each| each["code"] == "lr_conflict" && text(&each["message"]).contains("is ambiguous"))
    });
    let lens = client.lenses(URI).into_iter().find(|lens| lens["command"]["title"] == "Show conflict").unwrap();
    assert_mentions(&client.click(&lens)["text"], &["example:", "is ambiguous"]);
    let view = ask(&mut client, "conflict", json!({"message": lens["command"]["arguments"][1]}));
    let [one, other] = list(&view["derivations"]) else { panic!("{view}") };
    assert_ne!(one["nodes"], other["nodes"]);
    assert_ne!(one["svg"], other["svg"]);
    assert_mentions(&other["svg"], &["outline"]);
}

#[test]
fn every_view_of_every_example_can_be_shown() {
    for (path, grammar) in examples().into_iter().filter(|(path, _)| !path.ends_with("maths.vgram")) {
        let (mut client, uri) = (Client::start(), format!("file://{}", path.display()));
        client.open(&uri, &grammar);
        let mut ask = |view: &str, mut choice: Value| {
            choice["uri"] = uri.as_str().into();
            // The examples of conflicts are searched for in the background.
            let is_early = |answer: &Value| answer["problem"].as_str().is_some_and(|it| it.contains("so far"));
            let mut answers = (0..600).map(|attempt| {
                std::thread::sleep(std::time::Duration::from_millis(if attempt == 0 { 0 } else { 100 }));
                client.request(&format!("vgram/{view}"), choice.clone())
            });
            let answer = answers.find(|answer| !is_early(answer)).expect("an example is found");
            assert!(answer["problem"].is_null(), "{choice}: {}", answer["problem"]);
            answer
        };
        let analysis = vgram_analysis::analyse(&grammar);
        let has_tables = analysis.resolved().has_start() && analysis.resolved().greedy.is_none();
        let first = if has_tables { ask("table", json!({})) } else { json!({"kinds": [], "conflictCount": 0}) };
        for kind in list(&first["kinds"]) {
            ask("table", json!({"kind": kind}));
            (0..6).for_each(|row| _ = ask("table", json!({"kind": kind, "row": row, "detail": true})));
        }
        (0..first["conflictCount"].as_u64().unwrap()).for_each(|index| _ = ask("conflict", json!({"index": index})));
        for sample in &analysis.resolved().samples {
            assert_mentions(&ask("sample", json!({"name": sample.name}))["svg"], &["<svg"]);
            assert!(ask("sample", json!({"name": sample.name, "step": 0}))["trace"]["count"].is_number());
        }
    }
}
