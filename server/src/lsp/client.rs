//! What the client can do, from what it says when it starts the server.

use serde_json::json;
use tower_lsp::lsp_types::{self as lsp, InitializeParams};

use super::positions::Encoding;

#[derive(Clone, Copy, Default)]
pub struct ClientProfile {
    pub encoding: Encoding,
    pub authoring: Abilities,
    pub refreshes_lenses: bool,
    pub refreshes_hints: bool,
    pub shows_progress: bool,
    pub gives_configuration: bool,
    pub registers_configuration: bool,
    pub shows_related_information: bool,
    pub shows_code_links: bool,
    /// The client knows code actions that carry an edit, and not only commands.
    pub takes_action_literals: bool,
    pub applies_edits: bool,
    /// The client asks for a code action's edit once the user has chosen it.
    pub resolves_edits: bool,
    /// The client shows what a command returns, so it needs no message as well.
    pub shows_results: bool,
}

impl ClientProfile {
    pub fn of(params: &InitializeParams) -> ClientProfile {
        let client = &params.capabilities;
        // The client lists its favourite first, and must be able to use UTF-16 whether it lists it or not.
        let offered = client.general.iter().flat_map(|general| general.position_encodings.iter().flatten());
        let mut known =
            offered.filter_map(|kind| [Encoding::Utf8, Encoding::Utf16].into_iter().find(|ours| ours.kind() == *kind));
        let lenses = client.workspace.as_ref().and_then(|workspace| workspace.code_lens.as_ref());
        let diagnostics = client.text_document.as_ref().and_then(|document| document.publish_diagnostics.as_ref());
        let configuration = client.workspace.as_ref().and_then(|workspace| workspace.did_change_configuration);
        let actions = client.text_document.as_ref().and_then(|document| document.code_action.as_ref());
        let resolved = actions.and_then(|actions| actions.resolve_support.as_ref());
        ClientProfile {
            encoding: known.next().unwrap_or_default(),
            authoring: Abilities::of(client),
            shows_progress: client.window.as_ref().is_some_and(|window| window.work_done_progress == Some(true)),
            gives_configuration: client.workspace.as_ref().is_some_and(|all| all.configuration == Some(true)),
            registers_configuration: configuration.is_some_and(|changes| changes.dynamic_registration == Some(true)),
            refreshes_lenses: lenses.is_some_and(|lenses| lenses.refresh_support == Some(true)),
            refreshes_hints: client.workspace.as_ref().and_then(|all| all.inlay_hint.as_ref()?.refresh_support)
                == Some(true),
            shows_related_information: diagnostics.is_some_and(|shown| shown.related_information == Some(true)),
            shows_code_links: diagnostics.is_some_and(|shown| shown.code_description_support == Some(true)),
            takes_action_literals: actions.is_some_and(|actions| {
                actions.code_action_literal_support.is_some() || actions.resolve_support.is_some()
            }),
            applies_edits: client.workspace.as_ref().is_some_and(|all| all.apply_edit == Some(true)),
            resolves_edits: resolved.is_some_and(|resolved| resolved.properties.iter().any(|name| name == "edit")),
            shows_results: params
                .initialization_options
                .as_ref()
                .is_some_and(|options| options["showsResults"] == true),
        }
    }

    /// Whether a code action must be a command that has the server send its edit. A client that can apply no edit
    /// either could do nothing with that.
    pub fn needs_action_commands(&self) -> bool {
        !self.takes_action_literals && self.applies_edits
    }
}

/// What the client can show of hovers, completions, symbols and colours.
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
