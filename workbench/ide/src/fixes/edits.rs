//! Edits that fit into the text around them: its lines, indents, comments and line ending.

use vgram_analysis::Span;
use vgram_syntax::format::line_ending;
use vgram_syntax::lexer::{self, Token, TokenKind};

const BLANKS: [char; 2] = [' ', '\t'];
const BREAKS: [char; 2] = ['\n', '\r'];

pub fn insert(offset: usize, text: String) -> (Span, String) {
    (Span::new(offset, offset), text)
}

/// Adds lines at the end of the file, after a blank one.
pub fn append(text: &str, lines: &str) -> (Span, String) {
    let gap = if text.ends_with(BREAKS) { "\n" } else { "\n\n" };
    insert(text.len(), format!("{gap}{lines}\n").replace('\n', line_ending(text)))
}

/// Adds a line below the statement or clause that ends at `end`. A comment beside that one stays with it.
pub fn add_line_after(text: &str, end: usize, line: &str) -> (Span, String) {
    let rest = rest_of_line(text, end);
    let code = rest.trim_start();
    let offset = if code.is_empty() || code.starts_with("//") { end + rest.len() } else { end };
    insert(offset, format!("{}{line}", line_ending(text)))
}

/// The blanks before `offset`, if nothing else is on its line before it.
pub fn indent_at(text: &str, offset: usize) -> Option<&str> {
    let before = text[..offset].trim_end_matches(BLANKS);
    (matches!(before, "" | "\u{feff}") || before.ends_with(BREAKS)).then(|| &text[before.len()..offset])
}

/// Where the comments begin that have the lines directly above `start` to themselves and are `wanted`.
pub fn above_comments(text: &str, comments: &[Span], mut start: usize, wanted: impl Fn(&str) -> bool) -> usize {
    for comment in comments[..comments.partition_point(|comment| comment.start < start)].iter().rev() {
        let is_adjacent = matches!(text[comment.end..start].trim_end_matches(BLANKS), "\n" | "\r\n" | "\r");
        if !is_adjacent || indent_at(text, comment.start).is_none() || !wanted(&text[comment.range()]) {
            break;
        }
        start = comment.start;
    }
    start
}

/// The span with the blanks that it would leave behind: its whole lines, if it has them to itself.
pub fn with_blanks(text: &str, span: Span) -> Span {
    let rest = rest_of_line(text, span.end);
    let end = span.end + rest.len() - rest.trim_start_matches(BLANKS).len();
    if end < span.end + rest.len() {
        return Span::new(span.start, end);
    }
    let start = text[..span.start].trim_end_matches(BLANKS).len();
    let line_break = ["\r\n", "\r", "\n"].into_iter().find(|ending| text[end..].starts_with(ending));
    Span::new(start, end + indent_at(text, span.start).and(line_break).map_or(0, str::len))
}

/// The tokens of a part of the text, without its comments.
pub fn tokens_in(text: &str, part: Span) -> impl Iterator<Item = Token> {
    let tokens = lexer::tokens(&text[part.range()]).filter(|token| token.kind != TokenKind::Comment);
    tokens.map(move |Token { kind, span }| Token {
        kind,
        span: Span::new(part.start + span.start, part.start + span.end),
    })
}

fn rest_of_line(text: &str, offset: usize) -> &str {
    text[offset..].split(BREAKS).next().unwrap_or_default()
}
