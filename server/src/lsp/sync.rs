//! Follows the client's documents: its grammars, and any other files, which may be diagrams.

use std::path::Path;
use std::sync::Arc;

use ropey::Rope;
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};
use vgram_workbench::Format;

use super::documents::Document;
use super::positions::Text;
use super::session::Session;
use super::{checking, diagrams, importers, sample_runs};
use crate::files;

/// A file with a diagram's extension is never a grammar, but one of plain text is whatever its user says.
fn is_grammar(item: &TextDocumentItem) -> bool {
    let path = Path::new(item.uri.path());
    files::is_grammar(path)
        || item.language_id == "vgram" && matches!(Format::from_path(path), None | Some(Format::Text))
}

pub fn open(session: &Arc<Session>, item: TextDocumentItem) {
    let text = Text { rope: Rope::from_str(&item.text), encoding: session.profile().encoding };
    session.files.set(&item.uri, item.version, &text.rope);
    if is_grammar(&item) {
        let mut document = Document::new(session.files, item.uri, item.version, text);
        let mut documents = session.documents();
        sample_runs::run_automatically(session, &mut document);
        if let Some(replaced) = documents.open(document) {
            session.clear_diagnostics(&replaced);
        }
    } else {
        diagrams::open(session, item.uri, item.version, text);
    }
    importers::follow_files(session, false);
    session.diagrams.survey_soon();
}

pub fn change(session: &Arc<Session>, params: &DidChangeTextDocumentParams) {
    let uri = &params.text_document.uri;
    let version = params.text_document.version;
    if session.diagrams.is_open(uri) {
        diagrams::edit(session, uri, version, &params.content_changes);
        if session.foci.has_diagram(uri) {
            session.refresh_hints();
        }
    } else {
        match session.documents().get(uri) {
            Ok(document) => {
                if !document.results.is_empty() {
                    session.refresh_lenses();
                }
                document.edit(version, &params.content_changes);
                checking::check(session, document);
            }
            Err(error) => return session.report(error),
        }
        session.diagrams.survey_soon();
    }
    importers::follow_edit(session);
}

pub fn save(session: &Arc<Session>, uri: &Url) {
    if !session.diagrams.is_open(uri) {
        match session.documents().get(uri) {
            Ok(document) => {
                document.awaits_save = false;
                sample_runs::run_automatically(session, document);
            }
            Err(error) => session.report(error),
        }
    }
    importers::follow_files(session, true);
}

pub fn close(session: &Arc<Session>, uri: &Url) {
    session.files.close(uri);
    diagrams::close(session, uri);
    if let Some(closed) = session.documents().close(uri) {
        session.clear_diagnostics(&closed);
    }
    importers::follow_files(session, false);
    session.diagrams.survey_soon();
}
