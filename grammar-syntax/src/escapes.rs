//! The escapes of `"..."`.

use crate::{Span, SyntaxError};

/// The value of the string literal at `span`. A bad escape is reported and kept as written.
pub(crate) fn unescape(text: &str, span: Span, report: &mut impl FnMut(SyntaxError)) -> String {
    let end = span.end - 1;
    let mut at = span.start + 1;
    let mut value = String::new();
    while let Some(offset) = text[at..end].find('\\') {
        value += &text[at..at + offset];
        at += offset;
        let (length, character) = escape(&text[at..end]);
        match character {
            Ok(character) => value.push(character),
            Err(message) => {
                value += &text[at..at + length];
                let note = r#"the escapes are \" \\ \n \t and \u{..}; write \\ for a backslash"#;
                report(SyntaxError::new(Span::new(at, at + length), message).with_note(note));
            }
        }
        at += length;
    }
    value + &text[at..end]
}

/// The length and meaning of the escape that `rest` begins with.
fn escape(rest: &str) -> (usize, Result<char, &'static str>) {
    match rest[1..].chars().next() {
        Some('n') => (2, Ok('\n')),
        Some('t') => (2, Ok('\t')),
        Some(character @ ('"' | '\\')) => (2, Ok(character)),
        Some('u') if rest[2..].starts_with('{') => {
            let close = 3 + rest[3..].bytes().take_while(u8::is_ascii_alphanumeric).count();
            if !rest[close..].starts_with('}') {
                return (close, Err("this escape needs a closing `}`"));
            }
            let character = u32::from_str_radix(&rest[3..close], 16).ok().and_then(char::from_u32);
            (close + 1, character.ok_or("this is not the hexadecimal number of a Unicode character"))
        }
        other => (1 + other.map_or(0, char::len_utf8), Err("unknown escape")),
    }
}
