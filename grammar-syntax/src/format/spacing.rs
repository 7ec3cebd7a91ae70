//! What separates each token from the one before it.

use std::collections::HashSet;

use crate::ast::{self, File, Statement, StatementKind};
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
    /// Whether it is a brace of a layer that is written in place.
    pub bounds_layer: bool,
}

/// What is open around a token.
#[derive(Default)]
struct Nesting {
    is_in_block: bool,
    brackets: Vec<Bracket>,
    /// How many `?` outside all brackets still wait for their `:`.
    questions: usize,
}

struct Bracket {
    /// Whether it was written as `[`, so that a `:` of its own parts the ends of a slice.
    is_square: bool,
    /// How many `?` inside it still wait for their `:`.
    questions: usize,
}

impl Nesting {
    /// Takes a token in. The braces of a record come back as square brackets, since they are laid out as those are.
    fn enter(&mut self, kind: TokenKind, has_blocks: bool) -> TokenKind {
        let is_square: bool = kind == OpenBracket;
        let kind = match kind {
            OpenBrace if self.is_in_block || !has_blocks => OpenBracket,
            CloseBrace if !self.brackets.is_empty() => CloseBracket,
            _ => kind,
        };
        match kind {
            OpenBrace | CloseBrace => self.is_in_block = kind == OpenBrace,
            OpenParen | OpenBracket => self.brackets.push(Bracket { is_square, questions: 0 }),
            CloseParen | CloseBracket => _ = self.brackets.pop(),
            _ => {}
        }
        kind
    }

    fn questions(&mut self) -> &mut usize {
        self.brackets.last_mut().map_or(&mut self.questions, |bracket| &mut bracket.questions)
    }

    /// Tells whether a `:` belongs to a `?`, and not to a label, a key or a code.
    fn answers_question(&mut self) -> bool {
        let questions = self.questions();
        std::mem::replace(questions, questions.saturating_sub(1)) > 0
    }
}

pub(super) fn words<'a>(text: &'a str, file: &File) -> Vec<Word<'a>> {
    let all: Vec<&Statement> = ast::with_inline_layers(&file.statements);
    let mut statements = all.iter().peekable();
    let mut statement: Option<&Statement> = None;
    let nearest_clauses: HashSet<usize> = nearest_words(&all).collect();
    let layers = all.iter().filter_map(|statement| statement.inline_layer());
    let layer_braces: HashSet<usize> = layers.flat_map(|layer| [layer.span.start, layer.span.end - 1]).collect();
    let (mut words, mut end, mut nesting) = (Vec::new(), 0, Nesting::default());
    // The last token that is no comment, whether it ends an operand, and whether the next one clings to it.
    let (mut previous, mut follows_operand, mut clings) = (Semicolon, false, false);
    for (kind, span) in super::tokens(text) {
        let gap = &text[std::mem::replace(&mut end, span.end)..span.start];
        let breaks = gap.matches(['\n', '\r']).count() - gap.matches("\r\n").count();
        let bounds_layer: bool = layer_braces.contains(&span.start);
        let text: &str = &text[span.range()];
        let mut word = Word { kind, text, breaks, is_spaced: true, is_bound: false, is_in_rule: false, bounds_layer };
        if bounds_layer {
            word.is_bound = kind == OpenBrace || previous == OpenBrace;
            word.is_spaced = previous != OpenBrace;
            // What follows the layer belongs to its `through` again, which has no blocks.
            statement = None;
            follows_operand = kind == CloseBrace;
            previous = if kind == OpenBrace { OpenBrace } else { CloseBracket };
        } else if kind != Comment {
            while let Some(next) = statements.next_if(|next| next.span.start <= span.start) {
                statement = Some(next);
            }
            let statement_kind: Option<&StatementKind> = statement.map(|statement| &statement.kind);
            let is_rules = matches!(statement_kind, Some(StatementKind::Rules { .. }));
            let kind = nesting.enter(kind, is_rules || matches!(statement_kind, Some(StatementKind::Sample(_))));
            (word.kind, word.is_in_rule) = (kind, is_rules && !nesting.is_in_block);
            *nesting.questions() += usize::from(kind == Question && !word.is_in_rule);
            let is_own_colon: bool = kind == Colon && !nesting.answers_question();
            let is_tight = clings
                || match kind {
                    Semicolon | Comma | Dot => true,
                    Colon => is_own_colon,
                    // Without a blank, two signs could turn into other tokens.
                    Question | Coalesce if previous == Question => false,
                    Greater | Question | Coalesce | Star | Plus => word.is_in_rule,
                    OpenParen | OpenBracket => follows_operand && !word.is_in_rule,
                    _ => false,
                };
            let is_empty_block = (previous, kind) == (OpenBrace, CloseBrace);
            let is_at_bracket =
                matches!(previous, OpenParen | OpenBracket) || matches!(kind, CloseParen | CloseBracket);
            word.is_bound = is_tight || kind == OpenBrace || is_empty_block;
            word.is_spaced = !(is_tight || is_at_bracket || is_empty_block);
            clings = match kind {
                Dot | Caret | Tilde | Not => true,
                Colon if is_own_colon && nesting.brackets.last().is_some_and(|bracket| bracket.is_square) => true,
                Colon | Less => word.is_in_rule,
                Minus => !follows_operand,
                _ => false,
            };
            let is_keyword = matches!(previous, OpenBrace | Semicolon)
                || nearest_clauses.contains(&span.start)
                || matches!(statement_kind, Some(StatementKind::Emit(emit)) if span.end <= emit.item.span.start)
                || follows_operand && matches!(kind, Keyword(keyword) if keyword.is_infix());
            follows_operand = kind.is_name() && !is_keyword
                || matches!(kind, SelfValue | True | False | Number | String | Regex | CloseParen | CloseBracket);
            previous = kind;
        }
        words.push(word);
    }
    words
}

/// Where `nearest` and `unread` are keywords, and not the names of functions.
fn nearest_words(statements: &[&Statement]) -> impl Iterator<Item = usize> {
    let clauses = statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Relation { nearest, .. } => nearest.as_ref(),
        _ => None,
    });
    clauses.map(|nearest| nearest.unread.unwrap_or(nearest.span).start)
}
