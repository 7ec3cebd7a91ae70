//! What `lint` found in a picture: as text here, and for other tools in a file each.

pub mod github;
pub mod sarif;

use std::io::{self, Write};

use crate::schema::lint::{Lint, Repair};
use crate::schema::picture::PictureFinding;
use crate::text::{escape, quote};

/// A file or a picture that got no answer.
pub struct Failure {
    pub file: String,
    pub cause: String,
    /// The line and the column, if the cause has a place.
    pub place: Option<(usize, usize)>,
}

#[derive(Clone, Copy)]
pub struct Linted<'a> {
    pub file: &'a str,
    /// The name of the page, if the file has several.
    pub page: Option<&'a str>,
    pub lint: &'a Lint,
}

impl<'a> Linted<'a> {
    /// Each finding with the repairs that go beside it: the first error has them all.
    fn findings(self) -> impl Iterator<Item = (&'a PictureFinding, &'a [Repair])> {
        let first_error = self.lint.findings.iter().position(PictureFinding::is_error);
        let repairs = move |index: usize| if Some(index) == first_error { &self.lint.repairs[..] } else { &[] };
        self.lint.findings.iter().enumerate().map(move |(index, finding)| (finding, repairs(index)))
    }

    /// Nothing but its name tells which page of a compressed file is meant.
    fn on_page(self) -> String {
        self.page.map(|page| format!(" (page {})", quote(page))).unwrap_or_default()
    }

    /// Writes a line for each finding, in the form that terminals and editors turn into a link, and then the repairs.
    pub fn write_text(self, out: &mut impl Write, colour: bool) -> io::Result<()> {
        for finding in &self.lint.findings {
            let place =
                finding.line.zip(finding.column).map(|(line, column)| format!(":{line}:{column}")).unwrap_or_default();
            let mut kind = format!("{}[{}]", finding.severity, finding.code);
            if colour {
                kind = format!("\x1b[1;{}m{kind}\x1b[0m", if finding.is_error() { 31 } else { 33 });
            }
            writeln!(out, "{}{place}: {kind}: {}{}", escape(self.file), escape(&finding.message), self.on_page())?;
        }
        write_repairs(out, &self.lint.repairs)
    }
}

pub fn write_repairs(out: &mut impl Write, repairs: &[Repair]) -> io::Result<()> {
    repairs.iter().enumerate().try_for_each(|(index, repair)| {
        writeln!(out, "  {} {}", if index == 0 { "repair:" } else { "    or:" }, escape(&repair.message))
    })
}
