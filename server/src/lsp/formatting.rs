//! Formatting a document, or a part of it.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Range, TextEdit, Url};
use vgram_workbench::editor as ide;

use super::session::Session;
use super::to_proto;

/// A grammar with syntax errors gets no edits, and no error either: that would pop up on every save.
pub async fn edits(session: &Session, uri: &Url, part: Option<Range>) -> Result<Option<Vec<TextEdit>>> {
    if session.diagrams.is_open(uri) || session.documents().get(uri).is_ok_and(|open| open.revision.is_built_in) {
        return Ok(None);
    }
    let edits = session.query(uri, move |revision, _| {
        let edits = ide::formatting(&revision.snapshot).map_err(to_proto::stop)?;
        Ok(edits.map(|edits| {
            let all = edits.into_iter().map(|(span, text)| TextEdit::new(revision.text.range(span), text));
            all.filter(|edit| part.is_none_or(|part| part.start <= edit.range.end && edit.range.start < part.end))
                .collect()
        }))
    });
    edits.await
}
