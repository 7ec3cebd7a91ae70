//! The wrappings that draw.io puts round its XML: URL escapes, deflate, base64 and PNG.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;

use super::NO_COPY;
use crate::ReadError;
use crate::read::allowance::Allowance;
use crate::read::packing::{base64, inflate, png_chunks, utf8};

/// The XML in a text that is plain, URL-encoded, or base64 that may be deflated.
pub(super) fn unpack<'t>(text: &'t str, allowance: &mut Allowance) -> Result<Cow<'t, str>, ReadError> {
    let text = text.trim();
    if text.starts_with(['<', '%']) {
        return unescape(text.into());
    }
    let bytes = base64(text)?;
    let is_plain = [&b"<mx"[..], b"<?xml", b"%3C"].iter().any(|start| bytes.starts_with(start));
    let bytes = if is_plain { bytes } else { inflate(&bytes, allowance)? };
    unescape(utf8(bytes)?.into())
}

/// The diagram in a text chunk of a PNG file.
pub(super) fn diagram_in_png(file: &[u8], allowance: &mut Allowance) -> Result<String, ReadError> {
    for chunk in png_chunks(file) {
        let (kind, data) = chunk?;
        let value = data.strip_prefix(b"mxfile\0").or(data.strip_prefix(b"mxGraphModel\0"));
        let text = match (kind, value) {
            (b"tEXt", Some(plain)) => utf8(plain.to_vec())?,
            // Java's URL encoder wrote these, with a plus for a space.
            (b"zTXt", Some([_method, packed @ ..])) => utf8(inflate(packed, allowance)?)?.replace('+', " "),
            _ => continue,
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
