//! The errors and warnings that a grammar gives to the people who draw.

use vgram_syntax::Span;

use super::Expr;
use crate::Severity;

#[derive(Clone, Debug)]
pub struct Finding {
    pub code: String,
    pub code_span: Span,
    /// The severity after `allow`, `warn` and `deny`. An allowed finding has none.
    pub severity: Option<Severity>,
    /// A comprehension with an item for each finding: a list of its message, and then its loop variables.
    pub iterations: Expr,
}

/// What each item of `findings` has, in a sample's block.
pub const FINDING_FIELDS: [&str; 5] = ["code", "severity", "message", "objects", "edges"];
