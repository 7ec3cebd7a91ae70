//! Formatting changes only blank space, and a second pass changes nothing.

use vgram_syntax::format::{differences, format};
use vgram_syntax::lexer::{self, TokenKind};

pub fn check(text: &str) {
    let Ok(formatted) = format(text) else { return };
    assert_eq!(tokens(&formatted), tokens(text), "the tokens or comments changed");
    assert_eq!(docs(&formatted), docs(text), "a doc comment moved to another statement");
    assert_eq!(format(&formatted).as_ref(), Ok(&formatted), "a second pass differs");

    let mut edited = text.to_owned();
    for (span, replacement) in differences(text, &formatted).into_iter().rev() {
        edited.replace_range(span.range(), replacement);
    }
    assert_eq!(edited, formatted, "an editor's edits give another text");
}

fn tokens(text: &str) -> Vec<(TokenKind, &str)> {
    lexer::tokens(text).map(|token| (token.kind, text[token.span.range()].trim_end_matches([' ', '\t']))).collect()
}

fn docs(text: &str) -> Vec<Option<Vec<String>>> {
    let words = |doc: String| doc.split_whitespace().map(str::to_owned).collect();
    vgram_syntax::parse(text).0.statements.into_iter().map(|statement| statement.doc.map(words)).collect()
}
