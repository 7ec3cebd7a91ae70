//! The requests that [`crate::ide::authoring`] answers.

mod abilities;
pub mod decorations;
pub mod explanations;
mod markup;
pub mod navigation;
pub mod symbols;

use std::path::PathBuf;
use std::sync::{Mutex, OnceLock};

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{InitializeParams, TextDocumentPositionParams, Url};

use super::documents::Revision;
use super::session::Session;
use super::to_proto;
use crate::ide::authoring::Source;
use abilities::Abilities;
pub use abilities::capabilities;

#[derive(Default)]
pub struct Authoring {
    abilities: OnceLock<Abilities>,
    folders: Mutex<Vec<PathBuf>>,
}

impl Authoring {
    pub fn initialize(&self, params: &InitializeParams) {
        self.abilities.get_or_init(|| Abilities::of(&params.capabilities));
        symbols::set_folders(self, params);
    }

    fn abilities(&self) -> Abilities {
        self.abilities.get().copied().unwrap_or_default()
    }
}

/// Answers from the document as it is now. Editors ask about documents that they are closing and would show an
/// error to the user, so one that is not open gets no answer.
async fn answer<T: Send + 'static>(
    session: &Session,
    uri: &Url,
    compute: impl FnOnce(&Revision, Abilities) -> Result<Option<T>> + Send + 'static,
) -> Result<Option<T>> {
    if session.documents().get(uri).is_err() {
        return Ok(None);
    }
    let abilities = session.authoring.abilities();
    session.query(uri, move |revision, _| compute(revision, abilities)).await
}

/// A request about one place in a document.
struct Place<'a> {
    revision: &'a Revision,
    source: Source<'a>,
    offset: usize,
    client: Abilities,
}

async fn answer_at<T: Send + 'static>(
    session: &Session,
    at: TextDocumentPositionParams,
    compute: impl FnOnce(&Place<'_>) -> Result<Option<T>> + Send + 'static,
) -> Result<Option<T>> {
    let position = at.position;
    answer(session, &at.text_document.uri, move |revision, client| {
        compute(&Place { revision, source: source(revision)?, offset: revision.text.offset(position), client })
    })
    .await
}

fn source(revision: &Revision) -> Result<Source<'_>> {
    Ok(Source::new(revision.snapshot.text(), revision.snapshot.analysis().map_err(to_proto::stop)?))
}
