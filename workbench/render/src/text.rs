//! Users' text and numbers, made fit for a terminal.

use std::borrow::Cow;

use vgram_analysis::Span;
use vgram_analysis::sources::{SourceFile, SourceMap};
use vgram_pictures::Position;

/// Whether a terminal would obey the character instead of showing it.
pub fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Spells control characters as escapes, line breaks too, so that the text stays on its line.
pub fn escape(text: &str) -> Cow<'_, str> {
    if is_plain(text) || !text.contains(is_control) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if is_control(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

/// Whether no byte can be a part of a control character. The scan has no early exit, so that it is vectorised.
fn is_plain(text: &str) -> bool {
    // In UTF-8, those beyond ASCII begin with 0xC2 or end in 0xA6 to 0xAE.
    !text.bytes().fold(false, |is_suspect, byte| is_suspect | matches!(byte, ..b' ' | 0x7F | 0xC2 | 0xA6..=0xAE))
}

/// Like [`escape`], for text of several lines.
pub fn escape_lines(text: &str) -> String {
    if is_plain(text) {
        return text.to_owned();
    }
    text.lines().map(escape).collect::<Vec<_>>().join("\n")
}

/// The text as a string literal of the language.
pub fn quote(text: &str) -> String {
    escape(&vgram_analysis::ir::quote(text)).into_owned()
}

/// The text of a span, on one line.
pub fn source_text(text: &str, span: Span) -> String {
    text.get(span.range()).unwrap_or_default().lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

/// The start of a text, with an ellipsis if there is more.
pub fn shortened(text: &str, max_characters: usize) -> String {
    match text.char_indices().nth(max_characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// The line of its own file on which a span begins.
pub fn line_of(sources: &SourceMap, span: Span) -> usize {
    let file: &SourceFile = sources.file_at(span.start);
    Position::locate(&sources.text()[file.span.range()], span.start - file.span.start).line
}

/// A number at its shortest: `500`, `0.25`, `1e300`.
pub fn number(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if (1e-7..1e21).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// `1 tree`, `2 trees`.
pub fn count(amount: impl ToString, noun: &str) -> String {
    let amount = amount.to_string();
    let ending = if amount == "1" { "" } else { "s" };
    format!("{amount} {noun}{ending}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        assert_eq!([500.0, -0.0, 0.25, 1e300, f64::INFINITY].map(number), ["500", "0", "0.25", "1e300", "inf"]);
    }

    #[test]
    fn controls_are_spelled_out() {
        assert_eq!(escape("é\u{1b}[2J\n\u{9b}\u{202e}"), r"é\u{1b}[2J\n\u{9b}\u{202e}");
    }
}
