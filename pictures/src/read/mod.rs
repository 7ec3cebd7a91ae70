//! A reader for each format.

mod allowance;
mod bpmn;
mod connector;
mod dot;
mod drawio;
mod drawn;
mod excalidraw;
mod graphml;
mod html;
mod inkml;
mod json;
mod lines;
mod mermaid;
mod packing;
mod text;
mod watch;
mod xml;
mod xml_limits;

pub(crate) use dot::opens_a_graph;
pub(crate) use excalidraw::{holds_a_scene, is_a_note, is_a_scene};
pub(crate) use mermaid::{has_mermaid_fence, looks_like_mermaid};
pub(crate) use packing::PNG_SIGNATURE;
pub(crate) use xml::format_of_xml;

use crate::decode::decode_declared;
use crate::places::Places;
use crate::{Format, ObjectId, Picture, ReadError};
use allowance::Allowance;
pub use dot::{DotToken, dot_tokens};
pub use mermaid::mermaid_fences;
use watch::Unwatched;
pub use watch::{Interruption, Watch};

/// Past this many, a page's warnings would bury the result.
const MAX_WARNINGS: usize = 20;

/// One of the pictures in a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Page {
    /// The picture.
    pub picture: Picture,
    /// The name that the file gives it.
    pub name: Option<String>,
    /// What was left out, or could not be told, a line each.
    pub warnings: Vec<String>,
    /// What was assumed where the file leaves something to the eye, a line each.
    pub notes: Vec<String>,
    /// Why this picture, which is then empty, could not be read. Only Mermaid in Markdown has this: there one bad diagram
    /// does not hide the others.
    pub error: Option<ReadError>,
    /// For each line that is left out because one end is on nothing, the object at its other end.
    #[doc(hidden)]
    pub loose_lines: Vec<ObjectId>,
    /// The keys of a json picture that are no part of the format, each with its value as JSON.
    #[doc(hidden)]
    pub labels: Vec<(String, String)>,
}

impl Page {
    /// Takes a closure because finding a warning's line costs a pass over the file.
    fn warn(&mut self, warning: impl FnOnce() -> String) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(warning());
        } else if self.warnings.len() == MAX_WARNINGS {
            self.warnings.push("further warnings are left out".to_owned());
        }
    }
}

/// Bounds on what reading one file may cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// About how much memory a file may expand to, by compression, entities, defaults and references. 1 GiB by default.
    pub expanded_bytes: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { expanded_bytes: 1 << 30 }
    }
}

/// Reads the pictures in a text. There is at least one.
pub fn read_str(text: &str, format: Format) -> Result<Vec<Page>, ReadError> {
    read(text, format, &mut Allowance::unwatched())
}

/// Like [`read_str`], but gives up when the watch says so.
pub fn read_str_watched(text: &str, format: Format, watch: impl Watch + 'static) -> Result<Vec<Page>, ReadError> {
    read(text, format, &mut Allowance::new(Limits::default(), watch))
}

/// Reads the pictures in a file's bytes. Unless the file names its encoding, they are UTF-8 or UTF-16, with or
/// without a byte-order mark, or else Windows-1252.
pub fn read_bytes(bytes: &[u8], format: Format) -> Result<Vec<Page>, ReadError> {
    read_bytes_within(bytes, format, Limits::default())
}

/// Like [`read_bytes`], with limits of the caller's choice.
pub fn read_bytes_within(bytes: &[u8], format: Format, limits: Limits) -> Result<Vec<Page>, ReadError> {
    read_bytes_watched(bytes, format, limits, Unwatched)
}

/// Like [`read_bytes_within`], but gives up when the watch says so.
pub fn read_bytes_watched(
    bytes: &[u8],
    format: Format,
    limits: Limits,
    watch: impl Watch + 'static,
) -> Result<Vec<Page>, ReadError> {
    let allowance = &mut Allowance::new(limits, watch);
    if bytes.starts_with(PNG_SIGNATURE) && matches!(format, Format::Drawio | Format::Excalidraw) {
        let read_png = if format == Format::Drawio { drawio::read_png } else { excalidraw::read_png };
        return Ok(located(read_png(bytes, allowance)?, format, ""));
    }
    let declared = match format {
        Format::Dot => dot::declared_encoding(bytes, allowance.clone()),
        Format::Drawio | Format::Bpmn | Format::Inkml | Format::Graphml => xml::declared_encoding(bytes),
        Format::Text | Format::Json | Format::Mermaid | Format::Excalidraw => None,
    };
    let decoded = decode_declared(bytes, declared)?;
    let mut pages = read(&decoded.text, format, allowance)?;
    if let (Some(page), Some(warning)) = (pages.first_mut(), decoded.warning) {
        page.warnings.insert(0, warning);
    }
    Ok(pages)
}

fn read(text: &str, format: Format, allowance: &mut Allowance) -> Result<Vec<Page>, ReadError> {
    let pages = match format {
        Format::Text => text::read(text, allowance).map(|page| vec![page]),
        Format::Json => json::read(text, allowance),
        Format::Dot => dot::read(text, allowance.clone()),
        Format::Drawio => drawio::read(text, allowance),
        Format::Bpmn => bpmn::read(text, allowance),
        Format::Inkml => inkml::read(text, allowance).map(|page| vec![page]),
        Format::Mermaid => mermaid::read(text, allowance),
        Format::Graphml => graphml::read(text, allowance),
        Format::Excalidraw => excalidraw::read(text, allowance),
    };
    Ok(located(pages?, format, text))
}

fn located(mut pages: Vec<Page>, format: Format, text: &str) -> Vec<Page> {
    pages.iter_mut().for_each(|page| page.picture.format = Some(format));
    Places::locate(pages.iter_mut().map(|page| &mut page.picture.places), text);
    pages
}

/// Gives pages that were unpacked the place of their wrapping.
fn packed_at(offset: usize, mut pages: Vec<Page>) -> Vec<Page> {
    pages.iter_mut().for_each(|page| page.picture.places.move_all_to(offset));
    pages
}
