//! The custom requests, which feed an editor's views.

use std::sync::Arc;

use serde::Deserialize;
use vgram_render::schema::views::{Answer, ConflictAnswer, ConflictChoice, SampleAnswer, TableAnswer};

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;
use vgram_analysis::{Span, Stop};

use super::documents::Revision;

use super::session::Session;
use super::to_proto;
use super::work::{self, CancelOnDrop};
use vgram_ide::views::{self, ConflictFacts, Context, SampleChoice, TableChoice};

#[derive(Deserialize)]
pub struct Params<Choice> {
    uri: Url,
    #[serde(flatten)]
    choice: Choice,
}

pub async fn sample(session: &Session, Params { uri, choice }: Params<SampleChoice>) -> Result<SampleAnswer> {
    let preferences = session.preferences();
    let results = session.documents().get(&uri)?.results.clone();
    answer(current(session, &uri)?, move |context| views::sample(context, &choice, &preferences, &results)).await
}

pub async fn table(session: &Session, Params { uri, choice }: Params<TableChoice>) -> Result<TableAnswer> {
    answer(current(session, &uri)?, move |context| views::table(context, &choice)).await
}

pub async fn conflict(session: &Session, Params { uri, choice }: Params<ConflictChoice>) -> Result<ConflictAnswer> {
    let (revision, facts) = conflict_facts(session, &uri, &choice).await?;
    answer(revision, move |context| facts.view(context)).await
}

/// Waits for the analysis, but not for the search for examples.
pub async fn conflict_facts(
    session: &Session,
    uri: &Url,
    choice: &ConflictChoice,
) -> Result<(Arc<Revision>, ConflictFacts)> {
    let revision = current(session, uri)?;
    let snapshot = revision.snapshot.clone();
    work::compute(move || snapshot.analysis().map(drop).map_err(to_proto::stop)).await?;
    let mut documents = session.documents();
    let document = documents.unchanged(uri, &revision.snapshot).ok_or_else(|| to_proto::stop(Stop::Cancelled))?;
    let analysis = revision.snapshot.analysis().map_err(to_proto::stop)?;
    let facts = ConflictFacts::gather(analysis, &document.examples, choice);
    Ok((revision, facts))
}

fn current(session: &Session, uri: &Url) -> Result<Arc<Revision>> {
    Ok(session.documents().get(uri)?.revision.clone())
}

/// Computes a view on a worker thread, until the request is cancelled.
async fn answer<View: AsMut<Answer> + Send + 'static>(
    revision: Arc<Revision>,
    view: impl FnOnce(&Context) -> std::result::Result<View, Stop> + Send + 'static,
) -> Result<View> {
    let request = CancelOnDrop::default();
    let budget = request.0.clone();
    let job = move || {
        let place = |span: Span| to_proto::range(&revision, span);
        let context = Context { snapshot: &revision.snapshot, budget: &budget, place: &place };
        let mut view = view(&context).map_err(to_proto::stop)?;
        view.as_mut().version = Some(revision.version);
        Ok(view)
    };
    work::compute(job).await
}
