//! What the eye sees in a drawing, where people put things near each other and do not attach them.
//!
//! A reader of a drawn format describes its page as a [`Drawing`], and this makes the picture of it. Each guess becomes
//! a note. One that could go two ways is not made, and becomes a warning. Lengths are in the tools' pixels.

mod captions;
mod containment;
mod edges;
mod ends;
mod flow;
pub(super) mod geometry;
mod index;
mod pieces;

use super::allowance::Allowance;
use super::connector::Connector;
use crate::error::excerpt;
use crate::{NewObject, Page, ReadError};
use geometry::{Area, Outline};
use index::Index;

#[derive(Default)]
pub(super) struct Drawing<'a> {
    /// The objects, in the order of the file. Their ids are distinct and their boxes sound.
    pub figures: Vec<Figure<'a>>,
    pub lines: Vec<Line>,
    /// Labels that belong to no line, and are no objects either.
    pub stray_labels: Vec<StrayLabel>,
}

pub(super) struct Figure<'a> {
    pub object: NewObject<'a>,
    pub outline: Outline,
    pub role: Role,
    pub is_hidden: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Shape,
    /// A shape whose inside is only the background of others.
    Container,
    /// A text with no border, whose letters take this area.
    Text(Area),
}

#[derive(Clone)]
pub(super) struct Line {
    pub connector: Connector,
    /// The ends at the first and at the last point of the route.
    pub ends: [End; 2],
    pub is_hidden: bool,
}

#[derive(Clone)]
pub(super) enum End {
    /// It is on a figure. If that is a guess, the words say what it rests on.
    Figure(usize, Option<&'static str>),
    /// It is on these lines, which lie over one another there.
    Lines(Vec<usize>),
    /// The file attaches it to nothing.
    Loose,
    /// It leads nowhere, for the reason given.
    Lost(&'static str),
}

pub(super) struct StrayLabel {
    pub id: String,
    pub text: String,
    pub area: Area,
}

impl Drawing<'_> {
    pub fn into_picture(mut self, page: &mut Page, allowance: &mut Allowance) -> Result<(), ReadError> {
        let index = Index::new(&self);
        containment::nest(&mut self, &index, page, allowance)?;
        captions::of_shapes(&mut self, &index, page, allowance)?;
        let joints = ends::attach(&mut self, &index, allowance)?;
        let chains = pieces::join(std::mem::take(&mut self.lines), &joints, allowance)?;
        let captions = captions::of_lines(&self, &chains, &index, page, allowance)?;
        let edges = edges::find(&mut self, &chains, &captions, page, allowance)?;
        self.warn_of_what_is_hidden(&chains.lines, page);
        for figure in self.figures {
            allowance.step()?;
            page.picture.add_object(figure.object).map_err(|error| ReadError::new(error.to_string()))?;
        }
        edges.into_iter().try_for_each(|(connector, ends)| connector.add_as_marked(page, ends, allowance))
    }

    fn warn_of_what_is_hidden(&self, lines: &[Line], page: &mut Page) {
        let shapes = self.figures.iter().filter(|figure| figure.is_hidden).count();
        let arrows = lines.iter().filter(|line| line.is_hidden).count();
        for (count, what) in [(shapes, "shapes are objects"), (arrows, "arrows are edges")] {
            if count > 0 {
                page.warn(|| format!("hidden {what} too, and this page has {count}"));
            }
        }
        if self.figures.is_empty() {
            page.warn(|| "the page has no shapes".to_owned());
        }
    }
}

impl Figure<'_> {
    fn id(&self) -> &str {
        self.object.id.as_deref().unwrap_or_default()
    }

    fn text(&self) -> &str {
        self.object.text.as_deref().unwrap_or_default()
    }

    fn is_drawn(&self) -> bool {
        !self.is_hidden && self.object.bounds.is_some()
    }

    fn is_text(&self) -> bool {
        matches!(self.role, Role::Text(_))
    }

    fn title(&self) -> String {
        title(self.id(), self.text())
    }
}

impl Line {
    fn id(&self) -> &str {
        self.connector.id.as_deref().unwrap_or_default()
    }

    fn title(&self) -> String {
        title(self.id(), &self.connector.label)
    }
}

/// Names something in a message, by its id and its text.
fn title(id: &str, text: &str) -> String {
    match text {
        "" => format!("{:?}", excerpt(id)),
        _ => format!("{:?} ({:?})", excerpt(id), excerpt(text)),
    }
}

/// Guesses the area that a text's letters take in a box. Each `alignment` is 0 at the start, 0.5 or 1 at the end.
pub(super) fn lettering(text: &str, font_size: f64, [low, high]: Area, alignment: [f64; 2]) -> Area {
    let widest = text.lines().map(|line| line.chars().count()).max().unwrap_or(0);
    let size = [0.55 * font_size * widest as f64, 1.2 * font_size * text.lines().count() as f64];
    let room = [0, 1].map(|axis| high[axis] - low[axis]);
    let size = [0, 1].map(|axis| if room[axis] > font_size { size[axis].min(room[axis]) } else { size[axis] });
    let start = [0, 1].map(|axis| low[axis] + alignment[axis] * (room[axis] - size[axis]));
    [start, [0, 1].map(|axis| start[axis] + size[axis])]
}
