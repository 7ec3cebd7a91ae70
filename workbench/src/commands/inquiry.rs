//! `eval` and `why`: the answer for one picture, as text or as JSON.

use std::io::{self, Write};

use vgram_ide::pipeline::InquiryAnswer;
use vgram_parsers::AttributeValue;
use vgram_pictures::Picture;
use vgram_render::schema::picture::Explanation;
use vgram_render::text::{escape, escape_lines};
use vgram_render::{json, outcome_json, why};

use super::{GrammarFile, PictureSource};

/// An answer, with all that it refers to.
#[derive(Clone, Copy)]
pub struct InquiryReport<'a> {
    pub file: &'a GrammarFile,
    pub source: PictureSource<'a>,
    /// The number of the layer that was asked, if it was not the grammar itself.
    pub layer: Option<usize>,
    pub answer: &'a InquiryAnswer,
}

impl InquiryReport<'_> {
    /// Writes the explanation if there is one, and otherwise the value.
    pub fn write_text(self, out: &mut impl Write) -> io::Result<()> {
        let Some(value) = self.answer.value.as_ref().filter(|_| self.answer.steps.is_empty()) else {
            return why::write_text(out, self.file.analysis().sources(), &self.file.listing, &self.answer.steps);
        };
        match value.attribute.entries().first().map(|entry| &entry.value) {
            // A text of several lines, such as a program, is easier to read as it is.
            Some(AttributeValue::Text(text)) if text.trim_end().contains('\n') => {
                writeln!(out, "{}", escape_lines(text))
            }
            _ => value.text.lines().try_for_each(|line| writeln!(out, "{}", escape(line))),
        }
    }

    pub fn write_json(self, out: &mut impl Write) -> io::Result<()> {
        let whole: &Picture = &self.source.page.picture;
        let picture: &Picture = whole.read_by(self.layer).unwrap_or(whole);
        self.source.write_open_json(out)?;
        if let Some(value) = &self.answer.value {
            out.write_all(br#","value":"#)?;
            match value.attribute.entries() {
                [] => out.write_all(b"null")?,
                entries => outcome_json::write_value(out, picture, entries)?,
            }
        }
        if !self.answer.steps.is_empty() {
            let why = why::to_json(self.file.analysis().sources(), &self.file.listing, picture, &self.answer.steps);
            json::write_members(out, &Explanation { holds: self.answer.holds, why })?;
        }
        out.write_all(b"}\n")
    }
}
