//! The formatted lines, and the comments at their ends.

use unicode_width::UnicodeWidthStr;

/// A longer line does not push the comments of its neighbours out.
const MAX_ALIGNED_WIDTH: usize = 80;

#[derive(Default)]
pub(super) struct Page<'a>(Vec<Line<'a>>);

#[derive(Default)]
struct Line<'a> {
    indent: usize,
    /// It holds line breaks only inside a picture.
    code: String,
    comment: Option<&'a str>,
}

impl Line<'_> {
    fn width(&self) -> usize {
        self.indent + self.code.width()
    }

    fn is_aligned(&self) -> bool {
        self.comment.is_some() && self.width() <= MAX_ALIGNED_WIDTH && !self.code.contains(['\n', '\r'])
    }
}

impl<'a> Page<'a> {
    pub fn begin_line(&mut self, indent: usize, after_blank: bool) {
        if after_blank && !self.0.is_empty() {
            self.0.push(Line::default());
        }
        self.0.push(Line { indent, ..Line::default() });
    }

    pub fn write(&mut self, text: &str) {
        if let Some(line) = self.0.last_mut() {
            line.code += text;
        }
    }

    pub fn annotate(&mut self, comment: &'a str) {
        if let Some(line) = self.0.last_mut() {
            line.comment = Some(comment);
        }
    }

    pub fn indent(&self) -> usize {
        self.0.last().map_or(0, |line| line.indent)
    }

    pub fn column(&self) -> usize {
        self.0.last().map_or(0, Line::width)
    }

    pub fn is_line_empty(&self) -> bool {
        self.0.last().is_none_or(|line| line.code.is_empty())
    }

    /// The text, in which the comments at the ends of neighbouring lines stand in one column.
    pub fn finish(self, line_ending: &str) -> String {
        let mut text = String::new();
        for run in self.0.chunk_by(|a, b| a.indent == b.indent && a.is_aligned() && b.is_aligned()) {
            let column = run.iter().map(Line::width).max().unwrap_or_default() + 1;
            for line in run {
                text += &" ".repeat(line.indent);
                text += &line.code;
                if let Some(comment) = line.comment {
                    text += &" ".repeat(column - line.width());
                    text += comment;
                }
                text += line_ending;
            }
        }
        text
    }
}
