//! The drawings that a command prints: a DOT graph for each, or one SVG document for all.

use std::io::{self, Write};

use vgram_pictures::Page;
use vgram_render::drawing::{self, Finding, Svg, View};

use crate::DrawingFormat;

/// Collects the drawings of one command.
pub struct Sheet {
    format: DrawingFormat,
    /// The SVG drawings so far. A document begins with its size, so it is written last.
    document: Option<Svg>,
}

impl Sheet {
    pub fn new(format: DrawingFormat) -> Sheet {
        Sheet { format, document: None }
    }

    /// Draws a picture with nothing marked on it.
    pub fn draw_plain(&mut self, out: &mut impl Write, title: &str, page: &Page) -> io::Result<()> {
        self.draw(out, &View { title, picture: &page.picture, finding: Finding::None })
    }

    pub(super) fn draw(&mut self, out: &mut impl Write, view: &View<'_>) -> io::Result<()> {
        if self.format == DrawingFormat::Dot {
            return out.write_all(drawing::dot::picture(view).as_bytes());
        }
        let drawing: Svg = drawing::svg(view);
        match &mut self.document {
            Some(document) => document.append(&drawing),
            None => self.document = Some(drawing),
        }
        Ok(())
    }

    /// Writes what has been held back.
    pub fn finish(self, out: &mut impl Write) -> io::Result<()> {
        match self.document {
            Some(document) => write!(out, "{document}"),
            None => Ok(()),
        }
    }
}
