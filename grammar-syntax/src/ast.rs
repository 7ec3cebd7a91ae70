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
    pub modifier: Option<Modifier>,
    /// The span runs from the first token to the closing `;`.
    pub span: Span,
    /// The `///` lines directly above, without their slashes.
    pub doc: Option<String>,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Import(Literal),
    Start(Name),
    /// `terminal a, b;`
    Terminals(Vec<Name>),
    /// `terminal a = pattern;`
    Terminal(Name, Pattern),
    /// `terminal a = o if condition;`
    TerminalIf(Name, Selection),
    /// `relation r, s;`
    EdgeRelations(Vec<Name>),
    /// `relation r = edge pattern;`
    EdgeRelation(Name, Pattern),
    /// `relation r = edge e if condition;`
    EdgeRelationIf(Name, Selection),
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
        /// Whether it says `rec`.
        is_recursive: bool,
    },
    Ignore {
        edges: bool,
        pattern: Pattern,
    },
    IgnoreIf {
        edges: bool,
        selection: Selection,
    },
    Tokens,
    Greedy,
    Emit(Box<Emit>),
    Through(Box<Through>),
    /// `precedence left "+", "-";`
    Precedence(Associativity, Vec<SymbolName>),
    Finding(Box<Finding>),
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

/// How a declaration stands to the files that it imports, or to those that import it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    Override,
    Extend,
    Private,
}

/// Gives these statements in file order, each followed by those of the layer that is written in it.
pub fn with_inline_layers(statements: &[Statement]) -> Vec<&Statement> {
    let mut all: Vec<&Statement> = Vec::with_capacity(statements.len());
    for statement in statements {
        all.push(statement);
        all.extend(statement.inline_layer().into_iter().flat_map(|layer| with_inline_layers(&layer.statements)));
    }
    all
}

impl Statement {
    /// The layer in the braces of a `through`.
    pub fn inline_layer(&self) -> Option<&InlineLayer> {
        match &self.kind {
            StatementKind::Through(through) if let Layer::Inline(layer) = &through.layer => Some(layer),
            _ => None,
        }
    }

    /// The path of the grammar that an `import` or a `through` names.
    pub fn path(&self) -> Option<&Literal> {
        match &self.kind {
            StatementKind::Import(path) => Some(path),
            StatementKind::Through(through) if let Layer::File(path) = &through.layer => Some(path),
            _ => None,
        }
    }

    /// The blocks of its rules, or of its sample.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let rules: &[Rule] = if let StatementKind::Rules { rules, .. } = &self.kind { rules } else { &[] };
        let of_sample = if let StatementKind::Sample(sample) = &self.kind { sample.block.as_ref() } else { None };
        rules.iter().filter_map(|rule| rule.block.as_ref()).chain(of_sample)
    }
}

impl StatementKind {
    /// The names that it declares, or seems to.
    pub fn declared(&self) -> Vec<(Declared, &Name)> {
        match self {
            StatementKind::Terminals(names) => names.iter().map(|name| (Declared::Terminal, name)).collect(),
            StatementKind::EdgeRelations(names) => names.iter().map(|name| (Declared::Relation, name)).collect(),
            StatementKind::Terminal(name, _) | StatementKind::TerminalIf(name, _) => vec![(Declared::Terminal, name)],
            StatementKind::EdgeRelation(name, _)
            | StatementKind::EdgeRelationIf(name, _)
            | StatementKind::Relation { name, .. } => vec![(Declared::Relation, name)],
            StatementKind::Let { name, .. } => vec![(Declared::Let, name)],
            StatementKind::Rules { name, .. } => vec![(Declared::Nonterminal, name)],
            StatementKind::Broken { declares, .. } => {
                declares.iter().map(|(declared, name)| (*declared, name)).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// What a statement declares, or a broken one seems to declare.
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

/// `o if condition`, which picks objects or edges.
#[derive(Clone, Debug)]
pub struct Selection {
    pub variable: Name,
    pub condition: Expr,
}

/// `error code: message for … if …`, or the same with `warning`.
#[derive(Clone, Debug)]
pub struct Finding {
    pub is_error: bool,
    pub code: Name,
    pub message: Expr,
    pub rounds: Rounds,
}

/// `emit object item for … if …`, or the same with `edge`.
#[derive(Clone, Debug)]
pub struct Emit {
    pub kind: EmitKind,
    pub item: Expr,
    pub rounds: Rounds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EmitKind {
    Object,
    Edge,
}

/// `through layer if condition`
#[derive(Clone, Debug)]
pub struct Through {
    pub layer: Layer,
    pub condition: Option<Expr>,
}

#[derive(Clone, Debug)]
pub enum Layer {
    File(Literal),
    Inline(InlineLayer),
}

/// A layer that is written in place.
#[derive(Clone, Debug)]
pub struct InlineLayer {
    pub statements: Vec<Statement>,
    /// The span includes the braces.
    pub span: Span,
}

impl InlineLayer {
    /// Whether an offset lies between its braces.
    pub fn holds(&self, offset: usize) -> bool {
        self.span.start < offset && offset < self.span.end
    }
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
    /// Whether commas separate the elements, or the only one is a set.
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
    pub body: Body,
    /// From the first `^`, or the label, to the end of the body.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Body {
    Symbol(SymbolName),
    /// `[X]`
    Set(SymbolName),
    /// The alternatives in parentheses.
    Group(Vec<Vec<Element>>),
    Repeated(Box<Body>, Repeat),
}

/// `?`, `*` or `+`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repeat {
    Optional,
    Any,
    AtLeastOne,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

#[derive(Clone, Debug)]
pub enum SymbolName {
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
    /// Each is the call of a relation, or a join.
    Expand(Vec<Expr>),
    /// The condition, and the message after `else`.
    Check(Expr, Option<Expr>),
    Finding(Box<Finding>),
    Cost(Expr),
    Precedence(SymbolName),
    Equation(Path, Expr),
    /// `let name = expression`
    Let(Name, Expr),
    /// A clause that did not parse.
    Broken {
        mentions: Vec<Name>,
    },
}

#[derive(Clone, Debug)]
pub struct Sample {
    pub name: Literal,
    /// The symbol after `as`.
    pub start: Option<Name>,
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
    List(Vec<Expr>),
    /// A key that is written as a string has that string's value as its text.
    Record(Vec<(Name, Expr)>),
    /// The item, and the rounds that each give one.
    Comprehension(Box<(Expr, Rounds)>),
    /// A name after a dot, on something that is not a path.
    Member(Box<Expr>, Name),
    /// The list, then the index.
    Index(Box<[Expr; 2]>),
    /// `list[start:end]`
    Slice(Box<Slice>),
    Is(Box<Expr>, SymbolName),
    /// `value ?? fallback`
    Coalesce(Box<[Expr; 2]>),
    /// `let name = value in body`. Several names are nested, the first outermost.
    Let(Name, Box<[Expr; 2]>),
}

#[derive(Clone, Debug)]
pub struct Slice {
    pub whole: Expr,
    pub start: Option<Expr>,
    pub end: Option<Expr>,
}

/// What follows the item of a comprehension.
#[derive(Clone, Debug, Default)]
pub struct Rounds {
    pub steps: Vec<Step>,
    /// What follows `by`.
    pub key: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub kind: StepKind,
    pub operand: Expr,
}

#[derive(Clone, Debug)]
pub enum StepKind {
    /// `for variable in operand`
    For(Name),
    /// `let variable = operand`
    Let(Name),
    /// `if operand`
    If,
}

impl Step {
    pub fn variable(&self) -> Option<&Name> {
        match &self.kind {
            StepKind::For(variable) | StepKind::Let(variable) => Some(variable),
            StepKind::If => None,
        }
    }
}

impl Expr {
    /// The expressions directly inside this one.
    pub fn operands(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Number(_) | ExprKind::Text(_) | ExprKind::Regex(_) | ExprKind::Bool(_) | ExprKind::Path(_) => {
                Vec::new()
            }
            ExprKind::Call(Call { arguments: operands, .. }) | ExprKind::List(operands) => operands.iter().collect(),
            ExprKind::Parenthesised(inner)
            | ExprKind::Unary(_, inner)
            | ExprKind::Member(inner, _)
            | ExprKind::Is(inner, _) => vec![inner],
            ExprKind::Binary(_, operands)
            | ExprKind::Index(operands)
            | ExprKind::Coalesce(operands)
            | ExprKind::Let(_, operands) => operands.iter().collect(),
            ExprKind::Slice(slice) => [&slice.whole].into_iter().chain(&slice.start).chain(&slice.end).collect(),
            ExprKind::Conditional(operands) => operands.iter().collect(),
            ExprKind::Record(fields) => fields.iter().map(|(_, value)| value).collect(),
            ExprKind::Comprehension(parts) => {
                let (item, Rounds { steps, key }) = &**parts;
                [item].into_iter().chain(steps.iter().map(|step| &step.operand)).chain(key).collect()
            }
        }
    }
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
    Remainder,
}
