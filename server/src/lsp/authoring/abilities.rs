//! What the client can show, and the providers that we announce.

use serde_json::json;
use tower_lsp::lsp_types as lsp;
use tower_lsp::lsp_types::OneOf;

use super::decorations;

#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub markdown_in_hover: bool,
    pub markdown_in_completion: bool,
    pub snippets: bool,
    pub folder_icon: bool,
    pub parameter_offsets: bool,
    pub nested_symbols: bool,
    pub versioned_edits: bool,
    pub fold_limit: Option<usize>,
    /// It colours strings and comments by itself, and more finely than we would.
    pub colours_literals: bool,
}

impl Abilities {
    pub fn of(client: &lsp::ClientCapabilities) -> Abilities {
        let client = json!(client);
        let document = &client["textDocument"];
        let item = &document["completion"]["completionItem"];
        let kinds = document["completion"]["completionItemKind"]["valueSet"].as_array();
        // Formats are listed in order of preference.
        Abilities {
            markdown_in_hover: document["hover"]["contentFormat"][0] == "markdown",
            markdown_in_completion: item["documentationFormat"][0] == "markdown",
            snippets: item["snippetSupport"] == true,
            folder_icon: kinds.is_some_and(|kinds| kinds.contains(&json!(lsp::CompletionItemKind::FOLDER))),
            parameter_offsets: document["signatureHelp"]["signatureInformation"]["parameterInformation"]["labelOffsetSupport"]
                == true,
            nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            versioned_edits: client["workspace"]["workspaceEdit"]["documentChanges"] == true,
            fold_limit: document["foldingRange"]["rangeLimit"].as_u64().map(|limit| limit as usize),
            colours_literals: document["semanticTokens"]["augmentsSyntaxTokens"] == true,
        }
    }
}

/// `others` with our providers added.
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
        workspace: Some(lsp::WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
        ..others
    }
}
