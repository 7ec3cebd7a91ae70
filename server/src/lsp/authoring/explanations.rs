//! Hover, completion and signature help.

use std::sync::Arc;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types as lsp;
use vgram_workbench::editor::authoring::{self as ide, Completion, Kind, Paragraph};

use super::answer::answer_at;
use super::markup;
use crate::lsp::client::Abilities;
use crate::lsp::live_values;
use crate::lsp::session::Session;
use crate::lsp::work::CancelOnDrop;

pub async fn hover(session: &Arc<Session>, params: lsp::HoverParams) -> Result<Option<lsp::Hover>> {
    let shared = session.clone();
    let request = CancelOnDrop::default();
    let budget = request.0.clone();
    answer_at(session, params.text_document_position_params, move |place| {
        let Some((span, mut parts)) = ide::hover(&place.source, place.offset) else { return Ok(None) };
        let value =
            live_values::with_live(&shared, place.revision, &budget, |live, selected| live.hover(span.start, selected));
        parts.extend(value.flatten().unwrap_or_default());
        Ok(Some(lsp::Hover {
            contents: lsp::HoverContents::Markup(markup::content(&parts, place.client.markdown_in_hover)),
            range: Some(place.revision.text.range(span)),
        }))
    })
    .await
}

pub async fn completion(session: &Session, params: lsp::CompletionParams) -> Result<Option<lsp::CompletionResponse>> {
    let by_sign =
        params.context.is_some_and(|context| context.trigger_kind == lsp::CompletionTriggerKind::TRIGGER_CHARACTER);
    answer_at(session, params.text_document_position, move |place| {
        let (span, choices) = ide::complete(&place.source, place.revision.snapshot.folder(), place.offset, by_sign);
        let range = place.revision.text.range(span);
        let usable = choices.into_iter().filter(|choice| place.client.snippets || choice.kind != Kind::Snippet);
        Ok(Some(
            usable.enumerate().map(|(rank, choice)| item(choice, rank, range, place.client)).collect::<Vec<_>>().into(),
        ))
    })
    .await
}

fn item(choice: Completion, rank: usize, range: lsp::Range, client: Abilities) -> lsp::CompletionItem {
    use lsp::CompletionItemKind as Icon;
    let icon = match choice.kind {
        Kind::Nonterminal | Kind::Rule => Icon::CLASS,
        Kind::Terminal | Kind::Constant => Icon::VALUE,
        Kind::Relation => Icon::INTERFACE,
        Kind::Function => Icon::FUNCTION,
        Kind::Label | Kind::Parameter => Icon::VARIABLE,
        Kind::Attribute => Icon::PROPERTY,
        Kind::Field => Icon::FIELD,
        Kind::Keyword => Icon::KEYWORD,
        Kind::Snippet => Icon::SNIPPET,
        Kind::Folder if client.folder_icon => Icon::FOLDER,
        Kind::File | Kind::Folder => Icon::FILE,
        Kind::Sample | Kind::Text | Kind::Regex | Kind::Number | Kind::Comment => Icon::TEXT,
    };
    let snippet = choice.snippet.filter(|_| client.snippets);
    lsp::CompletionItem {
        kind: Some(icon),
        detail: choice.detail,
        documentation: choice.doc.map(|doc| match client.markdown_in_completion {
            true => lsp::Documentation::MarkupContent(markup::content(&[Paragraph::Prose(doc)], true)),
            false => lsp::Documentation::String(markup::visible(&doc)),
        }),
        sort_text: Some(format!("{rank:05}")),
        insert_text_format: snippet.is_some().then_some(lsp::InsertTextFormat::SNIPPET),
        text_edit: Some(lsp::TextEdit::new(range, snippet.unwrap_or_else(|| choice.label.clone())).into()),
        label: choice.label,
        ..Default::default()
    }
}

pub async fn signature_help(session: &Session, params: lsp::SignatureHelpParams) -> Result<Option<lsp::SignatureHelp>> {
    answer_at(session, params.text_document_position_params, |place| {
        let Some((signature, active)) = ide::signature(&place.source, place.offset) else { return Ok(None) };
        // Clients read offsets into a label as UTF-16, whatever positions count.
        let units = |text: &str| text.encode_utf16().count() as u32;
        let mut start = units(signature.name) + units("(");
        let parameters = signature.parameters.iter().map(|parameter| {
            let offsets = [start, start + units(parameter)];
            start = offsets[1] + units(", ");
            let label = match place.client.parameter_offsets {
                true => lsp::ParameterLabel::LabelOffsets(offsets),
                false => lsp::ParameterLabel::Simple((*parameter).into()),
            };
            lsp::ParameterInformation { label, documentation: None }
        });
        let information = lsp::SignatureInformation {
            label: signature.label(),
            documentation: signature.doc.map(|doc| lsp::Documentation::String(markup::visible(doc))),
            parameters: Some(parameters.collect()),
            active_parameter: None,
        };
        let active_parameter = Some(active as u32);
        Ok(Some(lsp::SignatureHelp { signatures: vec![information], active_signature: Some(0), active_parameter }))
    })
    .await
}
