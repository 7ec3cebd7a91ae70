//! A plain rule: a fixed list of elements, and constraints on them.

use crate::ir::{Anchor, AttributeId, Equation, Expander, Expr, Finding, Link, RuleId, SymbolId};

#[derive(Clone, Debug)]
pub struct CoreRule {
    pub symbol: SymbolId,
    pub elements: Vec<CoreElement>,
    /// The index of the main head.
    pub head: usize,
    /// The expanders that links stand for come first.
    pub expanders: Vec<Expander>,
    /// The implied equations are spelled out after the written ones.
    pub equations: Vec<Equation>,
    pub checks: Vec<Expr>,
    /// What to say when a check fails, by the index of that check. Most have no entry, and are quoted.
    pub reasons: Vec<(usize, Reason)>,
    pub costs: Vec<Expr>,
    pub warnings: Vec<Finding>,
    /// The element, and its attribute, to which plain equations trace each attribute of `self`.
    pub percolation: Vec<(AttributeId, Anchor)>,
    /// The written rule that this one was lowered from.
    pub origin: RuleId,
}

#[derive(Clone, Debug)]
pub enum Reason {
    /// The message after `else`.
    Worded(Expr),
}

#[derive(Clone, Debug)]
pub struct CoreElement {
    pub symbol: SymbolId,
    /// In a chain, the link from the element before.
    pub link: Option<Link>,
    /// The level at which the element is marked as a head, 1 being the rule's own. An unmarked element has 0.
    pub head_level: usize,
    /// The index of the element that this one stands for in the written rule.
    pub origin: usize,
}

impl CoreRule {
    /// The right sides of its equations, its checks and its costs.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.equations.iter().map(|equation| &equation.right).chain(&self.checks).chain(&self.costs)
    }

    /// The element, and its attribute, that supplies an attribute of `self`.
    pub fn source_of(&self, attribute: AttributeId) -> Option<Anchor> {
        self.percolation.iter().find(|(own, _)| *own == attribute).map(|(_, anchor)| *anchor)
    }
}
