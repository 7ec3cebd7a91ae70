//! What a layer puts into the picture that it emits.

use vgram_syntax::Span;
pub use vgram_syntax::ast::EmitKind;

use super::Expr;

#[derive(Clone, Debug)]
pub struct Emit {
    pub kind: EmitKind,
    /// A comprehension with an item for each round: a list of what is emitted, and then the round's variables.
    pub iterations: Expr,
    /// The index among those variables of the one that holds the source.
    pub source_variable: usize,
    /// The whole statement.
    pub span: Span,
    /// Where that begins, as `file:line`, for an error that is shown without the grammar.
    pub place: String,
}
