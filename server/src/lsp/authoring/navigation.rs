//! Definitions, references, highlights and renaming.

use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types as lsp;
use vgram_analysis::Span;

use super::answer::{Place, answer_at};
use crate::lsp::session::Session;
use crate::lsp::to_proto::REQUEST_FAILED;
use vgram_ide::authoring as ide;
use vgram_render::text::escape;

pub async fn definition(
    session: &Session,
    params: lsp::GotoDefinitionParams,
) -> Result<Option<lsp::GotoDefinitionResponse>> {
    answer_at(session, params.text_document_position_params, |place| {
        let spans = ide::definitions(&place.source, place.offset);
        Ok((!spans.is_empty()).then(|| spans.iter().map(|span| location(place, *span)).collect::<Vec<_>>().into()))
    })
    .await
}

pub async fn references(session: &Session, params: lsp::ReferenceParams) -> Result<Option<Vec<lsp::Location>>> {
    let with_definitions = params.context.include_declaration;
    answer_at(session, params.text_document_position, move |place| {
        let names = ide::references(&place.source, place.offset).into_iter();
        let wanted = names.filter(|name| with_definitions || !name.is_definition);
        Ok(Some(wanted.map(|name| location(place, name.span)).collect()))
    })
    .await
}

pub async fn highlights(
    session: &Session,
    params: lsp::DocumentHighlightParams,
) -> Result<Option<Vec<lsp::DocumentHighlight>>> {
    answer_at(session, params.text_document_position_params, |place| {
        let highlights = ide::references(&place.source, place.offset).into_iter().map(|name| {
            let kind =
                if name.is_definition { lsp::DocumentHighlightKind::WRITE } else { lsp::DocumentHighlightKind::READ };
            lsp::DocumentHighlight { range: place.revision.text.range(name.span), kind: Some(kind) }
        });
        Ok(Some(highlights.collect()))
    })
    .await
}

pub async fn prepare_rename(
    session: &Session,
    at: lsp::TextDocumentPositionParams,
) -> Result<Option<lsp::PrepareRenameResponse>> {
    answer_at(session, at, |place| {
        Ok(ide::prepare_rename(&place.source, place.offset).map_err(refusal)?.map(|(span, name)| {
            let range = place.revision.text.range(span);
            lsp::PrepareRenameResponse::RangeWithPlaceholder { range, placeholder: name.into() }
        }))
    })
    .await
}

pub async fn rename(session: &Session, params: lsp::RenameParams) -> Result<Option<lsp::WorkspaceEdit>> {
    let new_name = params.new_name;
    answer_at(session, params.text_document_position, move |Place { revision, source, offset, client }| {
        let edits = ide::rename(source, *offset, new_name.trim()).map_err(refusal)?;
        let edits = edits.into_iter().map(|(span, text)| lsp::TextEdit::new(revision.text.range(span), text));
        if !client.versioned_edits {
            return Ok(Some(lsp::WorkspaceEdit::new([(revision.uri.clone(), edits.collect())].into())));
        }
        let text_document = lsp::OptionalVersionedTextDocumentIdentifier::new(revision.uri.clone(), revision.version);
        let edit = lsp::TextDocumentEdit { text_document, edits: edits.map(lsp::OneOf::Left).collect() };
        Ok(Some(lsp::WorkspaceEdit {
            document_changes: Some(lsp::DocumentChanges::Edits(vec![edit])),
            ..Default::default()
        }))
    })
    .await
}

fn location(place: &Place<'_>, span: Span) -> lsp::Location {
    lsp::Location::new(place.revision.uri.clone(), place.revision.text.range(span))
}

fn refusal(reason: String) -> Error {
    Error { code: REQUEST_FAILED, message: escape(&reason).into_owned().into(), data: None }
}
