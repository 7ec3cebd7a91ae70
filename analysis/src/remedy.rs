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

impl Remedy {
    /// The remedy that passes the expression at this place through a function.
    pub fn wrap_in_call(function: &str, argument: Span) -> Remedy {
        let insertions = vec![(argument.start, format!("{function}(")), (argument.end, ")".to_owned())];
        Remedy::Insert { title: format!("Convert it with `{function}`"), insertions }
    }
}
