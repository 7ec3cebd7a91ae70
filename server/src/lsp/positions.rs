//! Between the protocol's lines and columns and our byte offsets.

use ropey::Rope;
use ropey::str_utils::byte_to_line_idx;
use tower_lsp::lsp_types::{Position, PositionEncodingKind, Range};
use vgram_workbench::language::Span;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
}

impl Encoding {
    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
        }
    }
}

/// A document's text, as the client measures it.
#[derive(Clone)]
pub struct Text {
    pub rope: Rope,
    pub encoding: Encoding,
}

impl Text {
    /// Replaces `range`, or everything.
    pub fn edit(&mut self, range: Option<Range>, replacement: &str) {
        let Some(range) = range else { return self.rope = Rope::from_str(replacement) };
        let from = self.char_at(range.start);
        let to = self.char_at(range.end);
        self.rope.remove(from.min(to)..from.max(to));
        self.rope.insert(from.min(to), replacement);
    }

    pub fn offset(&self, position: Position) -> usize {
        self.rope.char_to_byte(self.char_at(position))
    }

    /// Makes another text whose positions are counted as this one's are.
    pub fn with_content(&self, content: &str) -> Text {
        Text { rope: Rope::from_str(content), encoding: self.encoding }
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.rope.len_bytes());
        self.position_in_chunk(offset).unwrap_or_else(|| self.position_in_rope(offset))
    }

    /// The usual case, in one search of the rope: the line begins in the same chunk.
    fn position_in_chunk(&self, offset: usize) -> Option<Position> {
        let (chunk, chunk_start, _, chunk_line) = self.rope.chunk_at_byte(offset);
        let before = chunk.get(..offset - chunk_start)?;
        let line_break = before.bytes().rposition(|byte| matches!(byte, b'\r' | b'\n'))?;
        let head = before[line_break..].strip_prefix('\n')?;
        let column = if self.encoding == Encoding::Utf8 { head.len() } else { head.encode_utf16().count() };
        Some(Position::new((chunk_line + byte_to_line_idx(chunk, before.len())) as u32, column as u32))
    }

    fn position_in_rope(&self, offset: usize) -> Position {
        let index = self.rope.byte_to_char(offset);
        let line = self.rope.char_to_line(index);
        let (start, end) = self.line_bounds(line);
        Position::new(line as u32, (self.units_before(index.min(end)) - self.units_before(start)) as u32)
    }

    /// A line past the last means the end of the text, a column past the last the end of the line, and one inside
    /// a character its start.
    fn char_at(&self, position: Position) -> usize {
        if position.line as usize >= self.rope.len_lines() {
            return self.rope.len_chars();
        }
        let (start, end) = self.line_bounds(position.line as usize);
        let units = self.units_before(start).saturating_add(position.character as usize).min(self.units_before(end));
        match self.encoding {
            Encoding::Utf8 => self.rope.byte_to_char(units),
            Encoding::Utf16 => self.rope.utf16_cu_to_char(units),
        }
    }

    /// The characters of a line, without its line break.
    fn line_bounds(&self, line: usize) -> (usize, usize) {
        let start = self.rope.line_to_char(line);
        let content = self.rope.line(line);
        let line_break = content.chars_at(content.len_chars()).reversed().take_while(|c| matches!(c, '\r' | '\n'));
        (start, start + content.len_chars() - line_break.count())
    }

    fn units_before(&self, index: usize) -> usize {
        match self.encoding {
            Encoding::Utf8 => self.rope.char_to_byte(index),
            Encoding::Utf16 => self.rope.char_to_utf16_cu(index),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edited(text: &str, encoding: Encoding, from: (u32, u32), to: (u32, u32)) -> String {
        let mut text = Text { rope: Rope::from_str(text), encoding };
        text.edit(Some(Range::new(Position::new(from.0, from.1), Position::new(to.0, to.1))), "_");
        text.rope.to_string()
    }

    #[test]
    fn columns_count_the_agreed_units() {
        assert_eq!(edited("é\n中😀x", Encoding::Utf16, (1, 1), (1, 3)), "é\n中_x");
        assert_eq!(edited("é\n中😀x", Encoding::Utf8, (1, 3), (1, 7)), "é\n中_x");
    }

    #[test]
    fn the_short_way_to_a_position_agrees_with_the_long() {
        let source = "ab\n\né😀 c\r\nd\re\u{2028}f\n".repeat(200);
        for encoding in [Encoding::Utf8, Encoding::Utf16] {
            let text = Text { rope: Rope::from_str(&source), encoding };
            (0..=source.len()).for_each(|offset| assert_eq!(text.position(offset), text.position_in_rope(offset)));
        }
    }

    #[test]
    fn edits_out_of_range_are_clamped() {
        assert_eq!(edited("ab\r\ncd", Encoding::Utf16, (0, 1), (0, u32::MAX)), "a_\r\ncd");
        assert_eq!(edited("ab\rcd\n", Encoding::Utf8, (1, 9), (7, 0)), "ab\rcd_");
        assert_eq!(edited("abcd", Encoding::Utf16, (0, 3), (0, 1)), "a_d");
        assert_eq!(edited("", Encoding::Utf16, (0, 4), (3, 1)), "_");
    }

    #[test]
    fn a_column_inside_a_character_means_its_start() {
        assert_eq!(edited("a😀", Encoding::Utf16, (0, 2), (0, 2)), "a_😀");
        assert_eq!(edited("a😀", Encoding::Utf8, (0, 4), (0, 4)), "a_😀");
    }

    #[test]
    fn spans_never_end_inside_a_line_break_or_past_the_text() {
        let text = Text { rope: Rope::from_str("😀\r\nb"), encoding: Encoding::Utf16 };
        assert_eq!(text.range(Span::new(5, 99)), Range::new(Position::new(0, 2), Position::new(1, 1)));
    }
}
