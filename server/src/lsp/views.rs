//! The custom requests, which feed an editor's views.

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Position, Url};
use vgram_workbench::editor::views::{self, ConflictFacts, Context, Measure, ParseChoice, SampleChoice, TableChoice};
use vgram_workbench::host::Stop;
use vgram_workbench::language::{Span, standard};
use vgram_workbench::output::schema::views::{
    Answer, ConflictAnswer, ConflictChoice, RulesAnswer, SampleAnswer, TableAnswer,
};

use super::documents::Revision;
use super::open_files::marked_bytes;
use super::session::Session;
use super::work::{self, CancelOnDrop};
use super::workspace::{path_of, uri_of};
use super::{diagrams, library, to_proto};
use crate::files;

#[derive(Deserialize)]
pub struct Params<Choice> {
    uri: Url,
    #[serde(flatten)]
    choice: Choice,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct PreviewChoice {
    /// A grammar's URI, or `std:NAME`.
    grammar: Option<Url>,
    start: Option<String>,
    /// This place in the file picks the page, unless one is given.
    position: Option<Position>,
    #[serde(flatten)]
    parse: ParseChoice,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct RulesChoice {
    symbol: Option<String>,
    position: Option<Position>,
}

pub async fn sample(session: &Session, Params { uri, choice }: Params<SampleChoice>) -> Result<SampleAnswer> {
    let preferences = session.preferences();
    let results = session.documents().get(&uri)?.results.clone();
    answer(current(session, &uri)?, move |context| views::sample(context, &choice, &preferences, &results)).await
}

/// Here the URI is that of a diagram, which need not be open.
pub async fn preview(session: &Arc<Session>, Params { uri, choice }: Params<PreviewChoice>) -> Result<SampleAnswer> {
    let shared = session.clone();
    let open = session.diagrams.text(&uri);
    let preferences = session.preferences();
    let offset = open.as_ref().zip(choice.position).map(|((_, text), position)| text.offset(position));
    let prepare = move || {
        let path = path_of(&uri).unwrap_or_else(|| uri.path().into());
        let refusal = |uri: &Url, cause: String| Error::invalid_params(format!("{uri} cannot be read: {cause}"));
        let bytes = open.map_or_else(|| files::read_regular(&path), |(_, text)| Ok(marked_bytes(&text.rope)));
        let file = diagrams::read(&path, &bytes.map_err(|error| refusal(&uri, error.to_string()))?);
        let mut grammars = likely_grammars(&shared, &path, views::suitable_built_in(&file, offset));
        let grammar = choice.grammar.unwrap_or_else(|| grammars[0].clone());
        grammars.extend((!grammars.contains(&grammar)).then(|| grammar.clone()));
        Ok((library::revision(&shared, &grammar).map_err(|cause| refusal(&grammar, cause)), file, grammar, grammars))
    };
    let (revision, file, grammar, grammars) = work::compute(prepare).await?;
    let start = choice.start;
    let mut view = match revision {
        Ok(revision) => {
            let view = move |context: &Context| {
                views::preview(context, &file, (start.as_deref(), offset), &choice.parse, &preferences)
            };
            answer(revision, view).await?
        }
        Err(error) => views::with_problem(SampleAnswer::default(), error.message),
    };
    view.grammar = Some(grammar.into());
    view.grammars = Some(grammars.into_iter().map(String::from).collect());
    Ok(view)
}

/// Lists those that check the file, the built-in one that suits it, those that are open or in the workspace, and the rest.
fn likely_grammars(session: &Session, path: &Path, suitable: Option<&str>) -> Vec<Url> {
    let built_in = |name: &str| Url::parse(&format!("{}{name}", standard::PREFIX)).ok();
    let mut open = Vec::from_iter(
        session.documents().iter_mut().filter(|it| !it.revision.is_built_in).map(|it| it.revision.uri.clone()),
    );
    open.sort();
    let state = session.diagrams.state();
    let assigned = state
        .assignments
        .get(&files::canonical(path))
        .into_iter()
        .flat_map(|it| &it.linters)
        .map(|(uri, _)| uri.clone());
    let closed = state.listing.iter().filter(|path| files::is_grammar(path) && session.files.at(path).is_none());
    let all = (assigned.chain(suitable.and_then(built_in)).chain(open))
        .chain(closed.filter_map(|path| uri_of(path)))
        .chain(standard::ALL.iter().filter_map(|(name, _)| built_in(name)));
    indexmap::IndexSet::<Url>::from_iter(all).into_iter().collect()
}

pub async fn rules(session: &Session, Params { uri, choice }: Params<RulesChoice>) -> Result<RulesAnswer> {
    let revision = current(session, &uri)?;
    let offset = choice.position.map(|position| revision.text.offset(position));
    answer(revision, move |context| views::rules(context, choice.symbol.as_deref(), offset)).await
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
        let measure = |content: &str| -> Measure {
            let text = revision.text.with_content(content);
            Box::new(move |span: Span| to_proto::range_in(&text, span))
        };
        let context = Context { snapshot: &revision.snapshot, budget: &budget, place: &place, measure: &measure };
        let mut view = view(&context).map_err(to_proto::stop)?;
        view.as_mut().version = Some(revision.version);
        Ok(view)
    };
    work::compute_long(job).await
}
