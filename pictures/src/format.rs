//! The file formats, and how to tell them apart.

use std::path::Path;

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
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = &[Format::Text, Format::Json, Format::Dot];

    /// The name that users see and write.
    pub fn name(self) -> &'static str {
        match self {
            Format::Text => "text",
            Format::Json => "json",
            Format::Dot => "dot",
        }
    }

    /// How the names of its files end, in lower case.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Format::Text => &[".txt"],
            Format::Json => &[".json", ".jsonl"],
            Format::Dot => &[".dot", ".gv"],
        }
    }

    /// The format with this name.
    pub fn from_name(name: &str) -> Option<Format> {
        Format::ALL.iter().copied().find(|format| format.name() == name)
    }

    /// The format that a file's extension stands for, in upper or lower case.
    pub fn from_path(path: &Path) -> Option<Format> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        Format::ALL.iter().copied().find(|format| format.extensions().iter().any(|end| name.ends_with(end)))
    }

    /// The format of input that has no name: JSON or DOT if it opens as they do, and otherwise text.
    pub fn from_content(bytes: &[u8]) -> Format {
        let text = crate::decode(bytes).map(|decoded| decoded.text).unwrap_or_default();
        if text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
            Format::Json
        } else if crate::read::opens_a_graph(&text) {
            Format::Dot
        } else {
            Format::Text
        }
    }
}
