//! The `text` format: each run of non-blank characters is an object, boxed where it stands.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::allowance::Allowance;
use crate::{KindId, ObjectId, Page, PictureError, ReadError, Rect};

const TAB_STOP: usize = 8;
const BYTES_PER_WORD: usize = size_of::<KindId>() + size_of::<Rect>();
/// A word is read so quickly that only this many make a step. New kinds and runs take memory, which a poll looks at too.
const WORDS_PER_STEP: usize = 1 << 8;

pub(super) fn read(text: &str, allowance: &Allowance) -> Result<Page, ReadError> {
    // Words are at least two bytes apart, so a shorter text cannot use up the indices.
    if text.len() / 2 >= u32::MAX as usize {
        return Err(ReadError::new(PictureError::Full.to_string()));
    }
    let (mut page, words) = (Page::default(), count_words(text.as_bytes()));
    allowance.make_room(words * BYTES_PER_WORD)?;
    page.picture.reserve_plain(words);
    // Operators and brackets are most of a long text, and need no hashing.
    let mut one_byte_kinds = [None; 256];
    let (mut column, mut line) = (0, 0);
    // Within a run of plain words and spaces, the place of a word follows from its column.
    let mut is_in_run = false;
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        let mut length = next.len_utf8();
        is_in_run &= next == ' ' || next.is_ascii_graphic();
        match next {
            ' ' => column += 1,
            '\t' => column += TAB_STOP - column % TAB_STOP,
            '\r' if rest.starts_with("\r\n") => {}
            '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => (column, line) = (0, line + 1),
            // Joining files leaves byte-order marks in the middle.
            '\u{FEFF}' => {}
            _ if next.is_whitespace() => column += next.width().unwrap_or(0),
            _ => {
                let (word, width, is_plain) = first_word(rest);
                let bounds = Rect { x: column as f64, y: line as f64, w: width as f64, h: 1.0 };
                let kind = match *word.as_bytes() {
                    [byte] => *one_byte_kinds[usize::from(byte)].get_or_insert_with(|| page.picture.intern_kind(word)),
                    _ => page.picture.intern_kind(word),
                };
                if !is_in_run {
                    page.picture.places.start_run(ObjectId::new(page.picture.object_count()), text.len() - rest.len());
                }
                is_in_run = is_plain;
                page.picture.push_plain(kind, bounds);
                column += width;
                if page.picture.object_count().is_multiple_of(WORDS_PER_STEP) {
                    allowance.step()?;
                }
                length = word.len();
            }
        }
        rest = &rest[length..];
    }
    page.picture.places.end_runs(page.picture.object_count());
    Ok(page)
}

/// Only ASCII blanks count here, which is near enough to reserve memory by.
fn count_words(text: &[u8]) -> usize {
    // Small sums are vectorised best.
    let (before, after) = (text.chunks(255), text.get(1..).unwrap_or_default().chunks(255));
    let starts = |(before, after): (&[u8], &[u8])| {
        before.iter().zip(after).fold(0_u8, |count, (&blank, &byte)| count + u8::from((blank <= b' ') & (byte > b' ')))
    };
    1 + before.zip(after).map(starts).map(usize::from).sum::<usize>()
}

/// Gives the word that `text` starts with, its width, and whether it is plain ASCII. The width is at least 1, so that
/// even a lone accent has neighbours.
fn first_word(text: &str) -> (&str, usize, bool) {
    let ascii = text.bytes().position(|byte| !byte.is_ascii_graphic()).unwrap_or(text.len());
    if text.as_bytes().get(ascii).is_none_or(u8::is_ascii_whitespace) {
        return (&text[..ascii], ascii, true);
    }
    let word = &text[..text.find(char::is_whitespace).unwrap_or(text.len())];
    (word, word.width().max(1), false)
}
