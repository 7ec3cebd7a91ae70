//! A bad message costs only itself.

use serde_json::{Value, json};
use vgram_tests::lsp_client::{Client, document, range};

use crate::{CLEAN, URI, codes};

fn next_error(client: &mut Client) -> (Value, Value) {
    let response = client.wait_for(|message| message.get("error").is_some());
    (response["id"].clone(), response["error"]["code"].clone())
}

#[test]
fn bad_bodies_are_answered() {
    let mut client = Client::start();
    let deep = "[".repeat(100_000);
    let bodies: [(&[u8], Value, i64); 9] = [
        (b"{not json", Value::Null, -32700),
        (b"", Value::Null, -32700),
        (b"\xff\xfe", Value::Null, -32700),
        (deep.as_bytes(), Value::Null, -32700),
        (b"{\"jsonrpc\": \"2.0\", \"id\": 7, \"method\": \"\xe9\"}", json!(7), -32700),
        (b"[]", Value::Null, -32600),
        (b"42", Value::Null, -32600),
        (br#"{"jsonrpc": "2.0", "id": "x"}"#, json!("x"), -32600),
        (br#"{"jsonrpc": "1.0", "id": 8, "method": "shutdown"}"#, json!(8), -32600),
    ];
    for (body, id, code) in bodies {
        client.send_body(body);
        assert_eq!(next_error(&mut client), (id, json!(code)), "{:.60}", String::from_utf8_lossy(body));
    }
    client.finish();
}

#[test]
fn bad_headers_are_answered() {
    let mut client = Client::start();
    for header in ["Content-Type: text/plain", "Content-Length: many", "Content-Length: 99999999999"] {
        client.send_raw(format!("{header}\r\n\r\n{{}}").as_bytes());
        assert_eq!(next_error(&mut client), (Value::Null, json!(-32700)), "{header}");
    }
    client.finish();
}

#[test]
fn a_lower_case_header_in_pieces_is_read() {
    let mut client = Client::start();
    let body = r#"{"jsonrpc": "2.0", "id": 5, "method": "shutdown"}"#;
    let frame = format!("content-length: {}\r\ncontent-type: application/json\r\n\r\n{body}", body.len());
    frame.bytes().for_each(|byte| client.send_raw(&[byte]));
    assert_eq!(client.response(5).get("result"), Some(&Value::Null));
}

#[test]
fn an_edit_with_half_a_character_is_kept() {
    for half in [br"\ud83d".as_slice(), br"\uDE00", b"\xe9"] {
        let mut client = Client::start();
        client.open(URI, CLEAN);
        let changes = json!([{"text": "S -> \"HALF\" Missing;"}]);
        let params = json!({"textDocument": {"uri": URI, "version": 2}, "contentChanges": changes});
        let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params}).to_string();
        let (before, after) = message.split_once("HALF").unwrap();
        client.send_body([before.as_bytes(), half, after.as_bytes()].concat());
        assert_eq!(client.diagnostic(URI, 2, "undefined_name")["range"], range((0, 9), (0, 16)));
    }
}

#[test]
fn every_request_gets_an_answer() {
    let mut client = Client::start();
    for method in ["textDocument/unheardOf", "$/unheardOf"] {
        client.notify(method, json!({}));
        assert_eq!(client.refusal(method, json!({}))["code"], -32601, "{method}");
    }
    assert_eq!(client.refusal("textDocument/codeLens", json!({"textDocument": 3}))["code"], -32602);
    assert_eq!(client.request("textDocument/codeLens", document(URI)), Value::Null);
    client.finish();
}

#[test]
fn stray_notifications_and_answers_harm_nothing() {
    let mut client = Client::start();
    client.replace(URI, 2, "never opened");
    client.save(URI);
    client.close(URI);
    client.notify("textDocument/didOpen", json!({"textDocument": null}));
    client.notify("$/cancelRequest", json!({"id": 999}));
    client.send_body(r#"{"jsonrpc": "2.0", "id": 999, "result": null}"#);
    client.open(URI, "S -> Missing;");
    assert_eq!(codes(&client.diagnostics(URI, 1)), ["undefined_name"]);
    client.finish();
    assert!(client.history.iter().all(|message| message.get("error").is_none()), "{:?}", client.history);
}
