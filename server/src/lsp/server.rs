//! One short handler for each method. A handler changes or reads the documents before its first await: only so far
//! do handlers run in the order of their messages.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CodeActionParams, CodeActionResponse, CodeLens, CodeLensParams, DidChangeConfigurationParams,
    DidChangeTextDocumentParams, DidChangeWatchedFilesParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    DidSaveTextDocumentParams, ExecuteCommandParams, InitializeParams, InitializeResult, InitializedParams, ServerInfo,
    WorkDoneProgressCancelParams,
};
use tower_lsp::{ClientSocket, LanguageServer, LspService, lsp_types as lsp};
use vgram_workbench::editor as ide;
use vgram_workbench::editor::views::{SampleChoice, TableChoice};
use vgram_workbench::output::schema::views::{ConflictAnswer, ConflictChoice, RulesAnswer, SampleAnswer, TableAnswer};

use super::authoring::{self, decorations, explanations, navigation, symbols};
use super::client::ClientProfile;
use super::documents::Documents;

use super::session::Session;
use super::transport::Outbox;
use super::views::{self, Attention, Params, PreviewChoice, RulesChoice, SelectChoice};
use super::{
    capabilities, code_actions, commands, diagrams, formatting, moved_files, parent, settings, sync, to_proto, watching,
};

pub struct Server(Arc<Session>);

impl Server {
    /// Makes the service, with the methods that the protocol's trait lacks.
    pub fn service(outbox: &Outbox) -> (LspService<Server>, ClientSocket) {
        LspService::build(|client| Server(Arc::new(Session::new(client, outbox.clone()))))
            .custom_method("vgram/sample", Server::sample)
            .custom_method("vgram/preview", Server::preview)
            .custom_method("vgram/select", Server::select)
            .custom_method("vgram/rules", Server::rules)
            .custom_method("vgram/table", Server::table)
            .custom_method("vgram/conflict", Server::conflict)
            .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
            .finish()
    }

    async fn sample(&self, params: Params<Attention<SampleChoice>>) -> Result<SampleAnswer> {
        views::sample(&self.0, params).await
    }

    async fn preview(&self, params: Params<Attention<PreviewChoice>>) -> Result<SampleAnswer> {
        views::preview(&self.0, params).await
    }

    async fn select(&self, params: Params<SelectChoice>) -> Result<()> {
        views::select(&self.0, params).await
    }

    async fn rules(&self, params: Params<RulesChoice>) -> Result<RulesAnswer> {
        views::rules(&self.0, params).await
    }

    async fn table(&self, params: Params<TableChoice>) -> Result<TableAnswer> {
        views::table(&self.0, params).await
    }

    async fn conflict(&self, params: Params<ConflictChoice>) -> Result<ConflictAnswer> {
        views::conflict(&self.0, params).await
    }

    async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.0.ongoing.cancel(&params.token);
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        settings::initialize(&self.0, params.initialization_options.as_ref());
        self.0.workspace.initialize(&params);
        params.process_id.into_iter().for_each(parent::exit_with_if_visible);
        let capabilities = capabilities::of_server(self.0.profile.get_or_init(|| ClientProfile::of(&params)));
        Ok(InitializeResult {
            capabilities: authoring::capabilities(&params.capabilities, capabilities),
            server_info: Some(ServerInfo { name: "vgram".into(), version: Some(env!("CARGO_PKG_VERSION").into()) }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        settings::subscribe(&self.0);
        watching::start(&self.0);
        diagrams::start(&self.0);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        settings::changed(&self.0, &params.settings);
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.0.diagrams.list_soon();
        watching::look(&self.0).await;
    }

    async fn shutdown(&self) -> Result<()> {
        *self.0.documents() = Documents::default();
        self.0.diagrams.shut_down();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        sync::open(&self.0, params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        sync::change(&self.0, &params);
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        sync::save(&self.0, &params.text_document.uri);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        sync::close(&self.0, &params.text_document.uri);
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        code_actions::list(&self.0, params).await
    }

    async fn code_action_resolve(&self, action: lsp::CodeAction) -> Result<lsp::CodeAction> {
        code_actions::resolve(&self.0, action).await
    }

    async fn formatting(&self, params: lsp::DocumentFormattingParams) -> Result<Option<Vec<lsp::TextEdit>>> {
        formatting::edits(&self.0, &params.text_document.uri, None).await
    }

    async fn range_formatting(&self, params: lsp::DocumentRangeFormattingParams) -> Result<Option<Vec<lsp::TextEdit>>> {
        formatting::edits(&self.0, &params.text_document.uri, Some(params.range)).await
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

    async fn goto_definition(&self, params: lsp::GotoDefinitionParams) -> Result<Option<lsp::GotoDefinitionResponse>> {
        navigation::definition(&self.0, params).await
    }

    async fn references(&self, params: lsp::ReferenceParams) -> Result<Option<Vec<lsp::Location>>> {
        navigation::references(&self.0, params).await
    }

    async fn document_highlight(
        &self,
        params: lsp::DocumentHighlightParams,
    ) -> Result<Option<Vec<lsp::DocumentHighlight>>> {
        navigation::highlights(&self.0, params).await
    }

    async fn prepare_rename(
        &self,
        params: lsp::TextDocumentPositionParams,
    ) -> Result<Option<lsp::PrepareRenameResponse>> {
        navigation::prepare_rename(&self.0, params).await
    }

    async fn rename(&self, params: lsp::RenameParams) -> Result<Option<lsp::WorkspaceEdit>> {
        navigation::rename(&self.0, params).await
    }

    async fn hover(&self, params: lsp::HoverParams) -> Result<Option<lsp::Hover>> {
        explanations::hover(&self.0, params).await
    }

    async fn completion(&self, params: lsp::CompletionParams) -> Result<Option<lsp::CompletionResponse>> {
        explanations::completion(&self.0, params).await
    }

    async fn signature_help(&self, params: lsp::SignatureHelpParams) -> Result<Option<lsp::SignatureHelp>> {
        explanations::signature_help(&self.0, params).await
    }

    async fn document_symbol(&self, params: lsp::DocumentSymbolParams) -> Result<Option<lsp::DocumentSymbolResponse>> {
        symbols::outline(&self.0, params).await
    }

    async fn symbol(&self, params: lsp::WorkspaceSymbolParams) -> Result<Option<Vec<lsp::SymbolInformation>>> {
        symbols::search(&self.0, params).await
    }

    async fn folding_range(&self, params: lsp::FoldingRangeParams) -> Result<Option<Vec<lsp::FoldingRange>>> {
        decorations::folds(&self.0, params).await
    }

    async fn semantic_tokens_full(
        &self,
        params: lsp::SemanticTokensParams,
    ) -> Result<Option<lsp::SemanticTokensResult>> {
        decorations::all_tokens(&self.0, params).await
    }

    async fn semantic_tokens_range(
        &self,
        params: lsp::SemanticTokensRangeParams,
    ) -> Result<Option<lsp::SemanticTokensRangeResult>> {
        decorations::tokens_in_range(&self.0, params).await
    }

    async fn document_link(&self, params: lsp::DocumentLinkParams) -> Result<Option<Vec<lsp::DocumentLink>>> {
        decorations::links(&self.0, params).await
    }

    async fn inlay_hint(&self, params: lsp::InlayHintParams) -> Result<Option<Vec<lsp::InlayHint>>> {
        decorations::inlay_hints(&self.0, params).await
    }

    async fn did_change_workspace_folders(&self, params: lsp::DidChangeWorkspaceFoldersParams) {
        self.0.workspace.change(&params.event);
        self.0.diagrams.list_soon();
    }

    async fn will_rename_files(&self, params: lsp::RenameFilesParams) -> Result<Option<lsp::WorkspaceEdit>> {
        moved_files::edits(&self.0, params).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.0, params).await.map(Some)
    }
}
