//! One short handler for each method. A handler changes or reads the documents before its first await: only so far
//! do handlers run in the order of their messages.

use std::sync::Arc;

use ropey::Rope;
use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CodeActionParams, CodeActionResponse, CodeLens, CodeLensParams, DidChangeTextDocumentParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, DidSaveTextDocumentParams, ExecuteCommandParams,
    InitializeParams, InitializeResult, ServerInfo,
};
use tower_lsp::{Client, LanguageServer};

use super::capabilities::ClientProfile;
use super::documents::{Document, Documents};
use super::positions::Text;
use super::session::Session;
use super::transport::Outbox;
use super::{code_actions, commands, sample_runs, to_proto};
use crate::ide;

pub struct Server(Arc<Session>);

impl Server {
    pub fn new(client: Client, outbox: Outbox) -> Server {
        Server(Arc::new(Session::new(client, outbox)))
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        Ok(InitializeResult {
            capabilities: self.0.profile.get_or_init(|| ClientProfile::of(&params)).server_capabilities(),
            server_info: Some(ServerInfo { name: "vgram".into(), version: Some(env!("CARGO_PKG_VERSION").into()) }),
        })
    }

    async fn shutdown(&self) -> Result<()> {
        *self.0.documents() = Documents::default();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let item = params.text_document;
        let text = Text { rope: Rope::from_str(&item.text), encoding: self.0.profile().encoding };
        let mut document = Document::new(item.uri, item.version, text);
        let mut documents = self.0.documents();
        sample_runs::run_automatically(&self.0, &mut document);
        if let Some(replaced) = documents.open(document) {
            self.0.clear_diagnostics(&replaced);
        }
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        match self.0.documents().get(&params.text_document.uri) {
            Ok(document) => {
                if !document.results.is_empty() {
                    self.0.refresh_lenses();
                }
                document.edit(params.text_document.version, &params.content_changes);
                self.0.check(document);
            }
            Err(error) => self.0.report(error),
        }
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        match self.0.documents().get(&params.text_document.uri) {
            Ok(document) => sample_runs::run_automatically(&self.0, document),
            Err(error) => self.0.report(error),
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        if let Some(closed) = self.0.documents().close(&params.text_document.uri) {
            self.0.clear_diagnostics(&closed);
        }
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        if self.0.documents().get(&params.text_document.uri).is_err() {
            return Ok(None);
        }
        let (session, range) = (self.0.clone(), params.range);
        let actions = self.0.query(&params.text_document.uri, move |revision, _| {
            Ok(Some(code_actions::in_range(&session, revision, range)))
        });
        actions.await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        // Editors ask for the lenses of a document that they are closing, and would show an error to the user.
        if self.0.documents().get(&params.text_document.uri).is_err() {
            return Ok(None);
        }
        let lenses = self.0.query(&params.text_document.uri, |revision, results| {
            let lenses = ide::lenses(&revision.snapshot, results).map_err(to_proto::stop)?;
            Ok(Some(lenses.into_iter().map(|lens| to_proto::lens(revision, lens)).collect()))
        });
        lenses.await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.0, params).await.map(Some)
    }
}
