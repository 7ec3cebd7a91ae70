//! A picture with the file that it came from, and the parts of its line of JSON that every command shares.

use std::io::{self, Write};

use vgram_pictures::Page;
use vgram_render::json;
use vgram_render::schema::lint::{Lint, LintLine};
use vgram_render::schema::picture::{PictureHead, PictureTail};

/// One picture of one file.
#[derive(Clone, Copy)]
pub struct PictureSource<'a> {
    pub file: &'a str,
    /// The file, with the page if it has several.
    pub title: &'a str,
    pub page: &'a Page,
}

impl<'a> PictureSource<'a> {
    /// Writes the picture's line of JSON: what says which picture it is, the command's `members`, and the reader's warnings
    /// followed by the command's.
    pub fn write_json<W: Write>(
        self,
        out: &mut W,
        warnings: &[String],
        members: impl FnOnce(&mut W) -> io::Result<()>,
    ) -> io::Result<()> {
        self.write_open_json(out)?;
        members(out)?;
        let warnings: Vec<&String> = self.page.warnings.iter().chain(warnings).collect();
        json::write_members(out, &PictureTail { warnings, notes: &self.page.notes })?;
        out.write_all(b"}\n")
    }

    /// Begins the picture's line of JSON, with what says which picture it is.
    pub(super) fn write_open_json(self, out: &mut impl Write) -> io::Result<()> {
        json::write_open(out, &self.head())
    }

    /// The line of `lint`, which has no warnings of the reader's.
    pub fn lint_line(self, lint: &'a Lint) -> LintLine<'a> {
        LintLine { head: self.head(), lint }
    }

    fn head(self) -> PictureHead<'a> {
        PictureHead { file: self.file, page: self.page.name.as_deref() }
    }
}
