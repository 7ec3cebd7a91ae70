//! The formatter. It changes only the blank space between tokens, and keeps the author's line breaks wherever a
//! line may break: nothing is reflowed.

mod layout;
mod page;
mod spacing;

use crate::lexer::{self, TokenKind};
use crate::parser::parse_tokens;
use crate::{Span, SyntaxError};

/// The text in the standard style, with its own line ending and byte-order mark. A text that does not
/// parse gives its errors, in file order.
pub fn format(text: &str) -> Result<String, Vec<SyntaxError>> {
    let (file, errors) = parse_tokens(text);
    if !errors.is_empty() {
        return Err(errors);
    }
    let mark = if text.starts_with('\u{feff}') { "\u{feff}" } else { "" };
    Ok(mark.to_owned() + &layout::lay_out(spacing::words(text, &file)).finish(line_ending(text)))
}

/// The replacements that turn a text into its `formatted` form, in file order. None touches a token.
pub fn differences<'a>(text: &str, formatted: &'a str) -> Vec<(Span, &'a str)> {
    let pairs = gaps(text).zip(gaps(formatted)).map(|(old, new)| (old, &formatted[new.range()]));
    pairs.filter(|(old, new)| text[old.range()] != **new).collect()
}

/// How the text's first line ends. A picture's lines count only if there is no other.
pub fn line_ending(text: &str) -> &'static str {
    let first = |text: &str| {
        let rest = &text[text.find(['\n', '\r'])?..];
        ["\r\n", "\r", "\n"].into_iter().find(|ending| rest.starts_with(ending))
    };
    gaps(text).find_map(|gap| first(&text[gap.range()])).or_else(|| first(text)).unwrap_or("\n")
}

/// The tokens, where the blanks that end a comment are no part of it.
fn tokens(text: &str) -> impl Iterator<Item = (TokenKind, Span)> {
    lexer::tokens(text).map(|token| {
        let length = text[token.span.range()].trim_end_matches([' ', '\t']).len();
        (token.kind, Span::new(token.span.start, token.span.start + length))
    })
}

/// What lies before each token, and after the last.
fn gaps(text: &str) -> impl Iterator<Item = Span> {
    let spans = tokens(text).map(|(_, span)| span).chain([Span::new(text.len(), text.len())]);
    spans.scan(0, |end, span| Some(Span::new(std::mem::replace(end, span.end), span.start)))
}
