//! Finds where statements begin and end, without trusting that every `;` and brace is there.

use super::{BLANKS, indentation, local_lets, starts_line};
use crate::lexer::{Keyword, STATEMENT_KEYWORDS, Token, TokenKind};

/// The keywords that may be symbols in a file.
struct KeywordSymbols {
    declared: Vec<Keyword>,
    /// An import can bring in any, so only one at the margin is then taken to begin a statement.
    has_imports: bool,
}

/// The tokens of each statement. In a file without mistakes these are exactly its statements.
pub(super) fn statements<'a>(text: &str, tokens: &'a [Token]) -> Vec<&'a [Token]> {
    let is_import =
        |pair: &[Token]| pair[0].kind == TokenKind::Keyword(Keyword::Import) && pair[1].kind == TokenKind::String;
    let symbols =
        KeywordSymbols { declared: keywords_that_name_symbols(tokens), has_imports: tokens.windows(2).any(is_import) };
    let mut pieces: Vec<&[Token]> = Vec::new();
    let is_before_close: Vec<bool> = before_closing_braces(text, tokens);
    let (mut start, mut open_braces) = (0, 0_usize);
    let local_lets: Vec<usize> = local_lets::find(tokens);
    for (index, token) in tokens.iter().enumerate() {
        let is_modified = index > 0
            && tokens[index - 1].kind.is_modifier()
            && (index == start + 1 || tokens[index - 2].kind == TokenKind::Semicolon);
        let is_clause = (open_braces > 0 || is_before_close[index])
            && may_be_clause(text, token, &tokens[start])
            && tokens.get(index + 1).is_some_and(|next| next.kind != TokenKind::Arrow);
        if index > start
            && !is_modified
            && !is_clause
            && begins_statement(text, tokens, index, open_braces > 0, &symbols)
            && local_lets.binary_search(&index).is_err()
        {
            split_at_semicolons(&tokens[start..index], &mut pieces);
            (start, open_braces) = (index, 0);
        }
        open_braces = open_braces_after(open_braces, token.kind);
    }
    split_at_semicolons(&tokens[start..], &mut pieces);
    pieces
}

/// Whether a keyword that can begin a statement should be taken, among braces, as a part of the statement that begins with
/// `first`. Where a brace may be missing, the indentation tells.
fn may_be_clause(text: &str, token: &Token, first: &Token) -> bool {
    let indent = |token: &Token| indentation(text, token.span.start);
    match token.kind {
        TokenKind::Keyword(Keyword::Warning | Keyword::Precedence) => true,
        TokenKind::Keyword(Keyword::Error) => indent(token) != Some(0),
        TokenKind::Keyword(Keyword::Let | Keyword::Emit) => indent(first).is_some() && indent(token) > indent(first),
        _ => false,
    }
}

/// Counts the braces that are open after one more token. A record holds no `;`, so only a block stays open past one.
pub(super) fn open_braces_after(open_braces: usize, kind: TokenKind) -> usize {
    match kind {
        TokenKind::OpenBrace => open_braces + 1,
        TokenKind::CloseBrace => open_braces.saturating_sub(1),
        TokenKind::Semicolon => open_braces.min(1),
        _ => open_braces,
    }
}

/// Tells for each token whether a `}` follows in its rule that no `{` between them opens. It then stands in a block,
/// even if that has lost its `{`.
fn before_closing_braces(text: &str, tokens: &[Token]) -> Vec<bool> {
    let mut unopened = 0_usize;
    let backward = tokens.iter().rev().map(|token| {
        unopened = match token.kind {
            TokenKind::CloseBrace => unopened + 1,
            TokenKind::OpenBrace => unopened.saturating_sub(1),
            TokenKind::Keyword(Keyword::Let) if indentation(text, token.span.start) > Some(0) => unopened,
            TokenKind::Arrow | TokenKind::Keyword(Keyword::Accepts | Keyword::Rejects | Keyword::Let) => 0,
            _ => unopened,
        };
        unopened > 0
    });
    let mut flags: Vec<bool> = backward.collect();
    flags.reverse();
    flags
}

fn begins_statement(text: &str, tokens: &[Token], index: usize, in_block: bool, symbols: &KeywordSymbols) -> bool {
    let (previous, token) = (tokens[index - 1].kind, tokens[index]);
    let Some(next) = tokens.get(index + 1).map(|next| next.kind) else { return false };
    let after_semicolon = previous == TokenKind::Semicolon;
    if token.kind.is_name() && next == TokenKind::Arrow {
        let inside = in_block || matches!(previous, TokenKind::Dot | TokenKind::Less | TokenKind::Tilde);
        // `My Rule -> ...` is one mistake, not a statement `My`.
        let second_word = previous.is_name() && (index == 1 || tokens[index - 2].kind == TokenKind::Semicolon);
        return after_semicolon || starts_line(text, token.span.start) || !(inside || second_word);
    }
    let TokenKind::Keyword(keyword) = token.kind else { return false };
    let has_subject = next.is_name() || matches!(next, TokenKind::String | TokenKind::Regex | TokenKind::Block);
    if !has_subject || !STATEMENT_KEYWORDS.contains(&&text[token.span.range()]) {
        return false;
    }
    let may_be_a_name = symbols.declared.contains(&keyword)
        || symbols.has_imports && text[..token.span.start].ends_with(BLANKS)
        || matches!(next, TokenKind::Keyword(next) if next == Keyword::Nearest || next.is_infix())
        || previous == TokenKind::Colon;
    after_semicolon || (!may_be_a_name && starts_line(text, token.span.start))
}

/// The keywords that the file declares as symbols: at the start of a line, these may well continue a rule.
fn keywords_that_name_symbols(tokens: &[Token]) -> Vec<Keyword> {
    let mut keywords = Vec::new();
    let mut in_terminals = false;
    for pair in tokens.windows(2) {
        let (kind, next) = (pair[0].kind, pair[1].kind);
        if let TokenKind::Keyword(keyword) = kind {
            let listed = in_terminals && matches!(next, TokenKind::Comma | TokenKind::Semicolon | TokenKind::Assign);
            if (listed || next == TokenKind::Arrow) && !keywords.contains(&keyword) {
                keywords.push(keyword);
            }
        }
        in_terminals = kind == TokenKind::Keyword(Keyword::Terminal)
            || (in_terminals && (kind.is_name() || kind == TokenKind::Comma));
    }
    keywords
}

/// Splits a stretch in which nothing else looks like the start of a statement.
fn split_at_semicolons<'a>(tokens: &'a [Token], pieces: &mut Vec<&'a [Token]>) {
    let mut ends = Vec::new();
    let mut depth = 0_usize;
    for (index, token) in tokens.iter().enumerate() {
        let continues = |next: &Token| matches!(next.kind, TokenKind::Bar | TokenKind::OpenBrace);
        match token.kind {
            TokenKind::OpenBrace => depth += 1,
            // A block whose `{` is missing: the semicolons so far ended its clauses.
            TokenKind::CloseBrace if depth == 0 => ends.clear(),
            TokenKind::CloseBrace => depth -= 1,
            TokenKind::Semicolon if depth == 0 && !tokens.get(index + 1).is_some_and(continues) => ends.push(index + 1),
            TokenKind::Semicolon => depth = depth.min(1),
            _ => {}
        }
    }
    let mut start = 0;
    for end in ends.into_iter().chain([tokens.len()]) {
        if end > start {
            pieces.push(&tokens[start..end]);
        }
        start = end;
    }
}
