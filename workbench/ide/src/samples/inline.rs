//! From a place in an inline picture to that place in the grammar file.

use std::ops::Range;

use vgram_analysis::Span;
use vgram_parsers::reading::Reading;
use vgram_pictures::{Format, Page, Position, ReadError};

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
    let mut characters =
        spelled_characters(written, value).skip_while(|&(at, _)| at < value.floor_char_boundary(offset));
    match characters.next() {
        Some((_, range)) if written.get(range.clone()).is_some() => {
            Span::new(literal.start + range.start, literal.start + range.end)
        }
        _ => literal,
    }
}

/// Reads an inline picture, whose lines and columns then are those of the grammar's file.
pub(crate) fn read(
    text: &str,
    literal: Span,
    value: &str,
    format: Format,
    reading: &Reading,
) -> Result<Vec<Page>, ReadError> {
    let positions: Vec<Position> = positions_in_file(text, literal, value);
    let locate = |offset: usize| positions[positions.partition_point(|it| it.offset <= offset) - 1];
    let relocate = |error: &mut ReadError| error.position = error.position.map(|position| locate(position.offset));
    let mut read: Result<Vec<Page>, ReadError> = reading.text(value, format);
    read.as_mut().err().into_iter().for_each(relocate);
    for page in read.iter_mut().flatten() {
        page.picture.relocate(locate);
        page.error.iter_mut().for_each(relocate);
    }
    read
}

/// Gives for each character of `value`, and for its end, its offset there with its line and column in `text`.
fn positions_in_file(text: &str, literal: Span, value: &str) -> Vec<Position> {
    let written: &str = &text[literal.range()];
    let mut here: Position = Position::locate(text, literal.start);
    let mut passed: usize = 0;
    let position = |(offset, range): (usize, Range<usize>)| {
        let before: &str = written.get(passed..range.start).unwrap_or_default();
        let is_line_break: bool =
            before.ends_with('\n') || before.ends_with('\r') && !written[range.start..].starts_with('\n');
        here.line += usize::from(is_line_break);
        here.column = if is_line_break { 1 } else { here.column + before.chars().count() };
        passed = range.start;
        here.offset = offset;
        here
    };
    spelled_characters(written, value).map(position).collect()
}

/// Gives the offset of each character of `value`, and of its end, with the bytes of the `written` literal that spell it.
fn spelled_characters(written: &str, value: &str) -> impl Iterator<Item = (usize, Range<usize>)> {
    let is_block: bool = written.starts_with(BLOCK_QUOTES);
    let mut end: usize = if is_block { BLOCK_QUOTES.len() } else { 1 };
    value.char_indices().chain([(value.len(), '"')]).map(move |(offset, character)| {
        let start: usize = end;
        end += match written.get(start..).unwrap_or_default() {
            rest if !is_block && rest.starts_with("\\u") => rest.find('}').map_or(2, |brace| brace + 1),
            rest if !is_block && rest.starts_with('\\') => 2,
            rest if character == '\n' && rest.starts_with("\r\n") => 2,
            rest => rest.chars().next().map_or(0, char::len_utf8),
        };
        (offset, start..end)
    })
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
