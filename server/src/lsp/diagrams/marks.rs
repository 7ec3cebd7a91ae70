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

/// A text that has been reviewed, at its place in a document.
#[derive(Clone, Copy)]
pub struct Excerpt<'a> {
    pub uri: &'a Url,
    pub document: &'a Text,
    /// The offset in the document from which the spans of its reviews count.
    pub start: usize,
}

impl Excerpt<'_> {
    pub fn range(self, span: Span) -> lsp::Range {
        self.document.range(Span::new(self.start + span.start, self.start + span.end))
    }
}

/// Several grammars may say the same.
pub fn diagnostics(excerpt: Excerpt<'_>, reviews: &[PageReview]) -> Vec<lsp::Diagnostic> {
    let mut seen = std::collections::HashSet::new();
    let marks =
        reviews.iter().flat_map(|review| &review.marks).filter(|it| seen.insert((it.span, &it.code, &it.message)));
    marks.map(|mark| diagnostic(excerpt, mark)).collect()
}

pub fn diagnostic(excerpt: Excerpt<'_>, mark: &Mark) -> lsp::Diagnostic {
    let related = |(span, message): &(Span, String)| lsp::DiagnosticRelatedInformation {
        location: lsp::Location::new(excerpt.uri.clone(), excerpt.range(*span)),
        message: escape(message).into_owned(),
    };
    lsp::Diagnostic {
        range: excerpt.range(mark.span),
        severity: Some(if mark.is_error { lsp::DiagnosticSeverity::ERROR } else { lsp::DiagnosticSeverity::WARNING }),
        code: Some(lsp::NumberOrString::String(mark.code.clone())),
        source: Some(SOURCE.into()),
        message: escape(&mark.message).into_owned(),
        related_information: (!mark.related.is_empty()).then(|| mark.related.iter().map(related).collect()),
        ..lsp::Diagnostic::default()
    }
}
