//! Expressions as C, on the values of `runtime/values.c`.

use vgram_analysis::ir::{AttributeId, Base, BinaryOp, Builtin, Expr, ExprKind, Field, Path, Query, UnaryOp};

use crate::Refusal;
use crate::functions::Functions;
use crate::spelling::{number, string};

impl Functions<'_> {
    /// `locals` counts the parameters and variables around the expression.
    pub fn expression(&mut self, expr: &Expr, locals: usize) -> Result<String, Refusal> {
        let lacking = |what: &str| Refusal::at(expr.span, format!("{what} can decide a match, and has no form in C"));
        Ok(match (&expr.kind, expr.operands()) {
            (ExprKind::Number(value) | ExprKind::Tuned(value, _), _) => format!("number({})", number(*value)),
            (ExprKind::Bool(truth), _) => format!("truth({})", u8::from(*truth)),
            (ExprKind::Text(text), _) if self.grammar.texts[*text].contains('\0') => {
                return Err(lacking("a string with a NUL"));
            }
            (ExprKind::Text(text), _) => format!("text({})", string(&self.grammar.texts[*text])),
            (ExprKind::Unset, _) => "unset()".to_owned(),
            (ExprKind::Path(path), _) => self.path(path)?,
            (ExprKind::Has(path), _) => format!("truth({}.type != UNSET)", self.path(path)?),
            (ExprKind::Member(owner, name), _) => {
                let owner = self.expression(owner, locals)?;
                self.member(owner, *name).ok_or_else(|| lacking("a prop"))?
            }
            (ExprKind::Let(_), [value, body]) => {
                let outer: String = (0..locals).map(|local| format!(", v{local}")).collect();
                format!("{}(n{outer}, {})", self.lift("local", body, locals + 1)?, self.expression(value, locals)?)
            }
            (ExprKind::Function(function, _), _) if self.grammar.functions[*function].recursion.is_some() => {
                return Err(lacking("a recursive function"));
            }
            (ExprKind::Found(_), _) => return Err(lacking("`found`")),
            (ExprKind::Format, _) => return Err(lacking("`format`")),
            (ExprKind::AnyOutside(_), [group, condition]) => self.any_outside(group, condition, locals)?,
            (
                ExprKind::Builtin(Builtin::Len, _),
                [Expr { kind: ExprKind::Query(Query::Neighbours, link, origin), .. }],
            ) => {
                format!("count_neighbours(&{}, {})", self.link(*link)?, self.expression(origin, locals)?)
            }
            (ExprKind::Builtin(Builtin::Contains, _), [list, sought])
                if let Some(items @ [_, ..]) = Self::written_items(list) =>
            {
                let (sought, items) = (self.expression(sought, locals)?, self.all(items, locals)?);
                format!("is_among({sought}, {}, (Value[]){{{}}})", items.len(), items.join(", "))
            }
            (ExprKind::List(_) | ExprKind::Comprehension(_) | ExprKind::Everything(_) | ExprKind::Query(..), _) => {
                return Err(lacking("a list, such as that of a repeated element,"));
            }
            (kind, operands) => {
                let operands = self.all(operands, locals)?;
                self.operation(kind, operands)?.map_err(|what| lacking(&what))?
            }
        })
    }

    /// Gives the items of a list that is written out.
    fn written_items(list: &Expr) -> Option<&[Expr]> {
        match &list.kind {
            ExprKind::List(items) => Some(items),
            _ => None,
        }
    }

    fn all(&mut self, exprs: &[Expr], locals: usize) -> Result<Vec<String>, Refusal> {
        exprs.iter().map(|expr| self.expression(expr, locals)).collect()
    }

    /// Gives the C for an expression whose operands are ordinary values, or else what to call that expression.
    fn operation(&mut self, kind: &ExprKind, mut operands: Vec<String>) -> Result<Result<String, String>, Refusal> {
        let call = |name: &str, operands: &[String]| format!("{name}({})", operands.join(", "));
        Ok(Ok(match (kind, &operands[..]) {
            (ExprKind::Unary(UnaryOp::Not, _), _) => call("negation", &operands),
            (ExprKind::Unary(..), _) => call("opposite", &operands),
            (ExprKind::Binary(BinaryOp::And, _), [a, b]) => format!("truth(is_true({a})\n        && is_true({b}))"),
            (ExprKind::Binary(BinaryOp::Or, _), [a, b]) => format!("truth(is_true({a})\n        || is_true({b}))"),
            (ExprKind::Binary(operator, _), _) => call(operator_name(*operator), &operands),
            (ExprKind::Conditional(_), [test, then, otherwise]) => format!("(is_true({test}) ? {then} : {otherwise})"),
            (ExprKind::Coalesce(_), _) => call("otherwise", &operands),
            (ExprKind::Builtin(Builtin::IsSet, _), [value]) => format!("truth({value}.type != UNSET)"),
            (ExprKind::Matches(_, regex), [text]) => {
                let grammar = self.grammar;
                format!("matches({}, {text})", self.regex(grammar.regexes[*regex].as_str())?)
            }
            (ExprKind::Is(_, terminal), [object]) => format!("is_terminal({}, {object})", self.terminal(*terminal)?),
            (ExprKind::Function(function, _), _) => {
                call(&self.function(*function)?, &[&["0".to_owned()], &operands[..]].concat())
            }
            (ExprKind::Relation(link, _), _) => {
                operands.rotate_left(usize::from(link.inverted));
                call(&self.relation(link.relation)?, &[&["0".to_owned()], &operands[..]].concat())
            }
            (ExprKind::Builtin(builtin @ (Builtin::Min | Builtin::Max), _), [_, _, ..]) => {
                let name = if *builtin == Builtin::Min { "least" } else { "greatest" };
                operands.into_iter().reduce(|a, b| call(name, &[a, b])).unwrap_or_default()
            }
            (
                ExprKind::Builtin(
                    builtin @ (Builtin::Abs
                    | Builtin::Sqrt
                    | Builtin::Floor
                    | Builtin::Ceil
                    | Builtin::Round
                    | Builtin::Ln
                    | Builtin::Pow
                    | Builtin::Num
                    | Builtin::Len),
                    _,
                ),
                _,
            ) => call(&format!("{}_of", builtin.name().unwrap_or_default()), &operands),
            (ExprKind::Builtin(builtin, _), _) => {
                return Ok(Err(builtin.name().map_or("a list".to_owned(), |name| format!("`{name}`"))));
            }
            (ExprKind::Substitute(..), _) => return Ok(Err("`replace`".to_owned())),
            _ => return Ok(Err("a record".to_owned())),
        }))
    }

    fn path(&mut self, path: &Path) -> Result<String, Refusal> {
        let base = match path.base {
            Base::Element(index) => format!("element(n, {index})"),
            Base::Local(index) => format!("v{index}"),
            Base::Own | Base::Varying(_) => "group(n)".to_owned(),
        };
        let read = path.names.iter().try_fold(base, |owner, &name| self.member(owner, name));
        read.ok_or_else(|| {
            Refusal::at(path.span, "it reads `props`, but an exported parser reads only kinds and boxes")
        })
    }

    fn member(&mut self, owner: String, name: AttributeId) -> Option<String> {
        Some(match name.field() {
            Some(Field::Props) => return None,
            Some(Field::Text) => format!("field({owner}, KIND)"),
            Some(field) => format!("field({owner}, {})", field.name().to_uppercase()),
            None if name.is_chain_end() => format!("end_of({owner}, {})", u8::from(name == AttributeId::LAST)),
            None => format!("attribute({owner}, {})", self.slot(name)),
        })
    }

    /// C has no loop in an expression, so this becomes a function of its own.
    fn any_outside(&mut self, group: &Expr, condition: &Expr, locals: usize) -> Result<String, Refusal> {
        let test = self.lift("outside", condition, locals + 1)?;
        let [parameters, arguments] =
            ["Value ", ""].map(|kind| (0..locals).map(|it| format!(", {kind}v{it}")).collect::<String>());
        self.text += &format!(
            "\nstatic Value any_{test}(Value whole, int n{parameters}) {{\n    \
             if (whole.type != OBJECT && whole.type != GROUP) return unset();\n    \
             for (int o = 0; o < object_count; o++)\n        \
             if (is_outside(whole, o) && is_true({test}(n{arguments}, object(o)))) return truth(1);\n    \
             return truth(0);\n}}\n"
        );
        Ok(format!("any_{test}({}, n{arguments})", self.expression(group, locals)?))
    }
}

fn operator_name(operator: BinaryOp) -> &'static str {
    match operator {
        BinaryOp::Add => "plus",
        BinaryOp::Subtract => "minus",
        BinaryOp::Multiply => "times",
        BinaryOp::Divide => "over",
        BinaryOp::Remainder => "modulo",
        BinaryOp::Equal => "equal",
        BinaryOp::NotEqual => "unequal",
        BinaryOp::Less => "less",
        BinaryOp::LessOrEqual => "at_most",
        BinaryOp::Greater => "more",
        _ => "at_least",
    }
}
