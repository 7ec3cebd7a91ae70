//! From a frame's body to a message that tower-lsp takes, mending what real editors send.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::{Map, Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};

pub enum Incoming {
    /// A request or a notification.
    Call(Request),
    /// The client's answer to a request of ours.
    Answer(Response),
    /// Our answer to something unreadable.
    Refusal(Response),
}

pub fn decode(body: &[u8]) -> Vec<Incoming> {
    let text = String::from_utf8_lossy(body);
    let message: Value = match serde_json::from_str(&text).or_else(|_| serde_json::from_str(&mend_surrogates(&text))) {
        Ok(message) => message,
        Err(error) => {
            return vec![refusal(Id::Null, ErrorCode::ParseError, format!("the message is not JSON: {error}"))];
        }
    };
    if matches!(text, Cow::Borrowed(_)) {
        return vec![classify(message)];
    }
    let mut incoming = vec![refusal(request_id(&message), ErrorCode::ParseError, "the message is not UTF-8".into())];
    // Dropping an edit would leave our copy of the document wrong for good.
    if matches!(message["method"].as_str(), Some("textDocument/didOpen" | "textDocument/didChange")) {
        incoming.push(classify(message));
    }
    incoming
}

pub fn refusal(id: Id, code: ErrorCode, message: String) -> Incoming {
    Incoming::Refusal(Response::from_error(id, Error { code, message: message.into(), data: None }))
}

fn classify(mut message: Value) -> Incoming {
    let id = request_id(&message);
    let read = if let Some(call) = message.as_object_mut().filter(|fields| fields.contains_key("method")) {
        mend_params(call);
        serde_json::from_value(message).map(Incoming::Call)
    } else {
        serde_json::from_value(message).map(Incoming::Answer)
    };
    read.unwrap_or_else(|error| refusal(id, ErrorCode::InvalidRequest, format!("the message is not JSON-RPC: {error}")))
}

/// The id to answer with. That of a response is one of our own, so it does not count.
fn request_id(message: &Value) -> Id {
    let is_response = message.get("result").is_some() || message.get("error").is_some();
    if is_response { Id::Null } else { Id::deserialize(&message["id"]).unwrap_or_default() }
}

/// tower-lsp takes one spelling of "no parameters" for each method, and drops a notification that it cannot read.
fn mend_params(message: &mut Map<String, Value>) {
    match message["method"].as_str() {
        Some("shutdown") => drop(message.remove("params")),
        Some("initialize") => message.get_mut("params").into_iter().for_each(super::params::drop_unknown_values),
        Some("initialized") => drop(message.insert("params".into(), json!({}))),
        Some("textDocument/didChange") => {
            let changes = message.get_mut("params").and_then(|params| params.get_mut("contentChanges")?.as_array_mut());
            changes.into_iter().flatten().for_each(clamp_range);
        }
        _ => {}
    }
}

/// Scripts write "to the end" as the largest number that they have.
fn clamp_range(change: &mut Value) {
    for pointer in ["/range/start/line", "/range/start/character", "/range/end/line", "/range/end/character"] {
        if let Some(number) = change.pointer_mut(pointer)
            && let Some(value) = number.as_f64()
        {
            *number = json!(value as u32);
        }
    }
}

/// Turns each escaped lone surrogate into U+FFFD, which is as long in UTF-16, so that later edits still fit.
fn mend_surrogates(json: &str) -> String {
    const ESCAPE: usize = r"\u0000".len();
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix(r"\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (length, replacement) = match unit(rest) {
            Some(0xD800..=0xDBFF) if matches!(unit(&rest[ESCAPE..]), Some(0xDC00..=0xDFFF)) => (2 * ESCAPE, None),
            Some(0xD800..=0xDFFF) => (ESCAPE, Some("\u{FFFD}")),
            _ if rest.starts_with(r"\\") => (2, None),
            _ => (1, None),
        };
        mended.push_str(replacement.unwrap_or(&rest[..length]));
        rest = &rest[length..];
    }
    mended + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        let mended = mend_surrogates(r#""\ud83d \ud83d\ude00 \ude00\ud83d\ud83d\ude00 \\ud83d \u00e9\n""#);
        assert_eq!(serde_json::from_str::<String>(&mended).unwrap(), "\u{FFFD} 😀 \u{FFFD}\u{FFFD}😀 \\ud83d é\n");
    }

    #[test]
    fn cut_escapes_are_left_alone() {
        for json in ["\\", "\\u", "\\ud8", "\\u中文", "\\é"] {
            assert_eq!(mend_surrogates(json), json);
        }
    }
}
