//! Finds the layers that are written in place. Each is parsed as a file is, and stands as one token in its `through`.

use super::{BLANKS, span_of, starts_line};
use crate::lexer::{Keyword, Token, TokenKind};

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
        let end: usize = close.map_or(tokens.len(), |close| close + 1);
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
    let indent = |index: usize| {
        let offset: usize = tokens[index].span.start;
        starts_line(text, offset).then(|| offset - text[..offset].trim_end_matches(BLANKS).len())
    };
    let is_aligned = |&index: &usize| tokens[index].kind == TokenKind::CloseBrace && indent(index) == indent(keyword);
    balancing.or_else(|| (keyword..tokens.len()).find(is_aligned))
}
