//! The custom requests, which feed an editor's views.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Position, Url};
use vgram_workbench::editor::counterexamples::{self, Examples};
use vgram_workbench::editor::live::SelectedObject;
use vgram_workbench::editor::views::{
    self, ConflictFacts, Context, Cursor, Measure, ParseChoice, SampleChoice, SampleFocus, TableChoice,
};
use vgram_workbench::host::{Budget, Stop};
use vgram_workbench::language::{Analysis, SourceMap, Span, standard};
use vgram_workbench::output::schema::editor::Location;
use vgram_workbench::output::schema::views::{
    Answer, ConflictAnswer, ConflictChoice, RulesAnswer, SampleAnswer, SampleName, TableAnswer,
};

use super::documents::Revision;
use super::focus::{DiagramFocus, FocusedSource};
use super::locations::{self, Locator};
use super::session::Session;
use super::work::{self, CancelOnDrop};
use super::workspace::{path_of, uri_of};
use super::{diagrams, library, live_values, to_proto};
use crate::files;

#[derive(Deserialize)]
pub struct Params<Choice> {
    uri: Url,
    #[serde(flatten)]
    choice: Choice,
}

/// What a view of a picture may send beside its choice of that picture.
#[derive(Deserialize)]
pub struct Attention<Choice> {
    /// Whether the user has just picked the picture, which then takes the focus.
    #[serde(default)]
    focus: bool,
    cursor: Option<GrammarCursor>,
    #[serde(flatten)]
    choice: Choice,
}

/// A place in an open grammar: the one that is shown, or one that it imports.
#[derive(Deserialize)]
struct GrammarCursor {
    uri: Url,
    position: Position,
}

#[derive(Deserialize)]
pub struct SelectChoice {
    /// The id of the selected object in the picture in focus, if one is selected.
    object: Option<String>,
    layer: Option<usize>,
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

pub async fn sample(
    session: &Session,
    Params { uri, choice }: Params<Attention<SampleChoice>>,
) -> Result<SampleAnswer> {
    let Attention { focus, cursor, mut choice } = choice;
    choice.parse.cursor = cursor.map(|cursor| cursor.resolve(session)).transpose()?;
    let preferences = session.preferences();
    let results = session.documents().get(&uri)?.results.clone();
    let revision = current(session, &uri)?;
    let view = answer(revision.clone(), move |context| views::sample(context, &choice, &preferences, &results)).await?;
    if let Some(SampleName { name, index, .. }) = &view.sample {
        let shown = SampleFocus { name: name.clone(), index: *index, file: view.file.clone(), page: view.page };
        live_values::show(session, &revision, FocusedSource::Sample(shown), focus);
    }
    Ok(view)
}

/// Notes which object of a grammar's picture in focus is selected, for hover.
pub async fn select(session: &Session, Params { uri, choice }: Params<SelectChoice>) -> Result<()> {
    let revision = library::revision(session, &uri)
        .map_err(|cause| Error::invalid_params(format!("{uri} cannot be read: {cause}")))?;
    session.foci.select(&revision.key(), choice.object.map(|id| SelectedObject { id, layer: choice.layer }));
    Ok(())
}

impl GrammarCursor {
    fn resolve(self, session: &Session) -> Result<Cursor> {
        let revision = current(session, &self.uri)?;
        Ok(Cursor { file: revision.snapshot.identity().to_owned(), offset: revision.text.offset(self.position) })
    }
}

/// Here the URI is that of a diagram, which need not be open.
pub async fn preview(
    session: &Arc<Session>,
    Params { uri, choice }: Params<Attention<PreviewChoice>>,
) -> Result<SampleAnswer> {
    let Attention { focus, cursor, mut choice } = choice;
    choice.parse.cursor = cursor.map(|cursor| cursor.resolve(session)).transpose()?;
    let page: Option<usize> = choice.parse.page;
    let diagram: Url = uri.clone();
    let shared = session.clone();
    let open = session.diagrams.text(&uri);
    let preferences = session.preferences();
    let offset = open.as_ref().zip(choice.position).map(|((_, text), position)| text.offset(position));
    let request: CancelOnDrop = CancelOnDrop::default();
    let budget: Budget = request.0.clone();
    let prepare = move || {
        let path = path_of(&uri).unwrap_or_else(|| uri.path().into());
        let refusal = |uri: &Url, cause: String| Error::invalid_params(format!("{uri} cannot be read: {cause}"));
        let file = diagrams::read_current(&shared, &uri, &budget).map_err(|error| refusal(&uri, error.to_string()))?;
        let mut grammars = likely_grammars(&shared, &path, views::suitable_built_in(&file, page, offset));
        let grammar = choice.grammar.unwrap_or_else(|| grammars[0].clone());
        grammars.extend((!grammars.contains(&grammar)).then(|| grammar.clone()));
        Ok((library::revision(&shared, &grammar).map_err(|cause| refusal(&grammar, cause)), file, grammar, grammars))
    };
    let (revision, file, grammar, grammars) = work::compute_long(prepare).await?;
    let start = choice.start;
    let mut view = match revision {
        Ok(revision) => {
            let view = move |context: &Context| {
                views::preview(context, &file, (start.as_deref(), offset), &choice.parse, &preferences)
            };
            let view: SampleAnswer = answer(revision.clone(), view).await?;
            if let Some(page) = view.page {
                let shown = DiagramFocus { uri: diagram, page, start: view.start.clone() };
                live_values::show(session, &revision, FocusedSource::Diagram(shown), focus);
            }
            view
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
    let Ok(revision) = current(session, uri) else { return closed_conflict_facts(session, uri, choice).await };
    let snapshot = revision.snapshot.clone();
    work::compute(move || snapshot.analysis().map(drop).map_err(to_proto::stop)).await?;
    let mut documents = session.documents();
    let document = documents.unchanged(uri, &revision.snapshot).ok_or_else(|| to_proto::stop(Stop::Cancelled))?;
    let analysis = revision.snapshot.analysis().map_err(to_proto::stop)?;
    let facts = ConflictFacts::gather(analysis, &document.examples, choice);
    Ok((revision, facts))
}

/// The lens on a conflict in an imported file names the importer, which need not be open, and then has no examples yet.
async fn closed_conflict_facts(
    session: &Session,
    uri: &Url,
    choice: &ConflictChoice,
) -> Result<(Arc<Revision>, ConflictFacts)> {
    let revision = library::revision(session, uri).map_err(|_| Error::invalid_params(format!("{uri} is not open")))?;
    let choice = ConflictChoice { index: choice.index, message: choice.message.clone() };
    let request = CancelOnDrop::default();
    let budget = request.0.with_time_limit(super::counterexamples::TIME_LIMIT);
    let job = move || {
        let analysis: &Analysis = revision.snapshot.analysis().map_err(to_proto::stop)?;
        let mut examples = Examples::new();
        counterexamples::explain(analysis, &budget, |index, example| _ = examples.insert(index, example));
        let facts = ConflictFacts::gather(analysis, &examples, &choice);
        Ok((revision, facts))
    };
    work::compute_long(job).await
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
        let sources: Option<&SourceMap> = revision.snapshot.analysis().ok().map(Analysis::sources);
        let locator = RefCell::new(Locator::new(&revision));
        let locate = |span: Span| {
            let location = locator.borrow_mut().locate(sources?, span).filter(|it| it.uri != revision.uri)?;
            Some(Location { uri: location.uri.into(), range: to_proto::view_range(location.range) })
        };
        let context = Context {
            snapshot: &revision.snapshot,
            budget: &budget,
            place: &place,
            locate: &locate,
            measure: &measure,
        };
        let mut view = view(&context).map_err(to_proto::stop)?;
        view.as_mut().version = Some(revision.version);
        let imports = sources.into_iter().flat_map(|sources| &sources.files()[1..]).filter(|file| !file.is_built_in());
        let imports: Vec<String> =
            imports.filter_map(|file| locations::uri(&revision, file)).map(String::from).collect();
        view.as_mut().imports = Some(imports).filter(|imports| !imports.is_empty());
        Ok(view)
    };
    work::compute_long(job).await
}
