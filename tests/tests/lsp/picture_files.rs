//! Samples follow their files, and grammars that are not open can be listed and tested.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use vgram_tests::lsp_client::{Client, EXECUTE, range};

use crate::{CLEAN, URI, assert_mentions};

fn grammar_in(folder: &Path) -> String {
    format!("file:///{}/g.vgram", folder.to_str().unwrap().replace('\\', "/").trim_start_matches('/'))
}

fn list(client: &mut Client, uri: &str) -> Value {
    client.request(EXECUTE, json!({"command": "vgram.listSamples", "arguments": [uri]}))
}

fn test(client: &mut Client, uri: &str, options: Value) -> Value {
    client.request(EXECUTE, json!({"command": "vgram.testSamples", "arguments": [uri, options]}))
}

fn column(rows: &Value, field: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

/// Every change of a result is announced by diagnostics.
fn await_first_sample(client: &mut Client, uri: &str, field: &str, value: &str) {
    while list(client, uri)["samples"][0][field] != value {
        client.diagnostics(uri, 1);
    }
}

#[test]
fn a_sample_runs_again_when_its_file_comes_changes_or_goes() {
    let folder = tempfile::tempdir().unwrap();
    let (uri, picture) = (grammar_in(folder.path()), folder.path().join("p.txt"));
    let mut client = Client::start();
    client.open(&uri, &format!("{CLEAN}sample \"file\" accepts \"p.txt\";"));
    await_first_sample(&mut client, &uri, "status", "unreadable");
    for (content, status) in [("a a", "failed"), ("a b", "passed")] {
        fs::write(&picture, content).unwrap();
        await_first_sample(&mut client, &uri, "status", status);
    }
    fs::remove_file(&picture).unwrap();
    await_first_sample(&mut client, &uri, "status", "unreadable");
}

#[test]
fn a_glob_takes_in_new_files_in_new_folders() {
    let folder = tempfile::tempdir().unwrap();
    let (uri, deep) = (grammar_in(folder.path()), folder.path().join("pictures/deep"));
    let mut client = Client::start();
    client.open(&uri, &format!("{CLEAN}sample \"all\" accepts \"pictures/**/*.txt\";"));
    await_first_sample(&mut client, &uri, "status", "unreadable");
    fs::create_dir_all(&deep).unwrap();
    for (name, summary) in [("1.txt", "accepted, 1 tree"), ("2.txt", "accepted, 2 pictures")] {
        fs::write(deep.join(name), "b").unwrap();
        await_first_sample(&mut client, &uri, "summary", summary);
    }
}

#[test]
fn without_run_on_save_only_the_outdated_result_is_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let uri = grammar_in(folder.path());
    ["p.txt", "q.txt"].iter().for_each(|name| fs::write(folder.path().join(name), "b").unwrap());
    let (mut client, _) =
        Client::start_with(json!({"capabilities": {}, "initializationOptions": {"runOnSave": false}}));
    client.open(&uri, &format!("{CLEAN}sample \"p\" accepts \"p.txt\"; sample \"q\" accepts \"q.txt\";"));
    assert_eq!(test(&mut client, &uri, json!({}))["summary"], "2 passed");
    fs::write(folder.path().join("p.txt"), "a b").unwrap();
    await_first_sample(&mut client, &uri, "status", "not_run");
    assert_eq!(column(&list(&mut client, &uri)["samples"], "status"), json!(["not_run", "passed"]));
}

#[test]
fn a_grammar_that_is_not_open_is_read_from_disk_and_gets_no_diagnostics() {
    let folder = tempfile::tempdir().unwrap();
    let uri = grammar_in(folder.path());
    let mut client = Client::start();
    let missing = client.refusal(EXECUTE, json!({"command": "vgram.listSamples", "arguments": [uri]}));
    assert_mentions(&missing["message"], &["g.vgram", "cannot be read"]);

    let samples = "sample \"😀\" accepts \"p.txt\";\nsample \"bad\" accepts text \"a\";";
    fs::write(folder.path().join("g.vgram"), format!("\u{feff}{CLEAN}{samples}").replace('\n', "\r\n")).unwrap();
    fs::write(folder.path().join("p.txt"), "b").unwrap();
    let first = json!({"name": "😀", "range": range((1, 0), (1, 28)), "status": "not_run", "summary": null});
    let listing = list(&mut client, &uri);
    assert_eq!((&listing["class"], &listing["samples"][0]), (&json!("string"), &first));

    let all = test(&mut client, &uri, json!({}));
    assert_eq!(column(&all["samples"], "status"), json!(["passed", "failed"]));
    assert_eq!(all["samples"][1]["errors"][0]["range"], range((2, 7), (2, 12)));
    let one = test(&mut client, &uri, json!({"names": ["😀"]}));
    assert_eq!(column(&one["samples"], "status"), json!(["passed", "not_run"]));
    assert_mentions(&test(&mut client, &uri, json!({"names": ["gone"]}))["summary"], &["no sample \"gone\""]);
    client.finish();
    assert!(client.received("textDocument/publishDiagnostics").is_empty());
}

#[test]
fn coverage_counts_every_tree_of_the_samples_that_accept() {
    let mut client = Client::start();
    let rules = "S -> \"a\" | A | \"b\" | \"c\";\nA -> \"a\";\n";
    let samples = r#"sample "1" accepts text "a"; sample "2" accepts text "a"; sample "3" rejects text "b";"#;
    client.open(URI, &format!("{rules}{samples}"));
    let outcome = test(&mut client, URI, json!({"coverage": true}));
    assert_eq!(column(&outcome["rules"], "pictures"), json!([2, 2, 0, 0, 2]));
    assert_eq!(outcome["rules"][3]["range"], range((0, 21), (0, 24)));
    assert_eq!(test(&mut client, URI, json!({}))["rules"], Value::Null);

    client.replace(URI, 2, &format!("S -> Missing;\n{samples}"));
    let refused = test(&mut client, URI, json!({"coverage": true}));
    assert_eq!((&refused["ok"], &refused["rules"]), (&json!(false), &Value::Null));
    let listing = list(&mut client, URI);
    assert_eq!((&listing["class"], column(&listing["samples"], "name")), (&Value::Null, json!(["1", "2", "3"])));
}
