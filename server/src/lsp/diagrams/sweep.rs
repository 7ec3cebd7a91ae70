//! Checks the files that are not open, one at a time.

use std::path::PathBuf;
use std::sync::Arc;

use ropey::Rope;
use tower_lsp::lsp_types::Diagnostic;
use vgram_workbench::editor::diagrams::{Repairs, review};
use vgram_workbench::host::{Budget, Stop};

use super::marks::{self, Excerpt};
use super::reading;
use crate::files;
use crate::lsp::diagram_state::{Assignment, State};
use crate::lsp::positions::Text;
use crate::lsp::session::Session;
use crate::lsp::work::{self, CancelOnDrop};
use crate::lsp::workspace::uri_of;

pub fn make_due(session: &Session, state: &mut State, path: PathBuf) {
    state.swept.take_if(|(swept, _)| *swept == path);
    state.due.insert(path);
    session.diagrams.sweep_wanted.notify_one();
}

pub async fn run(session: Arc<Session>) {
    loop {
        let Some((path, assignment, budget)) = next(&session) else {
            session.diagrams.sweep_wanted.notified().await;
            continue;
        };
        let shared = session.clone();
        let uri = assignment.as_ref().and_then(|it| uri_of(&it.path));
        let found = work::compute_long(move || {
            Ok(assignment.and_then(|it| check(&shared, &it, &budget).ok()).unwrap_or_default())
        });
        let found = found.await.map_err(|error| session.report(error)).unwrap_or_default();
        let mut state = session.diagrams.state();
        if state.swept.take().is_none() {
            continue;
        }
        let earlier = state.marked.remove(&path);
        let uri = uri.filter(|_| !found.is_empty());
        earlier
            .iter()
            .filter(|earlier| Some(*earlier) != uri.as_ref())
            .for_each(|earlier| marks::publish(&session, earlier, None, Vec::new()));
        if let Some(uri) = uri {
            marks::publish(&session, &uri, None, found);
            state.marked.insert(path, uri);
        }
    }
}

/// Takes the next file that is due and not open. One that no grammar checks any more has no assignment.
fn next(session: &Session) -> Option<(PathBuf, Option<Assignment>, Budget)> {
    let state = &mut *session.diagrams.state();
    let is_closed = |path: &PathBuf| state.open.values().all(|open| open.path.as_ref() != Some(path));
    let path = std::iter::from_fn(|| state.due.pop_first()).find(is_closed)?;
    let budget = state.swept.insert((path.clone(), CancelOnDrop::default())).1.0.clone();
    Some((path.clone(), state.assignments.get(&path).cloned(), budget))
}

fn check(session: &Session, assignment: &Assignment, budget: &Budget) -> Result<Vec<Diagnostic>, Stop> {
    let (Ok(bytes), Some(uri)) = (files::read_regular(&assignment.path), uri_of(&assignment.path)) else {
        return Ok(Vec::new());
    };
    let file = reading::read(&assignment.path, &bytes, &session.preferences().reading(budget));
    let linters = assignment.linters.iter().map(|(_, linter)| linter);
    let reviews = review(&file, linters, Repairs::ToPlaceRejections, &session.preferences(), budget)?;
    let document: Text = Text { rope: Rope::from_str(&file.text), encoding: session.profile().encoding };
    Ok(marks::diagnostics(Excerpt { uri: &uri, document: &document, start: 0 }, &reviews))
}
