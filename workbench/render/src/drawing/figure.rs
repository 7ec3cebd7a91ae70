//! One object on the page: its shape, its box and its text.

use vgram_pictures::Object;

use super::geometry::{Area, Point};
use super::shape::{Shape, wording};
use super::wrap::{CHARACTER_WIDTH, clip, width, wrap};

pub const FONT_SIZE: f64 = 11.0;
pub const LINE_HEIGHT: f64 = 13.0;
pub const SMALL_FONT_SIZE: f64 = 9.0;

pub struct Figure {
    pub shape: Shape,
    pub area: Area,
    /// Whether other objects lie in it, as in a swimlane.
    pub is_container: bool,
    pub inside: Vec<String>,
    pub below: Vec<String>,
    /// Its kind, if that is to be written under it.
    pub kind: Option<String>,
}

impl Figure {
    /// An object without a box gets one at the origin that fits its text.
    pub fn new(object: Object<'_>, area: Option<Area>, shows_kind: bool) -> Figure {
        let shape = Shape::of(object);
        let text = wording(object, shape);
        let (mut inside, mut below) = (Vec::new(), Vec::new());
        match area.map(|area| area.size().map(|side| side * shape.room())) {
            _ if shape.is_writing() => inside.push(clip(text, 60)),
            _ if shape.is_sign() => below = wrap(text, 18, 4),
            Some([width, height]) if width < 36.0 || height < 10.0 => below = wrap(text, 18, 4),
            Some([width, height]) => {
                let columns = (width / (FONT_SIZE * CHARACTER_WIDTH)) as usize;
                inside = wrap(text, columns, (height / LINE_HEIGHT) as usize + 1);
            }
            None => inside = wrap(text, 22, 6),
        }
        let area = area.unwrap_or_else(|| Area::around([0.0; 2], natural_size(shape, &inside)));
        let kind = (shows_kind && !shape.is_writing() && object.kind() != "text").then(|| clip(object.kind(), 32));
        Figure { shape, area, is_container: false, inside, below, kind }
    }

    /// The area of the text under it.
    pub fn caption(&self) -> Area {
        let kind_width = self.kind.as_ref().map_or(0.0, |kind| width(kind, SMALL_FONT_SIZE));
        let height = LINE_HEIGHT * (self.below.len() + usize::from(self.kind.is_some())) as f64;
        let centre = [self.area.centre()[0], self.area.high[1] + height / 2.0];
        Area::around(centre, [widest(&self.below).max(kind_width), height])
    }

    pub fn footprint(&self) -> Area {
        self.area.union(self.caption())
    }

    /// Where it is held when objects move apart: at its centre, or near its ends if it spans others and must grow.
    pub fn grip(&self) -> Area {
        let [width, height] = self.area.size().map(|side| 0.8 * side);
        let size = match self.shape {
            Shape::Bar => [width, 0.0],
            shape if self.is_container || shape == Shape::Radical => [width, height],
            _ => [0.0; 2],
        };
        Area::around(self.area.centre(), size)
    }

    /// The width of a radical's tick.
    pub fn hook(&self) -> f64 {
        (0.25 * self.area.size()[0]).min(16.0)
    }
}

fn widest(lines: &[String]) -> f64 {
    lines.iter().map(|line| width(line, FONT_SIZE)).fold(0.0, f64::max)
}

fn natural_size(shape: Shape, lines: &[String]) -> Point {
    let text = [widest(lines), LINE_HEIGHT * lines.len() as f64];
    match shape {
        _ if shape.is_sign() || lines.is_empty() && shape.room() < 0.9 => [38.0, 38.0],
        _ if shape.is_writing() => [text[0] * 1.4 + 20.0, 30.0],
        _ => [(text[0].max(32.0) + 20.0) / shape.room(), (text[1].max(LINE_HEIGHT) + 18.0) / shape.room()],
    }
}
