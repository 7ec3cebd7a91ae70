//! The copy of the scene that Excalidraw can put in the SVG and PNG files that it exports.

use serde::Deserialize;

use crate::ReadError;
use crate::read::allowance::Allowance;
use crate::read::packing::{base64, damaged, inflate, png_chunks, utf8};

const MEDIA_TYPE: &str = "application/vnd.excalidraw+json";
const START: &str = "<!-- payload-start -->";
pub(super) const NO_COPY: &str = "holds no Excalidraw scene; export it again with \"Embed scene\"";

/// A scene as bytes, each of which is one character of `encoded`.
#[derive(Deserialize)]
struct Envelope {
    encoded: String,
    #[serde(default)]
    compressed: bool,
}

/// Whether the bytes are an image with a scene in it.
pub(crate) fn holds_a_scene(bytes: &[u8]) -> bool {
    let is_svg = || {
        let mark = format!("<!-- payload-type:{MEDIA_TYPE}");
        bytes.trim_ascii_start().first() != Some(&b'{')
            && crate::decode(bytes).is_ok_and(|it| it.text.trim_start().starts_with('<') && it.text.contains(&mark))
    };
    png_chunks(bytes).flatten().any(|chunk| payload(chunk).is_some()) || is_svg()
}

fn payload<'a>((kind, data): (&[u8], &'a [u8])) -> Option<&'a [u8]> {
    data.strip_prefix(MEDIA_TYPE.as_bytes())?.strip_prefix(b"\0").filter(|_| kind == b"tEXt")
}

pub(super) fn scene_in_png(file: &[u8], allowance: &mut Allowance) -> Result<String, ReadError> {
    for chunk in png_chunks(file) {
        if let Some(payload) = payload(chunk?) {
            return opened(payload.to_vec(), allowance);
        }
    }
    Err(ReadError::new(format!("this PNG {NO_COPY}")))
}

/// Gives the place of the payload in an SVG file, and its text.
pub(super) fn payload_in_svg(text: &str) -> Option<(usize, &str)> {
    let start = text.find(START)?;
    Some((start, text[start + START.len()..].split('<').next()?))
}

pub(super) fn scene_in_svg(payload: &str, allowance: &mut Allowance) -> Result<String, ReadError> {
    opened(base64(payload)?, allowance)
}

/// Early exports hold the scene itself, and later ones an envelope.
fn opened(payload: Vec<u8>, allowance: &mut Allowance) -> Result<String, ReadError> {
    let latin: String = payload.iter().copied().map(char::from).collect();
    let Ok(Envelope { encoded, compressed }) = serde_json::from_str(&latin) else {
        return Ok(String::from_utf8(payload).unwrap_or(latin));
    };
    let bytes: Result<Vec<u8>, _> = encoded.chars().map(u8::try_from).collect();
    let bytes = bytes.map_err(|_| damaged("it is no string of bytes"))?;
    utf8(if compressed { inflate(&bytes, allowance)? } else { bytes })
}
