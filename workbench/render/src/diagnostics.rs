//! Diagnostics as annotated source, and as JSON.

use std::io::{self, Write};
use std::ops::Range;

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Files, SimpleFiles};
use codespan_reporting::term::{self, termcolor::Buffer};
use vgram_analysis::sources::SourceMap;
use vgram_analysis::{Diagnostic, Severity, Span};

use super::text::{escape, escape_lines, is_control};
use crate::schema::grammar as schema;
use crate::snippet;

/// A grammar's files, ready to be quoted.
pub struct Listing {
    /// The id of a file here is its index in the source map.
    files: SimpleFiles<String, String>,
    /// The offset at which each file begins.
    starts: Vec<usize>,
}

impl Listing {
    pub fn new(sources: &SourceMap) -> Listing {
        let mut files = SimpleFiles::new();
        for file in sources.files() {
            files.add(escape(&file.name).into_owned(), printable(&sources.text()[file.span.range()]));
        }
        Listing { files, starts: sources.files().iter().map(|file| file.span.start).collect() }
    }

    /// Spells a place as `name:line:column`, which terminals turn into a link.
    pub fn link(&self, span: Span) -> String {
        let (line, column) = self.locate(span.start);
        format!("{}:{line}:{column}", self.files.name(self.in_file(span).0).unwrap_or_default())
    }

    /// Gives the line and the column in characters, both counted from 1 in the offset's own file.
    pub fn locate(&self, offset: usize) -> (usize, usize) {
        let (file, range) = self.in_file(Span::new(offset, offset));
        self.files.location(file, range.start).map_or((1, 1), |location| (location.line_number, location.column_number))
    }

    pub fn place(&self, span: Span) -> schema::Place {
        let ((line, column), (end_line, end_column)) = (self.locate(span.start), self.locate(span.end));
        let imported = Some(self.in_file(span).0).filter(|&file| file > 0).and_then(|file| self.files.name(file).ok());
        schema::Place { imported, line, column, end_line, end_column }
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
            .map(|label| self.label(codespan::LabelStyle::Secondary, label.span).with_message(escape(&label.message)));
        let report = codespan::Diagnostic::new(severity)
            .with_code(diagnostic.code.name())
            .with_message(escape(&diagnostic.message))
            .with_label(self.label(codespan::LabelStyle::Primary, diagnostic.span).with_message(caption))
            .with_labels_iter(others)
            .with_notes_iter(diagnostic.notes.iter().map(|note| escape_lines(note)));

        if !colour && let Some(text) = snippet::render(&self.files, &report) {
            return out.write_all(text.as_bytes());
        }
        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        term::emit_to_write_style(&mut buffer, &term::Config::default(), &self.files, &report)
            .map_err(io::Error::other)?;
        out.write_all(buffer.as_slice())
    }

    pub fn to_json<'a>(&self, diagnostic: &'a Diagnostic) -> schema::Diagnostic<'a> {
        let labels = diagnostic
            .labels
            .iter()
            .map(|label| schema::Label { message: &label.message, place: self.place(label.span) });
        schema::Diagnostic {
            code: diagnostic.code.name(),
            severity: diagnostic.severity.name(),
            message: &diagnostic.message,
            place: self.place(diagnostic.span),
            labels: labels.collect(),
            notes: &diagnostic.notes,
            example: None,
        }
    }

    fn label(&self, style: codespan::LabelStyle, span: Span) -> codespan::Label<usize> {
        let (file, range) = self.in_file(span);
        codespan::Label::new(style, file, range)
    }

    fn in_file(&self, span: Span) -> (usize, Range<usize>) {
        let file = self.starts.partition_point(|&start| start <= span.start) - 1;
        (file, span.start - self.starts[file]..span.end - self.starts[file])
    }
}

/// Replaces what a terminal would obey. Each stand-in is as long as what it replaces, so that spans still hold.
fn printable(text: &str) -> String {
    // The scan has no early exit, so that it is vectorised.
    if text.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~' | b'\t' | b'\n')) {
        return text.to_owned();
    }
    let shown = text.char_indices().map(|(offset, character)| match character {
        '\r' if !text[offset..].starts_with("\r\n") => '\n',
        '\t' | '\n' | '\r' => character,
        _ if is_control(character) => ['?', '¿', char::REPLACEMENT_CHARACTER][character.len_utf8() - 1],
        _ => character,
    });
    shown.collect()
}
