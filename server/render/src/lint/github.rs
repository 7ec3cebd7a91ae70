//! Findings as the workflow commands of GitHub Actions, which become annotations on a pull request.

use std::io::{self, Write};

use super::Linted;
use crate::text::escape;

pub fn write(out: &mut impl Write, linted: Linted<'_>) -> io::Result<()> {
    for (finding, repairs) in linted.findings() {
        let place = finding
            .line
            .zip(finding.column)
            .map(|(line, column)| format!(",line={line},col={column}"))
            .unwrap_or_default();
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

pub fn write_failure(out: &mut impl Write, file: &str, cause: &str) -> io::Result<()> {
    writeln!(out, "::error file={}::{}", path(file), data(cause))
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
