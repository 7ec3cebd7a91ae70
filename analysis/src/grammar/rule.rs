use vgram_syntax::Span;

use super::{AttributeId, Expr, ExprKind, Link, Path, RelationId, SymbolId};

/// One alternative of a nonterminal.
#[derive(Debug)]
pub struct Rule {
    pub symbol: SymbolId,
    pub elements: Vec<Element>,
    pub is_chain: bool,
    /// The index of the main head.
    pub head: usize,
    /// Those that links stand for, then those of `expand` clauses.
    pub expanders: Vec<Expander>,
    /// The written ones in written order, then the implied ones.
    pub equations: Vec<Equation>,
    pub checks: Vec<Expr>,
    pub costs: Vec<Expr>,
    /// Where plain equations trace each attribute of `self` to. The anchor is an object for every
    /// expander attribute that is needed of the symbol.
    pub percolation: Vec<(AttributeId, Anchor)>,
    /// The elements, without the block.
    pub span: Span,
    pub block_span: Option<Span>,
    /// Whether a clause failed to parse or resolve, so that what the rule lacks may be in that clause.
    pub is_incomplete: bool,
}

impl Rule {
    /// The element, and its attribute, that supplies an attribute of `self`.
    pub fn source_of(&self, attribute: AttributeId) -> Option<Anchor> {
        self.percolation.iter().find(|(own, _)| *own == attribute).map(|(_, anchor)| *anchor)
    }
}

#[derive(Debug)]
pub struct Element {
    pub symbol: SymbolId,
    pub label: Option<String>,
    /// In a chain, the link from the element before, written or implied.
    pub link: Option<Link>,
    /// Where that link is written, unless it is implied.
    pub link_span: Option<Span>,
    /// The number of `^` marks.
    pub carets: usize,
    pub span: Span,
}

/// An element, or the object in one of its attributes. A terminal never has an attribute here; a
/// nonterminal with none stands for its group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Anchor {
    pub element: usize,
    pub attribute: Option<AttributeId>,
}

/// A binary relation that drives the search. An inverted link has had its arguments swapped.
#[derive(Debug)]
pub struct Expander {
    pub relation: RelationId,
    pub arguments: [Anchor; 2],
    pub is_link: bool,
    pub span: Span,
}

#[derive(Debug)]
pub struct Equation {
    pub left: Path,
    pub right: Expr,
    pub origin: Origin,
    /// For an implied equation, the element that it reads.
    pub span: Span,
}

impl Equation {
    /// Whether it joins paths and literals only, and so holds in any order.
    pub fn is_plain(&self) -> bool {
        matches!(self.right.kind, ExprKind::Path(_) | ExprKind::Number(_) | ExprKind::Text(_) | ExprKind::Bool(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Written,
    /// `self.first` or `self.last` of a chain.
    ChainEnd,
    /// An attribute that a rule of one nonterminal passes up.
    PassedUp,
}
