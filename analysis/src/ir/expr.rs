//! Expressions, with every name resolved.

use smallvec::SmallVec;
use vgram_syntax::Span;
pub use vgram_syntax::ast::{BinaryOp, UnaryOp};

use super::{AttributeId, Builtin, FunctionId, Link, RegexId, TextId};

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// Parentheses are gone, and a negated number is a number.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Number(f64),
    Text(TextId),
    Bool(bool),
    Path(Path),
    /// `trees`, in a sample's block.
    TreeCount,
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
    Builtin(Builtin, Vec<Expr>),
    Matches(Box<Expr>, RegexId),
    Has(Path),
    /// The group, then the condition, in which the outside object is the next unused [`Base::Local`].
    AnyOutside(Box<[Expr; 2]>),
    /// A use of a `let`.
    Function(FunctionId, Vec<Expr>),
    Relation(Link, Vec<Expr>),
    /// What failed to resolve. Only in a grammar with errors.
    Unknown,
}

impl Expr {
    /// The expressions directly inside this one.
    pub fn operands(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::Unary(_, operand) | ExprKind::Matches(operand, _) => std::slice::from_ref(operand),
            ExprKind::Binary(_, operands) | ExprKind::AnyOutside(operands) => &operands[..],
            ExprKind::Conditional(operands) => &operands[..],
            ExprKind::Builtin(_, operands) | ExprKind::Function(_, operands) | ExprKind::Relation(_, operands) => {
                operands
            }
            _ => &[],
        }
    }

    /// Visits this expression and all inside it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        for operand in self.operands() {
            operand.walk(visit);
        }
    }

    /// The path that this very expression reads, directly or through `has`.
    pub fn path(&self) -> Option<&Path> {
        match &self.kind {
            ExprKind::Path(path) | ExprKind::Has(path) => Some(path),
            _ => None,
        }
    }

    /// The top-level operands of `&&` in written order, or else the expression itself.
    pub fn conjuncts(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Binary(BinaryOp::And, operands) => operands.iter().flat_map(Expr::conjuncts).collect(),
            _ => vec![self],
        }
    }
}

/// The names after the dots of a path. There are seldom more than two.
pub type Names = SmallVec<[AttributeId; 4]>;

/// A terminal's own `first` or `last` is already dropped from `names`.
#[derive(Clone, Debug)]
pub struct Path {
    pub base: Base,
    pub names: Names,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    /// `self`
    Own,
    Element(usize),
    /// Numbered from 0: the parameters, then the variable of each enclosing `any_outside`, outermost first.
    Local(usize),
}

/// What every object has. A group has those from `X` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Id,
    Kind,
    Text,
    Props,
    X,
    Y,
    W,
    H,
    Left,
    Right,
    Top,
    Bottom,
    Cx,
    Cy,
}

impl Field {
    pub const ALL: [Field; 14] = {
        use Field::*;
        [Id, Kind, Text, Props, X, Y, W, H, Left, Right, Top, Bottom, Cx, Cy]
    };

    pub fn name(self) -> &'static str {
        ["id", "kind", "text", "props", "x", "y", "w", "h", "left", "right", "top", "bottom", "cx", "cy"][self as usize]
    }

    pub fn is_of_box(self) -> bool {
        self as usize >= Field::X as usize
    }
}
