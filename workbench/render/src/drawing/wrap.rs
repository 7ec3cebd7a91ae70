//! Text measured and broken into lines without a font at hand.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::text::shortened;

/// The width of a typical sans-serif character, as a share of the font's size.
pub const CHARACTER_WIDTH: f64 = 0.6;

pub fn width(text: &str, font_size: f64) -> f64 {
    text.width() as f64 * CHARACTER_WIDTH * font_size
}

/// Breaks at spaces, and within a word only if it is far too long. An ellipsis ends what does not fit.
pub fn wrap(text: &str, columns: usize, max_lines: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    'text: for paragraph in text.lines() {
        for (index, word) in paragraph.split_whitespace().enumerate() {
            match lines.last_mut() {
                Some(line) if index > 0 && line.width() + 1 + word.width() <= columns => line.extend([" ", word]),
                _ if word.width() <= columns + 2 => lines.push(word.to_owned()),
                _ => lines.extend(pieces(word, columns).into_iter().take(max_lines + 1)),
            }
            if lines.len() > max_lines {
                lines.truncate(max_lines);
                lines.last_mut().into_iter().for_each(|line| line.push('…'));
                break 'text;
            }
        }
    }
    lines
}

/// The start of a text, on one line.
pub fn clip(text: &str, characters: usize) -> String {
    shortened(&text.split_whitespace().collect::<Vec<_>>().join(" "), characters)
}

fn pieces(word: &str, columns: usize) -> Vec<String> {
    let (mut pieces, mut piece, mut used) = (Vec::new(), String::new(), 0);
    for character in word.chars() {
        let width = character.width().unwrap_or(1);
        if used > 0 && used + width > columns {
            pieces.push(std::mem::take(&mut piece));
            used = 0;
        }
        piece.push(character);
        used += width;
    }
    pieces.push(piece);
    pieces
}
