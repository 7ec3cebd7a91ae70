//! Expressions, with every name resolved.

use smallvec::SmallVec;
use vgram_syntax::Span;
pub use vgram_syntax::ast::{BinaryOp, UnaryOp};

use super::{AttributeId, Builtin, Callee, Collection, FunctionId, Link, Query, RegexId, SymbolId, TextId};

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// Parentheses are gone, and a negated number is a number.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Number(f64),
    /// A number that may be fitted, with its index among those of the grammar.
    Tuned(f64, usize),
    Text(TextId),
    Bool(bool),
    Path(Path),
    /// `trees`, in a sample's block.
    TreeCount,
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
    /// `value ?? fallback`
    Coalesce(Box<[Expr; 2]>),
    /// The value, then the body, in which that value is the next unused [`Base::Local`].
    Let(Box<[Expr; 2]>),
    Builtin(Builtin, Vec<Expr>),
    Matches(Box<Expr>, RegexId),
    /// `replace` with a regex: the text, then what each match becomes.
    Substitute(Box<[Expr; 2]>, RegexId),
    Has(Path),
    /// The group, then the condition, in which the outside object is the next unused [`Base::Local`].
    AnyOutside(Box<[Expr; 2]>),
    /// A use of a `let`.
    Function(FunctionId, Vec<Expr>),
    Relation(Link, Vec<Expr>),
    List(Vec<Expr>),
    /// The keys, and a value for each.
    Record(Box<[TextId]>, Box<[Expr]>),
    Comprehension(Box<Comprehension>),
    /// A name after a dot, on something that is not a path.
    Member(Box<Expr>, AttributeId),
    Is(Box<Expr>, SymbolId),
    /// `objects` or `edges`.
    Everything(Collection),
    /// `found(X)`
    Found(SymbolId),
    /// `format`
    Format,
    /// `findings`, in a sample's block.
    Findings,
    /// `emitted`, in a sample's block.
    Emitted,
    Query(Query, Link, Box<Expr>),
    /// The next object that a set needs a member for. The operands are the objects that its `expand` reaches, the object of
    /// the last member or else an unset value, and the footprint of the rule's other elements. An object must match one of
    /// the terminals. Only the core grammar has these.
    NextMember(Box<[SymbolId]>, Box<[Expr; 3]>),
    /// An element that is absent. Only the core grammar has these.
    Unset,
    /// What failed to resolve. Only in a grammar with errors.
    Unknown,
}

/// `item for … if … by key`. The variable of each `for` and `let` is the next unused [`Base::Local`].
#[derive(Clone, Debug)]
pub struct Comprehension {
    pub steps: Vec<Step>,
    /// The operand of each step, then the item, then the key if there is one.
    pub operands: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    For,
    Let,
    If,
}

impl Step {
    pub fn binds_variable(self) -> bool {
        self != Step::If
    }
}

impl Comprehension {
    pub fn item(&self) -> &Expr {
        &self.operands[self.steps.len()]
    }

    pub fn key(&self) -> Option<&Expr> {
        self.operands.get(self.steps.len() + 1)
    }
}

/// Lists the operands of an [`ExprKind`], through a shared or a mutable reference.
macro_rules! operands {
    ($kind:expr, $one:path, $($borrow:tt)+) => {
        match $kind {
            ExprKind::Unary(_, operand)
            | ExprKind::Matches(operand, _)
            | ExprKind::Member(operand, _)
            | ExprKind::Is(operand, _)
            | ExprKind::Query(_, _, operand) => $one(operand),
            ExprKind::Binary(_, operands)
            | ExprKind::Coalesce(operands)
            | ExprKind::Let(operands)
            | ExprKind::AnyOutside(operands)
            | ExprKind::Substitute(operands, _) => $($borrow)+ operands[..],
            ExprKind::Conditional(operands) | ExprKind::NextMember(_, operands) => $($borrow)+ operands[..],
            ExprKind::Builtin(_, operands)
            | ExprKind::Function(_, operands)
            | ExprKind::Relation(_, operands)
            | ExprKind::List(operands) => operands,
            ExprKind::Record(_, values) => values,
            ExprKind::Comprehension(comprehension) => $($borrow)+ comprehension.operands,
            _ => $($borrow)+ [],
        }
    };
}

impl Expr {
    /// Makes the expression that reads a parameter or another local.
    pub fn local(index: usize, span: Span) -> Expr {
        Expr { kind: ExprKind::Path(Path { base: Base::Local(index), names: Names::new(), span }), span }
    }

    /// The expressions directly inside this one.
    pub fn operands(&self) -> &[Expr] {
        operands!(&self.kind, std::slice::from_ref, &)
    }

    pub fn operands_mut(&mut self) -> &mut [Expr] {
        operands!(&mut self.kind, std::slice::from_mut, &mut)
    }

    /// How many locals this expression binds around one of its operands.
    pub fn locals_around(&self, operand: usize) -> usize {
        match &self.kind {
            ExprKind::AnyOutside(_) | ExprKind::Let(_) => operand,
            ExprKind::Comprehension(comprehension) => {
                comprehension.steps.iter().take(operand).filter(|step| step.binds_variable()).count()
            }
            _ => 0,
        }
    }

    /// The definition that this very expression evaluates.
    pub fn callee(&self) -> Option<Callee> {
        match self.kind {
            ExprKind::Function(function, _) => Some(Callee::Function(function)),
            ExprKind::Relation(link, _) | ExprKind::Query(_, link, _) => Some(Callee::Relation(link.relation)),
            ExprKind::Is(_, terminal) => Some(Callee::Terminal(terminal)),
            _ => None,
        }
    }

    /// Whether this expression, or one inside it, passes a test.
    pub fn any(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        test(self) || self.operands().iter().any(|operand| operand.any(test))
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

    /// The paths in it that begin at `self` or at an element, the first of each.
    pub fn rule_paths(&self) -> Vec<&Path> {
        let mut paths: Vec<&Path> = Vec::new();
        self.walk(&mut |part| {
            if let Some(path) = part.path().filter(|path| !matches!(path.base, Base::Local(_)))
                && paths.iter().all(|known| known.base != path.base)
            {
                paths.push(path);
            }
        });
        paths
    }

    /// The operand that this very expression expects to be unset at times: the inside of `has`, or the left of `??`.
    pub fn doubted_operand(&self) -> Option<&Expr> {
        match &self.kind {
            ExprKind::Builtin(Builtin::IsSet, _) | ExprKind::Coalesce(_) => self.operands().first(),
            _ => None,
        }
    }

    /// The path that this very expression expects to be unset at times.
    pub fn doubted_path(&self) -> Option<&Path> {
        match &self.kind {
            ExprKind::Has(path) => Some(path),
            _ => self.doubted_operand()?.path(),
        }
    }

    /// The name of the prop that this very expression reads, if it reads one by its name.
    pub fn prop(&self) -> Option<AttributeId> {
        match &self.kind {
            ExprKind::Path(path) => path.prop(),
            ExprKind::Member(owner, name) => match owner.kind {
                ExprKind::Member(_, props) if props.field() == Some(Field::Props) => Some(*name),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether this very expression asks about other objects than those that it is given.
    pub fn asks_about_picture(&self) -> bool {
        matches!(
            self.kind,
            ExprKind::Everything(_)
                | ExprKind::Found(_)
                | ExprKind::Query(..)
                | ExprKind::AnyOutside(_)
                | ExprKind::Builtin(Builtin::Object, _)
        )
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

impl Path {
    /// The name of the prop that it reads, if it reads one.
    pub fn prop(&self) -> Option<AttributeId> {
        let is_props = |name: &AttributeId| name.field() == Some(Field::Props);
        self.names.get(self.names.iter().position(is_props)? + 1).copied()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    /// `self`
    Own,
    Element(usize),
    /// A name that does not always stand for one and the same element, by its index among those of its rule. Only the
    /// written grammar has these.
    Varying(usize),
    /// Numbered from 0: the parameters, then the variable of each enclosing `for`, `let` or `any_outside`, outermost first.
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

/// What an edge has besides a box and `props`. A grammar may give its own attributes these names too.
pub const EDGE_FIELDS: [&str; 5] = ["from", "to", "label", "undirected", "points"];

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
