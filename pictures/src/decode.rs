//! Bytes to text: the one place that knows encodings.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::ReadError;

/// The text of a file, without any byte-order mark.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decoded<'a> {
    /// The text.
    pub text: Cow<'a, str>,
    /// What to tell the user, if the encoding had to be guessed.
    pub warning: Option<String>,
}

/// Decodes a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, ReadError> {
    decode_declared(bytes, None)
}

/// Like [`decode`], for a file that may name its encoding. A byte-order mark outranks that name, since editors
/// change the one and leave the other.
pub(crate) fn decode_declared<'a>(
    bytes: &'a [u8],
    declared: Option<&'static Encoding>,
) -> Result<Decoded<'a>, ReadError> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(ReadError::new("the file is in UTF-32; save it as UTF-8"));
    }
    let (known, mark_length) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), length),
        None => (unmarked_utf16(bytes).or(declared), 0),
    };
    let bytes = &bytes[mark_length..];
    if known.is_none_or(Encoding::is_ascii_compatible) && bytes.contains(&0) {
        return Err(ReadError::new("this is not a text file: it holds NUL bytes"));
    }
    let encoding = known.unwrap_or(UTF_8);
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        return Ok(Decoded { text, warning: None });
    }
    // Windows-1252 hardly ever forms a UTF-8 sequence by chance, so a file with one is damaged UTF-8.
    if known.is_none() && bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) {
        let warning = Some("the file is not UTF-8, so it was read as Windows-1252".to_owned());
        return Ok(Decoded { text: WINDOWS_1252.decode_without_bom_handling(bytes).0, warning });
    }
    let text = encoding.decode_without_bom_handling(bytes).0;
    let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(text.len());
    let cause = format!("the bytes here are not valid {}; save the file again as UTF-8", encoding.name());
    Err(ReadError::at(&text, offset, cause))
}

/// In UTF-16, every ASCII character has a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(512)].chunks_exact(2);
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let ascii = |low: usize| units.clone().filter(|unit| unit[1 - low] == 0 && is_text(unit[low])).count();
    let (encoding, count) = if ascii(0) >= ascii(1) { (UTF_16LE, ascii(0)) } else { (UTF_16BE, ascii(1)) };
    let is_binary = units.clone().any(|unit| unit == [0, 0]);
    (bytes.len().is_multiple_of(2) && !is_binary && count * 4 > units.len()).then_some(encoding)
}
