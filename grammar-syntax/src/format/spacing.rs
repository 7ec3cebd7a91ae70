//! What separates each token from the one before it.

use std::collections::HashSet;

use crate::ast::{File, StatementKind};
use crate::lexer::TokenKind::{self, *};

pub(super) struct Word<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    /// How many line breaks the author put before it.
    pub breaks: usize,
    /// Whether a space comes before it, unless it begins a line.
    pub is_spaced: bool,
    /// Whether it stays on the line of the token before, unless a comment is in the way.
    pub is_bound: bool,
    /// Whether it belongs to a statement of rules, outside its blocks.
    pub is_in_rule: bool,
}

pub(super) fn words<'a>(text: &'a str, file: &File) -> Vec<Word<'a>> {
    let mut statements = file.statements.iter().peekable();
    let nearest_clauses: HashSet<usize> = nearest_words(file).collect();
    let (mut words, mut end, mut is_in_block) = (Vec::new(), 0, false);
    // The last token that is no comment, whether it ends an operand, and whether the next one clings to it.
    let (mut previous, mut follows_operand, mut clings) = (Semicolon, false, false);
    for (kind, span) in super::tokens(text) {
        let gap = &text[std::mem::replace(&mut end, span.end)..span.start];
        let breaks = gap.matches(['\n', '\r']).count() - gap.matches("\r\n").count();
        let mut word =
            Word { kind, text: &text[span.range()], breaks, is_spaced: true, is_bound: false, is_in_rule: false };
        if kind != Comment {
            while statements.next_if(|statement| statement.span.end <= span.start).is_some() {}
            let is_rules = statements.peek().is_some_and(|it| matches!(it.kind, StatementKind::Rules { .. }));
            is_in_block = kind == OpenBrace || is_in_block && kind != CloseBrace;
            word.is_in_rule = is_rules && !is_in_block;
            let is_tight = clings
                || match kind {
                    Semicolon | Comma | Dot => true,
                    Colon | Greater => word.is_in_rule,
                    OpenParen => follows_operand,
                    _ => false,
                };
            word.is_bound = is_tight || kind == OpenBrace || (previous, kind) == (OpenBrace, CloseBrace);
            word.is_spaced = !(is_tight
                || previous == OpenParen
                || kind == CloseParen
                || (previous, kind) == (OpenBrace, CloseBrace));

            clings = match kind {
                Dot | Caret | Tilde | Not => true,
                Colon | Less => word.is_in_rule,
                Minus => !follows_operand,
                _ => false,
            };
            let is_keyword =
                is_in_block && matches!(previous, OpenBrace | Semicolon) || nearest_clauses.contains(&span.start);
            follows_operand = kind.is_name() && !is_keyword
                || matches!(kind, SelfValue | True | False | Number | String | Regex | CloseParen);
            previous = kind;
        }
        words.push(word);
    }
    words
}

/// Where `nearest` and `unread` are keywords, and not the names of functions.
fn nearest_words(file: &File) -> impl Iterator<Item = usize> {
    let clauses = file.statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Relation { nearest, .. } => nearest.as_ref(),
        _ => None,
    });
    clauses.map(|nearest| nearest.unread.unwrap_or(nearest.span).start)
}
