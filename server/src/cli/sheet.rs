//! The drawings that a command prints: a DOT graph for each, or one SVG document for all.

use std::io::{self, Write};

use super::console::{Console, PictureFormat};
use vgram_render::drawing::{self, Svg, View};

pub enum Sheet {
    Dot,
    /// The drawings so far. A document begins with its size, so it is written last.
    Svg(Option<Svg>),
}

impl Sheet {
    /// A sheet, if the format is one of drawings.
    pub fn new(format: PictureFormat) -> Option<Sheet> {
        match format {
            PictureFormat::Text | PictureFormat::Json => None,
            PictureFormat::Svg => Some(Sheet::Svg(None)),
            PictureFormat::Dot => Some(Sheet::Dot),
        }
    }

    pub fn draw(&mut self, console: &mut Console, view: &View<'_>) -> io::Result<()> {
        match self {
            Sheet::Dot => console.out.write_all(drawing::dot::picture(view).as_bytes())?,
            Sheet::Svg(Some(svg)) => svg.append(&drawing::svg(view)),
            Sheet::Svg(first) => *first = Some(drawing::svg(view)),
        }
        Ok(())
    }

    pub fn finish(self, console: &mut Console) -> io::Result<()> {
        if let Sheet::Svg(Some(svg)) = self { write!(console.out, "{svg}") } else { Ok(()) }
    }
}
