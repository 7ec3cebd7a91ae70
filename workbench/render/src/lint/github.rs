//! Findings as the workflow commands of GitHub Actions, which become annotations on a pull request.

use std::io::{self, Write};

use super::{Failure, Linted};
use crate::text::escape;

pub fn write(out: &mut impl Write, linted: Linted<'_>) -> io::Result<()> {
    for (finding, repairs) in linted.findings() {
        let place = place(finding.line.zip(finding.column));
        let repairs: String = repairs.iter().map(|repair| format!("\nrepair: {}", repair.message)).collect();
        let message = data(&format!("{}{}{repairs}", finding.message, linted.on_page()));
        writeln!(
            out,
            "::{} file={}{place},title={}::{message}",
            finding.severity,
            path(linted.file),
            property(&finding.code)
        )?;
    }
    Ok(())
}

pub fn write_failure(out: &mut impl Write, failure: &Failure) -> io::Result<()> {
    writeln!(out, "::error file={}{}::{}", path(&failure.file), place(failure.place), data(&failure.cause))
}

fn place(place: Option<(usize, usize)>) -> String {
    place.map(|(line, column)| format!(",line={line},col={column}")).unwrap_or_default()
}

fn path(file: &str) -> String {
    property(file.strip_prefix("./").unwrap_or(file))
}

fn data(text: &str) -> String {
    escape(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
