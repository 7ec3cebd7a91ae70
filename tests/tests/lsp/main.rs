//! The language server, driven through the protocol.

mod authoring;
mod commands;
mod conformance;
mod diagnostics;
mod diagrams;
#[cfg(target_os = "linux")]
mod endurance;
mod imports;
mod lifecycle;
mod live_values;
mod moved_files;
mod picture_files;
mod previews;
mod progress;
mod samples;
mod settings;
mod sync;
mod transport;
mod views;
mod workspace;

use serde_json::Value;

const URI: &str = "file:///grammars/test.vgram";
const CLEAN: &str = "S -> \"a\" S | \"b\";\n";

/// Its one sample would take days in little memory. Its one static diagnostic is `unused_name`.
fn endless() -> String {
    let nest = |condition: String, object: &str| format!("any_outside(self, {object}, {condition})");
    let search = ["p", "q", "r", "s", "t"].into_iter().fold("p.x + q.x + r.x + s.x + t.x < 0".into(), nest);
    let picture = "a ".repeat(400);
    format!(
        "terminal unused;\nS -> S \"a\" | \"a\" {{ check !{search}; }};\nsample \"endless\" accepts text \"{picture}\";\n"
    )
}

fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|diagnostic| text(&diagnostic["code"])).collect()
}

fn titles(lenses: &[Value]) -> Vec<&str> {
    lenses.iter().map(|lens| text(&lens["command"]["title"])).collect()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string"))
}

#[track_caller]
fn assert_mentions(value: &Value, words: &[&str]) {
    for word in words {
        assert!(text(value).contains(word), "{word:?} is not in:\n{}", text(value));
    }
}
