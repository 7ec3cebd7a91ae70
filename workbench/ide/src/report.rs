//! What a command shows to the user.

use vgram_analysis::{Analysis, Diagnostic, Severity};
use vgram_render::schema::editor::Report;
use vgram_render::text::{count, escape};

use super::Snapshot;

pub(super) fn brief(ok: bool, summary: String) -> Report {
    Report { ok, text: format!("{} {summary}\n", mark(ok)), summary }
}

/// Names each error that stands in the way.
pub(super) fn refusal(what: &str, snapshot: &Snapshot, analysis: &Analysis) -> Report {
    let errors = analysis
        .own_diagnostics()
        .map(|(_, diagnostic)| diagnostic)
        .filter(|diagnostic| diagnostic.severity == Severity::Error);
    let errors: Vec<String> = errors.map(|error| located(snapshot, error)).collect();
    if errors.is_empty() {
        return brief(false, format!("{what}, because the grammar has no rules"));
    }
    let first = errors.first().map_or("", String::as_str);
    let heading = format!("{what}, because the grammar has {}", count(errors.len(), "error"));
    let text = format!("{} {heading}\n\n{}\n", mark(false), errors.join("\n"));
    Report { ok: false, summary: format!("{heading}: {first}"), text }
}

fn located(snapshot: &Snapshot, diagnostic: &Diagnostic) -> String {
    let line = snapshot.line_number(diagnostic.span.start);
    format!("line {line}: {} [{}]", escape(&diagnostic.message), diagnostic.code.name())
}

pub(super) fn mark(ok: bool) -> char {
    if ok { '✓' } else { '✗' }
}
