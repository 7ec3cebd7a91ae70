//! What the actions of `grammar.lalrpop` build.

use crate::ast::{
    Associativity, BinaryOp, Body, Call, Element, Emit, EmitKind, Expr, ExprKind, Finding, Link, Literal, Name, Rounds,
    Rule, Slice, StatementKind, Step, StepKind, SymbolName, UnaryOp,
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

pub(crate) fn coalesce(value: Nested<Expr>, fallback: Nested<Expr>) -> Built {
    let span: Span = value.0.span.to(fallback.0.span);
    nest(ExprKind::Coalesce(Box::new([value.0, fallback.0])), span, value.1.max(fallback.1))
}

/// `start` is the place of the word `let`.
pub(crate) fn let_in(start: usize, bindings: Vec<(Name, Nested<Expr>)>, mut body: Nested<Expr>) -> Built {
    for (name, value) in bindings.into_iter().rev() {
        let span: Span = name.span.to(body.0.span);
        body = nest(ExprKind::Let(name, Box::new([value.0, body.0])), span, value.1.max(body.1))?;
    }
    body.0.span.start = start;
    Ok(body)
}

pub(crate) fn step(kind: StepKind, (operand, depth): Nested<Expr>) -> Nested<Step> {
    (Step { kind, operand }, depth)
}

pub(crate) fn call(name: Name, arguments: Vec<Nested<Expr>>, end: usize) -> Nested<Call> {
    let depth = arguments.iter().map(|argument| argument.1).max().unwrap_or(0);
    let span = Span::new(name.span.start, end);
    (Call { name, arguments: arguments.into_iter().map(|argument| argument.0).collect(), span }, depth)
}

/// Joins expressions into one that has them all as its operands.
pub(crate) fn gather<T>(parts: Vec<Nested<T>>, join: impl FnOnce(Vec<T>) -> ExprKind) -> Nested<ExprKind> {
    let depth = parts.iter().map(|part| part.1).max().unwrap_or(0);
    (join(without_depths(parts)), depth)
}

/// Each step lies inside the one before it, so each counts as a level.
pub(crate) fn rounds(steps: Vec<Nested<Step>>, key: Option<Nested<Expr>>) -> Nested<Rounds> {
    let depth = steps.iter().map(|step| step.1).chain(key.as_ref().map(|key| key.1)).max().unwrap_or(0) + steps.len();
    (Rounds { steps: without_depths(steps), key: key.map(|key| key.0) }, depth)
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
) -> Result<Box<Finding>, ParseError> {
    nest(ExprKind::Bool(true), code.span, rounds.1.max(message.1 + rounds.0.steps.len()))?;
    Ok(Box::new(Finding { is_error, code, message: message.0, rounds: rounds.0 }))
}

pub(crate) fn member((owner, depth): Nested<Expr>, name: Name) -> Built {
    let span = owner.span.to(name.span);
    nest(ExprKind::Member(Box::new(owner), name), span, depth)
}

pub(crate) fn index(list: Nested<Expr>, index: Nested<Expr>, end: usize) -> Built {
    let span = Span::new(list.0.span.start, end);
    nest(ExprKind::Index(Box::new([list.0, index.0])), span, list.1.max(index.1))
}

pub(crate) fn slice(
    whole: Nested<Expr>,
    start: Option<Nested<Expr>>,
    end: Option<Nested<Expr>>,
    close: usize,
) -> Built {
    let span = Span::new(whole.0.span.start, close);
    let depth: usize = start.iter().chain(&end).map(|bound| bound.1).fold(whole.1, usize::max);
    let slice = Slice { whole: whole.0, start: start.map(|bound| bound.0), end: end.map(|bound| bound.0) };
    nest(ExprKind::Slice(Box::new(slice)), span, depth)
}

pub(crate) fn is((object, depth): Nested<Expr>, terminal: SymbolName, end: usize) -> Built {
    let span = Span::new(object.span.start, end);
    nest(ExprKind::Is(Box::new(object), terminal), span, depth)
}

pub(crate) fn push<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

pub(crate) fn linked(link: Option<Link>, (element, depth): Nested<Element>) -> Nested<Element> {
    (Element { link, ..element }, depth)
}

pub(crate) fn element(start: usize, label: Option<Name>, (body, depth): Nested<Body>, end: usize) -> Nested<Element> {
    (Element { link: None, carets: 0, label, body, span: Span::new(start, end) }, depth)
}

/// Counts one more level around a body.
pub(crate) fn enclose(body: Body, inner_depth: usize, span: Span) -> Result<Nested<Body>, ParseError> {
    if inner_depth >= MAX_NESTING {
        return Err(refuse(
            span,
            format!("this pattern nests more than {MAX_NESTING} deep; give a part a rule of its own"),
        ));
    }
    Ok((body, inner_depth + 1))
}

pub(crate) fn group(open: Span, alternatives: Vec<Vec<Nested<Element>>>) -> Result<Nested<Body>, ParseError> {
    let depth = alternatives.iter().flatten().map(|element| element.1).max().unwrap_or(0);
    enclose(Body::Group(alternatives.into_iter().map(without_depths).collect()), depth, open)
}

pub(crate) fn without_depths<T>(parts: Vec<Nested<T>>) -> Vec<T> {
    parts.into_iter().map(|part| part.0).collect()
}

/// Gives a chain's elements, and whether they are a set rule after all.
pub(crate) fn chain(elements: Vec<Nested<Element>>) -> Result<(Vec<Element>, bool), ParseError> {
    let is_set = |element: &&Element| {
        let mut bodies = std::iter::successors(Some(&element.body), |body| {
            if let Body::Repeated(inner, _) = body { Some(inner) } else { None }
        });
        bodies.any(|body| matches!(body, Body::Set(_)))
    };
    let elements = without_depths(elements);
    match elements.iter().find(is_set).map(|set| set.span) {
        Some(span) if elements.len() > 1 => {
            let error = SyntaxError::new(span, "`[...]` is a set, so this rule needs commas between its elements");
            Err(ParseError::User {
                error: error.with_note("in a chain, write `X?` for an option and `X*` for any number"),
            })
        }
        set => Ok((elements, set.is_some())),
    }
}

pub(crate) fn associativity(word: Name) -> Result<Associativity, ParseError> {
    match word.text.as_str() {
        "left" => Ok(Associativity::Left),
        "right" => Ok(Associativity::Right),
        "nonassoc" => Ok(Associativity::None),
        _ => Err(refuse(word.span, "a level is `left`, `right` or `nonassoc`")),
    }
}

/// `opener` is the `->` or `|` before the rule.
pub(crate) fn rule(opener: Span, (elements, is_set): (Vec<Element>, bool), block: Option<crate::ast::Block>) -> Rule {
    let span = match (elements.first(), elements.last()) {
        (Some(first), Some(last)) => first.span.to(block.as_ref().map_or(last.span, |block| block.span)),
        _ => opener,
    };
    Rule { elements, is_set, block, span }
}

pub(crate) fn emit(word: Name, item: Nested<Expr>, rounds: Nested<Rounds>) -> Result<StatementKind, ParseError> {
    let kind: EmitKind = match word.text.as_str() {
        "object" => EmitKind::Object,
        "edge" => EmitKind::Edge,
        _ => return Err(refuse(word.span, "write `emit object` or `emit edge`")),
    };
    // Its rounds nest as those of a comprehension do.
    nest(ExprKind::Bool(true), word.span, rounds.1.max(item.1 + rounds.0.steps.len()))?;
    Ok(StatementKind::Emit(Box::new(Emit { kind, item: item.0, rounds: rounds.0 })))
}
