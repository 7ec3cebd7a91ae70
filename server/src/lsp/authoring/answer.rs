//! What all the authoring requests do before they ask a feature.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{TextDocumentPositionParams, Url};
use vgram_workbench::editor::authoring::Source;

use crate::lsp::client::Abilities;
use crate::lsp::documents::Revision;
use crate::lsp::session::Session;
use crate::lsp::to_proto;

/// Answers from the document as it is now. Editors ask about documents that they are closing and would show an
/// error to the user, so one that is not open gets no answer.
pub async fn answer<T: Send + 'static>(
    session: &Session,
    uri: &Url,
    compute: impl FnOnce(&Revision, Abilities) -> Result<Option<T>> + Send + 'static,
) -> Result<Option<T>> {
    if session.documents().get(uri).is_err() {
        return Ok(None);
    }
    let abilities = session.profile().authoring;
    session.query(uri, move |revision, _| compute(revision, abilities)).await
}

/// A request about one place in a document.
pub struct PositionRequest<'a> {
    pub revision: &'a Revision,
    pub source: Source<'a>,
    pub offset: usize,
    pub client: Abilities,
}

pub async fn answer_at<T: Send + 'static>(
    session: &Session,
    at: TextDocumentPositionParams,
    compute: impl FnOnce(&PositionRequest<'_>) -> Result<Option<T>> + Send + 'static,
) -> Result<Option<T>> {
    let position = at.position;
    answer(session, &at.text_document.uri, move |revision, client| {
        let analysis = revision.snapshot.analysis().map_err(to_proto::stop)?;
        let offset: usize = revision.text.offset(position);
        compute(&PositionRequest { revision, source: Source::at(analysis, offset), offset, client })
    })
    .await
}

pub fn source(revision: &Revision) -> Result<Source<'_>> {
    Ok(Source::new(revision.snapshot.analysis().map_err(to_proto::stop)?))
}
