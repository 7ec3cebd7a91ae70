//! Finds the picture in focus for a document, and shows the values on it in inlay hints and on hover.

use std::sync::Arc;

use tower_lsp::lsp_types::Url;
use vgram_workbench::editor::live::{FocusedPicture, Live, SelectedObject};
use vgram_workbench::editor::views::{self, SampleFocus};
use vgram_workbench::editor::{SampleResults, Snapshot};
use vgram_workbench::host::Budget;

use super::diagrams;
use super::documents::Revision;
use super::focus::{DiagramFocus, Focus, FocusedSource};
use super::session::Session;

/// Lends the document's grammar with its picture in focus, and the object that is selected there.
///
/// A file that has no picture of its own borrows that of a grammar which imports it. One that the user has picked comes
/// before any first sample.
pub fn with_live<T>(
    session: &Session,
    revision: &Revision,
    budget: &Budget,
    work: impl FnOnce(&Live, Option<&SelectedObject>) -> T,
) -> Option<T> {
    let preferences = session.preferences();
    if !preferences.live_values {
        return None;
    }
    let own_results: SampleResults =
        session.documents().get(&revision.uri).map(|open| open.results.clone()).unwrap_or_default();
    let importers = revision
        .snapshot
        .importing_grammars()
        .iter()
        .map(|it| (&it.snapshot, session.foci.get(it.snapshot.identity())));
    let mut grammars: Vec<(&Arc<Snapshot>, Option<Focus>)> =
        [(&revision.snapshot, session.foci.get(&revision.key()))].into_iter().chain(importers).collect();
    grammars.sort_by_key(|(_, focus)| focus.is_none());
    let (snapshot, picture, focus) = grammars.into_iter().find_map(|(snapshot, focus)| {
        let no_results = SampleResults::default();
        let results: &SampleResults =
            if Arc::ptr_eq(snapshot, &revision.snapshot) { &own_results } else { &no_results };
        let first_sample = || views::focus_on_sample(snapshot, &SampleFocus::default(), results, &preferences, budget);
        let picture: Option<FocusedPicture> = match focus.as_ref().map(|focus| &focus.source) {
            Some(FocusedSource::Sample(sample)) => {
                views::focus_on_sample(snapshot, sample, results, &preferences, budget)
            }
            Some(FocusedSource::Diagram(diagram)) => {
                read_diagram(session, snapshot, diagram, budget).or_else(first_sample)
            }
            None => first_sample(),
        };
        Some((snapshot, picture?, focus))
    })?;
    let live =
        Live { snapshot, picture: &picture, file: revision.snapshot.identity(), preferences: &preferences, budget };
    Some(work(&live, focus.as_ref().and_then(|focus| focus.selected.as_ref())))
}

/// Gives a picture the focus, if it is new in its view or the user has picked it.
pub fn show(session: &Session, revision: &Revision, source: FocusedSource, is_picked: bool) {
    if session.foci.show(revision.key(), source, is_picked) {
        session.refresh_hints();
    }
}

fn read_diagram(
    session: &Session,
    snapshot: &Snapshot,
    DiagramFocus { uri, page, start }: &DiagramFocus,
    budget: &Budget,
) -> Option<FocusedPicture> {
    let file = diagrams::read_current(session, uri, budget).ok()?;
    views::focus_on_diagram(snapshot, file_name(uri), file, *page, start.as_deref())
}

fn file_name(uri: &Url) -> String {
    let last: &str = uri.path().rsplit('/').next().unwrap_or_default();
    percent_encoding::percent_decode_str(last).decode_utf8_lossy().into_owned()
}
