//! The errors of syntax.

use crate::Span;

/// A place where the text does not parse.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The smallest span that shows the mistake.
    pub span: Span,
    /// One line that names it.
    pub message: String,
    /// The likely remedy.
    pub note: Option<String>,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { span, message: message.into(), note: None }
    }

    pub(crate) fn with_note(self, note: impl Into<String>) -> SyntaxError {
        SyntaxError { note: Some(note.into()), ..self }
    }
}
