//! What an editor draws on the text: folds, colours, links and inlay hints.

use std::sync::Arc;

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types as lsp;
use vgram_workbench::editor::authoring::{self as ide, Colour, Kind};
use vgram_workbench::editor::live::LiveHint;
use vgram_workbench::language::Span;
use vgram_workbench::output::text::escape;

use super::answer::{answer, source};
use crate::lsp::client::Abilities;
use crate::lsp::documents::Revision;
use crate::lsp::locations;
use crate::lsp::session::Session;
use crate::lsp::work::CancelOnDrop;
use crate::lsp::{live_values, to_proto};

const TOKEN_TYPES: [(&str, &[Kind]); 12] = [
    ("type", &[Kind::Nonterminal]),
    ("enumMember", &[Kind::Terminal]),
    ("method", &[Kind::Relation]),
    ("function", &[Kind::Function]),
    ("variable", &[Kind::Label, Kind::Constant]),
    ("parameter", &[Kind::Parameter]),
    ("property", &[Kind::Attribute, Kind::Field]),
    ("keyword", &[Kind::Keyword]),
    ("string", &[Kind::Text]),
    ("regexp", &[Kind::Regex]),
    ("number", &[Kind::Number]),
    ("comment", &[Kind::Comment]),
];

/// These names are in the order of the bits that [`modifiers`] sets.
const TOKEN_MODIFIERS: [&str; 4] = ["declaration", "modification", "readonly", "defaultLibrary"];

pub(super) fn legend() -> lsp::SemanticTokensLegend {
    lsp::SemanticTokensLegend {
        token_types: TOKEN_TYPES.map(|(name, _)| lsp::SemanticTokenType::new(name)).into(),
        token_modifiers: TOKEN_MODIFIERS.map(lsp::SemanticTokenModifier::new).into(),
    }
}

fn modifiers(colour: &Colour) -> u32 {
    let is_attribute = colour.kind == Kind::Attribute;
    let flags = [
        colour.is_definition && !is_attribute,
        colour.is_definition && is_attribute,
        matches!(colour.kind, Kind::Constant | Kind::Field),
        colour.is_built_in,
    ];
    flags.into_iter().enumerate().map(|(bit, is_set)| u32::from(is_set) << bit).sum()
}

pub async fn all_tokens(
    session: &Session,
    params: lsp::SemanticTokensParams,
) -> Result<Option<lsp::SemanticTokensResult>> {
    answer(session, &params.text_document.uri, |revision, client| {
        Ok(Some(tokens(revision, client, Span::new(0, usize::MAX))?.into()))
    })
    .await
}

pub async fn tokens_in_range(
    session: &Session,
    params: lsp::SemanticTokensRangeParams,
) -> Result<Option<lsp::SemanticTokensRangeResult>> {
    let range = params.range;
    answer(session, &params.text_document.uri, move |revision, client| {
        Ok(Some(tokens(revision, client, span_of(revision, range))?.into()))
    })
    .await
}

fn tokens(revision: &Revision, client: Abilities, within: Span) -> Result<lsp::SemanticTokens> {
    let colours = ide::colours(&source(revision)?, !client.colours_literals);
    let wanted = colours.iter().filter(|colour| within.start < colour.span.end && colour.span.start < within.end);
    let mut previous = lsp::Position::default();
    let data = wanted.filter_map(|colour| {
        let token_type = TOKEN_TYPES.iter().position(|(_, kinds)| kinds.contains(&colour.kind))? as u32;
        let lsp::Range { start, end } = revision.text.range(colour.span);
        let before = std::mem::replace(&mut previous, start);
        Some(lsp::SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character - if start.line == before.line { before.character } else { 0 },
            length: end.character - start.character,
            token_type,
            token_modifiers_bitset: modifiers(colour),
        })
    });
    Ok(lsp::SemanticTokens { result_id: None, data: data.collect() })
}

/// Whole lines, which every client can fold.
pub async fn folds(session: &Session, params: lsp::FoldingRangeParams) -> Result<Option<Vec<lsp::FoldingRange>>> {
    answer(session, &params.text_document.uri, |revision, client| {
        let ranges = ide::folds(&source(revision)?).into_iter().filter_map(|fold| {
            let range = revision.text.range(fold.span);
            let end_line = range.end.line.saturating_sub(fold.keeps_last_line.into());
            let kind = fold.is_comment.then_some(lsp::FoldingRangeKind::Comment);
            (range.start.line < end_line).then(|| lsp::FoldingRange {
                start_line: range.start.line,
                end_line,
                kind,
                ..Default::default()
            })
        });
        let mut ranges: Vec<_> = ranges.collect();
        // A line has one fold marker, and the outermost takes it.
        ranges.dedup_by_key(|range| range.start_line);
        ranges.truncate(client.fold_limit.unwrap_or(usize::MAX));
        Ok(Some(ranges))
    })
    .await
}

pub async fn links(session: &Session, params: lsp::DocumentLinkParams) -> Result<Option<Vec<lsp::DocumentLink>>> {
    answer(session, &params.text_document.uri, |revision, _| {
        let analysis = revision.snapshot.analysis().map_err(to_proto::stop)?;
        let links = ide::links(analysis, revision.snapshot.folder()).into_iter().filter_map(|(span, files)| {
            // Parsing it again resolves each `..`.
            let target = lsp::Url::parse(lsp::Url::from_file_path(files.first()?).ok()?.as_str()).ok()?;
            let tooltip = (files.len() > 1).then(|| format!("Open the first of {} files", files.len()));
            Some(lsp::DocumentLink { range: revision.text.range(span), target: Some(target), tooltip, data: None })
        });
        let imports = analysis.sources().files()[0].imports.iter().filter_map(|import| {
            let target = locations::uri(revision, &analysis.sources().files()[import.file?.index()])?;
            let range = revision.text.range(Span::new(import.span.start + 1, import.span.end - 1));
            Some(lsp::DocumentLink { range, target: Some(target), tooltip: None, data: None })
        });
        Ok(Some(imports.chain(links).collect()))
    })
    .await
}

pub async fn inlay_hints(session: &Arc<Session>, params: lsp::InlayHintParams) -> Result<Option<Vec<lsp::InlayHint>>> {
    let range = params.range;
    let shared = session.clone();
    let request = CancelOnDrop::default();
    let budget = request.0.clone();
    answer(session, &params.text_document.uri, move |revision, _| {
        let analysis = revision.snapshot.analysis().map_err(to_proto::stop)?;
        let span: Span = span_of(revision, range);
        let hint = |offset: usize, label: &str, stands_before: bool| lsp::InlayHint {
            position: revision.text.range(Span::new(offset, offset)).start,
            label: escape(label).into_owned().into(),
            kind: None,
            text_edits: None,
            tooltip: None,
            padding_left: Some(!stands_before),
            padding_right: Some(stands_before),
            data: None,
        };
        let mut hints: Vec<lsp::InlayHint> =
            ide::inlay_hints(analysis, span).iter().map(|it| hint(it.offset, &it.label, it.is_number)).collect();
        let values = live_values::with_live(&shared, revision, &budget, |live, _| live.hints(span));
        for LiveHint { offset, label, tooltip } in values.transpose().map_err(to_proto::stop)?.unwrap_or_default() {
            hints.push(lsp::InlayHint {
                tooltip: Some(escape(&tooltip).into_owned().into()),
                ..hint(offset, &label, false)
            });
        }
        hints.sort_by_key(|hint| hint.position);
        Ok(Some(hints))
    })
    .await
}

fn span_of(revision: &Revision, range: lsp::Range) -> Span {
    Span::new(revision.text.offset(range.start), revision.text.offset(range.end))
}
