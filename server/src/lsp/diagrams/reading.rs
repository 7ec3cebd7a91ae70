//! Reads a diagram file, open or not, keeping its text for the places in it.

use std::path::Path;

use tower_lsp::lsp_types::Url;
use vgram_workbench::Format;
use vgram_workbench::editor::diagrams::DiagramFile;
use vgram_workbench::host::{Budget, Reading};

use crate::files::{self, FileError};
use crate::lsp::open_files::marked_bytes;
use crate::lsp::session::Session;
use crate::lsp::workspace::path_of;

/// Reads a diagram as the user sees it: with its unsaved text if it is open, and otherwise from its file.
pub fn read_current(session: &Session, uri: &Url, budget: &Budget) -> Result<DiagramFile, FileError> {
    let path = path_of(uri).unwrap_or_else(|| uri.path().into());
    let bytes = session
        .diagrams
        .text(uri)
        .map_or_else(|| files::read_regular(&path), |(_, text)| Ok(marked_bytes(&text.rope)))?;
    Ok(read(&path, &bytes, &session.preferences().reading(budget)))
}

/// A file whose name tells no format is told by its content. One that is not meant as a diagram has no pages and no fault.
pub fn read(path: &Path, bytes: &[u8], reading: &Reading) -> DiagramFile {
    let format = Format::from_file(path, bytes).unwrap_or_else(|| Format::from_content(bytes));
    let text = vgram_workbench::host::decode(bytes).map(|decoded| decoded.text.into_owned()).unwrap_or_default();
    let (pages, fault) = match files::pictures(path, bytes, Some(format), reading) {
        Ok(pages) => (pages, None),
        Err(error) if error.is_of_other_kinds() || !format.is_meant(path, bytes) => (Vec::new(), None),
        Err(FileError::Malformed(error) | FileError::PastLimit(error) | FileError::Interrupted(error)) => {
            (Vec::new(), Some((error.position, error.cause)))
        }
        Err(error) => (Vec::new(), Some((None, error.to_string()))),
    };
    DiagramFile { text, format, pages, fault }
}
