//! Starting and stopping.

use serde_json::{Value, json};
use vgram_tests::lsp_client::{Client, document};

use crate::{URI, endless};

#[test]
fn exit_ends_the_process_while_its_input_is_open() {
    let mut orderly = Client::start();
    orderly.request("shutdown", Value::Null);
    orderly.notify("exit", json!({}));
    assert_eq!(orderly.exit_code(), Some(0));

    for mut abrupt in [Client::start(), Client::spawn(&["--stdio"])] {
        abrupt.send_body(r#"{"jsonrpc": "2.0", "method": "exit"}"#);
        assert_eq!(abrupt.exit_code(), Some(1));
    }
}

#[test]
fn the_end_of_the_input_ends_the_process_even_in_a_run() {
    let mut client = Client::start();
    client.open(URI, &endless());
    client.diagnostics(URI, 1);
    client.send_raw(b"Content-Length: 100\r\n\r\n{");
    client.hang_up();
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn shutdown_takes_every_spelling_of_no_parameters() {
    for params in ["", r#", "params": null"#, r#", "params": {}"#, r#", "params": []"#] {
        let mut client = Client::start();
        client.send_body(format!(r#"{{"jsonrpc": "2.0", "id": 9, "method": "shutdown"{params}}}"#));
        assert_eq!(client.response(9).get("result"), Some(&Value::Null), "{params}");
        client.hang_up();
        assert_eq!(client.exit_code(), Some(0));
    }
}

#[test]
fn a_session_sent_all_at_once_is_answered_in_full() {
    let mut client = Client::spawn(&["--stdio"]);
    let initialize = client.send("initialize", json!({"capabilities": {}}));
    let shutdown = client.send("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));
    assert_eq!(client.response(initialize)["result"]["serverInfo"]["name"], "vgram");
    assert_eq!(client.response(shutdown).get("result"), Some(&Value::Null));
}

#[test]
fn requests_out_of_turn_get_the_errors_of_the_specification() {
    let mut client = Client::spawn(&[]);
    assert_eq!(client.refusal("textDocument/codeLens", document(URI))["code"], -32002);
    assert_eq!(client.refusal("shutdown", Value::Null)["code"], -32002);
    client.request("initialize", json!({"capabilities": {}}));
    assert_eq!(client.refusal("initialize", json!({"capabilities": {}}))["code"], -32600);
    client.request("shutdown", Value::Null);
    assert_eq!(client.refusal("textDocument/codeLens", document(URI))["code"], -32600);
}

#[cfg(unix)]
#[test]
fn the_server_exits_when_its_client_has_gone() {
    for is_flag in [true, false] {
        let mut editor = std::process::Command::new("sleep").arg("600").spawn().unwrap();
        let flag = format!("--clientProcessId={}", editor.id());
        let mut client = if is_flag { Client::spawn(&["--stdio", &flag]) } else { Client::spawn(&[]) };
        client.request("initialize", json!({"capabilities": {}, "processId": (!is_flag).then(|| editor.id())}));
        editor.kill().unwrap();
        editor.wait().unwrap();
        assert_eq!(client.exit_code(), Some(1));
    }
}
