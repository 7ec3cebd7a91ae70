//! Samples run on open and on save, and never stand in the way.

use std::fs;

use serde_json::{Value, json};
use vgram_tests::lsp_client::{Client, EXECUTE, range};

use crate::{CLEAN, URI, assert_mentions, codes, endless, titles};

const REFRESH: &str = "workspace/codeLens/refresh";

fn with_samples() -> String {
    format!("{CLEAN}sample \"good\" accepts text \"a b\";\nsample \"bad\" accepts text \"b a\";\n")
}

fn run_all(client: &mut Client) -> i64 {
    client.send(EXECUTE, json!({"command": "vgram.runSamples", "arguments": [URI]}))
}

#[test]
fn results_come_on_open_go_on_edit_and_return_on_save() {
    let mut client = Client::start();
    client.open(URI, &with_samples());
    let failure = client.diagnostic(URI, 1, "sample_failed");
    assert_eq!((&failure["range"]["start"]["line"], &failure["severity"]), (&json!(2), &json!(1)));
    let lenses = client.lenses(URI);
    assert_eq!(titles(&lenses)[..3], ["Run all samples (1 passed, 1 failed)", "Show tables", "✓ accepted, 1 tree"]);
    assert_mentions(&lenses[3]["command"]["title"], &["✗", "rejected"]);
    assert_eq!(lenses[3]["range"], range((2, 0), (2, 6)));

    client.change(URI, 2, json!([{"range": range((0, 0), (0, 0)), "text": "\n"}]));
    assert_eq!(client.diagnostics(URI, 2), [] as [Value; 0]);
    assert_eq!(titles(&client.lenses(URI)), ["Run all samples", "Show tables", "Run sample", "Run sample"]);

    client.save(URI);
    assert_eq!(client.diagnostic(URI, 2, "sample_failed")["range"]["start"]["line"], 3);
    client.finish();
    assert!(client.received(REFRESH).is_empty(), "this client did not ask for it");
}

#[test]
fn lenses_are_refreshed_without_waiting_for_the_client() {
    let (mut client, _) =
        Client::start_with(json!({"capabilities": {"workspace": {"codeLens": {"refreshSupport": true}}}}));
    client.open(URI, &with_samples());
    client.diagnostic(URI, 1, "sample_failed");
    for _ in 0..10 {
        let id = run_all(&mut client);
        assert_eq!(client.response(id)["result"]["summary"], "1 passed, 1 failed");
    }
    client.replace(URI, 2, CLEAN);
    // One for opening, one for each run and one for the edit. The answers come after their causes have ended.
    for _ in 0..12 {
        let refresh = client.wait_for(|message| message["method"] == REFRESH);
        client.send_body(json!({"jsonrpc": "2.0", "id": refresh["id"], "result": null}).to_string());
    }
    assert_eq!(titles(&client.lenses(URI)), ["Show tables"]);
    client.finish();
}

#[test]
fn paths_are_relative_to_the_grammar_and_read_again_on_save() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("my 图");
    fs::create_dir(&folder).unwrap();
    let root_path = root.path().to_str().unwrap().replace('\\', "/");
    let uri = format!("file:///{}/my%20%E5%9B%BE/g.vgram", root_path.trim_start_matches('/'));
    let mut client = Client::start();
    client.open(&uri, &format!("{CLEAN}sample \"file\" accepts \"p.txt\";"));
    assert_mentions(&client.diagnostic(&uri, 1, "sample_unreadable")["message"], &["p.txt"]);

    fs::write(folder.join("p.txt"), "a a").unwrap();
    client.save(&uri);
    client.diagnostic(&uri, 1, "sample_failed");

    fs::write(folder.join("p.txt"), "a b").unwrap();
    client.save(&uri);
    while !client.diagnostics(&uri, 1).is_empty() {}
    assert_eq!(titles(&client.lenses(&uri))[2], "✓ accepted, 1 tree");
}

#[test]
fn an_untitled_buffer_runs_its_inline_samples() {
    for uri in ["untitled:Untitled-1", "git:/g.vgram?ref"] {
        let mut client = Client::start();
        client.open(uri, &format!("{CLEAN}sample \"in\" accepts text \"b\";\nsample \"out\" accepts \"p.txt\";"));
        assert_mentions(&client.diagnostic(uri, 1, "sample_unreadable")["message"], &["save"]);
        assert_eq!(titles(&client.lenses(uri))[2], "✓ accepted, 1 tree");
    }
}

#[test]
fn long_runs_hold_up_nothing_and_an_edit_ends_them() {
    let mut client = Client::start();
    client.open(URI, &endless());
    let runs: Vec<i64> = (0..8).map(|_| run_all(&mut client)).collect();
    assert_eq!(titles(&client.lenses(URI)), ["Run all samples", "Show tables", "Run sample"]);
    client.replace(URI, 2, &endless());
    // These answers come only once the workers have stopped.
    for id in runs {
        assert_eq!(client.response(id)["error"]["code"], -32801);
    }
    assert_eq!(codes(&client.diagnostics(URI, 2)), ["unused_name"]);
}

#[test]
fn a_cancelled_run_is_answered_and_leaves_no_result() {
    let mut client = Client::start();
    client.open(URI, CLEAN);
    client.replace(URI, 2, &endless());
    let id = run_all(&mut client);
    client.diagnostics(URI, 2);
    client.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.response(id)["error"]["code"], -32800);
    assert_eq!(titles(&client.lenses(URI))[2], "Run sample");
    client.finish();
}

#[test]
fn an_endless_sample_meets_the_time_limit() {
    let mut client = Client::start();
    client.open(URI, &endless());
    assert_mentions(&client.diagnostic(URI, 1, "sample_unreadable")["message"], &["time limit of 10 s", "vgram test"]);
}
