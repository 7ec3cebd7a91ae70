//! Makes the expressions and equations that lowering adds.
//!
//! They have no text of their own, so a [`Builder`] gives them all the span of the written thing that they serve.
//!
//! ```text
//! written   Row -> Cell+;
//!
//! core      Row#1.1 -> Row#1.1 Cell    { self.last = Cell.last; }
//!
//! made by   build.assign(LAST, build.read(build.element_attribute(1, LAST)))
//! ```

use vgram_syntax::Span;

use crate::ir::{Anchor, AttributeId, Base, BinaryOp, Builtin, Equation, Expr, ExprKind, Origin, Path, UnaryOp};

/// Makes expressions that all have one span.
#[derive(Clone, Copy)]
pub(super) struct Builder {
    pub span: Span,
}

impl Builder {
    pub fn at(span: Span) -> Builder {
        Builder { span }
    }

    pub fn path(self, base: Base, names: impl IntoIterator<Item = AttributeId>) -> Path {
        Path { base, names: names.into_iter().collect(), span: self.span }
    }

    /// Makes the path to the whole element at a position of the core rule.
    pub fn element(self, position: usize) -> Path {
        self.path(Base::Element(position), [])
    }

    /// Makes the path to an attribute of the element at a position of the core rule.
    pub fn element_attribute(self, position: usize, attribute: AttributeId) -> Path {
        self.path(Base::Element(position), [attribute])
    }

    /// Makes the path `self.attribute`.
    pub fn own_attribute(self, attribute: AttributeId) -> Path {
        self.path(Base::Own, [attribute])
    }

    /// Makes the path to what an anchor stands for.
    pub fn anchor(self, anchor: Anchor) -> Path {
        self.path(Base::Element(anchor.element), anchor.attribute)
    }

    pub fn expr(self, kind: ExprKind) -> Expr {
        Expr { kind, span: self.span }
    }

    pub fn unset(self) -> Expr {
        self.expr(ExprKind::Unset)
    }

    pub fn boolean(self, value: bool) -> Expr {
        self.expr(ExprKind::Bool(value))
    }

    pub fn list(self, items: Vec<Expr>) -> Expr {
        self.expr(ExprKind::List(items))
    }

    pub fn read(self, path: Path) -> Expr {
        self.expr(ExprKind::Path(path))
    }

    /// Reads a path to an element that the segment may lack. What is read of an absent element is unset.
    pub fn read_or_unset(self, path: Option<Path>) -> Expr {
        match path {
            Some(path) => self.read(path),
            None => self.unset(),
        }
    }

    /// Makes `has(path)`.
    pub fn has(self, path: Path) -> Expr {
        self.expr(ExprKind::Has(path))
    }

    /// Makes `!has(path)`.
    pub fn lacks(self, path: Path) -> Expr {
        self.expr(ExprKind::Unary(UnaryOp::Not, Box::new(self.has(path))))
    }

    pub fn binary(self, left: Expr, operator: BinaryOp, right: Expr) -> Expr {
        self.expr(ExprKind::Binary(operator, Box::new([left, right])))
    }

    /// Makes `condition ? if_true : if_false`.
    pub fn conditional(self, condition: Expr, if_true: Expr, if_false: Expr) -> Expr {
        self.expr(ExprKind::Conditional(Box::new([condition, if_true, if_false])))
    }

    pub fn call(self, builtin: Builtin, arguments: Vec<Expr>) -> Expr {
        self.expr(ExprKind::Builtin(builtin, arguments))
    }

    /// Makes the equation `self.attribute = value`.
    pub fn assign(self, attribute: AttributeId, value: Expr) -> Equation {
        Equation { left: self.own_attribute(attribute), right: value, origin: Origin::PassedUp, span: self.span }
    }
}
