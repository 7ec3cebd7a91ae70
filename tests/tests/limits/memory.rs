//! Inputs that are within every limit on files, and still need more memory than there is.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::DeflateEncoder;
use serde_json::json;
use vgram_tests::lsp_client::{Client, document};

use crate::{ANY_ROW, Capped, EVERY_SUBSET};

/// The refusal must name the file, and the next picture must still be parsed.
#[track_caller]
fn assert_refused(grammar: &str, name: &str, content: &str) {
    let capped = Capped::new(512, &[("g.vgram", grammar), (name, content), ("small.txt", "a")]);
    capped.says(
        &format!("parse g.vgram {name} small.txt"),
        2,
        &[&format!("error: {name}: "), "limit of", "small.txt: accepted"],
    );
}

#[test]
fn a_text_grid() {
    for rows in [2500, 10_000] {
        assert_refused(ANY_ROW, "p.txt", &format!("{}\n", "a ".repeat(1000)).repeat(rows));
    }
    assert_refused(&format!("tokens; {ANY_ROW}"), "p.txt", &format!("{} ", "a".repeat(1000)).repeat(10_000));
}

#[test]
fn bare_cells_in_a_compressed_page() {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
    write!(encoder, "<mxGraphModel><root>{}</root></mxGraphModel>", "<mxCell/>".repeat(1_000_000)).unwrap();
    let file = format!("<mxfile><diagram>{}</diagram></mxfile>", STANDARD.encode(encoder.finish().unwrap()));
    assert_refused(ANY_ROW, "p.drawio", &file);
}

#[test]
fn json_of_many_objects_or_one_large_prop() {
    assert_refused(
        ANY_ROW,
        "p.json",
        &format!(r#"{{"objects": [{}{{}}]}}"#, r#"{"kind":"a","p":1,"q":2},"#.repeat(1_200_000)),
    );
    assert_refused(
        ANY_ROW,
        "p.json",
        &format!(r#"{{"objects": [{{"kind": "a", "p": [{}0]}}]}}"#, "0,".repeat(8_000_000)),
    );
}

#[test]
fn lists_strings_and_findings_that_multiply() {
    let triples = "for a in objects for b in objects for c in objects";
    for statement in [
        format!("let big = [{{a: a, b: b}} {triples}];"),
        format!("let big = [a {triples} by [b.x, c.x]];"),
        format!("let big = [split(str([a.x, b.x, c.x]), \" \") {triples}];"),
        format!("let big = []; warning many: \"x\" {triples};"),
    ] {
        let grammar = format!("{statement} warning w: \"w\" for o in big if false; {ANY_ROW}");
        assert_refused(&grammar, "p.txt", &"a ".repeat(500));
    }
}

#[test]
fn a_grammar_or_its_imports() {
    let part =
        |file: usize| (0..20_000).map(|rule| format!("R{file}_{rule} -> \"a\" \"b\" | \"c\";\n")).collect::<String>();
    let imports: String = (0..20).map(|file| format!("import \"{file}.vgram\";\n")).collect();
    let capped = Capped::new(
        512,
        &[("g.vgram", &format!("{imports}{ANY_ROW}")), ("whole.vgram", &(0..20).map(part).collect::<String>())],
    );
    (0..20).for_each(|file| capped.write(&format!("{file}.vgram"), part(file)));
    capped.says(
        "check g.vgram whole.vgram",
        2,
        &["error: g.vgram: the limit of", "error: whole.vgram: the limit of", "MiB of memory"],
    );
}

#[test]
fn a_raised_limit_on_items_still_ends_in_a_refusal() {
    let capped = Capped::new(512, &[("g.vgram", EVERY_SUBSET), ("p.txt", &"a ".repeat(40))]);
    capped.says("parse g.vgram p.txt --max-items 999999999", 2, &["MiB of memory was reached", "`ulimit`", "rule 1"]);
}

#[test]
fn the_server_outlives_many_endless_runs() {
    let capped = Capped::new(1953, &[]);
    let mut client = Client::of(&mut capped.command("lsp"));
    client.request("initialize", json!({"capabilities": {}, "initializationOptions": {"timeLimit": 0.5}}));
    client.notify("initialized", json!({}));
    let sample = |name: usize| format!("sample \"{name}\" accepts text \"{}\";\n", "a ".repeat(40));
    let uris: Vec<String> = (0..12).map(|number| format!("untitled:{number}.vgram")).collect();
    uris.iter().for_each(|uri| client.open(uri, &format!("{EVERY_SUBSET}{}{}", sample(0), sample(1))));
    assert!(!client.request("textDocument/documentSymbol", document(&uris[11])).as_array().unwrap().is_empty());
    for uri in &uris {
        assert!(client.diagnostic(uri, 1, "sample_unreadable")["message"].as_str().unwrap().contains("limit of"));
    }
    client.finish();
}
