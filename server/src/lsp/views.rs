//! The custom requests, which feed an editor's views.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::LspServiceBuilder;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;
use vgram_analysis::{Span, Stop};

use super::documents::Revision;
use super::server::Server;
use super::session::Session;
use super::to_proto;
use super::work::{self, CancelOnDrop};
use crate::ide::views::{self, ConflictChoice, ConflictFacts, Context, SampleChoice, TableChoice};

#[derive(Deserialize)]
struct Params<Choice> {
    uri: Url,
    #[serde(flatten)]
    choice: Choice,
}

pub fn register(service: LspServiceBuilder<Server>) -> LspServiceBuilder<Server> {
    service
        .custom_method("vgram/sample", sample)
        .custom_method("vgram/table", table)
        .custom_method("vgram/conflict", conflict)
}

async fn sample(server: &Server, Params { uri, choice }: Params<SampleChoice>) -> Result<Value> {
    let preferences = server.0.preferences();
    let results = server.0.documents().get(&uri)?.results.clone();
    answer(current(&server.0, &uri)?, move |context| views::sample(context, &choice, &preferences, &results)).await
}

async fn table(server: &Server, Params { uri, choice }: Params<TableChoice>) -> Result<Value> {
    answer(current(&server.0, &uri)?, move |context| views::table(context, &choice)).await
}

async fn conflict(server: &Server, Params { uri, choice }: Params<ConflictChoice>) -> Result<Value> {
    let (revision, facts) = conflict_facts(&server.0, &uri, &choice).await?;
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
async fn answer(
    revision: Arc<Revision>,
    view: impl FnOnce(&Context) -> std::result::Result<Value, Stop> + Send + 'static,
) -> Result<Value> {
    let request = CancelOnDrop::default();
    let budget = request.0.clone();
    let job = move || {
        let place = |span: Span| json!(revision.text.range(span));
        let context = Context { snapshot: &revision.snapshot, budget: &budget, place: &place };
        let mut view = view(&context).map_err(to_proto::stop)?;
        view["version"] = revision.version.into();
        Ok(view)
    };
    work::compute(job).await
}
