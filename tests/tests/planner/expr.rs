//! Expressions and definitions as the test knows them, and their spelling in a grammar.

#[derive(Clone, Debug)]
pub enum Expr {
    Number(f64),
    Text(&'static str),
    Bool(bool),
    /// A parameter or a loop variable, numbered from the outermost.
    Local(usize),
    Objects,
    /// The list of the rule's one element, which holds all objects too.
    Members,
    /// `local.field`
    Field(usize, &'static str),
    /// `local.props.name`
    Prop(usize, &'static str),
    /// `has(local.props.name)`
    Has(usize, &'static str),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(&'static str, Box<Expr>, Box<Expr>),
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    Builtin(&'static str, Vec<Expr>),
    List(Vec<Expr>),
    Index(Box<Expr>, i32),
    Comprehension(Box<Comprehension>),
    /// The outside object is the next local.
    AnyOutside(usize, Box<Expr>),
    /// `let ... in`. Its name is the next local.
    Let(Box<Expr>, Box<Expr>),
    Call(usize, Vec<Expr>),
    Relate(usize, Vec<Expr>),
    /// `targets`, `sources`, `reachable` or `reaching`, with a relation.
    Ask(&'static str, usize, Box<Expr>),
}

#[derive(Clone, Debug)]
pub struct Comprehension {
    pub steps: Vec<Step>,
    pub item: Expr,
    pub key: Option<Expr>,
}

#[derive(Clone, Debug)]
pub enum Step {
    For(Expr),
    Let(Expr),
    If(Expr),
}

pub struct Function {
    pub arity: usize,
    pub body: Expr,
}

pub enum Relation {
    /// It holds along every edge.
    Edge,
    /// With keys, it is a `nearest` relation.
    Computed { condition: Expr, keys: Vec<Expr> },
}

#[derive(Default)]
pub struct Definitions {
    pub functions: Vec<Function>,
    pub relations: Vec<Relation>,
}

impl Expr {
    /// `depth` is the number of locals in scope.
    pub fn spell(&self, depth: usize) -> String {
        let all = |operands: &[Expr]| operands.iter().map(|it| it.spell(depth)).collect::<Vec<_>>().join(", ");
        match self {
            Expr::Number(number) => format!("({number})"),
            Expr::Text(text) => format!("{text:?}"),
            Expr::Bool(truth) => truth.to_string(),
            Expr::Local(local) => format!("v{local}"),
            Expr::Objects => "objects".to_owned(),
            Expr::Members => "all".to_owned(),
            Expr::Field(local, field) => format!("v{local}.{field}"),
            Expr::Prop(local, name) => format!("v{local}.props.{name}"),
            Expr::Has(local, name) => format!("has(v{local}.props.{name})"),
            Expr::Not(operand) => format!("(!{})", operand.spell(depth)),
            Expr::Negate(operand) => format!("(-{})", operand.spell(depth)),
            Expr::Binary(operator, left, right) => format!("({} {operator} {})", left.spell(depth), right.spell(depth)),
            Expr::Conditional(condition, then, otherwise) => {
                format!("({} ? {} : {})", condition.spell(depth), then.spell(depth), otherwise.spell(depth))
            }
            Expr::Builtin(name, arguments) => format!("{name}({})", all(arguments)),
            Expr::List(items) => format!("[{}]", all(items)),
            Expr::Index(list, place) => format!("{}[{place}]", list.spell(depth)),
            Expr::Comprehension(comprehension) => comprehension.spell(depth),
            Expr::AnyOutside(group, condition) => {
                format!("any_outside(v{group}, v{depth}, {})", condition.spell(depth + 1))
            }
            Expr::Let(value, body) => format!("(let v{depth} = {} in {})", value.spell(depth), body.spell(depth + 1)),
            Expr::Call(function, arguments) if arguments.is_empty() => format!("f{function}"),
            Expr::Call(function, arguments) => format!("f{function}({})", all(arguments)),
            Expr::Relate(relation, arguments) => format!("r{relation}({})", all(arguments)),
            Expr::Ask(question, relation, origin) => format!("{question}(r{relation}, {})", origin.spell(depth)),
        }
    }
}

impl Comprehension {
    fn spell(&self, mut depth: usize) -> String {
        let mut steps = String::new();
        for step in &self.steps {
            match step {
                Step::For(list) => {
                    steps += &format!(" for v{depth} in {}", list.spell(depth));
                    depth += 1;
                }
                Step::Let(value) => {
                    steps += &format!(" let v{depth} = {}", value.spell(depth));
                    depth += 1;
                }
                Step::If(condition) => steps += &format!(" if {}", condition.spell(depth)),
            }
        }
        let key = self.key.as_ref().map(|key| format!(" by {}", key.spell(depth))).unwrap_or_default();
        format!("[{}{steps}{key}]", self.item.spell(depth))
    }
}

impl Definitions {
    pub fn spell(&self) -> String {
        let mut text = String::new();
        for (index, Function { arity, body }) in self.functions.iter().enumerate() {
            let parameters = ["", "(v0)", "(v0, v1)"][*arity];
            text += &format!("let f{index}{parameters} = {};\n", body.spell(*arity));
        }
        for (index, relation) in self.relations.iter().enumerate() {
            text += &match relation {
                Relation::Edge => format!("relation r{index} = edge \"\";\n"),
                Relation::Computed { condition, keys } => {
                    let keys: Vec<String> = keys.iter().map(|key| key.spell(2)).collect();
                    let nearest =
                        if keys.is_empty() { String::new() } else { format!(" nearest ({})", keys.join(", ")) };
                    format!("relation r{index}(v0, v1) = {}{nearest};\n", condition.spell(2))
                }
            };
        }
        text
    }
}
