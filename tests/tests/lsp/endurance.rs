//! A long session.

use serde_json::{Value, json};
use vgram_tests::lsp_client::{Client, EXECUTE, PUBLISH, range};

use crate::URI;

const GRAMMAR: &str = r#"terminal unused;
Sum -> Sum "+" Sum | "1";
sample "sum" accepts text "1 + 1 + 1";
sample "half" rejects text "1 +";
"#;
const TYPED: &str = "Größe -> \"(\" Sum \")\" { cost 1; };\n";

fn resident_kibibytes(client: &Client) -> usize {
    let status = std::fs::read_to_string(format!("/proc/{}/status", client.process_id())).unwrap();
    status.split_once("VmRSS:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
fn ten_thousand_edits_leave_the_memory_level_and_the_diagnostics_right() {
    let mut client = Client::start();
    client.open(URI, GRAMMAR);
    let (mut version, mut resident) = (1, Vec::new());
    while version <= 10_000 {
        // The line is taken out, then typed again a character at a time.
        let keys = (0..).zip(TYPED.chars()).map(|(at, key)| (range((4, at), (4, at)), key.to_string()));
        for (range, text) in [(range((4, 0), (5, 0)), String::new())].into_iter().chain(keys) {
            version += 1;
            client.change(URI, version, json!([{"range": range, "text": text}]));
            if version % 5 == 0 {
                client.save(URI);
                client.lenses(URI);
            }
        }
        client.save(URI);
        client.diagnostics(URI, version);
        resident.push(resident_kibibytes(&client));
    }
    let quarters: Vec<usize> =
        resident.chunks(resident.len().div_ceil(4)).map(|part| *part.iter().min().unwrap()).collect();
    // Keeping each version's analysis would cost hundreds of megabytes.
    assert!(quarters[3] < quarters[1] + 8 * 1024, "{quarters:?} KiB");

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.vgram");
    std::fs::write(&path, format!("{GRAMMAR}{TYPED}")).unwrap();
    let checked = vgram_tests::vgram().args(["check", "--format", "json"]).arg(path).output().unwrap();
    let fresh = vgram_tests::json_lines(&checked).remove(0);
    let fresh = fresh["diagnostics"].as_array().unwrap().iter();
    let fresh: Vec<Value> =
        fresh.map(|each| json!([each["code"], each["line"], each["column"], each["message"]])).collect();
    let published = client.received(PUBLISH).last().unwrap()["diagnostics"].as_array().unwrap().clone();
    let published = published.iter().map(|each| {
        let [line, column] = ["line", "character"].map(|axis| each["range"]["start"][axis].as_u64().unwrap() + 1);
        json!([each["code"], line, column, crate::text(&each["message"]).lines().next()])
    });
    assert!(fresh.len() >= 3, "{fresh:?}");
    assert_eq!(published.collect::<Vec<_>>(), fresh);
}

#[test]
fn the_server_answers_while_every_subset_parses() {
    let samples = format!("sample \"s\" accepts text \"{}\";\n", "a ".repeat(40)).repeat(3);
    let mut client = Client::start();
    client.open(URI, &format!("relation any(a, b) = true;\nS -> S <any> \"a\" | \"a\";\n{samples}"));
    client.diagnostics(URI, 1);
    let run = client.lenses(URI).remove(0);
    let run = client.send(EXECUTE, run["command"].clone());
    for _ in 0..20 {
        assert_eq!(crate::titles(&client.lenses(URI)).last(), Some(&"Run sample"));
    }
    client.replace(URI, 2, crate::CLEAN);
    assert_eq!(client.response(run)["error"]["code"], -32801);
    client.finish();
}
