//! Checks an open diagram at each edit: its findings at once, and its repairs after a pause.

use std::pin::pin;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Diagnostic, TextDocumentContentChangeEvent, Url};
use vgram_workbench::editor::Preferences;
use vgram_workbench::editor::diagrams::Repairs;

use super::marks::{self, Excerpt};
use super::{reviewing, sweep};
use crate::files;
use crate::lsp::diagram_sections::{PlacedSection, SectionCache};
use crate::lsp::diagram_state::{Assignment, Check, OpenDiagram};
use crate::lsp::positions::Text;
use crate::lsp::session::Session;
use crate::lsp::to_proto;
use crate::lsp::work::{self, CancelOnDrop};
use crate::lsp::workspace::{identity, path_of};

const PAUSE_BEFORE_REPAIRS: Duration = Duration::from_millis(250);
/// While some sections of a file are still being reviewed, what is known of the others is published this often.
const PATIENCE: Duration = Duration::from_secs(1);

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
    let preferences: Preferences = session.preferences();
    let earlier: Option<&Check> = open.check.as_ref().map(|(check, _)| &**check);
    let cache: Arc<SectionCache> = earlier
        .filter(|earlier| earlier.assignment.linters == assignment.linters && earlier.preferences == preferences)
        .map_or_else(Arc::default, |earlier| earlier.cache.clone());
    let guard: CancelOnDrop = CancelOnDrop::default();
    let check: Arc<Check> = Arc::new(Check {
        uri: open.uri.clone(),
        version: open.version,
        text: open.text.clone(),
        assignment,
        preferences,
        budget: guard.0.clone(),
        cache,
        sections: OnceLock::new(),
    });
    open.check = Some((check.clone(), guard));
    let announcer: Announcer = Announcer { session: session.clone(), check, published: None };
    let session: Arc<Session> = session.clone();
    tokio::spawn(async move { announcer.run().await.unwrap_or_else(|error| session.report(error)) });
}

/// Publishes the results of one check as they come.
struct Announcer {
    session: Arc<Session>,
    check: Arc<Check>,
    published: Option<Vec<Diagnostic>>,
}

impl Announcer {
    async fn run(mut self) -> Result<()> {
        self.review(Repairs::None).await?;
        if known_sections(&self.check).iter().any(|placed| placed.section.has_errors()) {
            tokio::time::sleep(PAUSE_BEFORE_REPAIRS).await;
            self.review(Repairs::All).await?;
        }
        Ok(())
    }

    async fn review(&mut self, repairs: Repairs) -> Result<()> {
        let check: Arc<Check> = self.check.clone();
        let mut job = pin!(work::compute_long(move || {
            reviewing::review_all(&check, repairs).map_err(to_proto::stop)?;
            Ok(known_diagnostics(&check))
        }));
        loop {
            if let Ok(found) = tokio::time::timeout(PATIENCE, &mut job).await {
                return self.publish(found?);
            }
            let check: Arc<Check> = self.check.clone();
            let so_far: Vec<Diagnostic> = work::compute(move || Ok(known_diagnostics(&check))).await?;
            // An empty list would say that the file is sound.
            if !so_far.is_empty() {
                self.publish(so_far)?;
            }
        }
    }

    fn publish(&mut self, found: Vec<Diagnostic>) -> Result<()> {
        // An edit cancels the budget on this thread, so what is sent is current.
        self.check.budget.poll().map_err(to_proto::stop)?;
        if self.published.as_ref() != Some(&found) {
            marks::publish(&self.session, &self.check.uri, Some(self.check.version), found.clone());
            self.published = Some(found);
        }
        Ok(())
    }
}

fn known_sections(check: &Check) -> &[PlacedSection] {
    check.sections.get().and_then(|sections| sections.as_deref().ok()).unwrap_or_default()
}

fn known_diagnostics(check: &Check) -> Vec<Diagnostic> {
    let of_section = |placed: &PlacedSection| {
        let excerpt: Excerpt<'_> = Excerpt { uri: &check.uri, document: &check.text, start: placed.span.start };
        marks::diagnostics(excerpt, placed.section.known_reviews())
    };
    known_sections(check).iter().flat_map(of_section).collect()
}
