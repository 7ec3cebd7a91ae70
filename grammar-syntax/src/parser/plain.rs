//! A fast path for the two statements that make up nearly all of a large grammar: `terminal a, b;` and rules that are
//! only symbols in a row, such as `list -> item | list "," item;`.
//!
//! The generated parser takes about a thousand instructions for each symbol, as it moves it through six reductions. That
//! was a quarter of the time for the tables of an SQL grammar. These functions give the tree that it would, or nothing, in
//! which case it has the statement to itself. They report no errors.

use crate::ast::{Body, Element, Literal, Name, Rule, StatementKind, SymbolName};
use crate::lexer::{Keyword, Token, TokenKind};
use crate::{Span, actions, escapes};

/// Parses a statement, if it is one of the two kinds and has no mistake.
pub(super) fn statement(text: &str, tokens: &[Token]) -> Option<StatementKind> {
    let [first, body @ .., last] = tokens else { return None };
    if last.kind != TokenKind::Semicolon {
        return None;
    }
    match (first.kind, body) {
        (TokenKind::Keyword(Keyword::Terminal), _) => terminals(text, body),
        (TokenKind::Name, [arrow, alternatives @ ..]) if arrow.kind == TokenKind::Arrow => {
            let rules: Vec<Rule> = rules(text, alternatives)?;
            Some(StatementKind::Rules { name: actions::name(text, first.span), rules })
        }
        _ => None,
    }
}

/// Parses `a, b, c`.
fn terminals(text: &str, tokens: &[Token]) -> Option<StatementKind> {
    let mut names: Vec<Name> = Vec::with_capacity(tokens.len().div_ceil(2));
    for between_commas in tokens.split(|token| token.kind == TokenKind::Comma) {
        let [Token { kind: TokenKind::Name, span }] = between_commas else { return None };
        names.push(actions::name(text, *span));
    }
    Some(StatementKind::Terminals(names))
}

/// Parses `a b | "c"`.
fn rules(text: &str, tokens: &[Token]) -> Option<Vec<Rule>> {
    if !tokens.iter().all(|token| matches!(token.kind, TokenKind::Name | TokenKind::String | TokenKind::Bar)) {
        return None;
    }
    let is_bar = |token: &Token| token.kind == TokenKind::Bar;
    let mut rules: Vec<Rule> = Vec::with_capacity(tokens.split(is_bar).count());
    for symbols in tokens.split(is_bar) {
        // An empty rule takes the span of the `|` before it, and is left to the generated parser.
        let span: Span = symbols.first()?.span.to(symbols.last()?.span);
        let elements: Vec<Element> = symbols.iter().map(|&symbol| element(text, symbol)).collect();
        rules.push(Rule { elements, is_set: false, block: None, span });
    }
    Some(rules)
}

/// Makes the element for a name or a string.
fn element(text: &str, token: Token) -> Element {
    let symbol: SymbolName = if token.kind == TokenKind::String {
        // Bad escapes were reported when the tokens were read.
        SymbolName::Quoted(Literal { value: escapes::unescape(text, token.span, &mut drop), span: token.span })
    } else {
        SymbolName::Named(actions::name(text, token.span))
    };
    Element { link: None, carets: 0, label: None, body: Body::Symbol(symbol), span: token.span }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::StatementParser;
    use crate::lexer;
    use crate::parser::stream;

    const WORDS: [&str; 9] = ["a", r#""b\n""#, "terminal", "if", "->", "|", ",", "*", ";"];
    const MAX_WORDS: u32 = 6;

    /// Spells the sequence of `length` words that has this number.
    fn sentence(mut number: usize, length: u32) -> String {
        let mut text = String::new();
        for _ in 0..length {
            text += WORDS[number % WORDS.len()];
            text += " ";
            number /= WORDS.len();
        }
        text
    }

    #[test]
    fn every_short_statement_that_is_taken_gets_the_tree_of_the_generated_parser() {
        let mut taken: Vec<String> = Vec::new();
        for length in 0..=MAX_WORDS {
            for number in 0..WORDS.len().pow(length) {
                let text: String = sentence(number, length);
                let tokens: Vec<Token> = lexer::tokens(&text).collect();
                let Some(fast) = statement(&text, &tokens) else { continue };
                let generated = StatementParser::new().parse(&text, stream(&tokens)).expect(&text);
                assert_eq!(generated.0, None, "{text}");
                assert_eq!(format!("{fast:?}"), format!("{:?}", generated.1), "{text}");
                taken.push(text);
            }
        }
        for expected in ["terminal a , a ; ", "a -> a a a ; ", r#"a -> a | "b\n" ; "#] {
            assert!(taken.iter().any(|text| text == expected), "{expected}");
        }
    }
}
