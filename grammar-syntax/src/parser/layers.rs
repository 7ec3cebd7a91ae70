//! Finds the layers that are written in place. Each is parsed as a file is, and stands as one token in its `through`.

use super::{indentation, span_of, starts_line};
use crate::lexer::{Keyword, Token, TokenKind};

/// The search for a missing `}` reads all the rest of the file, so only so many are made.
const MAX_RECOVERIES: usize = 100;

/// The tokens of one layer.
pub(super) struct LayerTokens<'a> {
    /// The offset of its `{`.
    pub start: usize,
    /// What stands between its braces.
    pub inside: &'a [Token],
    pub is_closed: bool,
}

/// Gives the tokens with one in place of each outermost layer, and those layers in file order. Gives nothing if there is none.
pub(super) fn collapse<'a>(text: &str, tokens: &'a [Token]) -> Option<(Vec<Token>, Vec<LayerTokens<'a>>)> {
    let mut outline: Vec<Token> = Vec::new();
    let mut layers: Vec<LayerTokens> = Vec::new();
    let mut copied: usize = 0;
    while let Some(keyword) = (copied..tokens.len()).find(|&index| opens_layer(text, tokens, index)) {
        let open: usize = keyword + 1;
        let close: Option<usize> = closing_brace(text, tokens, keyword);
        let end: usize = match close {
            Some(close) => close + 1,
            None if layers.len() < MAX_RECOVERIES => end_of_unclosed(text, tokens, keyword),
            None => tokens.len(),
        };
        outline.extend(&tokens[copied..open]);
        outline.push(Token { kind: TokenKind::Block, span: span_of(&tokens[open..end]) });
        let inside: &[Token] = &tokens[open + 1..close.unwrap_or(end)];
        layers.push(LayerTokens { start: tokens[open].span.start, inside, is_closed: close.is_some() });
        copied = end;
    }
    if layers.is_empty() {
        return None;
    }
    outline.extend(&tokens[copied..]);
    Some((outline, layers))
}

/// An element that is named `through` can have a block after it too, but never begins a statement.
fn opens_layer(text: &str, tokens: &[Token], index: usize) -> bool {
    if tokens[index].kind != TokenKind::Keyword(Keyword::Through) {
        return false;
    }
    let begins_statement: bool = match index.checked_sub(1).map(|previous| tokens[previous].kind) {
        None | Some(TokenKind::Semicolon) => true,
        Some(TokenKind::CloseBrace | TokenKind::BlockString) => starts_line(text, tokens[index].span.start),
        Some(_) => false,
    };
    begins_statement && tokens.get(index + 1).is_some_and(|next| next.kind == TokenKind::OpenBrace)
}

/// Finds the `}` of a layer. While one is missing inside it, that is the first to stand right under the word `through`.
fn closing_brace(text: &str, tokens: &[Token], keyword: usize) -> Option<usize> {
    let mut depth: usize = 0;
    let balancing = (keyword + 1..tokens.len()).find(|&index| {
        depth += usize::from(tokens[index].kind == TokenKind::OpenBrace);
        depth -= usize::from(tokens[index].kind == TokenKind::CloseBrace);
        depth == 0
    });
    balancing
        .or_else(|| first_outside(text, tokens, keyword).filter(|&index| tokens[index].kind == TokenKind::CloseBrace))
}

/// The first token after a layer's `{` that begins a line, and is indented no further than the word `through`.
fn first_outside(text: &str, tokens: &[Token], keyword: usize) -> Option<usize> {
    let indent = |index: usize| indentation(text, tokens[index].span.start);
    let own: usize = indent(keyword)?;
    (keyword + 2..tokens.len()).find(|&index| indent(index).is_some_and(|other| other <= own))
}

/// A layer with no `}` ends where its indentation does, and before the `;` of its `through` if that is there.
fn end_of_unclosed(text: &str, tokens: &[Token], keyword: usize) -> usize {
    let end: usize = first_outside(text, tokens, keyword).unwrap_or(tokens.len());
    let has_own_semicolon: bool = tokens[end - 2..end].iter().all(|token| token.kind == TokenKind::Semicolon);
    end - usize::from(has_own_semicolon)
}
