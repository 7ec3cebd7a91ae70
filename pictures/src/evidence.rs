//! Whether a file that a search came upon is meant to be a picture. Most JSON, XML, images and Markdown are not.

use std::path::Path;

use crate::Format;
use crate::format::decode_lossy;
use crate::read::{PNG_SIGNATURE, format_of_xml, has_mermaid_fence, is_a_note};

/// A template of Microsoft Word shares DOT's extension, and begins so.
const WORD_SIGNATURE: &[u8] = b"\xD0\xCF\x11\xE0";

#[doc(hidden)]
impl Format {
    /// Tells whether a file of this format holds a picture, or a broken attempt at one.
    pub fn is_meant(self, path: &Path, bytes: &[u8]) -> bool {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if bytes.starts_with(PNG_SIGNATURE) {
            let has = |word: &[u8]| bytes.windows(word.len()).any(|window| window == word);
            return self == Format::Excalidraw || has(b"mxfile") || has(b"mxGraphModel");
        }
        let text = decode_lossy(bytes);
        match (self, extension.as_str()) {
            _ if text.trim().is_empty() || bytes.starts_with(WORD_SIGNATURE) => false,
            (Format::Json, _) => is_json_picture(&text),
            (Format::Mermaid, "md" | "markdown" | "mdx") => has_mermaid_fence(&text),
            (Format::Excalidraw, "md") => is_a_note(&text),
            (Format::Drawio, "svg") => {
                text.contains(" content=") && (text.contains("mxfile") || text.contains("mxGraphModel"))
            }
            (Format::Drawio, "xml" | "png") => {
                format_of_xml(&text) == Some(self) && !text.contains("<mxlibrary") && text.contains("<mx")
            }
            (Format::Bpmn, "xml") => text.contains("BPMN"),
            _ => true,
        }
    }
}

fn is_json_picture(text: &str) -> bool {
    match serde_json::Deserializer::from_str(text)
        .into_iter::<serde_json::Value>()
        .next()
        .filter(|_| text.contains("\"objects\""))
    {
        Some(Ok(first)) => {
            first["objects"].as_array().is_some_and(|objects| objects.iter().any(|object| object.get("kind").is_some()))
        }
        Some(Err(_)) => {
            text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with("\"objects\""))
        }
        None => false,
    }
}
