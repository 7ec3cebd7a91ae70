//! What LSP 3.17 asks of a server whose client is older, newer or faulty.

use serde_json::{Value, json};
use vgram_tests::lsp_client::{Client, document, range};

use crate::{CLEAN, URI, assert_mentions};

#[test]
fn an_unknown_request_out_of_turn_is_refused_for_its_turn() {
    let mut client = Client::spawn(&[]);
    assert_eq!(client.refusal("unknown/method", json!({}))["code"], -32002);
    assert_eq!(client.refusal("initialize", json!({"capabilities": 1}))["code"], -32602);
    assert_eq!(client.refusal("unknown/method", json!({}))["code"], -32002);
    client.request("initialize", json!({"capabilities": {}}));
    assert_eq!(client.refusal("unknown/method", json!({}))["code"], -32601);
    client.request("shutdown", Value::Null);
    assert_eq!(client.refusal("unknown/method", json!({}))["code"], -32600);
}

#[test]
fn unknown_values_of_enumerations_cost_no_other_capability() {
    let (_, capabilities) = Client::start_with(json!({"trace": "compact", "capabilities": {
        "workspace": {"workspaceEdit": {"resourceOperations": ["copy"]}},
        "textDocument": {"hover": {"contentFormat": ["asciidoc"]}, "rename": {"prepareSupport": true}},
        "general": {"positionEncodings": ["utf-7", "utf-8"]},
        "window": 1,
    }}));
    assert_eq!(capabilities["renameProvider"]["prepareProvider"], true);
    assert_eq!(capabilities["positionEncoding"], "utf-8");
}

#[test]
fn an_unreadable_notification_is_reported() {
    let mut client = Client::start();
    client.open(URI, CLEAN);
    client.notify("textDocument/didSave", json!({}));
    client.change(URI, 2, json!([{"text": 5}]));
    client.notify("$/unknown", json!(5));
    client.finish();
    let (logged, shown) = (client.received("window/logMessage"), client.received("window/showMessage"));
    assert_eq!((logged.len(), shown.len()), (2, 1));
    assert_mentions(&logged[0]["message"], &["didSave", "missing field `textDocument`"]);
    assert_mentions(&shown[0]["message"], &["didChange", "expected a string", "open it again"]);
}

#[test]
fn a_client_without_action_literals_gets_commands() {
    let (mut client, capabilities) = Client::start_with(json!({"capabilities": {"workspace": {"applyEdit": true}}}));
    assert_eq!(capabilities["codeActionProvider"], true);
    client.open(URI, "terminal word;\nS -> wird;\n");
    let mut params = document(URI);
    params["range"] = range((1, 6), (1, 6));
    params["context"] = json!({"diagnostics": []});
    let command = client.request("textDocument/codeAction", params)[0].take();
    assert!(capabilities["executeCommandProvider"]["commands"].as_array().unwrap().contains(&command["command"]));

    client.request("workspace/executeCommand", command.clone());
    let request = client.wait_for(|message| message["method"] == "workspace/applyEdit");
    assert_eq!(request["params"]["edit"]["changes"][URI], json!([{"range": range((1, 5), (1, 9)), "newText": "word"}]));
    client.replace(URI, 2, CLEAN);
    assert_eq!(client.refusal("workspace/executeCommand", command)["code"], -32801);
}
