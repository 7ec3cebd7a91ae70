//! The pages of diagnostics: on the command line, as links, and in the manual.

use std::fs;

use serde_json::{Value, json};
use vgram_analysis::Code;
use vgram_tests::lsp_client::Client;

use crate::{URI, pipe, shown};

const INTRODUCTION: &str = "\
<!-- Generated from analysis/src/checks/*.md by: VGRAM_UPDATE_DOCS=1 cargo test --workspace --test mending pages -->

# Diagnostics

`vgram explain CODE` prints one of these pages. `allow`, `warn` and `deny` set the level of a code that is not an error.

| code | level |
|---|---|
";

#[test]
fn explain_prints_each_page_and_lists_the_codes() {
    let list = pipe(&["explain"], "");
    for code in Code::ALL {
        assert_eq!(shown(&pipe(&["explain", code.name()], "").stdout), code.page());
        assert!(shown(&list.stdout).contains(code.name()));
    }
    let slip = pipe(&["explain", "lr_conflcit"], "");
    assert!(slip.status.code() == Some(2) && shown(&slip.stderr).contains("did you mean `lr_conflict`?"));
}

#[test]
fn a_diagnostic_links_to_a_file_that_holds_its_page() {
    let text = "terminal spare; S -> \"a\"; sample \"wrong\" accepts text \"b\";";
    let support = json!({"publishDiagnostics": {"codeDescriptionSupport": true}});
    let (mut client, _) = Client::start_with(json!({"capabilities": {"textDocument": support}}));
    client.open(URI, text);
    for code in [Code::UnusedName, Code::SampleFailed] {
        let diagnostic = client.diagnostic(URI, 1, code.name());
        let link = url::Url::parse(diagnostic["codeDescription"]["href"].as_str().unwrap()).unwrap();
        assert_eq!(fs::read_to_string(link.to_file_path().unwrap()).unwrap(), code.page());
    }
    let mut plain = Client::start();
    plain.open(URI, text);
    assert_eq!(plain.diagnostic(URI, 1, "unused_name")["codeDescription"], Value::Null);
}

#[test]
fn the_manual_holds_the_same_pages() {
    let rows =
        Code::ALL.iter().map(|code| format!("| [`{0}`](#{0}) | {1} |\n", code.name(), code.default_severity().name()));
    let pages = Code::ALL.iter().map(|code| format!("\n{}", code.page()).replace("\r\n", "\n").replace("\n#", "\n##"));
    let expected = INTRODUCTION.to_owned() + &rows.chain(pages).collect::<String>();
    let path = vgram_tests::project_root().join("docs/diagnostics.md");
    if std::env::var_os("VGRAM_UPDATE_DOCS").is_some() {
        fs::write(&path, &expected).unwrap();
    }
    let manual = fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(manual == expected, "docs/diagnostics.md is out of date; its first line says how to renew it");
}
