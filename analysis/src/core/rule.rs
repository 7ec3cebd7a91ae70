//! A plain rule: a fixed list of elements, and constraints on them.

use vgram_syntax::Span;

use crate::ir::{Anchor, AttributeId, Equation, Expander, Expr, Finding, Join, Link, RuleId, SymbolId};

#[derive(Clone, Debug)]
pub struct CoreRule {
    pub symbol: SymbolId,
    pub elements: Vec<CoreElement>,
    /// The index of the main head.
    pub head: usize,
    /// The expanders that links stand for come first.
    pub expanders: Vec<Expander>,
    pub joins: Vec<Join>,
    /// The implied equations are spelled out after the written ones.
    pub equations: Vec<Equation>,
    pub checks: Vec<Expr>,
    /// What to say when a check fails, by the index of that check. Most have no entry, and are quoted.
    pub reasons: Vec<(usize, Reason)>,
    /// Checks that read running results, each as it would read the lists. Only a rejection evaluates these.
    pub quotations: Vec<(usize, Expr)>,
    pub costs: Vec<Expr>,
    pub warnings: Vec<Finding>,
    /// The element, and its attribute, to which plain equations trace each attribute of `self`.
    pub percolation: Vec<(AttributeId, Anchor)>,
    pub arrangement: Arrangement,
    /// Tells of its first and its last element whether that is an operand, which precedence constrains.
    pub operands: [Option<Operand>; 2],
    /// The written rule that this one was lowered from.
    pub origin: RuleId,
}

#[derive(Clone, Debug)]
pub enum Reason {
    /// The message after `else`.
    Worded(Expr),
    /// It stands for an `expand`, and so holds if an argument is absent.
    Expander,
    Precedence,
    /// The set that is this written element has no member, and needs one.
    EmptySet(usize),
    /// It tells a whole set from one that is still being collected, so its failure is no fault of the picture.
    Unfinished,
}

/// How the elements of a core rule stand to the children of a written tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement {
    /// They are the children.
    Plain,
    /// They are a stretch of a chain, whose earlier elements are under a helper.
    Chain,
    /// They are some elements of a set rule, in any order.
    Set,
    /// They are a part of a rule with a free set. No engine can find them, so they are put together after the search.
    Assembled,
}

/// An element at one end of a chain that has the chain's own symbol.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    /// The chain's level on that side.
    pub level: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct CoreElement {
    pub symbol: SymbolId,
    /// In a chain, the link from the element before.
    pub link: Option<Link>,
    /// Where that link is written, unless it is implied.
    pub link_span: Option<Span>,
    /// The level at which the element is marked as a head, 1 being the rule's own. An unmarked element has 0.
    pub head_level: usize,
    /// The index of the element that this one stands for in the written rule. A helper stands for its last.
    pub origin: usize,
}

impl CoreRule {
    /// Whether the check at this place stands for one of its joins.
    pub fn has_join_at(&self, span: Span) -> bool {
        self.joins.iter().any(|join| join.span == span)
    }

    /// Adds a check that no author wrote.
    pub(crate) fn require(&mut self, condition: Expr, reason: Reason) {
        self.reasons.push((self.checks.len(), reason));
        self.checks.push(condition);
    }

    /// Each two elements that an expander or a join ties together.
    pub fn ties(&self) -> impl Iterator<Item = [usize; 2]> {
        let by_relations = self.expanders.iter().map(|expander| expander.arguments.map(|anchor| anchor.element));
        by_relations.chain(self.joins.iter().map(Join::elements))
    }

    /// What to say when the check with this index fails, unless it is just quoted.
    pub fn reason(&self, check: usize) -> Option<&Reason> {
        self.reasons.iter().find(|(own, _)| *own == check).map(|(_, reason)| reason)
    }

    /// The right sides of its equations, its checks and its costs.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.equations.iter().map(|equation| &equation.right).chain(&self.checks).chain(&self.costs)
    }

    /// The element, and its attribute, that supplies an attribute of `self`.
    pub fn source_of(&self, attribute: AttributeId) -> Option<Anchor> {
        self.percolation.iter().find(|(own, _)| *own == attribute).map(|(_, anchor)| *anchor)
    }
}
