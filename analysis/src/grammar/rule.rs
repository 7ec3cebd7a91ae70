//! A rule as its author wrote it.

use smallvec::SmallVec;
use vgram_syntax::Span;

use super::{Count, RulePattern, VaryingName};
use crate::ir::{Anchor, AttributeId, Base, Equation, Expander, Expr, Finding, Join, Link, Origin, SymbolId};

/// One alternative of a nonterminal.
#[derive(Debug)]
pub struct Rule {
    pub symbol: SymbolId,
    /// Every written element in order, however it is nested.
    pub elements: Vec<Element>,
    /// A rule whose elements each stand exactly once has none.
    pub pattern: Option<Box<RulePattern>>,
    pub is_chain: bool,
    /// The index of the main head.
    pub head: usize,
    /// Those that links stand for, then those of `expand` clauses. A pattern has one for each link into an element, and
    /// one for each link out of it.
    pub expanders: Vec<Expander>,
    pub joins: Vec<Join>,
    /// The written ones in written order, then the implied ones.
    pub equations: Vec<Equation>,
    pub checks: Vec<Expr>,
    /// The messages after `else`, each with the index of its check.
    pub messages: Vec<(usize, Expr)>,
    pub costs: Vec<Expr>,
    pub warnings: Vec<Finding>,
    /// The level that its `precedence` clause names.
    pub precedence: Option<usize>,
    /// Where plain equations trace each attribute of `self` to. The anchor is an object for every
    /// expander attribute that is needed of the symbol. A pattern has an entry for each element that can supply one.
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
        self.equations.iter().map(|equation| &equation.right).chain(self.other_clauses())
    }

    /// The expressions of its clauses that are no equations.
    pub fn other_clauses(&self) -> impl Iterator<Item = &Expr> {
        let words =
            self.messages.iter().map(|(_, message)| message).chain(self.warnings.iter().map(|it| &it.iterations));
        self.checks.iter().chain(&self.costs).chain(words)
    }

    /// Each two elements that an expander or a join ties together.
    pub fn ties(&self) -> impl Iterator<Item = [usize; 2]> {
        let by_relations = self.expanders.iter().map(|expander| expander.arguments.map(|anchor| anchor.element));
        by_relations.chain(self.joins.iter().map(Join::elements))
    }

    /// The symbol that a path of this rule begins at. A variable, a list and a name for several symbols have none.
    pub fn symbol_at(&self, base: Base) -> Option<SymbolId> {
        match base {
            Base::Own => Some(self.symbol),
            Base::Element(index) => Some(self.elements[index].symbol),
            Base::Varying(index) => {
                let name = self.varying(index);
                let symbol = self.elements[name.elements[0]].symbol;
                (!name.count.can_be_many && name.elements.iter().all(|&other| self.elements[other].symbol == symbol))
                    .then_some(symbol)
            }
            Base::Local(_) => None,
        }
    }

    pub fn varying(&self, index: usize) -> &VaryingName {
        &self.pattern.as_ref().expect("only a pattern has varying names").names[index]
    }

    /// Each link that a spelling can have, with its place or else that of the element that it leads to.
    pub fn links(&self) -> impl Iterator<Item = (Link, Span)> {
        let plain =
            self.elements.iter().filter_map(|element| Some((element.link?, element.link_span.unwrap_or(element.span))));
        let transitions = self.pattern.iter().flat_map(|pattern| pattern.automaton.follow.iter().flatten());
        plain.chain(transitions.filter_map(|it| Some((it.link?, it.link_span.unwrap_or(self.elements[it.to].span)))))
    }

    /// The elements that a chain can begin with, or end with.
    #[inline]
    pub fn ends(&self, end: AttributeId) -> SmallVec<[usize; 2]> {
        match &self.pattern {
            _ if !self.is_chain || self.elements.is_empty() => SmallVec::new(),
            Some(pattern) if end == AttributeId::FIRST => SmallVec::from_slice(&pattern.automaton.first),
            Some(pattern) => SmallVec::from_slice(&pattern.automaton.last),
            None => {
                SmallVec::from_buf_and_len([if end == AttributeId::FIRST { 0 } else { self.elements.len() - 1 }; 2], 1)
            }
        }
    }

    /// Whether it is a chain that takes this end from its elements, and does not set it.
    pub fn implies_end(&self, end: AttributeId) -> bool {
        self.is_chain
            && !self
                .equations
                .iter()
                .any(|equation| equation.origin == Origin::Written && equation.assigns() == Some(end))
    }

    pub fn is_set(&self, element: usize) -> bool {
        !self.is_chain && self.elements[element].count.can_be_many
    }

    /// The first `expand` that names a set, which fixes its members.
    pub fn fixer(&self, set: usize) -> Option<SetFixer> {
        for expander in &self.expanders {
            let Some(member_index) = expander.arguments.iter().position(|anchor| anchor.element == set) else {
                continue;
            };
            return Some(SetFixer {
                link: Link { relation: expander.relation, inverted: member_index == 0 },
                origin: expander.arguments[1 - member_index],
                member: expander.arguments[member_index],
                span: expander.span,
            });
        }
        None
    }

    /// Whether an element is a set that no `expand` names.
    pub fn is_free_set(&self, element: usize) -> bool {
        self.is_set(element) && self.fixer(element).is_none()
    }

    /// The sets that no `expand` names.
    pub fn free_sets(&self) -> impl Iterator<Item = usize> {
        (0..self.elements.len()).filter(|&element| self.is_free_set(element))
    }

    /// Every anchor that can supply an attribute of `self`.
    pub fn sources_of(&self, attribute: AttributeId) -> impl Iterator<Item = Anchor> {
        self.percolation.iter().filter(move |(own, _)| *own == attribute).map(|(_, anchor)| *anchor)
    }

    /// The element, and its attribute, that supplies an attribute of `self`.
    pub fn source_of(&self, attribute: AttributeId) -> Option<Anchor> {
        self.sources_of(attribute).next()
    }
}

/// The `expand` that fixes a set, turned so that it leads to the members.
#[derive(Clone, Copy, Debug)]
pub struct SetFixer {
    pub link: Link,
    /// The argument that belongs to a plain element.
    pub origin: Anchor,
    /// The argument that belongs to the set.
    pub member: Anchor,
    pub span: Span,
}

#[derive(Debug)]
pub struct Element {
    pub symbol: SymbolId,
    pub label: Option<String>,
    pub count: Count,
    /// In a chain with no pattern, the link from the element before, written or implied.
    pub link: Option<Link>,
    /// Where that link is written, unless it is implied.
    pub link_span: Option<Span>,
    /// The number of `^` marks.
    pub carets: usize,
    pub span: Span,
}
