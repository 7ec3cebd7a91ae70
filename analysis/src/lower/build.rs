//! Makes the expressions and equations that lowering adds. They have no text, so they all take one span.

use vgram_syntax::Span;

use crate::ir::{Anchor, AttributeId, Base, BinaryOp, Builtin, Equation, Expr, ExprKind, Origin, Path, UnaryOp};

#[derive(Clone, Copy)]
pub(super) struct Builder(pub Span);

impl Builder {
    pub fn expr(self, kind: ExprKind) -> Expr {
        Expr { kind, span: self.0 }
    }

    pub fn path(self, base: Base, names: impl IntoIterator<Item = AttributeId>) -> Path {
        Path { base, names: names.into_iter().collect(), span: self.0 }
    }

    pub fn anchor(self, anchor: Anchor) -> Path {
        self.path(Base::Element(anchor.element), anchor.attribute)
    }

    /// Reads a path. One that is absent is unset.
    pub fn read(self, path: impl Into<Option<Path>>) -> Expr {
        self.expr(path.into().map_or(ExprKind::Unset, ExprKind::Path))
    }

    pub fn has(self, path: Path) -> Expr {
        self.expr(ExprKind::Has(path))
    }

    pub fn lacks(self, path: Path) -> Expr {
        self.expr(ExprKind::Unary(UnaryOp::Not, Box::new(self.has(path))))
    }

    pub fn binary(self, left: Expr, operator: BinaryOp, right: Expr) -> Expr {
        self.expr(ExprKind::Binary(operator, Box::new([left, right])))
    }

    pub fn call(self, builtin: Builtin, arguments: Vec<Expr>) -> Expr {
        self.expr(ExprKind::Builtin(builtin, arguments))
    }

    /// Gives `self.attribute = value`.
    pub fn assign(self, attribute: AttributeId, value: Expr) -> Equation {
        Equation { left: self.path(Base::Own, [attribute]), right: value, origin: Origin::PassedUp, span: self.0 }
    }
}
