//! The wrappings in which drawing tools keep a diagram inside an image: PNG chunks, base64 and deflate.

use std::io::{self, Read};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use flate2::read::{DeflateDecoder, ZlibDecoder};

use super::allowance::Allowance;
use crate::ReadError;

pub(crate) const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1A\n";

/// A byte of XML or JSON takes about this many once it is parsed.
const PARSED_BYTES: usize = 4;

/// Gives the type and the data of each chunk of a PNG file.
pub(super) fn png_chunks(file: &[u8]) -> impl Iterator<Item = Result<(&[u8], &[u8]), ReadError>> {
    let mut rest = file.strip_prefix(PNG_SIGNATURE).unwrap_or_default();
    // A chunk is its length, its type, its data and a checksum.
    std::iter::from_fn(move || {
        let (length, chunk) = std::mem::take(&mut rest).split_first_chunk::<4>()?;
        let length = u32::from_be_bytes(*length) as usize;
        let Some((chunk, after)) = chunk.split_at_checked(length.saturating_add(8)) else {
            return Some(Err(damaged("the PNG is cut short")));
        };
        rest = after;
        Some(Ok((&chunk[..4], &chunk[4..4 + length])))
    })
}

pub(super) fn base64(text: &str) -> Result<Vec<u8>, ReadError> {
    let digits: Vec<u8> =
        text.trim().trim_end_matches('=').bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
    STANDARD_NO_PAD.decode(digits).map_err(|_| damaged("it is not valid base64"))
}

pub(super) fn inflate(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<u8>, ReadError> {
    let inflated: Vec<u8> = match drain(DeflateDecoder::new(bytes), allowance) {
        Err(error) if !error.is_limit() => drain(ZlibDecoder::new(bytes), allowance)?,
        raw => raw?,
    };
    allowance.spend(inflated.len() * PARSED_BYTES, "compressed pages")?;
    Ok(inflated)
}

/// Decompresses piece by piece, and stops just past what the allowance could pay for.
fn drain(decoder: impl Read, allowance: &Allowance) -> Result<Vec<u8>, ReadError> {
    const PIECE_BYTES: u64 = 1 << 16;

    let mut decoder = decoder.take((allowance.left() / PARSED_BYTES) as u64 + 1);
    let mut inflated: Vec<u8> = Vec::new();
    loop {
        let piece: io::Result<usize> = decoder.by_ref().take(PIECE_BYTES).read_to_end(&mut inflated);
        match piece.map_err(|_| damaged("it does not decompress"))? {
            0 => return Ok(inflated),
            length => allowance.step_over(length)?,
        }
    }
}

pub(super) fn utf8(bytes: Vec<u8>) -> Result<String, ReadError> {
    String::from_utf8(bytes).map_err(|_| damaged("it does not unpack to UTF-8"))
}

pub(super) fn damaged(how: &str) -> ReadError {
    ReadError::new(format!("the data is damaged: {how}"))
}
