//! The options, repetitions, groups and sets of a rule.

use vgram_syntax::Span;
pub use vgram_syntax::ast::Repeat;

use super::Automaton;
use crate::ir::{AttributeId, Base, Link};

/// What a rule has beyond a plain list of elements.
#[derive(Debug)]
pub struct RulePattern {
    pub terms: Vec<Term>,
    /// The spellings of a chain. That of a set rule is empty.
    pub automaton: Automaton,
    /// What each [`Base::Varying`] of the rule stands for.
    pub names: Vec<VaryingName>,
    /// The attributes of `self` that come from whichever element is there: from a varying name, or from an end of the
    /// chain, which is given as an attribute of `self`.
    pub varying_sources: Vec<(AttributeId, Base, Option<AttributeId>)>,
}

#[derive(Debug)]
pub struct Term {
    /// The link that is written before it.
    pub link: Option<(Link, Span)>,
    pub kind: TermKind,
}

#[derive(Debug)]
pub enum TermKind {
    /// An element, by its index in the rule.
    Element(usize),
    Group(Vec<Vec<Term>>),
    Repeated(Box<TermKind>, Repeat),
    /// `[X]`, or `[X]+` if it cannot be empty.
    Set {
        element: usize,
        can_be_empty: bool,
    },
}

/// A name in a clause that stands for a list, for an element that may be absent, or for one of several.
#[derive(Debug)]
pub struct VaryingName {
    pub elements: Vec<usize>,
    pub count: Count,
}

/// How often something can stand in one spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Count {
    pub can_be_absent: bool,
    pub can_be_many: bool,
}

impl Count {
    pub const ONCE: Count = Count { can_be_absent: false, can_be_many: false };

    /// Counts some elements together in a row of terms.
    pub fn of(terms: &[Term], elements: &[usize]) -> Count {
        let (least, most) = bounds(terms, elements);
        Count { can_be_absent: least == 0, can_be_many: most > 1 }
    }
}

/// Gives the least and the greatest number of times that the elements, which are in ascending order, stand in a spelling.
fn bounds(terms: &[Term], elements: &[usize]) -> (usize, usize) {
    let each = terms.iter().map(|term| term.kind.bounds(elements));
    each.fold((0, 0), |(least, most), term| (least + term.0, most.saturating_add(term.1)))
}

impl TermKind {
    fn bounds(&self, elements: &[usize]) -> (usize, usize) {
        let count = |element: &usize| usize::from(elements.binary_search(element).is_ok());
        match self {
            TermKind::Element(element) => (count(element), count(element)),
            TermKind::Set { element, can_be_empty } => {
                (count(element) * usize::from(!can_be_empty), count(element) * 2)
            }
            TermKind::Group(alternatives) => {
                let each = alternatives.iter().map(|terms| bounds(terms, elements));
                each.reduce(|one, other| (one.0.min(other.0), one.1.max(other.1))).unwrap_or_default()
            }
            TermKind::Repeated(inner, repeat) => match (inner.bounds(elements), repeat) {
                ((_, most), Repeat::Optional) => (0, most),
                ((_, most), Repeat::Any) => (0, most.saturating_mul(2)),
                ((least, most), Repeat::AtLeastOne) => (least, most.saturating_mul(2)),
            },
        }
    }

    /// Tells whether it has an empty spelling, and whether it has another of usable elements alone.
    pub(crate) fn spellings(&self, is_usable: &impl Fn(usize) -> bool) -> (bool, bool) {
        match self {
            TermKind::Element(element) => (false, is_usable(*element)),
            TermKind::Set { element, can_be_empty } => (*can_be_empty, is_usable(*element)),
            TermKind::Group(alternatives) => {
                let each = alternatives.iter().map(|terms| spellings(terms, is_usable));
                each.fold((false, false), |one, other| (one.0 || other.0, one.1 || other.1))
            }
            TermKind::Repeated(inner, repeat) => {
                let (can_be_empty, can_be_filled) = inner.spellings(is_usable);
                (can_be_empty || *repeat != Repeat::AtLeastOne, can_be_filled)
            }
        }
    }
}

/// Does for a row of terms what [`TermKind::spellings`] does for one.
pub(crate) fn spellings(terms: &[Term], is_usable: &impl Fn(usize) -> bool) -> (bool, bool) {
    terms
        .iter()
        .map(|term| term.kind.spellings(is_usable))
        .fold((true, false), |(empty, filled), next| (empty && next.0, filled && (next.0 || next.1) || empty && next.1))
}
