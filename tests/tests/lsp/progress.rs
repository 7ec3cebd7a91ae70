//! Long runs are shown, and can be cancelled from there.

use serde_json::{Value, json};
use vgram_tests::lsp_client::{Client, EXECUTE};

use crate::{CLEAN, URI, endless, titles};

const CREATE: &str = "window/workDoneProgress/create";
const CANCEL: &str = "window/workDoneProgress/cancel";

fn start(capabilities: Value) -> Client {
    Client::start_with(json!({"capabilities": capabilities, "initializationOptions": {"timeLimit": 1000}})).0
}

fn step(client: &mut Client, token: &Value, kind: &str) -> Value {
    let is_wanted = |message: &Value| {
        let params = &message["params"];
        message["method"] == "$/progress" && params["token"] == *token && params["value"]["kind"] == kind
    };
    client.wait_for(is_wanted)["params"]["value"].take()
}

#[test]
fn a_run_on_opening_is_shown_and_cancelled() {
    let mut client = start(json!({"window": {"workDoneProgress": true}}));
    client.open(URI, &format!("sample \"quick\" rejects text \"b\";\n{}", endless()));
    let creation = client.wait_for(|message| message["method"] == CREATE);
    while !titles(&client.lenses(URI))[2].starts_with('✓') {}
    client.send_body(json!({"jsonrpc": "2.0", "id": creation["id"], "result": null}).to_string());
    let token = &creation["params"]["token"];
    let begin = step(&mut client, token, "begin");
    assert_eq!(begin["cancellable"], true);
    assert_eq!((&begin["message"], &begin["percentage"]), (&json!("1 of 2 done"), &json!(50)));

    client.notify(CANCEL, json!({"token": token}));
    step(&mut client, token, "end");
    assert_eq!(titles(&client.lenses(URI))[2..], ["✓ rejected", "Run sample"]);
    client.finish();
}

#[test]
fn a_request_s_own_token_is_used_and_ends_before_the_answer() {
    for by_request in [true, false] {
        let mut client = start(json!({}));
        client.open(URI, CLEAN);
        client.replace(URI, 2, &endless());
        let id = client.send(EXECUTE, json!({"command": "vgram.runSamples", "arguments": [URI], "workDoneToken": 7}));
        step(&mut client, &json!(7), "begin");
        if by_request {
            client.notify("$/cancelRequest", json!({"id": id}));
        } else {
            client.notify(CANCEL, json!({"token": 7}));
        }
        assert_eq!(client.response(id)["error"]["code"], -32800);
        assert_eq!(client.received("$/progress").last().unwrap()["value"]["kind"], "end");
        assert!(client.received(CREATE).is_empty());
    }
}
