//! Each diagnostic, tested on marked text: `«...»` is its span, and each `‹...›` one of its labels.

mod attributes;
mod collections;
mod edges;
mod limits;
mod names;
mod pages;
mod patterns;
mod percolation;
mod resolution;
mod rules;
mod syntax;
mod types;
mod unset;

use std::collections::BTreeSet;

use vgram_analysis::{Code, Diagnostic, Span, analyse};

/// The diagnostics, without those of tables.
fn faults(text: &str) -> Vec<Diagnostic> {
    let of_tables = [Code::LrConflict, Code::PositionConflict, Code::ReverseConflict, Code::OverlappingTerminals];
    analyse(text).diagnostics().iter().filter(|diagnostic| !of_tables.contains(&diagnostic.code)).cloned().collect()
}

fn codes(text: &str) -> Vec<&'static str> {
    analyse(text).diagnostics().iter().map(|diagnostic| diagnostic.code.name()).collect()
}

#[track_caller]
fn clean(text: &str) {
    assert_eq!(faults(text), [], "{text}");
}

/// Asserts that the text has this one fault, and returns it.
#[track_caller]
fn one(code: Code, marked: &str, message: &str) -> Diagnostic {
    let (mut text, mut open, mut span, mut labels) = (String::new(), Vec::new(), Span::default(), BTreeSet::new());
    for character in marked.chars() {
        match character {
            '«' | '‹' => open.push(text.len()),
            '»' => span = Span::new(open.pop().unwrap(), text.len()),
            '›' => _ = labels.insert(Span::new(open.pop().unwrap(), text.len())),
            _ => text.push(character),
        }
    }
    let mut found = faults(&text);
    let summary: Vec<_> = found.iter().map(|fault| (fault.code, fault.message.as_str())).collect();
    assert_eq!(summary, [(code, message)], "{marked}");
    let found = found.remove(0);
    assert_eq!(found.span, span, "{marked}: it is on `{}`", &text[found.span.range()]);
    assert_eq!(found.labels.iter().map(|label| label.span).collect::<BTreeSet<_>>(), labels, "{marked}");
    found
}
