//! Settings arrive in three ways, and take effect at once.

use serde_json::{Value, json};
use vgram_tests::lsp_client::{Client, EXECUTE};

use crate::{CLEAN, URI, assert_mentions, endless, titles};

const SET_RULE: &str =
    "S -> a:\"a\", b:\"b\" { expand right(a, b); };\nsample \"s\" accepts text \"a b\" { check trees == 2; };\n";

fn configure(client: &mut Client, settings: Value) {
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"vgram": settings}}));
}

fn command(client: &mut Client, name: &str) -> Value {
    client.request(EXECUTE, json!({"command": name, "arguments": [URI]}))
}

#[test]
fn a_new_time_limit_replaces_the_run_in_progress() {
    let (mut client, _) = Client::start_with(json!({"capabilities": {}, "initializationOptions": {"timeLimit": 1e30}}));
    client.open(URI, &endless());
    client.diagnostics(URI, 1);
    configure(&mut client, json!({"timeLimit": 0.05}));
    let message = &client.diagnostic(URI, 1, "sample_unreadable")["message"];
    assert_mentions(message, &["time limit of 0.05 s", "vgram.timeLimit"]);
}

#[test]
fn a_client_that_sends_no_values_is_asked_for_them() {
    let workspace = json!({"configuration": true, "didChangeConfiguration": {"dynamicRegistration": true}});
    let (mut client, _) = Client::start_with(json!({"capabilities": {"workspace": workspace}}));
    let registration = client.wait_for(|message| message["method"] == "client/registerCapability");
    assert_eq!(registration["params"]["registrations"][0]["method"], "workspace/didChangeConfiguration");
    client.open(URI, &endless());
    for limit in [0.05, 0.06] {
        let question = client.wait_for(|message| message["method"] == "workspace/configuration");
        assert_eq!(question["params"]["items"][0]["section"], "vgram");
        client.send_body(json!({"jsonrpc": "2.0", "id": question["id"], "result": [{"timeLimit": limit}]}).to_string());
        assert_mentions(&client.diagnostic(URI, 1, "sample_unreadable")["message"], &[&format!("of {limit} s")]);
        client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    }
}

#[test]
fn without_run_on_save_samples_wait_to_be_asked() {
    let (mut client, _) =
        Client::start_with(json!({"capabilities": {}, "initializationOptions": {"runOnSave": false}}));
    client.open(URI, &format!("{CLEAN}sample \"bad\" accepts text \"a\";"));
    client.diagnostics(URI, 1);
    client.save(URI);
    assert_eq!(client.diagnostics(URI, 1), [] as [Value; 0]);
    assert_eq!(titles(&client.lenses(URI))[2], "Run sample");

    configure(&mut client, json!({"runOnSave": true}));
    client.diagnostic(URI, 1, "sample_failed");
    // With the setting gone, the initialization option holds again.
    configure(&mut client, json!({}));
    assert_eq!(titles(&client.lenses(URI))[2], "Run sample");
    assert_eq!(command(&mut client, "vgram.runSamples")["summary"], "1 failed");
}

#[test]
fn an_engine_that_does_not_apply_gives_way_and_says_so() {
    let mut client = Client::start();
    configure(&mut client, json!({"engine": "lr"}));
    client.open(URI, SET_RULE);
    assert_mentions(&command(&mut client, "vgram.runSamples")["text"], &["1 tree", "`lr` does not apply", "chain"]);
    let listing = command(&mut client, "vgram.listSamples");
    assert_mentions(&listing["notice"], &["`lr` does not apply"]);
    assert_mentions(&listing["samples"][0]["summary"], &["accepted", "lr does not apply"]);

    configure(&mut client, json!({"engine": "chart"}));
    assert_eq!(command(&mut client, "vgram.listSamples")["notice"], Value::Null);
}

#[test]
fn a_wrong_value_is_named_and_the_others_hold() {
    let mut client = Client::start();
    client.open(URI, SET_RULE);
    for (name, value) in [("engine", json!("cyk")), ("timeLimit", json!(0)), ("runOnSave", json!("no"))] {
        let mut settings = json!({"engine": "lr"});
        settings[name] = value.clone();
        configure(&mut client, settings);
        let warning = client.wait_for(|message| message["method"] == "window/showMessage");
        assert_mentions(&warning["params"]["message"], &[&format!("vgram.{name}"), &value.to_string()]);
        assert_eq!(command(&mut client, "vgram.listSamples")["notice"].is_null(), name == "engine");
    }
}

#[test]
fn the_extension_offers_every_engine() {
    let manifest: Value = serde_json::from_str(include_str!("../../../vscode-extension/package.json")).unwrap();
    let offered = &manifest["contributes"]["configuration"]["properties"]["vgram.engine"]["enum"];
    let engines = vgram_analysis::Engine::ALL.iter().map(|engine| engine.name());
    assert_eq!(*offered, ["auto"].into_iter().chain(engines).collect::<Value>());
}
