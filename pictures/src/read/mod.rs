//! A reader for each format.

mod dot;
mod json;
mod text;

pub(crate) use dot::opens_a_graph;

use crate::decode::decode_declared;
use crate::{Format, Picture, ReadError};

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
    /// What was guessed or left out, a line each.
    pub warnings: Vec<String>,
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

/// Reads the pictures in a text. There is at least one.
pub fn read_str(text: &str, format: Format) -> Result<Vec<Page>, ReadError> {
    match format {
        Format::Text => text::read(text).map(|page| vec![page]),
        Format::Json => json::read(text),
        Format::Dot => dot::read(text),
    }
}

/// Reads the pictures in a file's bytes, decoded as [`crate::decode`] does unless the file names its encoding.
pub fn read_bytes(bytes: &[u8], format: Format) -> Result<Vec<Page>, ReadError> {
    let declared = match format {
        Format::Dot => dot::declared_encoding(bytes),
        Format::Text | Format::Json => None,
    };
    let decoded = decode_declared(bytes, declared)?;
    let mut pages = read_str(&decoded.text, format)?;
    if let (Some(page), Some(warning)) = (pages.first_mut(), decoded.warning) {
        page.warnings.insert(0, warning);
    }
    Ok(pages)
}
