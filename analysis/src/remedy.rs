//! What a check knows of how its fault could be mended. An editor turns that into edits, and tries them.

use vgram_syntax::Span;

use crate::ir::{AttributeId, RuleId, SymbolId};

#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub enum Remedy {
    /// The name at this place was probably meant to be that one.
    Respell(Span, String),
    /// The diagnostic's name stands where a terminal or nonterminal does.
    DeclareSymbol,
    DeclareRelation,
    /// A `let` with this many parameters.
    DeclareLet(usize),
    /// A fix that needs no more than these insertions, each of a text at an offset.
    Insert {
        title: String,
        insertions: Vec<(usize, String)>,
    },
    Percolate(RuleId, AttributeId),
    /// These calls in `check` clauses would tie their rule together as expanders.
    Expand(Vec<Span>),
    /// These statements would give levels to the operators of a conflict.
    Precedence(Vec<String>),
    /// An unreachable symbol, then those that are unreachable with it.
    RemoveSymbols(Vec<SymbolId>),
}
