//! A fast path for the commonest diagnostics: uncoloured ones whose labels each lie within one line of plain ASCII.
//!
//! codespan formats source lines and carets one character at a time, which was a third of the work of checking a grammar
//! with a hundred conflicts. Where a byte is a column, whole runs can be copied instead. The text is exactly that which
//! codespan gives, and any other diagnostic is left to it.
//!
//! ```text
//! warning[code]: the message
//!   ┌─ file.vgram:3:8
//!   │
//! 3 │ Sum -> Sum "+" Sum;
//!   │        ^^^ --- --- a trailing caption
//!   │        │
//!   │        a hanging caption
//!   │
//!   = a note
//! ```

use std::fmt::Write;
use std::ops::Range;

use codespan_reporting::diagnostic::{Diagnostic, Label, LabelStyle, Severity};
use codespan_reporting::files::{Files, SimpleFile, SimpleFiles};

type SourceFile = SimpleFile<String, String>;

/// Most diagnostics fit in this many bytes.
const USUAL_LENGTH: usize = 1024;

/// Blanks are copied from here in runs.
const BLANKS: &str = "                                ";

/// A label, placed in its line.
struct Mark<'a> {
    line_index: usize,
    /// They are counted from 0, and there is at least one.
    columns: Range<usize>,
    style: LabelStyle,
    caption: &'a str,
}

/// Gives a diagnostic's text, unless it needs codespan. Its first label must be its only primary one.
pub(crate) fn render(files: &SimpleFiles<String, String>, report: &Diagnostic<usize>) -> Option<String> {
    let file_id: usize = report.labels.first()?.file_id;
    let file: &SourceFile = files.get(file_id).ok()?;
    let mut marks: Vec<Mark> = Vec::with_capacity(report.labels.len());
    for label in &report.labels {
        if label.file_id != file_id {
            return None;
        }
        marks.push(place(file, label)?);
    }
    let line_number: usize = marks[0].line_index + 1;
    let column_number: usize = marks[0].columns.start + 1;

    let position = |mark: &Mark| (mark.line_index, mark.columns.start, mark.columns.end);
    marks.sort_by_key(position);
    // codespan orders the labels of one span by where its binary search happens to land.
    if marks.windows(2).any(|pair| position(&pair[0]) == position(&pair[1])) {
        return None;
    }

    let last_line_number: usize = marks.last()?.line_index + 1;
    let mut page =
        Page { text: String::with_capacity(USUAL_LENGTH), gutter_width: last_line_number.ilog10() as usize + 1 };
    page.header(report)?;
    page.begin_row("┌─ ");
    writeln!(page.text, "{}:{line_number}:{column_number}", file.name()).ok()?;
    page.begin_row("│\n");
    page.marked_lines(file, &marks)?;
    page.notes(&report.notes);
    page.text.push('\n');
    Some(page.text)
}

/// Places a label, unless it reaches beyond the text of one line.
fn place<'a>(file: &SourceFile, label: &'a Label<usize>) -> Option<Mark<'a>> {
    let line_index: usize = file.line_index((), label.range.start).ok()?;
    let line_start: usize = file.line_range((), line_index).ok()?.start;
    let columns: Range<usize> = label.range.start - line_start..label.range.end - line_start;
    if columns.is_empty() || columns.end > line_text(file, line_index)?.len() {
        return None;
    }
    Some(Mark { line_index, columns, style: label.style, caption: &label.message })
}

/// Gives a line without its line break.
fn line_text(file: &SourceFile, line_index: usize) -> Option<&str> {
    let range: Range<usize> = file.line_range((), line_index).ok()?;
    Some(file.source()[range].trim_end_matches(['\n', '\r']))
}

/// The text of one diagnostic while it is written.
struct Page {
    text: String,
    /// The number of digits in the greatest line number.
    gutter_width: usize,
}

impl Page {
    fn header(&mut self, report: &Diagnostic<usize>) -> Option<()> {
        let severity: &str = match report.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
            Severity::Bug | Severity::Help => return None,
        };
        self.text.extend([severity, "[", report.code.as_deref()?, "]: ", &report.message, "\n"]);
        Some(())
    }

    /// Writes each line that has marks, and what stands for the lines between them. `marks` are in order.
    fn marked_lines(&mut self, file: &SourceFile, marks: &[Mark]) -> Option<()> {
        let mut previous_line: Option<usize> = None;
        for line_marks in marks.chunk_by(|one, next| one.line_index == next.line_index) {
            let line_index: usize = line_marks[0].line_index;
            let skipped_lines: usize = previous_line.map_or(0, |previous| line_index - previous - 1);
            match skipped_lines {
                0 => {}
                // A single line takes no more room than the dot that would replace it.
                1 => self.source_line(file, line_index - 1)?,
                _ => self.begin_row("·\n"),
            }
            self.source_line(file, line_index)?;
            self.marks(line_marks, line_text(file, line_index)?.len());
            previous_line = Some(line_index);
        }
        Some(())
    }

    /// Writes a line with its number, unless it has a character that may not be one column wide.
    fn source_line(&mut self, file: &SourceFile, line_index: usize) -> Option<()> {
        let line: &str = line_text(file, line_index)?;
        // The scan has no early exit, so that it is vectorised.
        if !line.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~')) {
            return None;
        }
        write!(self.text, "{:>width$}", line_index + 1, width = self.gutter_width).ok()?;
        self.text.extend([" │ ", line, "\n"]);
        Some(())
    }

    /// Writes the rows under a line of this length: the underlines, and then the captions.
    fn marks(&mut self, marks: &[Mark], line_length: usize) {
        self.begin_row("│ ");
        self.underlines(marks);
        let trailing: Option<usize> = trailing_mark(marks);
        if let Some(index) = trailing {
            self.text.extend([" ", marks[index].caption]);
        }
        self.text.push('\n');

        let mut hanging: Vec<&Mark> = Vec::new();
        for (index, mark) in marks.iter().enumerate() {
            if Some(index) != trailing && !mark.caption.is_empty() {
                hanging.push(mark);
            }
        }
        if hanging.is_empty() {
            return;
        }
        let last_start: usize = marks[marks.len() - 1].columns.start;
        self.pointer_row(&hanging, line_length.min(last_start + 1));
        self.text.push('\n');
        for mark in hanging.iter().rev() {
            self.pointer_row(&hanging, mark.columns.start);
            self.text.extend([mark.caption, "\n"]);
        }
    }

    /// Writes `^` under the primary mark, and `-` under what only others cover.
    fn underlines(&mut self, marks: &[Mark]) {
        let width: usize = marks.iter().map(|mark| mark.columns.end).max().unwrap_or(0);
        let mut row: Vec<u8> = vec![b' '; width];
        for mark in marks {
            row[mark.columns.clone()].fill(b'-');
        }
        if let Some(primary) = marks.iter().find(|mark| mark.style == LabelStyle::Primary) {
            row[primary.columns.clone()].fill(b'^');
        }
        self.text += str::from_utf8(&row).unwrap_or_default();
    }

    /// Begins a row with so many columns, which are blank but for a bar where a hanging mark begins.
    fn pointer_row(&mut self, hanging: &[&Mark], width: usize) {
        self.begin_row("│ ");
        let mut column: usize = 0;
        for mark in hanging {
            if (column..width).contains(&mark.columns.start) {
                self.spaces(mark.columns.start - column);
                self.text.push('│');
                column = mark.columns.start + 1;
            }
        }
        self.spaces(width - column);
    }

    fn notes(&mut self, notes: &[String]) {
        if !notes.is_empty() {
            self.begin_row("│\n");
        }
        for note in notes {
            for (index, line) in note.lines().enumerate() {
                self.begin_row(if index == 0 { "= " } else { "  " });
                self.text.extend([line, "\n"]);
            }
        }
    }

    /// Begins a row that has no line number.
    fn begin_row(&mut self, opening: &str) {
        self.spaces(self.gutter_width + 1);
        self.text += opening;
    }

    fn spaces(&mut self, count: usize) {
        for _ in 0..count / BLANKS.len() {
            self.text += BLANKS;
        }
        self.text += &BLANKS[..count % BLANKS.len()];
    }
}

/// Finds the mark whose caption follows the underlines. It must end last, and overlap no other.
fn trailing_mark(marks: &[Mark]) -> Option<usize> {
    // Of several that end last, this gives the last.
    let index: usize = (0..marks.len()).max_by_key(|&index| marks[index].columns.end)?;
    let columns: &Range<usize> = &marks[index].columns;
    let overlaps = |mark: &&Mark| mark.columns.start < columns.end && columns.start < mark.columns.end;
    let overlaps_only_itself: bool = marks.iter().filter(overlaps).count() == 1;
    if overlaps_only_itself && !marks[index].caption.is_empty() { Some(index) } else { None }
}

#[cfg(test)]
mod tests {
    use codespan_reporting::term::{self, Config};

    use super::*;

    /// Its marked lines have gaps of none, one and several lines, and numbers of one and two digits.
    const SOURCE: &str = "\n\n\n\n\n\nabcd\r\nef\nbetween\ngh\n\ti\né\nj";

    /// Gives every span of the first marked line, and some elsewhere that are plain, empty, wide or on several lines.
    fn spans() -> Vec<Range<usize>> {
        let mut spans: Vec<Range<usize>> = Vec::new();
        for start in 6..10 {
            for end in start + 1..=10 {
                spans.push(start..end);
            }
        }
        spans.extend([7..7, 9..11, 8..13, 12..14, 23..24, 27..28, 29..31, 32..33]);
        spans
    }

    /// Compares with codespan, and tells whether the fast path took the diagnostic.
    fn compare(files: &SimpleFiles<String, String>, report: &Diagnostic<usize>) -> bool {
        let Some(fast) = render(files, report) else { return false };
        assert_eq!(fast, term::emit_into_string(&Config::default(), files, report).unwrap(), "{report:?}");
        true
    }

    #[test]
    fn every_three_labels_are_drawn_as_codespan_draws_them() {
        let mut files: SimpleFiles<String, String> = SimpleFiles::new();
        let file: usize = files.add("test.vgram".to_owned(), SOURCE.to_owned());
        let mut labels: Vec<Label<usize>> = Vec::new();
        for span in spans() {
            labels.push(Label::secondary(file, span.clone()));
            labels.push(Label::secondary(file, span.clone()).with_message(format!("at {span:?}")));
        }

        let mut taken_count: usize = 0;
        for first in &labels {
            let mut primary: Label<usize> = first.clone();
            primary.style = LabelStyle::Primary;
            let alone = Diagnostic::error().with_code("code").with_message("message").with_label(primary);
            compare(&files, &alone);
            for second in &labels {
                let pair = alone.clone().with_label(second.clone()).with_note("one\ntwo").with_note("three");
                compare(&files, &pair);
                for third in &labels {
                    taken_count += usize::from(compare(&files, &pair.clone().with_label(third.clone())));
                }
            }
        }
        assert!(taken_count > 10_000, "{taken_count}");
    }
}
