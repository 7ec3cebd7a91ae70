//! The server's copy of a document is the client's.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use vgram_tests::lsp_client::{Client, PUBLISH, document, range};

use crate::{CLEAN, URI, codes};

fn offering(encodings: Value) -> (Client, Value) {
    let (client, capabilities) =
        Client::start_with(json!({"capabilities": {"general": {"positionEncodings": encodings}}}));
    (client, capabilities["positionEncoding"].clone())
}

#[test]
fn every_request_sees_the_edit_just_before_it() {
    let mut client = Client::start();
    client.open(URI, &format!("{CLEAN}sample \"s\" accepts text \"b\";"));
    let mut requests = Vec::new();
    for version in 2..202 {
        client.change(URI, version, json!([{"range": range((0, 0), (0, 0)), "text": "\n"}]));
        requests.push((version, client.send("textDocument/codeLens", document(URI))));
    }
    for (version, id) in requests {
        assert_eq!(client.response(id)["result"][2]["range"]["start"]["line"], version);
    }
}

#[test]
fn positions_are_in_the_negotiated_encoding() {
    for (offer, agreed, column) in [
        (Value::Null, "utf-16", 13),
        (json!(["utf-32"]), "utf-16", 13),
        (json!(["utf-16", "utf-8"]), "utf-16", 13),
        (json!(["utf-32", "utf-8", "utf-16"]), "utf-8", 22),
    ] {
        let (mut client, encoding) = offering(offer);
        assert_eq!(encoding, agreed);
        client.open(URI, "式 -> \"中文😀é\" Missing;");
        let missing = range((0, column), (0, column + 7));
        assert_eq!(client.diagnostic(URI, 1, "undefined_name")["range"], missing);
        client.change(URI, 2, json!([{"range": missing, "text": "\"b\""}]));
        assert_eq!(client.diagnostics(URI, 2), [] as [Value; 0]);
    }
}

#[test]
fn only_the_protocols_three_line_breaks_count() {
    let mut client = Client::start();
    client.open(URI, "// \u{c}\u{b}\u{85}\u{2028}\u{2029}\r\nS ->\r\"a\"\nMissing;");
    assert_eq!(client.diagnostic(URI, 1, "undefined_name")["range"], range((3, 0), (3, 7)));
}

#[test]
fn edits_apply_in_order_and_are_clamped() {
    let mut client = Client::start();
    client.open(URI, "S -> \"a\"\r\n");
    let changes = json!([
        {"range": range((0, 500), (0, 900)), "text": " T;"},
        {"range": {"start": {"line": 70, "character": -1}, "end": {"line": 1e300, "character": u64::MAX}}, "text": "T -> X;"},
        {"range": range((1, 5), (1, 6)), "text": "Missing"},
    ]);
    client.change(URI, 2, changes);
    let diagnostics = client.diagnostics(URI, 2);
    assert_eq!(codes(&diagnostics), ["undefined_name"]);
    assert_eq!(diagnostics[0]["range"], range((1, 5), (1, 12)));
}

#[test]
fn random_edits_leave_the_diagnostics_of_a_fresh_copy() {
    const PIECES: [&str; 12] = ["", "中", "😀", "é", "\n", " ", ";", "\"", "|", "T -> U;", "\u{2028}", "<"];
    for (seed, encoding) in [(1, "utf-8"), (2, "utf-16")] {
        let units = |c: &char| if encoding == "utf-8" { c.len_utf8() as u32 } else { c.len_utf16() as u32 };
        let position = |before: &[char]| {
            let lines: Vec<&[char]> = before.split(|c| *c == '\n').collect();
            (lines.len() as u32 - 1, lines[lines.len() - 1].iter().map(units).sum())
        };
        let (mut client, _) = offering(json!([encoding]));
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut text: Vec<char> = CLEAN.repeat(5).chars().collect();
        client.open(URI, &String::from_iter(&text));
        for version in 2..=400 {
            let start = random.random_range(0..=text.len());
            let end = text.len().min(start + random.random_range(0..3));
            let piece = PIECES.choose(&mut random).unwrap();
            let replaced = range(position(&text[..start]), position(&text[..end]));
            client.change(URI, version, json!([{"range": replaced, "text": piece}]));
            text.splice(start..end, piece.chars());
        }
        let (mut fresh, _) = offering(json!([encoding]));
        fresh.open(URI, &String::from_iter(&text));
        let expected = fresh.diagnostics(URI, 1);
        assert!(!expected.is_empty());
        assert_eq!(client.diagnostics(URI, 400), expected);
    }
}

#[test]
fn a_drive_letter_may_be_spelt_either_way() {
    let spellings = ["file:///c%3A/my%20work/%C3%A9.vgram", "file:///C:/my%20work/%c3%a9.vgram"];
    for (opened, other) in [(spellings[0], spellings[1]), (spellings[1], spellings[0])] {
        let mut client = Client::start();
        client.open(opened, CLEAN);
        client.replace(other, 2, "S -> Missing;");
        assert_eq!(codes(&client.diagnostics(opened, 2)), ["undefined_name"]);
        client.close(other);
        client.finish();
        assert_eq!(client.received(PUBLISH).last(), Some(&&json!({"uri": opened, "diagnostics": []})));
    }
}

#[test]
fn names_that_differ_in_case_are_two_documents() {
    let mut client = Client::start();
    client.open("file:///g/a.vgram", "S -> Missing;");
    client.open("file:///g/A.vgram", CLEAN);
    assert_eq!(codes(&client.diagnostics("file:///g/a.vgram", 1)), ["undefined_name"]);
    assert_eq!(client.diagnostics("file:///g/A.vgram", 1), [] as [Value; 0]);
}
