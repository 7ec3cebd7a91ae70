//! The providers that the server announces for the authoring features.

use tower_lsp::lsp_types as lsp;
use tower_lsp::lsp_types::OneOf;

use super::decorations;
use crate::lsp::moved_files;

/// Adds these providers to `others`.
pub fn capabilities(client: &lsp::ClientCapabilities, others: lsp::ServerCapabilities) -> lsp::ServerCapabilities {
    let signs = |signs: &str| Some(signs.chars().map(String::from).collect());
    let rename = client.text_document.as_ref().and_then(|document| document.rename.as_ref());
    // The protocol allows these options only to a client that can prepare.
    let rename = if rename.is_some_and(|rename| rename.prepare_support == Some(true)) {
        OneOf::Right(lsp::RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })
    } else {
        OneOf::Left(true)
    };
    let tokens = lsp::SemanticTokensOptions {
        legend: decorations::legend(),
        range: Some(true),
        full: Some(lsp::SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let folders = lsp::WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    lsp::ServerCapabilities {
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(rename),
        hover_provider: Some(true.into()),
        completion_provider: Some(lsp::CompletionOptions { trigger_characters: signs(".<~\"/"), ..Default::default() }),
        signature_help_provider: Some(lsp::SignatureHelpOptions {
            trigger_characters: signs("(,"),
            ..Default::default()
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        document_link_provider: Some(lsp::DocumentLinkOptions {
            resolve_provider: Some(false),
            work_done_progress_options: Default::default(),
        }),
        inlay_hint_provider: Some(OneOf::Left(true)),
        workspace: Some(lsp::WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: Some(moved_files::capability()),
        }),
        ..others
    }
}
