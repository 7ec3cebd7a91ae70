//! From a place in an inline picture to that place in the grammar file.

use vgram_analysis::Span;

const BLOCK_QUOTES: &str = "\"\"\"";

/// Where `value` begins in `text`, if its `literal` is a block that has it just as it is.
pub(crate) fn verbatim_start(text: &str, literal: Span, value: &str) -> Option<usize> {
    let inside = text.get(literal.range())?.strip_prefix(BLOCK_QUOTES)?.strip_suffix(BLOCK_QUOTES)?;
    (inside == value).then_some(literal.start + BLOCK_QUOTES.len())
}

/// The span of the character at byte `offset` of `value`, which is what the `literal` in `text` spells.
/// The end of the value is the closing quote.
pub(crate) fn locate(text: &str, literal: Span, value: &str, offset: usize) -> Span {
    let Some(written) = text.get(literal.range()) else { return literal };
    let is_block = written.starts_with(BLOCK_QUOTES);
    let mut start = if is_block { BLOCK_QUOTES.len() } else { 1 };
    let length_at = |start: usize, character: char| match written.get(start..).unwrap_or_default() {
        rest if !is_block && rest.starts_with("\\u") => rest.find('}').map_or(2, |brace| brace + 1),
        rest if !is_block && rest.starts_with('\\') => 2,
        rest if character == '\n' && rest.starts_with("\r\n") => 2,
        rest => rest.chars().next().map_or(0, char::len_utf8),
    };
    let (before, after) = value.split_at(value.floor_char_boundary(offset));
    for character in before.chars() {
        start += length_at(start, character);
    }
    let end = start + length_at(start, after.chars().next().unwrap_or('"'));
    if written.get(start..end).is_some() { Span::new(literal.start + start, literal.start + end) } else { literal }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked<'a>(literal: &'a str, value: &str, sought: char) -> &'a str {
        let offset = value.find(sought).unwrap_or(value.len());
        &literal[locate(literal, Span::new(0, literal.len()), value, offset).start..]
    }

    #[test]
    fn escapes_count_as_written() {
        assert_eq!(marked(r#""\"\u{e9}\\é\n!x""#, "\"é\\é\n!x", '!'), "!x\"");
    }

    #[test]
    fn a_block_has_no_escapes() {
        assert_eq!(marked("\"\"\"\\n\r\n!\"\"\"", "\\n\r\n!", '!'), "!\"\"\"");
        assert_eq!(marked("\"\"\"\\n\r\n!\"\"\"", "\\n\n!", '!'), "!\"\"\"");
    }

    #[test]
    fn the_end_is_the_closing_quote() {
        assert_eq!(marked(r#""a\t""#, "a\t", '!'), "\"");
    }
}
