//! The outline of a document, and the symbols of the workspace.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use ropey::Rope;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types as lsp;
use vgram_workbench::editor::authoring::{self as ide, Entry, Kind};

use super::answer::answer;
use crate::files;
use crate::lsp::positions::Text;
use crate::lsp::session::Session;
use crate::lsp::workspace::path_of;
use crate::lsp::{to_proto, work};

/// Editors ask again as the query grows.
const MAX_WORKSPACE_SYMBOLS: usize = 2000;

pub async fn outline(
    session: &Session,
    params: lsp::DocumentSymbolParams,
) -> Result<Option<lsp::DocumentSymbolResponse>> {
    answer(session, &params.text_document.uri, |revision, client| {
        let syntax = revision.snapshot.analysis().map_err(to_proto::stop)?.syntax();
        let entries = ide::outline(revision.snapshot.text(), syntax).into_iter();
        Ok(Some(if client.nested_symbols {
            entries.map(|entry| nested(&revision.text, entry)).collect::<Vec<_>>().into()
        } else {
            let location = |entry: &Entry| lsp::Location::new(revision.uri.clone(), revision.text.range(entry.span));
            entries.map(|entry| flat(location(&entry), entry)).collect::<Vec<_>>().into()
        }))
    })
    .await
}

/// Open documents count as they stand in the editor, and the other grammars in the folders as they are on disk.
pub async fn search(
    session: &Session,
    params: lsp::WorkspaceSymbolParams,
) -> Result<Option<Vec<lsp::SymbolInformation>>> {
    let mut open: Vec<(lsp::Url, Text)> =
        session.documents().iter_mut().map(|open| (open.revision.uri.clone(), open.revision.text.clone())).collect();
    open.sort_by(|one, other| one.0.cmp(&other.0));
    let folders = session.workspace.folders().clone();
    let encoding = session.profile().encoding;
    let cancel = work::CancelOnDrop::default();
    let budget = cancel.0.clone();
    work::compute(move || {
        let identity = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut seen: HashSet<PathBuf> = open.iter().filter_map(|(uri, _)| Some(identity(&path_of(uri)?))).collect();
        let paths = folders.iter().flat_map(|folder| files::grammars_under(folder));
        let closed = paths.filter(|path| seen.insert(identity(path))).filter_map(|path| {
            let bytes = files::read_regular(&path).ok()?;
            // An editor does not count a byte order mark.
            let rope = Rope::from_str(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}'));
            Some((lsp::Url::from_file_path(path).ok()?, Text { rope, encoding }))
        });
        let documents = open.into_iter().chain(closed).take_while(|_| budget.poll().is_ok());
        let symbols = documents.flat_map(|(uri, text)| {
            let entries = ide::search(&text.rope.to_string(), &params.query).into_iter();
            entries.map(move |entry| flat(lsp::Location::new(uri.clone(), text.range(entry.name_span)), entry))
        });
        Ok(Some(symbols.take(MAX_WORKSPACE_SYMBOLS).collect()))
    })
    .await
}

#[expect(deprecated, reason = "the struct cannot be built without its field `deprecated`")]
fn nested(text: &Text, entry: Entry) -> lsp::DocumentSymbol {
    let children: Vec<_> = entry.children.into_iter().map(|child| nested(text, child)).collect();
    lsp::DocumentSymbol {
        name: entry.name,
        detail: entry.detail,
        kind: icon(entry.kind),
        tags: None,
        deprecated: None,
        range: text.range(entry.span),
        selection_range: text.range(entry.name_span),
        children: (!children.is_empty()).then_some(children),
    }
}

#[expect(deprecated, reason = "the struct cannot be built without its field `deprecated`")]
fn flat(location: lsp::Location, Entry { name, kind, .. }: Entry) -> lsp::SymbolInformation {
    lsp::SymbolInformation { name, kind: icon(kind), tags: None, deprecated: None, location, container_name: None }
}

/// Picks an icon from the kinds that every client knows.
fn icon(kind: Kind) -> lsp::SymbolKind {
    match kind {
        Kind::Nonterminal => lsp::SymbolKind::CLASS,
        Kind::Terminal => lsp::SymbolKind::CONSTANT,
        Kind::Relation => lsp::SymbolKind::INTERFACE,
        Kind::Function => lsp::SymbolKind::FUNCTION,
        Kind::Rule => lsp::SymbolKind::CONSTRUCTOR,
        Kind::Sample => lsp::SymbolKind::STRING,
        _ => lsp::SymbolKind::VARIABLE,
    }
}
