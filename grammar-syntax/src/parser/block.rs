//! Finds blocks, and parses their clauses one by one.

use super::{Failure, Parser, begins_binding, messages, salvage, span_of, stream};
use crate::SyntaxError;
use crate::ast::{Clause, ClauseKind};
use crate::grammar::ClauseParser;
use crate::lexer::{Keyword, Token, TokenKind};

/// A statement with one token in place of each block, and the tokens of those blocks.
pub(super) fn collapse(mut tokens: &[Token]) -> (Vec<Token>, Vec<&[Token]>) {
    let (mut outline, mut blocks) = (Vec::with_capacity(tokens.len()), Vec::new());
    while let Some(open) = tokens.iter().position(|token| token.kind == TokenKind::OpenBrace) {
        let (block, rest) = tokens[open..].split_at(length_of_block(&tokens[open..]));
        outline.extend(&tokens[..open]);
        outline.push(Token { kind: TokenKind::Block, span: span_of(block) });
        blocks.push(block);
        tokens = rest;
    }
    outline.extend(tokens);
    (outline, blocks)
}

/// A block with no `}` ends where the next alternative begins.
fn length_of_block(tokens: &[Token]) -> usize {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::OpenBrace => depth += 1,
            TokenKind::CloseBrace if depth == 1 => return index + 1,
            TokenKind::CloseBrace => depth -= 1,
            // A record holds no `;`, so one that is still open has lost its `}`.
            TokenKind::Semicolon => depth = 1,
            TokenKind::Bar
                if matches!(
                    tokens[index - 1].kind,
                    TokenKind::Semicolon | TokenKind::OpenBrace | TokenKind::Unterminated
                ) =>
            {
                return index;
            }
            _ => {}
        }
    }
    tokens.len()
}

pub(super) fn is_closed(block: &[Token]) -> bool {
    block.last().is_some_and(|last| last.kind == TokenKind::CloseBrace)
}

impl Parser<'_> {
    pub(super) fn clauses(&mut self, block: &[Token]) -> Vec<Clause> {
        let closed = is_closed(block);
        let inside = &block[1..block.len() - usize::from(closed)];
        let errors_before = self.errors.len();
        let mut clauses = Vec::new();
        for piece in
            inside.split_inclusive(|token| matches!(token.kind, TokenKind::Semicolon | TokenKind::Unterminated))
        {
            match piece {
                // In a block that is not closed, this is the statement's own.
                [only] if only.kind == TokenKind::Semicolon && !closed => {}
                _ => self.clauses_up_to_semicolon(piece, closed, &mut clauses),
            }
        }
        if !closed && self.errors.len() == errors_before {
            self.errors.push(SyntaxError::new(block[0].span, "this block needs a closing `}`"));
        }
        clauses
    }

    /// One clause, or several if semicolons are missing.
    fn clauses_up_to_semicolon(&mut self, mut piece: &[Token], closed: bool, clauses: &mut Vec<Clause>) {
        loop {
            let ended = piece.last().is_some_and(|last| last.kind == TokenKind::Semicolon);
            let body = &piece[..piece.len() - usize::from(ended)];
            let failure = match self.clause(body) {
                Ok(clause) => {
                    if !ended && closed {
                        self.errors.push(messages::missing_semicolon(body, "clause"));
                    }
                    return clauses.push(clause);
                }
                Err(failure) => failure,
            };
            if let Failure::Unexpected { index, .. } = failure
                && begins_clause(&body[index..])
                && let Ok(clause) = self.clause(&body[..index])
            {
                self.errors.push(messages::missing_semicolon(&body[..index], "clause"));
                clauses.push(clause);
                piece = &piece[index..];
                continue;
            }
            self.errors.push(messages::explain(self.text, piece, &failure, "clause"));
            let kind = ClauseKind::Broken { mentions: salvage::mentions(self.text, body) };
            return clauses.push(Clause { kind, span: span_of(if body.is_empty() { piece } else { body }) });
        }
    }

    fn clause(&self, tokens: &[Token]) -> Result<Clause, Failure> {
        let kind = ClauseParser::new().parse(self.text, stream(tokens)).map_err(|error| Failure::new(error, tokens))?;
        Ok(Clause { kind, span: span_of(tokens) })
    }
}

fn begins_clause(tokens: &[Token]) -> bool {
    let Some((first, rest)) = tokens.split_first() else { return false };
    let after_path = rest.chunks(2).map(|step| step[0].kind).find(|kind| *kind != TokenKind::Dot);
    matches!(
        first.kind,
        TokenKind::Keyword(Keyword::Expand | Keyword::Check | Keyword::Cost | Keyword::Warning | Keyword::Precedence)
    ) || begins_binding(tokens)
        || ((first.kind.is_name() || first.kind == TokenKind::SelfValue) && after_path == Some(TokenKind::Assign))
}
