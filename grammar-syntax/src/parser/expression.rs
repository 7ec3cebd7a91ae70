//! Parses an expression that stands alone, as one that is typed at a prompt does.

use super::{Failure, messages, stream};
use crate::ast::{ClauseKind, Expr};
use crate::grammar::ClauseParser;
use crate::lexer::{self, Keyword, Token, TokenKind};
use crate::{Span, SyntaxError, escapes};

/// Parses the expression that fills `part` of `text`. A `;` may follow it.
pub fn parse_expression(text: &str, part: Span) -> Result<Expr, SyntaxError> {
    // It is parsed as a `check` clause. A start symbol of its own would take a second copy of the tables for expressions.
    let keyword = Token { kind: TokenKind::Keyword(Keyword::Check), span: Span::new(part.start, part.start) };
    let mut tokens: Vec<Token> = vec![keyword];
    let mut bad_escapes: Vec<SyntaxError> = Vec::new();
    for Token { kind, span } in lexer::tokens(&text[part.range()]).filter(|token| token.kind != TokenKind::Comment) {
        let span = Span::new(part.start + span.start, part.start + span.end);
        if kind == TokenKind::String {
            escapes::unescape(text, span, &mut |error| bad_escapes.push(error));
        }
        tokens.push(Token { kind, span });
    }
    tokens.pop_if(|last| last.kind == TokenKind::Semicolon);
    if tokens.len() == 1 {
        return Err(SyntaxError::new(part, "expected an expression"));
    }
    match ClauseParser::new().parse(text, stream(&tokens)) {
        Ok(ClauseKind::Check(expr, None)) => bad_escapes.into_iter().next().map_or(Ok(expr), Err),
        Ok(_) => Err(SyntaxError::new(part, "`else` belongs to a `check`; write `condition ? a : b` to choose")),
        Err(error) => Err(messages::explain(text, &tokens, &Failure::new(error, &tokens), "expression")),
    }
}
