//! What can still be told of a piece that did not parse, so that its names cause no further errors.

use unicode_ident::is_xid_continue;

use crate::Span;
use crate::actions::name;
use crate::ast::{Declared, Modifier, Name, StatementKind};
use crate::lexer::{Keyword, Token, TokenKind};

pub(super) fn statement(text: &str, tokens: &[Token]) -> StatementKind {
    let ends_heading = |kind: TokenKind| {
        matches!(kind, TokenKind::Assign | TokenKind::OpenParen | TokenKind::Arrow | TokenKind::Colon)
            || matches!(kind, TokenKind::Block | TokenKind::OpenBrace | TokenKind::BlockString)
    };
    let heading = |skipped: usize, declared: Declared| -> Vec<(Declared, Name)> {
        let heading = tokens[skipped..].iter().take_while(|token| !ends_heading(token.kind));
        heading.filter(|token| token.kind.is_name()).map(|token| (declared, name(text, token.span))).collect()
    };
    let declares = match (tokens[0].kind, tokens.get(1).map(|second| second.kind)) {
        (first, Some(TokenKind::Arrow)) if first.is_name() => heading(0, Declared::Nonterminal),
        (TokenKind::Keyword(Keyword::Terminal), _) => heading(1, Declared::Terminal),
        (TokenKind::Keyword(Keyword::Relation), _) => heading(1, Declared::Relation),
        (TokenKind::Keyword(Keyword::Let), Some(TokenKind::Keyword(Keyword::Rec)))
            if tokens.get(2).is_some_and(|third| third.kind.is_name()) =>
        {
            heading(2, Declared::Let)
        }
        (TokenKind::Keyword(Keyword::Let | Keyword::Rec), _) => heading(1, Declared::Let),
        (TokenKind::Keyword(_), _) => Vec::new(),
        // With its keyword or arrow misspelt, it could be any declaration.
        _ => {
            [Declared::Nonterminal, Declared::Relation].into_iter().flat_map(|declared| heading(0, declared)).collect()
        }
    };
    StatementKind::Broken { declares, mentions: mentions(text, tokens) }
}

/// `tokens` are those before the statement proper.
pub(super) fn modifier(tokens: &[Token]) -> Option<Modifier> {
    tokens.first().map(|word| match word.kind {
        TokenKind::Keyword(Keyword::Extend) => Modifier::Extend,
        TokenKind::Keyword(Keyword::Private) => Modifier::Private,
        _ => Modifier::Override,
    })
}

/// Every word, in strings too: a lost quote turns names into text.
pub(super) fn mentions(text: &str, tokens: &[Token]) -> Vec<Name> {
    let mut names = Vec::new();
    for token in tokens.iter().filter(|token| token.kind != TokenKind::BlockString) {
        let mut start = token.span.start;
        for piece in text[token.span.range()].split_inclusive(|character| !is_xid_continue(character)) {
            let word = piece.trim_end_matches(|character| !is_xid_continue(character));
            if !word.is_empty() {
                names.push(name(text, Span::new(start, start + word.len())));
            }
            start += piece.len();
        }
    }
    names
}
