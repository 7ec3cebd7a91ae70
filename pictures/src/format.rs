//! The file formats, and how to tell them apart.

use std::borrow::Cow;
use std::path::Path;

use crate::read::{
    PNG_SIGNATURE, format_of_xml, has_mermaid_fence, holds_a_scene, is_a_note, is_a_scene, looks_like_mermaid,
    opens_a_graph,
};

/// A file format for pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Words laid out in lines and columns.
    Text,
    /// Objects and edges spelled out.
    Json,
    /// Graphviz's DOT language.
    Dot,
    /// Diagrams of draw.io, also inside its SVG and PNG exports.
    Drawio,
    /// Business processes in BPMN 2.0 XML.
    Bpmn,
    /// Handwriting in InkML, with its strokes grouped into labelled symbols.
    Inkml,
    /// Mermaid's flowcharts and its state, class and ER diagrams, alone or in the fences of Markdown.
    Mermaid,
    /// GraphML, plain or with the graphics of yEd.
    Graphml,
    /// Scenes of Excalidraw, also inside its SVG and PNG exports, and in the notes of Obsidian.
    Excalidraw,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = &[
        Format::Text,
        Format::Json,
        Format::Dot,
        Format::Drawio,
        Format::Bpmn,
        Format::Inkml,
        Format::Mermaid,
        Format::Graphml,
        Format::Excalidraw,
    ];

    /// The name that users see and write.
    pub fn name(self) -> &'static str {
        match self {
            Format::Text => "text",
            Format::Json => "json",
            Format::Dot => "dot",
            Format::Drawio => "drawio",
            Format::Bpmn => "bpmn",
            Format::Inkml => "inkml",
            Format::Mermaid => "mermaid",
            Format::Graphml => "graphml",
            Format::Excalidraw => "excalidraw",
        }
    }

    /// How the names of its files end, in lower case.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Format::Text => &[".txt"],
            Format::Json => &[".json", ".jsonl"],
            Format::Dot => &[".dot", ".gv"],
            Format::Drawio => &[".drawio", ".dio", ".xml", ".svg", ".png"],
            Format::Bpmn => &[".bpmn", ".bpmn2"],
            Format::Inkml => &[".inkml"],
            Format::Mermaid => &[".mmd", ".mermaid", ".md", ".markdown", ".mdx"],
            Format::Graphml => &[".graphml"],
            Format::Excalidraw => {
                &[".excalidraw", ".excalidraw.json", ".excalidraw.svg", ".excalidraw.png", ".excalidraw.md"]
            }
        }
    }

    /// The format with this name.
    pub fn from_name(name: &str) -> Option<Format> {
        Format::ALL.iter().copied().find(|format| format.name() == name)
    }

    /// The format that a file's extension stands for, in upper or lower case.
    pub fn from_path(path: &Path) -> Option<Format> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let endings = Format::ALL.iter().flat_map(|format| format.extensions().iter().map(move |end| (*format, end)));
        endings.filter(|(_, end)| name.ends_with(*end)).max_by_key(|(_, end)| end.len()).map(|(format, _)| format)
    }

    /// The format of a file: the one that its extension stands for, except that `.xml`, `.svg`, `.png` and `.md`
    /// are told by their content.
    pub fn from_file(path: &Path, bytes: &[u8]) -> Option<Format> {
        let by_content =
            match path.extension().and_then(|extension| extension.to_str()).map(str::to_lowercase).as_deref() {
                Some("xml") => format_of_xml(&decode_lossy(bytes)),
                Some("svg" | "png") => holds_a_scene(bytes).then_some(Format::Excalidraw),
                Some("md") => format_of_markdown(path, &decode_lossy(bytes)),
                _ => None,
            };
        by_content.or_else(|| Format::from_path(path))
    }

    /// The format of input that has no name: the one that it opens like, and otherwise text.
    pub fn from_content(bytes: &[u8]) -> Format {
        if holds_a_scene(bytes) {
            return Format::Excalidraw;
        }
        if bytes.starts_with(PNG_SIGNATURE) {
            return Format::Drawio;
        }
        let text = decode_lossy(bytes);
        if text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
            if is_a_scene(&text) { Format::Excalidraw } else { Format::Json }
        } else if is_a_note(&text) {
            Format::Excalidraw
        } else if opens_a_graph(&text) {
            Format::Dot
        } else if looks_like_mermaid(&text) {
            Format::Mermaid
        } else {
            // Unknown XML goes where `.xml` does, to be refused there and not taken for words.
            let unknown = if text.trim_start().starts_with("<?xml") { Format::Drawio } else { Format::Text };
            format_of_xml(&text).unwrap_or(unknown)
        }
    }
}

/// A drawing of Obsidian may have any name, and a page about Excalidraw may have the name of one.
fn format_of_markdown(path: &Path, text: &str) -> Option<Format> {
    if is_a_note(text) {
        return Some(Format::Excalidraw);
    }
    (Format::from_path(path) == Some(Format::Excalidraw) && has_mermaid_fence(text)).then_some(Format::Mermaid)
}

/// Good enough to tell a format by, whatever encoding the file goes on to declare.
pub(crate) fn decode_lossy(bytes: &[u8]) -> Cow<'_, str> {
    crate::decode(bytes).map_or_else(|_| encoding_rs::UTF_8.decode(bytes).0, |decoded| decoded.text)
}
