//! What a check knows of how its fault could be mended. An editor turns that into edits, and tries them.

use vgram_syntax::Span;

use crate::Diagnostic;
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
    Percolate(RuleId, AttributeId),
    /// These calls in `check` clauses would tie their rule together as expanders.
    Expand(Vec<Span>),
    /// These statements would give levels to the operators of a conflict.
    Precedence(Vec<String>),
    /// An unreachable symbol, then those that are unreachable with it.
    RemoveSymbols(Vec<SymbolId>),
}

#[doc(hidden)]
impl Diagnostic {
    #[must_use]
    pub fn with_remedy(mut self, remedy: Remedy) -> Diagnostic {
        self.remedies.push(remedy);
        self
    }

    /// Suggests another spelling of the diagnostic's own name, if there is one.
    #[must_use]
    pub(crate) fn with_suggestion(mut self, suggestion: Option<&str>) -> Diagnostic {
        if let Some(name) = suggestion {
            self.message += &format!("; did you mean `{name}`?");
            self.remedies.push(Remedy::Respell(self.span, name.to_owned()));
        }
        self
    }
}
