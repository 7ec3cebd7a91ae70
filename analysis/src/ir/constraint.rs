//! Expanders, joins and equations, which tie the elements of a rule together.

use vgram_syntax::Span;

use super::{AttributeId, Base, BinaryOp, Builtin, Expr, ExprKind, Link, Path, RelationId};

/// An element, or the object in one of its attributes. A terminal never has an attribute here; a
/// nonterminal with none stands for its group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Anchor {
    pub element: usize,
    pub attribute: Option<AttributeId>,
}

/// A binary relation that drives the search. An inverted link has had its arguments swapped.
#[derive(Clone, Debug)]
pub struct Expander {
    pub relation: RelationId,
    pub arguments: [Anchor; 2],
    pub is_link: bool,
    pub span: Span,
}

impl Expander {
    /// Gives what a link from one anchor to another stands for.
    pub fn of_link(link: Link, [from, to]: [Anchor; 2], span: Span) -> Expander {
        Expander {
            relation: link.relation,
            arguments: if link.inverted { [to, from] } else { [from, to] },
            is_link: true,
            span,
        }
    }
}

/// Ties two elements by their values, so that a search can find either from the other through an index.
///
/// It only steers the search. Its condition is also among the rule's checks, and that decides whether it holds.
#[derive(Clone, Debug)]
pub struct Join {
    pub kind: JoinKind,
    /// The sides are in written order.
    pub sides: [JoinSide; 2],
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum JoinKind {
    Equal,
    Contains,
    Overlaps,
}

#[derive(Clone, Debug)]
pub struct JoinSide {
    /// The one element that the value reads.
    pub element: usize,
    pub value: Expr,
}

impl Join {
    pub fn elements(&self) -> [usize; 2] {
        [self.sides[0].element, self.sides[1].element]
    }

    /// The side that reads an element, which must be one of its two.
    pub fn side_of(&self, element: usize) -> &JoinSide {
        &self.sides[usize::from(self.sides[1].element == element)]
    }

    /// The other joins of its rule that tie the same two elements by `==`.
    pub fn equalities_among<'j>(&'j self, joins: &'j [Join]) -> impl Iterator<Item = &'j Join> {
        let ties_both = |other: &&Join| self.elements().iter().all(|element| other.elements().contains(element));
        joins.iter().filter(move |other| other.kind == JoinKind::Equal && other.span != self.span && ties_both(other))
    }
}

impl JoinKind {
    /// Tells which kind of join a condition has the form of.
    pub fn of(condition: &Expr) -> Option<JoinKind> {
        match condition.kind {
            ExprKind::Binary(BinaryOp::Equal, _) => Some(JoinKind::Equal),
            ExprKind::Builtin(Builtin::Contains, _) => Some(JoinKind::Contains),
            ExprKind::Builtin(Builtin::Overlaps, _) => Some(JoinKind::Overlaps),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            JoinKind::Equal => "==",
            JoinKind::Contains => "contains",
            JoinKind::Overlaps => "overlaps",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub left: Path,
    pub right: Expr,
    pub origin: Origin,
    /// For an implied equation, the element that it reads.
    pub span: Span,
}

impl Equation {
    /// The attribute of `self` that it assigns: `self.a` is its left side, or its right side against an element.
    pub fn assigns(&self) -> Option<AttributeId> {
        let own = match (self.left.base, &self.right.kind) {
            (Base::Own, _) => &self.left,
            (Base::Element(_) | Base::Varying(_), ExprKind::Path(right)) if right.base == Base::Own => right,
            _ => return None,
        };
        own.names.first().copied().filter(|attribute| attribute.field().is_none())
    }

    /// Whether it joins paths and literals only, and so holds in any order.
    pub fn is_plain(&self) -> bool {
        matches!(
            self.right.kind,
            ExprKind::Path(_) | ExprKind::Number(_) | ExprKind::Tuned(..) | ExprKind::Text(_) | ExprKind::Bool(_)
        )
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
