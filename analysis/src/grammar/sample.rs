//! A grammar's own tests.

use vgram_syntax::Span;

use crate::ir::{Expr, SymbolId};

#[derive(Debug)]
pub struct Sample {
    pub name: String,
    pub name_span: Span,
    /// The whole statement.
    pub span: Span,
    /// The symbol after `as`.
    pub start: Option<SymbolId>,
    pub accepts: bool,
    pub source: SampleSource,
    /// The literal that holds the path or the picture, quotes included.
    pub source_span: Span,
    /// In a sample's checks, `self` is the root of the best tree.
    pub checks: Vec<Expr>,
}

#[derive(Debug)]
pub enum SampleSource {
    /// A path or glob, relative to the grammar file.
    Files(String),
    Inline {
        format: String,
        format_span: Span,
        text: String,
    },
}

/// An expression that is asked from outside the grammar. As in a sample's check, `self` is the root of the best tree.
#[derive(Debug)]
pub struct ResolvedQuestion {
    pub expr: Expr,
    /// The symbol of `self`, if that is not the start symbol.
    pub start: Option<SymbolId>,
}
