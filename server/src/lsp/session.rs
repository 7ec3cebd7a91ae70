//! What the handlers and the background work share, and the one place that publishes diagnostics.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::notification::{LogMessage, PublishDiagnostics, ShowMessage};
use tower_lsp::lsp_types::{LogMessageParams, MessageType, PublishDiagnosticsParams, ShowMessageParams, Url};

use super::authoring::Authoring;
use super::capabilities::ClientProfile;
use super::documents::{Document, Documents, Revision};
use super::progress::Ongoing;
use super::transport::Outbox;
use super::{examples, to_proto, work};
use crate::conflicts;
use crate::ide::{Preferences, SampleResults, Snapshot};

/// An edit is analysed at once, unless it follows another this closely: then it waits as long for the next.
const TYPING_PAUSE: Duration = Duration::from_millis(10);

pub struct Session {
    /// Await it only in a task of its own: tower-lsp panics if an answer arrives for a future that was dropped.
    pub client: Client,
    pub outbox: Outbox,
    pub ongoing: Ongoing,
    pub initial_preferences: OnceLock<Preferences>,
    pub authoring: Authoring,
    pub profile: OnceLock<ClientProfile>,
    preferences: Mutex<Preferences>,
    documents: Mutex<Documents>,
    last_check: Mutex<Option<Instant>>,
}

impl Session {
    pub fn new(client: Client, outbox: Outbox) -> Session {
        Session {
            client,
            outbox,
            ongoing: Ongoing::default(),
            initial_preferences: OnceLock::new(),
            authoring: Authoring::default(),
            profile: OnceLock::new(),
            preferences: Mutex::default(),
            documents: Mutex::default(),
            last_check: Mutex::default(),
        }
    }

    pub fn profile(&self) -> ClientProfile {
        self.profile.get().copied().unwrap_or_default()
    }

    /// The user's settings as they are now.
    pub fn preferences(&self) -> Preferences {
        *self.preferences.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns those that held until now.
    pub fn set_preferences(&self, preferences: Preferences) -> Preferences {
        std::mem::replace(&mut self.preferences.lock().unwrap_or_else(PoisonError::into_inner), preferences)
    }

    pub fn documents(&self) -> MutexGuard<'_, Documents> {
        // A document is replaced whole, so a panic cannot have left one half edited.
        self.documents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Answers a request on a worker thread, for the document as it is now. Call it before any other await.
    pub async fn query<T: Send + 'static>(
        &self,
        uri: &Url,
        answer: impl FnOnce(&Revision, &SampleResults) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (revision, results) =
            self.documents().get(uri).map(|open| (open.revision.clone(), open.results.clone()))?;
        work::compute(move || answer(&revision, &results)).await
    }

    /// Analyses the document in the background and publishes its diagnostics, unless it has changed by then.
    pub fn check(self: &Arc<Self>, document: &Document) {
        let (session, uri) = (self.clone(), document.revision.uri.clone());
        let snapshot = Arc::downgrade(&document.revision.snapshot);
        let previous = self.last_check.lock().unwrap_or_else(PoisonError::into_inner).replace(Instant::now());
        let is_in_burst = previous.is_some_and(|previous| previous.elapsed() < TYPING_PAUSE);
        tokio::spawn(async move {
            if is_in_burst {
                tokio::time::sleep(TYPING_PAUSE).await;
            }
            if let Some(snapshot) = snapshot.upgrade() {
                session.analyse_and_publish(&uri, snapshot).await;
            }
        });
    }

    /// Returns whether the snapshot could be analysed.
    pub async fn analyse_and_publish(self: &Arc<Self>, uri: &Url, snapshot: Arc<Snapshot>) -> bool {
        let analysed = snapshot.clone();
        let outcome = work::compute(move || analysed.analysis().map(drop).map_err(to_proto::stop)).await;
        if let Some(document) = self.documents().unchanged(uri, &snapshot) {
            match &outcome {
                Ok(()) => {
                    self.publish(document);
                    examples::search(self, document);
                }
                Err(error) => self.send_diagnostics(&document.revision, vec![to_proto::unchecked(error)]),
            }
        }
        outcome.is_ok()
    }

    /// Sends all that is known to be wrong with a document whose analysis is done. Since the documents are locked
    /// meanwhile, what is sent is current.
    pub fn publish(&self, document: &Document) {
        let revision = &document.revision;
        let Ok(analysis) = revision.snapshot.analysis() else { return };
        let explained: Cow<[_]> = match document.examples.is_empty() {
            true => analysis.diagnostics().into(),
            false => conflicts::explained(analysis, &document.examples).collect(),
        };
        let all = explained.iter().chain(document.results.diagnostics());
        let profile = self.profile();
        self.send_diagnostics(revision, all.map(|each| to_proto::diagnostic(revision, each, &profile)).collect());
    }

    pub fn clear_diagnostics(&self, closed: &Document) {
        let uri = closed.revision.uri.clone();
        self.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None));
    }

    fn send_diagnostics(&self, revision: &Revision, diagnostics: Vec<tower_lsp::lsp_types::Diagnostic>) {
        let params = PublishDiagnosticsParams::new(revision.uri.clone(), diagnostics, Some(revision.version));
        self.outbox.notify::<PublishDiagnostics>(params);
    }

    pub fn refresh_lenses(&self) {
        if self.profile().refreshes_lenses {
            let client = self.client.clone();
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
    }

    pub fn show(&self, typ: MessageType, message: String) {
        self.outbox.notify::<ShowMessage>(ShowMessageParams { typ, message });
    }

    /// Reports the failure of work that no request waits for.
    pub fn report(&self, error: Error) {
        match error.code {
            ErrorCode::ContentModified | ErrorCode::RequestCancelled => {}
            ErrorCode::InternalError => self.show(MessageType::ERROR, error.message.into()),
            _ => self
                .outbox
                .notify::<LogMessage>(LogMessageParams { typ: MessageType::WARNING, message: error.message.into() }),
        }
    }
}
