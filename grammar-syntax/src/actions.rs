//! What the actions of `grammar.lalrpop` build.

use crate::ast::{
    BinaryOp, Call, Element, Expr, ExprKind, Finding, Link, Literal, Name, Rounds, Rule, Step, SymbolName, UnaryOp,
};
use crate::{MAX_NESTING, Span, SyntaxError};

pub(crate) type ParseError = lalrpop_util::ParseError<usize, crate::lexer::TokenKind, SyntaxError>;

/// A value with the depth of the expressions in it, measured on the way up so that no deep tree is ever built.
pub(crate) type Nested<T> = (T, usize);

type Built = Result<Nested<Expr>, ParseError>;

pub(crate) fn refuse(span: Span, message: impl Into<String>) -> ParseError {
    ParseError::User { error: SyntaxError::new(span, message) }
}

pub(crate) fn name(text: &str, span: Span) -> Name {
    Name { text: text[span.range()].to_owned(), span }
}

/// A literal that has no escapes, without its opening and closing bytes.
pub(crate) fn raw(text: &str, span: Span, opening: usize, closing: usize) -> Literal {
    Literal { value: text[span.start + opening..span.end - closing].to_owned(), span }
}

pub(crate) fn number(text: &str, span: Span) -> Result<ExprKind, ParseError> {
    match text[span.range()].parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(ExprKind::Number(value)),
        _ => Err(refuse(span, "this number is too large")),
    }
}

pub(crate) fn nest(kind: ExprKind, span: Span, inner_depth: usize) -> Built {
    if inner_depth >= MAX_NESTING {
        let error = SyntaxError::new(
            span,
            format!("this expression nests more than {MAX_NESTING} deep; name a part with `let`"),
        );
        return Err(ParseError::User { error: error.with_note("name parts of it with `let`") });
    }
    Ok((Expr { kind, span }, inner_depth + 1))
}

pub(crate) fn unary(start: usize, op: UnaryOp, (operand, depth): Nested<Expr>) -> Built {
    let span = Span::new(start, operand.span.end);
    nest(ExprKind::Unary(op, Box::new(operand)), span, depth)
}

pub(crate) fn binary(left: Nested<Expr>, op: BinaryOp, right: Nested<Expr>) -> Built {
    let span = left.0.span.to(right.0.span);
    nest(ExprKind::Binary(op, Box::new([left.0, right.0])), span, left.1.max(right.1))
}

pub(crate) fn conditional(test: Nested<Expr>, yes: Nested<Expr>, no: Nested<Expr>) -> Built {
    let span = test.0.span.to(no.0.span);
    nest(ExprKind::Conditional(Box::new([test.0, yes.0, no.0])), span, test.1.max(yes.1).max(no.1))
}

pub(crate) fn call(name: Name, arguments: Vec<Nested<Expr>>, end: usize) -> Nested<Call> {
    let depth = arguments.iter().map(|argument| argument.1).max().unwrap_or(0);
    let span = Span::new(name.span.start, end);
    (Call { name, arguments: arguments.into_iter().map(|argument| argument.0).collect(), span }, depth)
}

/// Joins expressions into one that has them all as its operands.
pub(crate) fn gather<T>(parts: Vec<Nested<T>>, join: impl FnOnce(Vec<T>) -> ExprKind) -> Nested<ExprKind> {
    let depth = parts.iter().map(|part| part.1).max().unwrap_or(0);
    (join(parts.into_iter().map(|part| part.0).collect()), depth)
}

/// Each step lies inside the one before it, so each counts as a level.
pub(crate) fn rounds(steps: Vec<Nested<Step>>, key: Option<Nested<Expr>>) -> Nested<Rounds> {
    let depth = steps.iter().map(|step| step.1).chain(key.as_ref().map(|key| key.1)).max().unwrap_or(0) + steps.len();
    (Rounds { steps: steps.into_iter().map(|step| step.0).collect(), key: key.map(|key| key.0) }, depth)
}

pub(crate) fn comprehension((item, depth): Nested<Expr>, rounds: Nested<Rounds>, end: usize) -> Built {
    let (span, depth) = (Span::new(item.span.start, end), rounds.1.max(depth + rounds.0.steps.len()));
    nest(ExprKind::Comprehension(Box::new((item, rounds.0))), span, depth)
}

pub(crate) fn finding(
    is_error: bool,
    code: Name,
    message: Nested<Expr>,
    rounds: Nested<Rounds>,
) -> Result<Finding, ParseError> {
    nest(ExprKind::Bool(true), code.span, rounds.1.max(message.1 + rounds.0.steps.len()))?;
    Ok(Finding { is_error, code, message: message.0, rounds: rounds.0 })
}

pub(crate) fn member((owner, depth): Nested<Expr>, name: Name) -> Built {
    let span = owner.span.to(name.span);
    nest(ExprKind::Member(Box::new(owner), name), span, depth)
}

pub(crate) fn index(list: Nested<Expr>, index: Nested<Expr>, end: usize) -> Built {
    let span = Span::new(list.0.span.start, end);
    nest(ExprKind::Index(Box::new([list.0, index.0])), span, list.1.max(index.1))
}

pub(crate) fn is((object, depth): Nested<Expr>, terminal: SymbolName, end: usize) -> Built {
    let span = Span::new(object.span.start, end);
    nest(ExprKind::Is(Box::new(object), terminal), span, depth)
}

pub(crate) fn push<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

pub(crate) fn push_linked(chain: Vec<Element>, link: Option<Link>, element: Element) -> Vec<Element> {
    push(chain, Element { link, ..element })
}

/// `opener` is the `->` or `|` before the rule.
pub(crate) fn rule(opener: Span, (elements, is_set): (Vec<Element>, bool), block: Option<crate::ast::Block>) -> Rule {
    let span = match (elements.first(), elements.last()) {
        (Some(first), Some(last)) => first.span.to(block.as_ref().map_or(last.span, |block| block.span)),
        _ => opener,
    };
    Rule { elements, is_set, block, span }
}
