//! Expanders and equations, which tie the elements of a rule together.

use vgram_syntax::Span;

use super::{AttributeId, Base, Expr, ExprKind, Link, Path, RelationId};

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
