//! Guesses at an object or an edge that meets a condition, from the comparisons in that.

use serde_json::Value;
use vgram_analysis::Grammar;
use vgram_analysis::grammar::SymbolKind;
use vgram_analysis::ir::{Base, BinaryOp, Builtin, Expr, ExprKind, Pattern, UnaryOp, examples, witness};

/// This many conditions are followed. A `let` can call another twice, so following all calls could take for ever.
const MAX_CONDITIONS: usize = 256;

const MAX_MENTIONS: usize = 512;

pub type Props = serde_json::Map<String, Value>;

/// What an object or an edge should have.
#[derive(Clone, Default, PartialEq)]
pub struct Look {
    /// The kind of an object, or the label of an edge.
    pub kind: Option<String>,
    pub text: Option<String>,
    pub props: Props,
}

impl Look {
    /// Adds what a condition on its local 0 asks for. What must be false is left to the defaults.
    pub fn meet(&mut self, grammar: &Grammar, condition: &Expr) {
        let mut pending: Vec<(&Expr, bool)> = vec![(condition, true)];
        for _ in 0..MAX_CONDITIONS {
            let Some((condition, truth)) = pending.pop() else { break };
            let is_tested = |operand: &Expr| {
                operand.path().is_some_and(|path| path.base == Base::Local(0) && path.names.is_empty())
            };
            match (&condition.kind, condition.operands()) {
                (ExprKind::Unary(UnaryOp::Not, inner), _) => pending.push((inner, !truth)),
                (ExprKind::Binary(operator @ (BinaryOp::And | BinaryOp::Or), _), [first, second]) => {
                    pending.extend(((*operator == BinaryOp::And) == truth).then_some((second, truth)));
                    pending.push((first, truth));
                }
                (ExprKind::Function(function, _), [only]) if is_tested(only) => {
                    pending.push((&grammar.functions[*function].body, truth))
                }
                (ExprKind::Is(_, terminal), [only]) if is_tested(only) && truth => {
                    pending.extend(grammar.selections.terminals.get(terminal).map(|inner| (inner, true)));
                    if let SymbolKind::Terminal { kinds, .. } = &grammar.symbols[*terminal].kind {
                        self.kind = self.kind.take().or_else(|| witness(&[kinds], &grammar.ignored_kinds, &[]));
                    }
                }
                _ => wish(grammar, condition, truth)
                    .into_iter()
                    .for_each(|(subject, value)| self.set(grammar, subject, value, false)),
            }
        }
    }

    /// `is_anyones` takes a field of any object for one of local 0.
    fn set(&mut self, grammar: &Grammar, mut subject: &Expr, value: Value, is_anyones: bool) {
        while let ExprKind::Builtin(Builtin::Lower | Builtin::Trim | Builtin::Num, arguments) = &subject.kind {
            subject = &arguments[0];
        }
        let Some(path) = subject.path().filter(|path| path.base == Base::Local(0) || is_anyones) else { return };
        let text = || value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let names = path.names.iter().skip_while(|name| is_anyones && name.field().is_none());
        match Vec::from_iter(names.map(|&name| grammar.attributes[name].as_str()))[..] {
            ["kind" | "label"] => _ = self.kind.get_or_insert_with(text),
            // A `let` may be handed the kind alone.
            [] if is_anyones && value.is_string() => _ = self.kind.get_or_insert_with(text),
            ["text"] => _ = self.text.get_or_insert_with(text),
            ["props", name] if self.props.get(name).is_none_or(|known| *known == Value::Bool(true)) => {
                _ = self.props.insert(name.to_owned(), value)
            }
            _ => {}
        }
    }
}

/// Lists each kind, text and prop that some condition of the grammar asks of an object.
pub fn mentioned(grammar: &Grammar) -> Vec<Look> {
    let mut looks: Vec<Look> = Vec::new();
    for expr in grammar.core().expressions() {
        expr.walk(&mut |condition| {
            let wishes: Vec<(&Expr, Value)> = match &condition.kind {
                ExprKind::Matches(subject, regex) => {
                    let pattern = Pattern { literals: Vec::new(), regexes: vec![grammar.regexes[*regex].clone()] };
                    examples(&pattern).map(|text| (&**subject, text.into())).collect()
                }
                ExprKind::Path(_) => Vec::new(),
                _ => Vec::from_iter(wish(grammar, condition, true)),
            };
            for (subject, value) in wishes {
                let mut look = Look::default();
                look.set(grammar, subject, value, true);
                if look != Look::default() && looks.len() < MAX_MENTIONS && !looks.contains(&look) {
                    looks.push(look);
                }
            }
        });
    }
    looks
}

/// Gives what a simple condition is about, and a value of that which gives the condition this truth.
fn wish<'e>(grammar: &Grammar, condition: &'e Expr, truth: bool) -> Option<(&'e Expr, Value)> {
    let literal = |expr: &Expr| match expr.kind {
        ExprKind::Text(text) => Some(Value::from(grammar.texts[text].as_str())),
        ExprKind::Number(number) | ExprKind::Tuned(number, _) => Some(number.into()),
        ExprKind::Bool(truth) => Some(truth.into()),
        _ => None,
    };
    match (&condition.kind, condition.operands(), truth) {
        (ExprKind::Has(_) | ExprKind::Path(_), _, true) => Some((condition, true.into())),
        (ExprKind::Binary(BinaryOp::Equal | BinaryOp::LessOrEqual | BinaryOp::GreaterOrEqual, _), [a, b], true)
        | (ExprKind::Binary(BinaryOp::NotEqual, _), [a, b], false) => {
            literal(b).map(|it| (a, it)).or_else(|| Some((b, literal(a)?)))
        }
        (ExprKind::Binary(BinaryOp::NotEqual, _), [a, b], true) if literal(b)? == "" => Some((a, "x".into())),
        (ExprKind::Binary(BinaryOp::Greater, _), [a, b], true) => Some((a, (literal(b)?.as_f64()? + 1.0).into())),
        (ExprKind::Binary(BinaryOp::Less, _), [a, b], true) => Some((a, (literal(b)?.as_f64()? - 1.0).into())),
        (ExprKind::Matches(_, regex), [subject], true) => {
            let pattern = Pattern { literals: Vec::new(), regexes: vec![grammar.regexes[*regex].clone()] };
            Some((subject, witness(&[&pattern], &Pattern::default(), &[])?.into()))
        }
        (ExprKind::Builtin(Builtin::Contains, _), [whole, part], true) => {
            let list = if let ExprKind::Function(constant, _) = whole.kind {
                &grammar.functions[constant].body
            } else {
                whole
            };
            literal(part).map(|it| (whole, it)).or_else(|| Some((part, literal(list.operands().first()?)?)))
        }
        _ => None,
    }
}
