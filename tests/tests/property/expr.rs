//! The test's own reading of the expressions that its generators write. It knows only what they use.

/// An expression. A path starts with its root: `self`, a label or a parameter.
#[derive(Clone, Debug)]
pub enum Expr {
    Number(f64),
    Text(String),
    Bool(bool),
    Path(Vec<String>),
    Not(Box<Expr>),
    Binary(&'static str, Box<Expr>, Box<Expr>),
    Choice(Box<[Expr; 3]>),
    Call(String, Vec<Expr>),
    List(Vec<Expr>),
}

const LOOSEST_FIRST: [&[&str]; 5] = [&["||"], &["&&"], &["==", "!=", "<=", ">=", "<", ">"], &["+", "-"], &["*", "/"]];

impl Expr {
    pub fn parse(text: &str) -> Expr {
        let mut reader = Reader { rest: text };
        let expr = reader.choice();
        assert_eq!(reader.rest.trim(), "", "in {text}");
        expr
    }

    /// The operands of its top-level `&&`, or itself.
    pub fn conjuncts(&self) -> Vec<&Expr> {
        match self {
            Expr::Binary("&&", left, right) => [left.conjuncts(), right.conjuncts()].concat(),
            _ => vec![self],
        }
    }

    /// Whether an `expand` of this ties two elements by their values.
    pub fn is_join(&self) -> bool {
        matches!(self, Expr::Binary("==", ..))
            || matches!(self, Expr::Call(name, _) if name == "contains" || name == "overlaps")
    }

    /// Whether an equation with this right side holds in any order.
    pub fn is_plain(&self) -> bool {
        matches!(self, Expr::Number(_) | Expr::Text(_) | Expr::Bool(_) | Expr::Path(_))
    }
}

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) {
        assert!(self.eat(token), "expected {token} at {}", self.rest);
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn choice(&mut self) -> Expr {
        let condition = self.binary(0);
        if !self.eat("?") {
            return condition;
        }
        let then = self.choice();
        self.expect(":");
        Expr::Choice(Box::new([condition, then, self.choice()]))
    }

    fn binary(&mut self, level: usize) -> Expr {
        let Some(operators) = LOOSEST_FIRST.get(level) else { return self.operand() };
        let mut left = self.binary(level + 1);
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            left = Expr::Binary(operator, Box::new(left), Box::new(self.binary(level + 1)));
        }
        left
    }

    fn items(&mut self, close: &str) -> Vec<Expr> {
        let mut items = vec![self.choice()];
        while self.eat(",") {
            items.push(self.choice());
        }
        self.expect(close);
        items
    }

    fn operand(&mut self) -> Expr {
        if self.eat("!") {
            return Expr::Not(Box::new(self.operand()));
        }
        if self.eat("-") {
            return Expr::Binary("*", Box::new(Expr::Number(-1.0)), Box::new(self.operand()));
        }
        if self.eat("(") {
            let inner = self.choice();
            self.expect(")");
            return inner;
        }
        if self.eat("[") {
            return Expr::List(self.items("]"));
        }
        if self.eat("\"") {
            let text = self.take_while(|c| c != '"');
            self.expect("\"");
            return Expr::Text(text.into());
        }
        self.rest = self.rest.trim_start();
        let word = self.take_while(|c| c.is_alphanumeric() || c == '_' || c == '.');
        if self.eat("(") {
            return Expr::Call(word.into(), self.items(")"));
        }
        let literal = word.parse().map(Expr::Number).or_else(|_| word.parse().map(Expr::Bool));
        literal.unwrap_or_else(|_| Expr::Path(word.split('.').map(String::from).collect()))
    }
}
