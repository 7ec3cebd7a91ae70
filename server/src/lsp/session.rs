//! What the handlers and the background work share, and the one place that publishes diagnostics.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::notification::{LogMessage, PublishDiagnostics, ShowMessage};
use tower_lsp::lsp_types::{LogMessageParams, MessageType, PublishDiagnosticsParams, ShowMessageParams, Url};
use vgram_workbench::editor::{Preferences, SampleResults, counterexamples, imported_faults};
use vgram_workbench::host::Metadata;

use super::client::ClientProfile;
use super::diagram_state::{Diagrams, Mapping};
use super::documents::{Document, Documents, Revision};
use super::focus::Foci;
use super::ongoing::Ongoing;
use super::open_files::OpenFiles;
use super::transport::Outbox;
use super::workspace::Workspace;
use super::{to_proto, work};

/// A grammar that was read from its file, and the state of that.
type ClosedGrammar = (Option<Metadata>, Arc<Revision>);

pub struct Session {
    /// Await the client only in a task of its own, since tower-lsp panics if an answer arrives for a future that was
    /// dropped.
    pub client: Client,
    pub outbox: Outbox,
    pub ongoing: Ongoing,
    pub initial_preferences: OnceLock<Preferences>,
    pub initial_mappings: OnceLock<Vec<Mapping>>,
    pub workspace: Workspace,
    pub files: &'static OpenFiles,
    pub profile: OnceLock<ClientProfile>,
    preferences: Mutex<Preferences>,
    documents: Mutex<Documents>,
    pub closed_grammars: Mutex<HashMap<String, ClosedGrammar>>,
    pub diagrams: Diagrams,
    pub foci: Foci,
    pub last_check: Mutex<Option<Instant>>,
}

impl Session {
    pub fn new(client: Client, outbox: Outbox) -> Session {
        Session {
            client,
            outbox,
            ongoing: Ongoing::default(),
            initial_preferences: OnceLock::new(),
            initial_mappings: OnceLock::new(),
            workspace: Workspace::default(),
            // A process serves one client, so this lives as long as it does anyway.
            files: Box::leak(Box::default()),
            profile: OnceLock::new(),
            preferences: Mutex::default(),
            documents: Mutex::default(),
            closed_grammars: Mutex::default(),
            diagrams: Diagrams::default(),
            foci: Foci::default(),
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

    /// Returns the settings that held until now.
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

    /// Sends all that is known to be wrong with a document whose analysis is done. Since the documents are locked
    /// meanwhile, what is sent is current.
    pub fn publish(&self, document: &Document) {
        let revision = &document.revision;
        let Ok(analysis) = revision.snapshot.analysis() else { return };
        let explained: Cow<[_]> = match document.examples.is_empty() {
            true => analysis.diagnostics().into(),
            false => counterexamples::explained(analysis, &document.examples).collect(),
        };
        // A fault in an imported file has its echo at the `import`.
        let own = explained.iter().filter(|diagnostic| analysis.sources().is_in_root(diagnostic.span));
        let all = own.chain(document.results.diagnostics());
        let profile = self.profile();
        let imported = imported_faults(&revision.snapshot)
            .into_iter()
            .map(|fault| to_proto::imported_diagnostic(revision, &fault, document.example_of(&fault), &profile));
        self.send_diagnostics(
            revision,
            all.map(|each| to_proto::diagnostic(revision, each, &profile)).chain(imported).collect(),
        );
    }

    pub fn clear_diagnostics(&self, closed: &Document) {
        let uri = closed.revision.uri.clone();
        self.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None));
    }

    pub fn send_diagnostics(&self, revision: &Revision, diagnostics: Vec<tower_lsp::lsp_types::Diagnostic>) {
        let params = PublishDiagnosticsParams::new(revision.uri.clone(), diagnostics, Some(revision.version));
        self.outbox.notify::<PublishDiagnostics>(params);
    }

    pub fn refresh_lenses(&self) {
        if self.profile().refreshes_lenses {
            let client = self.client.clone();
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
    }

    /// Has the client ask for the inlay hints again, since their values have changed though the text has not.
    pub fn refresh_hints(&self) {
        if self.profile().refreshes_hints {
            let client = self.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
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
