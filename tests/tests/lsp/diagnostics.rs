//! What is published, and when.

use serde_json::{Value, json};
use vgram_tests::lsp_client::{Client, EXECUTE, PUBLISH, document, range};

use crate::{CLEAN, URI, assert_mentions, codes, endless, text};

const TWICE: &str = "terminal a;\nterminal a;\nS -> a;";

#[test]
fn a_diagnostic_has_its_code_source_level_and_other_places() {
    let capabilities = json!({"textDocument": {"publishDiagnostics": {"relatedInformation": true}}});
    let (mut client, _) = Client::start_with(json!({"capabilities": capabilities}));
    client.open(URI, TWICE);
    let diagnostic = client.diagnostic(URI, 1, "duplicate_name");
    assert_eq!(diagnostic["range"], range((1, 9), (1, 10)));
    assert_eq!((&diagnostic["source"], &diagnostic["severity"]), (&json!("vgram"), &json!(1)));
    assert_eq!(diagnostic["relatedInformation"][0]["location"], json!({"uri": URI, "range": range((0, 9), (0, 10))}));
    assert!(!text(&diagnostic["message"]).contains("\nline 1: "));
}

#[test]
fn a_client_that_cannot_show_other_places_reads_them_in_the_message() {
    let mut client = Client::start();
    client.open(URI, TWICE);
    assert_mentions(&client.diagnostic(URI, 1, "duplicate_name")["message"], &["\nline 1: "]);
}

#[test]
fn a_conflict_is_marked_at_its_items_and_explained() {
    let mut client = Client::start();
    client.open(URI, "S -> \"+\" \"x\"\n   | \"(\" E \")\";\nE -> E \"+\" E\n   | \"n\";\n");
    let conflict = client.diagnostic(URI, 1, "lr_conflict");
    assert_eq!(conflict["severity"], 2);
    assert_eq!(conflict["range"]["start"]["line"], 2, "line 0 only uses the same terminal");
    assert!(text(&conflict["message"]).lines().count() > 1, "the notes belong in the message: {conflict}");
}

#[test]
fn diagnostics_come_in_order_and_fit_their_version() {
    let mut client = Client::start();
    let failing = "sample \"s\" accepts text \"x\";";
    client.open(URI, &format!("\n{failing}{CLEAN}"));
    for version in 2..=150 {
        client.replace(URI, version, &format!("{}{failing}{CLEAN}", "\n".repeat(version as usize)));
        client.save(URI);
        if version % 10 == 0 {
            client.diagnostic(URI, version, "sample_failed");
        }
    }
    client.finish();
    let published = client.received(PUBLISH);
    assert!(published.is_sorted_by_key(|params| params["version"].as_i64()));
    for params in published {
        for diagnostic in params["diagnostics"].as_array().unwrap() {
            assert_eq!(diagnostic["range"]["start"]["line"], params["version"]);
        }
    }
}

#[test]
fn static_diagnostics_do_not_wait_for_samples() {
    let mut client = Client::start();
    client.open(URI, &endless());
    assert_eq!(codes(&client.diagnostics(URI, 1)), ["unused_name"]);
    client.replace(URI, 2, "S -> Missing;");
    assert_eq!(codes(&client.diagnostics(URI, 2)), ["undefined_name"]);
}

#[test]
fn diagnostics_do_not_outlive_a_closed_file() {
    let mut client = Client::start();
    client.open(URI, &endless());
    client.diagnostics(URI, 1);
    let run = client.send(EXECUTE, json!({"command": "vgram.runSamples", "arguments": [URI]}));
    client.close(URI);
    assert_eq!(client.response(run)["error"]["code"], -32801);
    client.finish();
    assert_eq!(client.received(PUBLISH).last(), Some(&&json!({"uri": URI, "diagnostics": []})));
}

#[test]
fn a_reopened_file_gets_nothing_from_its_earlier_life() {
    let mut client = Client::start();
    client.open(URI, "S -> Missing;");
    client.close(URI);
    client.open(URI, "terminal unused; S -> \"a\";");
    client.diagnostic(URI, 1, "unused_name");
    client.finish();
    let last = client.received(PUBLISH).pop().unwrap();
    assert_eq!(codes(last["diagnostics"].as_array().unwrap()), ["unused_name"]);
}

#[test]
fn half_deleted_alternatives_in_chinese_text_are_answered() {
    let whole = "/// 算式😀\n式 -> 左:式 <right> \"加\" 项 { self.值 = 左.值; } | 项;\n项 -> \"一\" { self.值 = 1; };\n\
                 sample \"例\" accepts text \"一 加 一\";";
    let mut client = Client::start();
    client.open(URI, whole);
    assert_eq!(client.diagnostics(URI, 1), [] as [Value; 0]);
    let cuts = whole
        .char_indices()
        .flat_map(|(at, c)| [whole[..at].to_string(), format!("{}{}", &whole[..at], &whole[at + c.len_utf8()..])]);
    for (version, cut) in (2..).zip(cuts) {
        client.replace(URI, version, &cut);
        for lens in client.lenses(URI) {
            assert!(client.click(&lens)["ok"].is_boolean(), "{cut}");
        }
    }
    let mut hover = document(URI);
    hover["position"] = json!({"line": 0, "character": 7});
    let id = client.send("textDocument/hover", hover);
    assert_ne!(client.response(id)["error"]["code"], -32603);
    client.finish();
}

#[test]
fn a_fault_in_an_imported_file_is_published_at_the_import() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.vgram"), "// é\nA -> lost;").unwrap();
    let uri = |name: &str| format!("file://{}/{name}", folder.path().display());
    let capabilities = json!({"textDocument": {"publishDiagnostics": {"relatedInformation": true}}});
    let (mut client, _) = Client::start_with(json!({"capabilities": capabilities}));
    client.open(&uri("g.vgram"), "import \"a.vgram\";");
    let diagnostic = client.diagnostic(&uri("g.vgram"), 1, "undefined_name");
    assert_eq!(diagnostic["range"], range((0, 7), (0, 16)));
    let place = json!({"uri": uri("a.vgram"), "range": range((1, 5), (1, 9))});
    assert_eq!(diagnostic["relatedInformation"][0]["location"], place);
    assert_eq!(codes(client.received(PUBLISH)[0]["diagnostics"].as_array().unwrap()), ["undefined_name"]);
}
