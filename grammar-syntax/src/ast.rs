//! The syntax tree. It records what was written and where; names are not yet resolved.

use crate::Span;

/// A whole grammar file.
#[derive(Clone, Debug, Default)]
pub struct File {
    pub statements: Vec<Statement>,
    /// Every `//` and `///` comment in file order, without its line break.
    pub comments: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// The span runs from the first token to the closing `;`.
    pub span: Span,
    /// The `///` lines directly above, without their slashes.
    pub doc: Option<String>,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Start(Name),
    /// `terminal a, b;`
    Terminals(Vec<Name>),
    /// `terminal a = pattern;`
    Terminal(Name, Pattern),
    /// `relation r, s;`
    EdgeRelations(Vec<Name>),
    /// `relation r = edge pattern;`
    EdgeRelation(Name, Pattern),
    Relation {
        name: Name,
        params: Vec<Name>,
        condition: Expr,
        nearest: Option<Nearest>,
    },
    /// A constant has no `params`.
    Let {
        name: Name,
        params: Vec<Name>,
        body: Expr,
    },
    Ignore {
        edges: bool,
        pattern: Pattern,
    },
    CoverEdges,
    Fringe {
        relation: Name,
        lo: Name,
        hi: Name,
    },
    /// The name is `slr`, `lalr` or `lr1`.
    Table(Name),
    Level(Level, Vec<Name>),
    Rules {
        name: Name,
        rules: Vec<Rule>,
    },
    Sample(Sample),
    /// A statement that did not parse, with what could be told of it, so that one mistake is reported once.
    Broken {
        declares: Vec<(Declared, Name)>,
        mentions: Vec<Name>,
    },
}

/// What a broken statement seems to declare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declared {
    Terminal,
    Nonterminal,
    Relation,
    Let,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Allow,
    Warn,
    Deny,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A string, block string or regex. The span includes the quotes; the value has its escapes undone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal {
    pub value: String,
    pub span: Span,
}

pub type Pattern = Vec<PatternPart>;

#[derive(Clone, Debug)]
pub enum PatternPart {
    Text(Literal),
    Regex(Literal),
}

#[derive(Clone, Debug)]
pub struct Nearest {
    /// Where the word `unread` stands, if it does.
    pub unread: Option<Span>,
    pub keys: Vec<Expr>,
    pub span: Span,
}

/// One alternative. With no elements, its span is the `->` or `|` before the gap.
#[derive(Clone, Debug)]
pub struct Rule {
    pub elements: Vec<Element>,
    /// Whether commas separate the elements.
    pub is_set: bool,
    pub block: Option<Block>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Element {
    /// The link written before this element.
    pub link: Option<Link>,
    /// The number of `^` marks.
    pub carets: usize,
    pub label: Option<Name>,
    pub symbol: ElementSymbol,
    /// From the first `^`, or the label, to the symbol.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ElementSymbol {
    Named(Name),
    Quoted(Literal),
}

#[derive(Clone, Debug)]
pub struct Link {
    pub inverted: bool,
    pub relation: Name,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub clauses: Vec<Clause>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub kind: ClauseKind,
    /// The span leaves out the closing `;`.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ClauseKind {
    Expand(Vec<Call>),
    Check(Expr),
    Cost(Expr),
    Equation(Path, Expr),
    /// A clause that did not parse.
    Broken {
        mentions: Vec<Name>,
    },
}

#[derive(Clone, Debug)]
pub struct Sample {
    pub name: Literal,
    pub accepts: bool,
    /// The format of an inline picture; with none, `source` is a path or glob.
    pub format: Option<Name>,
    pub source: Literal,
    pub block: Option<Block>,
}

/// `base` is spelled `self` for the rule's own group.
#[derive(Clone, Debug)]
pub struct Path {
    pub base: Name,
    pub names: Vec<Name>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub name: Name,
    pub arguments: Vec<Expr>,
    pub span: Span,
}

/// An expression, never nested deeper than [`crate::MAX_NESTING`].
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Number(f64),
    Text(String),
    Regex(String),
    Bool(bool),
    Path(Path),
    Call(Call),
    Parenthesised(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<[Expr; 2]>),
    /// The condition, then the two branches.
    Conditional(Box<[Expr; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Not,
    Negate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
}
