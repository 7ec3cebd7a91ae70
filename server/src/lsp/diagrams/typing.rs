//! Checks an open diagram at each edit: its findings at once, and its repairs after a pause.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};
use vgram_workbench::editor::diagrams::{PageReview, Repairs, review};
use vgram_workbench::host::Stop;

use super::{marks, reading, sweep};
use crate::files;
use crate::lsp::diagram_state::{Assignment, Check, OpenDiagram};
use crate::lsp::open_files::marked_bytes;
use crate::lsp::positions::Text;
use crate::lsp::session::Session;
use crate::lsp::to_proto;
use crate::lsp::work::{self, CancelOnDrop};
use crate::lsp::workspace::{identity, path_of};

const PAUSE_BEFORE_REPAIRS: Duration = Duration::from_millis(250);

pub fn open(session: &Arc<Session>, uri: Url, version: i32, text: Text) {
    let state = &mut *session.diagrams.state();
    let path = path_of(&uri).map(|path| files::canonical(&path));
    state.swept.take_if(|(swept, _)| Some(&*swept) == path.as_ref());
    if let Some(earlier) = path.as_ref().and_then(|path| state.marked.remove(path)) {
        marks::publish(session, &earlier, None, Vec::new());
    }
    let assignment = path.as_ref().and_then(|path| state.assignments.get(path));
    let mut open = OpenDiagram { uri, version, text, path, check: None };
    check(session, &mut open, assignment);
    state.open.insert(identity(&open.uri), open);
}

pub fn edit(session: &Arc<Session>, uri: &Url, version: i32, changes: &[TextDocumentContentChangeEvent]) {
    let state = &mut *session.diagrams.state();
    let Some(open) = state.open.get_mut(&identity(uri)) else { return };
    changes.iter().for_each(|change| open.text.edit(change.range, &change.text));
    open.version = version;
    session.files.set(&open.uri, version, &open.text.rope);
    let assignment = open.path.as_ref().and_then(|path| state.assignments.get(path));
    check(session, open, assignment);
}

/// From now on the file's diagnostics are those of what is on disk.
pub fn close(session: &Session, uri: &Url) {
    let state = &mut *session.diagrams.state();
    if let Some(OpenDiagram { uri, path: Some(path), check, .. }) = state.open.remove(&identity(uri)) {
        state.marked.extend(check.map(|_| (path.clone(), uri)));
        sweep::make_due(session, state, path);
    }
}

/// Begins a check in place of the last. With no assignment it only clears what that one found.
pub fn check(session: &Arc<Session>, open: &mut OpenDiagram, assignment: Option<&Assignment>) {
    let Some(assignment) = assignment.cloned() else {
        return open
            .check
            .take()
            .into_iter()
            .for_each(|_| marks::publish(session, &open.uri, Some(open.version), Vec::new()));
    };
    let guard = CancelOnDrop::default();
    let [findings, with_repairs] = [OnceLock::new(), OnceLock::new()];
    let uri = open.uri.clone();
    let version = open.version;
    let text = open.text.clone();
    let budget = guard.0.clone();
    let check = Arc::new(Check {
        uri,
        version,
        text,
        assignment,
        budget,
        findings,
        with_repairs,
        own_fixes: Default::default(),
    });
    open.check = Some((check.clone(), guard));
    let session = session.clone();
    tokio::spawn(async move { announce(&session, check).await.unwrap_or_else(|error| session.report(error)) });
}

async fn announce(session: &Arc<Session>, check: Arc<Check>) -> Result<()> {
    let mut published = None;
    for repairs in [Repairs::None, Repairs::All] {
        let shared = session.clone();
        let own = check.clone();
        let (found, has_errors) = work::compute_long(move || {
            let reviews = reviews(&shared, &own, repairs)?;
            Ok((
                marks::diagnostics(&own.uri, &own.text, reviews),
                reviews.iter().flat_map(|it| &it.marks).any(|it| it.is_error),
            ))
        })
        .await?;
        // An edit cancels the budget on this thread, so what is sent is current.
        check.budget.poll().map_err(to_proto::stop)?;
        if published.replace(found.clone()).as_ref() != Some(&found) {
            marks::publish(session, &check.uri, Some(check.version), found);
        }
        if !has_errors || repairs == Repairs::All {
            break;
        }
        tokio::time::sleep(PAUSE_BEFORE_REPAIRS).await;
    }
    Ok(())
}

pub(super) fn reviews<'c>(session: &Session, check: &'c Check, repairs: Repairs) -> Result<&'c [PageReview]> {
    let compute = || -> std::result::Result<Vec<PageReview>, Stop> {
        check.budget.poll()?;
        let file = reading::read(
            &check.assignment.path,
            &marked_bytes(&check.text.rope),
            &session.preferences().reading(&check.budget),
        );
        review(
            &file,
            check.assignment.linters.iter().map(|(_, linter)| linter),
            repairs,
            &session.preferences(),
            &check.budget,
        )
    };
    let result = if repairs == Repairs::None { &check.findings } else { &check.with_repairs };
    result.get_or_init(compute).as_deref().map_err(|stop| to_proto::stop(*stop))
}
