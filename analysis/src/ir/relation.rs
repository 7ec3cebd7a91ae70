//! Relations, `let`s and fringes.

use std::collections::BTreeMap;

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use vgram_syntax::Span;
use vgram_syntax::ast::Associativity;

use super::{AttributeId, Expr, ExprKind, FunctionId, Pattern, RecursionId, RelationId, SymbolId};

impl RelationId {
    pub const RIGHT: RelationId = RelationId::from_raw_unchecked(0);
    pub const DOWN: RelationId = RelationId::from_raw_unchecked(1);
}

/// A binary relation, or its inverse. The built-in `left` is `right` inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Link {
    pub relation: RelationId,
    pub inverted: bool,
}

impl Link {
    #[must_use]
    pub fn inverse(self) -> Link {
        Link { inverted: !self.inverted, ..self }
    }

    /// Spells the link as JSON does: `hor`, `~right`.
    pub fn name(self, relations: &IndexVec<RelationId, Relation>) -> String {
        let tilde = if self.inverted { "~" } else { "" };
        format!("{tilde}{}", relations[self.relation].name)
    }
}

#[derive(Clone, Debug)]
pub struct Relation {
    pub name: String,
    /// The name where it is declared; none for a built-in relation.
    pub span: Option<Span>,
    pub doc: Option<String>,
    pub kind: RelationKind,
}

#[derive(Clone, Debug)]
pub enum RelationKind {
    /// Holds along edges whose label fits.
    Edge(Pattern),
    /// Holds where the condition is true. The built-in relations are of this kind too.
    Computed { arity: usize, condition: Expr, nearest: Option<Nearest> },
    /// Holds between an object and itself. It leads from a set to its next member, so only the core grammar has it.
    Same,
    /// Undefined, or declared by a broken statement. Only in a grammar with errors.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Nearest {
    pub unread: bool,
    pub keys: Vec<Expr>,
}

impl Relation {
    pub fn nearest(&self) -> Option<&Nearest> {
        match &self.kind {
            RelationKind::Computed { nearest, .. } => nearest.as_ref(),
            _ => None,
        }
    }

    /// Whether an object has few neighbours in it: it holds along edges, or between nearest objects.
    pub fn is_sparse(&self) -> bool {
        matches!(self.kind, RelationKind::Edge(_) | RelationKind::Same) || self.nearest().is_some()
    }

    /// The condition and the keys of a computed relation.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let condition = if let RelationKind::Computed { condition, .. } = &self.kind { Some(condition) } else { None };
        condition.into_iter().chain(self.nearest().into_iter().flat_map(|nearest| &nearest.keys))
    }

    pub fn expressions_mut(&mut self) -> Vec<&mut Expr> {
        let RelationKind::Computed { condition, nearest, .. } = &mut self.kind else { return Vec::new() };
        nearest.iter_mut().flat_map(|nearest| &mut nearest.keys).chain([condition]).collect()
    }

    pub fn always_holds(&self) -> bool {
        matches!(
            self.kind,
            RelationKind::Computed { condition: Expr { kind: ExprKind::Bool(true), .. }, nearest: None, .. }
        )
    }

    /// Whether it is the built-in `right`, `down` or `newline`.
    pub fn is_direction(&self) -> bool {
        self.span.is_none() && self.nearest().is_some()
    }

    /// If it is the built-in `newline`, gives the `right` that must lead nowhere for it to hold.
    pub fn follows_end_of(&self) -> Option<Link> {
        let mut right: Option<Link> = None;
        for expr in self.expressions().filter(|_| self.is_direction()) {
            expr.walk(&mut |part| {
                if let ExprKind::Query(_, link, _) = part.kind {
                    right = Some(link)
                }
            });
        }
        right
    }

    pub fn is_unread(&self) -> bool {
        self.nearest().is_some_and(|nearest| nearest.unread)
    }
}

/// A `let`. A constant has no parameters. It reaches itself only if it has a `recursion`.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub span: Span,
    pub doc: Option<String>,
    pub arity: usize,
    pub body: Expr,
    /// The functions that call one another in a cycle all have the same.
    pub recursion: Option<RecursionId>,
}

/// A definition that an expression can call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Function(FunctionId),
    Relation(RelationId),
    /// A terminal, which has a body only if a condition defines it.
    Terminal(SymbolId),
}

/// The conditions that pick objects and edges. Each has the one that it tests as its local 0.
#[derive(Clone, Debug, Default)]
pub struct Selections {
    /// The pattern of each of these terminals is empty.
    pub terminals: BTreeMap<SymbolId, Expr>,
    /// So is that of each of these edge relations. Each comes after those that it depends on.
    pub relations: IndexMap<RelationId, Expr>,
    pub ignored_objects: Vec<Expr>,
    pub ignored_edges: Vec<Expr>,
    /// The terminals and edge relations that ask for found groups, and so must wait for all the others. Each comes after
    /// those that it depends on.
    pub late: Vec<Callee>,
}

/// A nonterminal that `found` is asked for.
#[derive(Clone, Copy, Debug)]
pub struct FoundSymbol {
    pub symbol: SymbolId,
    /// Whether the rules of another such symbol ask for it.
    pub serves_another: bool,
}

impl Selections {
    pub fn conditions(&self) -> impl Iterator<Item = &Expr> {
        self.terminals.values().chain(self.relations.values()).chain(&self.ignored_objects).chain(&self.ignored_edges)
    }
}

/// The levels of `precedence` statements, the loosest first.
#[derive(Clone, Debug, Default)]
pub struct Precedence {
    pub levels: Vec<Associativity>,
    pub of_terminal: FxHashMap<SymbolId, usize>,
}

impl Precedence {
    /// Whether an operator of level `inner` may stand bare on this side of one of level `outer`.
    pub fn admits(&self, outer: usize, side: Associativity, inner: usize) -> bool {
        inner > outer || inner == outer && self.levels[outer] == side
    }
}

/// A declaration `fringe r(lo, hi);`.
#[derive(Clone, Debug)]
pub struct Fringe {
    pub link: Link,
    pub lo: AttributeId,
    pub hi: AttributeId,
    pub span: Span,
}
