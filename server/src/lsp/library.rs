//! The grammars that are needed though they may not be open: those on disk, and those that are built in.

use std::sync::{Arc, PoisonError};

use ropey::Rope;
use tower_lsp::lsp_types::Url;
use vgram_workbench::host::{Host, Loader};
use vgram_workbench::language::standard;

use super::documents::{Document, Revision};
use super::positions::Text;
use super::session::Session;
use super::workspace::{identity, path_of};

/// Gives a grammar as it is now. One that is not open is read again only when it, or a file that it imports, has changed.
pub fn revision(session: &Session, uri: &Url) -> Result<Arc<Revision>, String> {
    let path = path_of(uri);
    let open = path.as_ref().and_then(|path| session.files.at(path)).map(|file| file.uri);
    if let Ok(document) = session.documents().get(open.as_ref().unwrap_or(uri)) {
        return Ok(document.revision.clone());
    }
    let metadata = path.and_then(|path| session.files.metadata(&path));
    let closed = || session.closed_grammars.lock().unwrap_or_else(PoisonError::into_inner);
    let known = closed().get(&identity(uri)).cloned();
    if let Some((_, revision)) = known.filter(|(then, revision)| *then == metadata && !revision.snapshot.is_outdated())
    {
        return Ok(revision);
    }
    let revision = read(session, uri)?.revision;
    closed().insert(identity(uri), (metadata, revision.clone()));
    Ok(revision)
}

/// Reads a file, or `std:NAME`, as version 0.
pub fn read(session: &Session, uri: &Url) -> Result<Document, String> {
    let text = match standard::read(uri.as_str()) {
        Some(text) => text?.to_owned(),
        None => session.files.read(&path_of(uri).ok_or("it is no file")?.to_string_lossy())?,
    };
    let text = Text { rope: Rope::from_str(&text), encoding: session.profile().encoding };
    Ok(Document::new(session.files, uri.clone(), 0, text))
}
