//! Diagnostics as annotated source, and as JSON.

use std::io::{self, Write};

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Files, SimpleFile};
use codespan_reporting::term::{self, termcolor::Buffer};
use serde_json::{Value, json};
use vgram_analysis::{Diagnostic, Severity, Span};

use super::text::{escape, escape_lines, is_control};

/// A grammar's text, ready to be quoted.
pub struct Listing(SimpleFile<String, String>);

impl Listing {
    pub fn new(name: &str, text: &str) -> Listing {
        let name = escape(name).into_owned();
        // No early exit, so that the scan is vectorised.
        if text.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~' | b'\t' | b'\n')) {
            return Listing(SimpleFile::new(name, text.to_owned()));
        }
        // Each stand-in is as long as what it replaces, so that spans still hold.
        let shown = text.char_indices().map(|(offset, character)| match character {
            '\r' if !text[offset..].starts_with("\r\n") => '\n',
            '\t' | '\n' | '\r' => character,
            _ if is_control(character) => ['?', '¿', char::REPLACEMENT_CHARACTER][character.len_utf8() - 1],
            _ => character,
        });
        Listing(SimpleFile::new(name, shown.collect()))
    }

    /// `name:line:column`, which terminals turn into a link.
    pub fn place(&self, span: Span) -> String {
        let (line, column) = self.locate(span.start);
        format!("{}:{line}:{column}", self.0.name())
    }

    /// The line and the column in characters, both from 1.
    pub fn locate(&self, offset: usize) -> (usize, usize) {
        self.0.location((), offset).map_or((1, 1), |location| (location.line_number, location.column_number))
    }

    pub fn write(&self, out: &mut impl Write, diagnostic: &Diagnostic, colour: bool) -> io::Result<()> {
        let severity = match diagnostic.severity {
            Severity::Error => codespan::Severity::Error,
            Severity::Warning => codespan::Severity::Warning,
            Severity::Note => codespan::Severity::Note,
        };
        let (captions, others): (Vec<_>, Vec<_>) =
            diagnostic.labels.iter().partition(|label| label.span == diagnostic.span);
        let caption = captions.iter().map(|label| escape(&label.message)).collect::<Vec<_>>().join("; ");
        let others = others
            .iter()
            .map(|label| codespan::Label::secondary((), label.span.range()).with_message(escape(&label.message)));
        let report = codespan::Diagnostic::new(severity)
            .with_code(diagnostic.code.name())
            .with_message(escape(&diagnostic.message))
            .with_label(codespan::Label::primary((), diagnostic.span.range()).with_message(caption))
            .with_labels_iter(others)
            .with_notes_iter(diagnostic.notes.iter().map(|note| escape_lines(note)));

        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        term::emit_to_write_style(&mut buffer, &term::Config::default(), &self.0, &report).map_err(io::Error::other)?;
        out.write_all(buffer.as_slice())
    }

    pub fn to_json(&self, diagnostic: &Diagnostic) -> Value {
        let labels = diagnostic
            .labels
            .iter()
            .map(|label| object([("message", label.message.as_str().into())].into_iter().chain(self.ends(label.span))));
        let head = [
            ("code", diagnostic.code.name()),
            ("severity", diagnostic.severity.name()),
            ("message", &diagnostic.message),
        ];
        let tail = [("labels", labels.collect()), ("notes", json!(diagnostic.notes))];
        object(head.map(|(key, text)| (key, text.into())).into_iter().chain(self.ends(diagnostic.span)).chain(tail))
    }

    /// Adds a span's two ends to a JSON object.
    pub fn placed(&self, mut value: Value, span: Span) -> Value {
        for (key, number) in self.ends(span) {
            value[key] = number;
        }
        value
    }

    fn ends(&self, span: Span) -> [(&'static str, Value); 4] {
        let ((line, column), (end_line, end_column)) = (self.locate(span.start), self.locate(span.end));
        [("line", line), ("column", column), ("end_line", end_line), ("end_column", end_column)]
            .map(|(key, number)| (key, number.into()))
    }
}

/// Made at its full size, which `json!` does not do.
fn object(members: impl Iterator<Item = (&'static str, Value)>) -> Value {
    members.collect()
}
