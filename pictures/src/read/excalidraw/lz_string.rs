//! Unpacks the base64 form of Pieroxy's lz-string, a kind of LZW, in which Obsidian stores a scene.
//!
//! A few kilobytes can stand for gigabytes, and the libraries for it can be neither bounded nor stopped.

use std::ops::Range;

use crate::ReadError;
use crate::read::allowance::Allowance;
use crate::read::packing::damaged;

const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const BITS_PER_DIGIT: usize = 6;

/// The codes that are no phrases: a new character of 8 bits, one of 16, and the end.
const NARROW: usize = 0;
const WIDE: usize = 1;
const END: usize = 2;
const FIRST_PHRASE: usize = 3;

/// What a character costs as UTF-16, and later as UTF-8.
const CHARACTER_BYTES: usize = 5;

/// Where a phrase already stands in the text.
type Phrase = Range<usize>;

struct Bits {
    digits: Vec<u8>,
    read: usize,
}

impl Bits {
    fn of(packed: &str) -> Result<Bits, ReadError> {
        let value = |byte: u8| (0..).zip(DIGITS).find_map(|(value, &digit)| (digit == byte).then_some(value));
        let written = packed.bytes().filter(|byte| !byte.is_ascii_whitespace() && *byte != b'=');
        let digits: Option<Vec<u8>> = written.map(value).collect();
        Ok(Bits { digits: digits.ok_or_else(|| damaged("it is not valid base64"))?, read: 0 })
    }

    /// A number has its lowest bit first, and a digit its highest.
    fn number(&mut self, width: u32) -> Result<usize, ReadError> {
        let mut number: usize = 0;
        for place in 0..width {
            let digit: u8 = *self.digits.get(self.read / BITS_PER_DIGIT).ok_or_else(|| damaged("it ends too soon"))?;
            number |= usize::from(digit >> (BITS_PER_DIGIT - 1 - self.read % BITS_PER_DIGIT) & 1) << place;
            self.read += 1;
        }
        Ok(number)
    }
}

pub(super) fn unpack(packed: &str, allowance: &mut Allowance) -> Result<String, ReadError> {
    let mut bits: Bits = Bits::of(packed)?;
    let mut text: Vec<u16> = Vec::new();
    let mut phrases: Vec<Phrase> = Vec::new();
    let mut previous: Option<Phrase> = None;
    loop {
        let start: usize = text.len();
        let next_code: usize = FIRST_PHRASE + phrases.len();
        match bits.number(next_code.ilog2() + 1)? {
            END => return Ok(String::from_utf16_lossy(&text)),
            code @ (NARROW | WIDE) => {
                text.push(bits.number(if code == NARROW { 8 } else { 16 })? as u16);
                phrases.push(start..text.len());
            }
            code => match (phrases.get(code - FIRST_PHRASE), &previous) {
                (Some(phrase), _) => text.extend_from_within(phrase.clone()),
                // The packer may use the phrase that this very step defines.
                (None, Some(last)) if code == next_code => {
                    text.extend_from_within(last.clone());
                    text.push(text[start]);
                }
                _ => return Err(damaged("it is not packed by lz-string")),
            },
        }
        allowance.spend((text.len() - start) * CHARACTER_BYTES, "compressed pages")?;
        // Each step defines the phrase before it, with its own first character.
        phrases.extend(previous.map(|last| last.start..last.end + 1));
        previous = Some(start..text.len());
    }
}
