//! A rule as its author wrote it.

use vgram_syntax::Span;

use crate::ir::{Anchor, AttributeId, Base, Equation, Expander, Expr, Finding, Link, SymbolId};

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
    /// The messages after `else`, each with the index of its check.
    pub messages: Vec<(usize, Expr)>,
    pub costs: Vec<Expr>,
    pub warnings: Vec<Finding>,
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
    /// The right sides of its equations, and the expressions of its other clauses.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let words = self.messages.iter().map(|(_, message)| message).chain(self.warnings.iter().map(|it| &it.rounds));
        self.equations.iter().map(|equation| &equation.right).chain(&self.checks).chain(&self.costs).chain(words)
    }

    /// The symbol that a path of this rule begins at; none for the variable of an `any_outside`.
    pub fn symbol_at(&self, base: Base) -> Option<SymbolId> {
        match base {
            Base::Own => Some(self.symbol),
            Base::Element(index) => Some(self.elements[index].symbol),
            Base::Local(_) => None,
        }
    }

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
