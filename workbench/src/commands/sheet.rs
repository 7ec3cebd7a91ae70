//! The drawings that a command prints: a DOT graph for each, or one SVG document for all.

use std::io::{self, Write};

use vgram_analysis::{Budget, Stop};
use vgram_pictures::Page;
use vgram_render::drawing::{self, Finding, Svg, View};

use crate::DrawingFormat;

/// Collects the drawings of one command. Each is made whole before any of it is written, so a limit never cuts one short.
pub struct Sheet {
    format: DrawingFormat,
    /// The DOT graphs that have not been written yet.
    graphs: String,
    /// The SVG drawings so far. A document begins with its size, so it is written last.
    document: Option<Svg>,
}

impl Sheet {
    pub fn new(format: DrawingFormat) -> Sheet {
        Sheet { format, graphs: String::new(), document: None }
    }

    /// Draws a picture with nothing marked on it.
    pub fn draw_plain(&mut self, title: &str, page: &Page, budget: &Budget) -> Result<(), Stop> {
        self.draw(&View { title, picture: &page.picture, finding: Finding::None }, budget)
    }

    pub(super) fn draw(&mut self, view: &View<'_>, budget: &Budget) -> Result<(), Stop> {
        if self.format == DrawingFormat::Dot {
            self.add_graph(&drawing::dot::picture(view, budget)?);
            return Ok(());
        }
        let drawing: Svg = drawing::svg(view, budget)?;
        match &mut self.document {
            Some(document) => document.append(&drawing),
            None => self.document = Some(drawing),
        }
        Ok(())
    }

    pub(super) fn add_graph(&mut self, graph: &str) {
        self.graphs += graph;
    }

    /// Writes the drawings that need not wait for later ones.
    pub fn write_ready(&mut self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(std::mem::take(&mut self.graphs).as_bytes())
    }

    /// Writes what has been held back.
    pub fn finish(mut self, out: &mut impl Write) -> io::Result<()> {
        self.write_ready(out)?;
        match self.document {
            Some(document) => write!(out, "{document}"),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use vgram_pictures::{Format, read_str};

    use super::*;

    #[test]
    fn a_drawing_that_is_stopped_leaves_no_fragment() {
        let page = read_str("digraph { a -> b }", Format::Dot).unwrap().remove(0);
        for format in [DrawingFormat::Svg, DrawingFormat::Dot] {
            let mut sheet = Sheet::new(format);
            let spent = Budget::default().with_time_limit(Duration::ZERO);
            assert_eq!(sheet.draw_plain("p", &page, &spent), Err(Stop::Time(Duration::ZERO)));
            let mut out = Vec::new();
            sheet.finish(&mut out).unwrap();
            assert!(out.is_empty());
        }
    }
}
