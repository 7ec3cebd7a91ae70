//! The lenses' commands, as an editor without our extension uses them.

use serde_json::json;
use vgram_tests::lsp_client::{Client, EXECUTE};

use crate::{CLEAN, URI, assert_mentions, text};

const SHOW: &str = "window/showMessage";
const SUM: &str = "Sum -> l:Sum \"+\" \"1\" { self.value = l.value + 1; } | \"1\" { self.value = 1; };\n\
                   sample \"two\" accepts text \"1 + 1\";\n\
                   sample \"stray\" accepts text \"1 + oops\";\n";

#[test]
fn every_lens_runs_an_announced_command_and_shows_its_result() {
    let (mut client, capabilities) = Client::start_with(json!({"capabilities": {}}));
    client.open(URI, SUM);
    let expected: [(bool, &[&str]); 4] = [
        (false, &["1 passed, 1 failed", "✓ sample \"two\"", "✗ sample \"stray\""]),
        (true, &["LR", "states", "Sum"]),
        (true, &["accepted, 1 tree", "Sum", "value", "2"]),
        (false, &["rejected", "oops"]),
    ];
    let lenses = client.lenses(URI);
    assert_eq!(lenses.len(), expected.len());
    for (lens, (ok, words)) in lenses.iter().zip(expected) {
        let announced = capabilities["executeCommandProvider"]["commands"].as_array().unwrap();
        assert!(announced.contains(&lens["command"]["command"]));
        let result = client.click(lens);
        assert_eq!(result["ok"], ok, "{result}");
        assert_mentions(&result["text"], words);
        let shown = client.wait_for(|message| message["method"] == SHOW)["params"].take();
        assert_eq!(shown, json!({"type": if ok { 3 } else { 1 }, "message": text(&result["text"]).trim_end()}));
    }
}

#[test]
fn a_client_that_shows_results_itself_gets_no_message() {
    let (mut client, _) =
        Client::start_with(json!({"capabilities": {}, "initializationOptions": {"showsResults": true}}));
    client.open(URI, SUM);
    let lens = client.lenses(URI).remove(2);
    assert_eq!(client.click(&lens)["summary"], "accepted, 1 tree");
    client.finish();
    assert!(client.received(SHOW).is_empty());
}

#[test]
fn a_lens_runs_unsaved_text_and_its_failure_is_a_diagnostic() {
    let mut client = Client::start();
    client.open(URI, CLEAN);
    client.replace(URI, 2, SUM);
    let lens = client.lenses(URI).remove(3);
    client.click(&lens);
    assert_eq!(client.diagnostic(URI, 2, "sample_failed")["range"]["start"]["line"], 2);
    assert_eq!(client.lenses(URI)[2]["command"]["title"], "Run sample");
}

#[test]
fn a_refused_command_names_the_error() {
    let mut client = Client::start();
    client.open(URI, "sample \"s\" accepts text \"a\";\nS -> \"a\" Missing;");
    let lenses = client.lenses(URI);
    assert_eq!(lenses.len(), 3);
    for lens in lenses {
        let result = client.click(&lens);
        assert_eq!(result["ok"], false);
        assert_mentions(&result["summary"], &["line 2", "Missing", "undefined_name"]);
        assert_mentions(&client.wait_for(|message| message["method"] == SHOW)["params"]["message"], &["Missing"]);
    }
}

#[test]
fn an_old_lens_never_runs_another_sample() {
    let mut client = Client::start();
    client.open(URI, SUM);
    let lens = client.lenses(URI).remove(2);
    client.replace(URI, 2, &format!("sample \"new\" accepts text \"1\";\n{SUM}"));
    assert_mentions(&client.click(&lens)["text"], &["\"two\""]);
    client.replace(URI, 3, CLEAN);
    assert_eq!(client.click(&lens)["summary"], "the grammar has no sample \"two\"");
}

#[test]
fn wrong_arguments_are_explained() {
    let mut client = Client::start();
    client.open(URI, SUM);
    let by_name = client.request(EXECUTE, json!({"command": "vgram.runSample", "arguments": [URI, "stray"]}));
    assert_eq!(by_name["ok"], false);
    for (command, arguments, cause) in [
        ("vgram.fly", json!([URI]), "there is no command"),
        ("vgram.runSample", json!([URI]), "a sample's name"),
        ("vgram.runSamples", json!([]), "a grammar's URI"),
        ("vgram.showTables", json!(["file:///other.vgram"]), "other.vgram is not open"),
    ] {
        let error = client.refusal(EXECUTE, json!({"command": command, "arguments": arguments}));
        assert_eq!(error["code"], -32602);
        assert_mentions(&error["message"], &[cause]);
    }
}

#[test]
fn control_characters_and_long_names_reach_no_title_or_message() {
    let mut client = Client::start();
    let odd = format!(r"odd\u{{1b}}c\n{}", "长".repeat(200));
    client.open(URI, &format!("{CLEAN}sample \"{odd}\" accepts \"{odd}*.txt\";"));
    let failure = client.diagnostic(URI, 1, "sample_unreadable");
    let lens = client.lenses(URI).remove(2);
    let title = &lens["command"]["title"];
    assert!(text(title).chars().count() < 110 && text(title).ends_with('…'), "{title}");
    let result = client.click(&lens);
    for shown in [title, &failure["message"], &result["text"], &result["summary"]] {
        assert_mentions(shown, &[r"odd\u{1b}c\n长"]);
        assert!(!text(shown).contains('\u{1b}'), "{shown}");
    }
}
