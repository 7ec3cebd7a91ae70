//! Every place where a name stands, for navigation and renaming.

use vgram_syntax::Span;

use crate::ir::{AttributeId, FunctionId, RelationId, RuleId, SymbolId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    /// The name; for a quoted terminal, the string with its quotes.
    pub span: Span,
    pub target: Target,
    /// A nonterminal has one definition for each of its statements. An attribute has none.
    pub is_definition: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// A symbol also occurs where a clause names an element by it.
    Symbol(SymbolId),
    /// A relation also occurs where `left` or `up` stands for its inverse.
    Relation(RelationId),
    Function(FunctionId),
    /// A label in a rule, by the first element that has it.
    Label(RuleId, usize),
    /// A parameter or a variable, told by where it is defined.
    Local(Span),
    /// A name that only stands for a level of precedence, told by where it is defined.
    Level(Span),
    /// An attribute, a nested feature, a field or a property.
    Attribute(AttributeId),
}

/// The occurrences that begin inside `span`, out of a list in file order.
pub fn within(occurrences: &[Occurrence], span: Span) -> &[Occurrence] {
    let from = occurrences.partition_point(|occurrence| occurrence.span.start < span.start);
    let to = occurrences.partition_point(|occurrence| occurrence.span.start < span.end);
    &occurrences[from..to]
}
