//! A diagram's findings as the protocol's diagnostics.

use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::{self as lsp, Url};
use vgram_workbench::editor::diagrams::{Mark, PageReview};
use vgram_workbench::language::Span;
use vgram_workbench::output::text::escape;

use crate::lsp::positions::Text;
use crate::lsp::session::Session;
use crate::lsp::to_proto::SOURCE;

pub fn publish(session: &Session, uri: &Url, version: Option<i32>, diagnostics: Vec<lsp::Diagnostic>) {
    session.outbox.notify::<PublishDiagnostics>(lsp::PublishDiagnosticsParams::new(uri.clone(), diagnostics, version));
}

/// Several grammars may say the same.
pub fn diagnostics(uri: &Url, text: &Text, reviews: &[PageReview]) -> Vec<lsp::Diagnostic> {
    let mut seen = std::collections::HashSet::new();
    let marks =
        reviews.iter().flat_map(|review| &review.marks).filter(|it| seen.insert((it.span, &it.code, &it.message)));
    marks.map(|mark| diagnostic(uri, text, mark)).collect()
}

pub fn diagnostic(uri: &Url, text: &Text, mark: &Mark) -> lsp::Diagnostic {
    let related = |(span, message): &(Span, String)| lsp::DiagnosticRelatedInformation {
        location: lsp::Location::new(uri.clone(), text.range(*span)),
        message: escape(message).into_owned(),
    };
    lsp::Diagnostic {
        range: text.range(mark.span),
        severity: Some(if mark.is_error { lsp::DiagnosticSeverity::ERROR } else { lsp::DiagnosticSeverity::WARNING }),
        code: Some(lsp::NumberOrString::String(mark.code.clone())),
        source: Some(SOURCE.into()),
        message: escape(&mark.message).into_owned(),
        related_information: (!mark.related.is_empty()).then(|| mark.related.iter().map(related).collect()),
        ..lsp::Diagnostic::default()
    }
}
