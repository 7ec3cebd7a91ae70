//! The wrappings that draw.io puts round its XML: URL escapes, deflate, base64 and PNG.

use std::borrow::Cow;
use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use flate2::read::{DeflateDecoder, ZlibDecoder};
use percent_encoding::percent_decode_str;

use super::NO_COPY;
use crate::ReadError;
use crate::read::allowance::Allowance;

pub(crate) const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1A\n";

/// A byte of XML takes about this many once it is parsed.
const PARSED_BYTES: usize = 4;

/// The XML in a text that is plain, URL-encoded, or base64 that may be deflated.
pub(super) fn unpack<'t>(text: &'t str, allowance: &mut Allowance) -> Result<Cow<'t, str>, ReadError> {
    let text = text.trim();
    if text.starts_with(['<', '%']) {
        return unescape(text.into());
    }
    let digits: Vec<u8> = text.trim_end_matches('=').bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
    let bytes = STANDARD_NO_PAD.decode(digits).map_err(|_| damaged("it is not valid base64"))?;
    let is_plain = [&b"<mx"[..], b"<?xml", b"%3C"].iter().any(|start| bytes.starts_with(start));
    let bytes = if is_plain { bytes } else { inflate(&bytes, allowance)? };
    unescape(utf8(bytes)?.into())
}

/// The diagram in a text chunk of a PNG file.
pub(super) fn diagram_in_png(file: &[u8], allowance: &mut Allowance) -> Result<String, ReadError> {
    let mut rest = &file[PNG_SIGNATURE.len()..];
    // A chunk is its length, its type, its data and a checksum.
    while let Some((length, chunk)) = rest.split_first_chunk::<4>() {
        let length = u32::from_be_bytes(*length) as usize;
        let (chunk, after) =
            chunk.split_at_checked(length.saturating_add(8)).ok_or_else(|| damaged("the PNG is cut short"))?;
        let (kind, data) = (&chunk[..4], &chunk[4..4 + length]);
        let value = data.strip_prefix(b"mxfile\0").or(data.strip_prefix(b"mxGraphModel\0"));
        let text = match (kind, value) {
            (b"tEXt", Some(plain)) => utf8(plain.to_vec())?,
            // Java's URL encoder wrote these, with a plus for a space.
            (b"zTXt", Some([_method, packed @ ..])) => utf8(inflate(packed, allowance)?)?.replace('+', " "),
            _ => {
                rest = after;
                continue;
            }
        };
        return Ok(unescape(text.into())?.into_owned());
    }
    Err(ReadError::new(format!("this PNG {NO_COPY}")))
}

fn unescape(mut text: Cow<'_, str>) -> Result<Cow<'_, str>, ReadError> {
    // Some exports escape twice.
    for _ in 0..2 {
        if text.starts_with('%') {
            text = utf8(percent_decode_str(&text).collect())?.into();
        }
    }
    Ok(text)
}

fn inflate(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<u8>, ReadError> {
    let most = (allowance.left() / PARSED_BYTES) as u64 + 1;
    let drain = |decoder: &mut dyn Read| {
        let mut inflated = Vec::new();
        decoder.take(most).read_to_end(&mut inflated).map(|_| inflated)
    };
    let inflated = drain(&mut DeflateDecoder::new(bytes)).or_else(|_| drain(&mut ZlibDecoder::new(bytes)));
    let inflated = inflated.map_err(|_| damaged("it does not decompress"))?;
    allowance.spend(inflated.len() * PARSED_BYTES, "compressed pages")?;
    Ok(inflated)
}

fn utf8(bytes: Vec<u8>) -> Result<String, ReadError> {
    String::from_utf8(bytes).map_err(|_| damaged("it does not unpack to UTF-8"))
}

fn damaged(how: &str) -> ReadError {
    ReadError::new(format!("the data is damaged: {how}"))
}
