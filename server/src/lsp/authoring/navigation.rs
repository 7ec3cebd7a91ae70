//! Definitions, references, highlights and renaming.

use indexmap::IndexMap;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types as lsp;
use vgram_workbench::editor::authoring as ide;
use vgram_workbench::output::text::escape;

use super::answer::answer_at;

use crate::lsp::locations::Locator;
use crate::lsp::relatives::Search;
use crate::lsp::session::Session;
use crate::lsp::to_proto::REQUEST_FAILED;
use crate::lsp::work::CancelOnDrop;
use crate::lsp::workspace::path_of;

pub async fn definition(
    session: &Session,
    params: lsp::GotoDefinitionParams,
) -> Result<Option<lsp::GotoDefinitionResponse>> {
    answer_at(session, params.text_document_position_params, |place| {
        let spans = ide::definitions(&place.source, place.offset);
        let mut locator = Locator::new(place.revision);
        let found = Vec::from_iter(spans.into_iter().filter_map(|span| locator.locate(place.source.sources(), span)));
        Ok((!found.is_empty()).then(|| found.into()))
    })
    .await
}

pub async fn references(session: &Session, params: lsp::ReferenceParams) -> Result<Option<Vec<lsp::Location>>> {
    let with_definitions = params.context.include_declaration;
    let request = CancelOnDrop::default();
    let search = Search::new(session, &request.0);
    answer_at(session, params.text_document_position, move |place| {
        search.run(&place.revision.snapshot, place.offset, None, |sources| {
            let names = ide::references(sources, place.offset);
            let mut locator = Locator::new(place.revision);
            let wanted = names.into_iter().filter(|(_, name)| with_definitions || !name.is_definition);
            Ok(Some(wanted.filter_map(|(index, name)| locator.locate(sources[index].sources(), name.span)).collect()))
        })
    })
    .await
}

pub async fn highlights(
    session: &Session,
    params: lsp::DocumentHighlightParams,
) -> Result<Option<Vec<lsp::DocumentHighlight>>> {
    answer_at(session, params.text_document_position_params, |place| {
        let highlights = ide::highlights(&place.source, place.offset).into_iter().map(|name| {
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
    let request = CancelOnDrop::default();
    let search = Search::new(session, &request.0);
    answer_at(session, params.text_document_position, move |place| {
        let revision = place.revision;
        let mut edits = IndexMap::<lsp::Url, Vec<lsp::TextEdit>>::new();
        edits.insert(revision.uri.clone(), Vec::new());
        search.run(&place.revision.snapshot, place.offset, Some(new_name.trim()), |sources| {
            let mut locator = Locator::new(revision);
            for (index, (span, text)) in ide::rename(sources, place.offset, new_name.trim()).map_err(refusal)? {
                let found = locator
                    .locate(sources[index].sources(), span)
                    .ok_or_else(|| refusal("a file has no URI".into()))?;
                edits.entry(found.uri).or_default().push(lsp::TextEdit::new(found.range, text));
            }
            Ok(())
        })?;
        if !place.client.versioned_edits {
            return Ok(Some(lsp::WorkspaceEdit::new(edits.into_iter().collect())));
        }
        let changes = edits.into_iter().map(|(uri, edits)| {
            let open = path_of(&uri).and_then(|path| revision.files.at(&path)).map(|file| file.version);
            let version = if uri == revision.uri { Some(revision.version) } else { open };
            let text_document = lsp::OptionalVersionedTextDocumentIdentifier { uri, version };
            lsp::TextDocumentEdit { text_document, edits: edits.into_iter().map(lsp::OneOf::Left).collect() }
        });
        Ok(Some(lsp::WorkspaceEdit {
            document_changes: Some(lsp::DocumentChanges::Edits(changes.collect())),
            ..Default::default()
        }))
    })
    .await
}

fn refusal(reason: String) -> Error {
    Error { code: REQUEST_FAILED, message: escape(&reason).into_owned().into(), data: None }
}
