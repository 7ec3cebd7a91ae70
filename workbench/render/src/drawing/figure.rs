//! One object on the page: its shape, its box and its text.

use vgram_pictures::{Object, Picture};

use super::Standing;
use super::content::{Content, is_hidden};
use super::geometry::{Area, Point, minus, plus};
use super::shape::Shape;
use super::wrap::{CHARACTER_WIDTH, clip, width, wrap};

pub const FONT_SIZE: f64 = 11.0;
pub const LINE_HEIGHT: f64 = 13.0;
pub const SMALL_FONT_SIZE: f64 = 9.0;
/// The room around the text of a compartment.
pub const COMPARTMENT_PADDING: f64 = 4.0;
/// The room between a container and its contents.
const CONTAINER_PADDING: f64 = 14.0;
/// A container's grip is this much smaller than it, so that two which touch can still be moved apart.
const CONTAINER_SLACK: f64 = 4.0;
/// The most lines that a figure without a box shows under its heading, and their greatest length.
const MAX_MEMBERS: usize = 24;
const MAX_MEMBER_COLUMNS: usize = 44;

pub struct Figure {
    pub shape: Shape,
    pub area: Area,
    /// Whether other objects lie in it, as in a swimlane.
    pub is_container: bool,
    /// Whether its file says that it is not drawn.
    pub is_hidden: bool,
    pub inside: Vec<String>,
    /// The lines of each compartment under `inside`, such as the members of a class.
    pub compartments: Vec<Vec<String>>,
    pub below: Vec<String>,
    /// Its kind, if that is to be written under it.
    pub kind: Option<String>,
}

impl Figure {
    /// An object without a box gets one at the origin that fits its text.
    pub fn new(picture: &Picture, object: Object<'_>, area: Option<Area>, shows_kind: bool) -> Figure {
        let is_hidden: bool = is_hidden(object);
        let shape: Shape = Shape::of(object);
        let content: Content = if is_hidden { Content::default() } else { Content::of(picture, object, shape) };
        let text: &str = &content.heading;
        let mut figure = Figure { shape, is_hidden, ..Figure::cluster("") };
        match area.map(|area| area.size().map(|side| side * shape.room())) {
            _ if shape.is_writing() => figure.inside.push(clip(text, 60)),
            _ if shape.is_sign() => figure.below = wrap(text, 18, 4),
            Some([width, height]) if width < 36.0 || height < 10.0 => figure.below = wrap(text, 18, 4),
            Some([width, height]) => {
                let columns: usize = (width / (FONT_SIZE * CHARACTER_WIDTH)) as usize;
                figure.inside = wrap(text, columns, (height / LINE_HEIGHT) as usize + 1);
                let padding: f64 = 2.0 * COMPARTMENT_PADDING * (content.compartments.len() + 1) as f64;
                let rows: usize = (((height - padding) / LINE_HEIGHT) as usize).saturating_sub(figure.inside.len());
                figure.compartments = shortened(&content.compartments, columns.saturating_sub(1), rows);
            }
            None => {
                figure.inside = wrap(text, 22, 6);
                figure.compartments = shortened(&content.compartments, MAX_MEMBER_COLUMNS, MAX_MEMBERS);
            }
        }
        figure.area = area.unwrap_or_else(|| Area::around([0.0; 2], figure.natural_size()));
        let has_telling_kind: bool = !shape.is_writing() && object.kind() != "text" && !is_hidden;
        figure.kind = (shows_kind && has_telling_kind).then(|| clip(object.kind(), 32));
        figure
    }

    /// The frame of a DOT cluster, which is no object.
    pub fn cluster(title: &str) -> Figure {
        Figure {
            shape: Shape::Rectangle,
            area: Area::default(),
            is_container: false,
            is_hidden: false,
            inside: wrap(title, 40, 3),
            compartments: Vec::new(),
            below: Vec::new(),
            kind: None,
        }
    }

    /// Whether arrows and labels should keep off it.
    pub fn is_solid(&self) -> bool {
        !self.is_container && !self.is_hidden
    }

    /// A hidden object is drawn only to show that it is at fault.
    pub fn is_unseen(&self, standing: Standing) -> bool {
        self.is_hidden && standing != Standing::Faulty
    }

    /// Makes it a container of this area, with its text above that.
    pub fn enclose(&mut self, contents: Area) {
        let heading = Area::around(contents.centre(), [widest(&self.inside), 0.0]);
        self.area = contents.union(heading).grown(CONTAINER_PADDING);
        self.area.low[1] -= LINE_HEIGHT * self.inside.len() as f64;
        self.is_container = true;
        self.compartments.clear();
        if self.shape != Shape::Rounded {
            self.shape = Shape::Rectangle;
        }
    }

    /// Moves it so that its footprint has this centre.
    pub fn move_to(&mut self, centre: Point) {
        let offset: Point = minus(centre, self.footprint().centre());
        self.area = Area { low: plus(self.area.low, offset), high: plus(self.area.high, offset) };
    }

    /// The area of the text in it, which stands at the top if anything comes under it.
    pub fn heading(&self) -> Area {
        let [x, y] = self.area.centre();
        let height: f64 = LINE_HEIGHT * self.inside.len() as f64;
        let is_at_top: bool = self.is_container || !self.compartments.is_empty();
        let middle: f64 = if is_at_top { self.area.low[1] + COMPARTMENT_PADDING + height / 2.0 } else { y };
        let width: f64 = widest(&self.inside);
        // Arrows tend to enter a container through the middle of a side, so its text keeps to a corner.
        let in_corner: f64 = self.area.low[0] + 2.0 * COMPARTMENT_PADDING + width / 2.0;
        Area::around([if self.is_container { in_corner.min(x) } else { x }, middle], [width, height])
    }

    fn natural_size(&self) -> Point {
        let shape: Shape = self.shape;
        let text: Point = [widest(&self.inside), LINE_HEIGHT * self.inside.len() as f64];
        if !self.compartments.is_empty() {
            let sizes = self.compartments.iter().map(|lines| [widest(lines), LINE_HEIGHT * lines.len() as f64]);
            let padded = sizes.chain([text]).map(|size| size.map(|side| side + 2.0 * COMPARTMENT_PADDING));
            return padded.fold([52.0, 0.0], |whole, part| [whole[0].max(part[0]), whole[1] + part[1]]);
        }
        match shape {
            _ if shape.is_sign() || self.inside.is_empty() && shape.room() < 0.9 => [38.0, 38.0],
            _ if shape.is_writing() => [text[0] * 1.4 + 20.0, 30.0],
            _ => [(text[0].max(32.0) + 20.0) / shape.room(), (text[1].max(LINE_HEIGHT) + 18.0) / shape.room()],
        }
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
            // What lies along a container's border must stay within its grip, or it would move out.
            _ if self.is_container => self.area.size().map(|side| (side - CONTAINER_SLACK).max(0.0)),
            Shape::Radical => [width, height],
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

/// The lines of each compartment that fit. An ellipsis stands for the rest.
fn shortened(compartments: &[String], columns: usize, mut rows: usize) -> Vec<Vec<String>> {
    let mut kept: Vec<Vec<String>> = Vec::new();
    for compartment in compartments {
        let lines: Vec<String> = compartment.lines().take(rows).map(|line| clip(line, columns)).collect();
        let is_cut: bool = compartment.lines().nth(rows).is_some();
        rows -= lines.len();
        kept.extend((!lines.is_empty()).then_some(lines));
        if is_cut {
            kept.iter_mut().flatten().last().into_iter().for_each(|line| *line = "…".to_owned());
            break;
        }
    }
    kept
}
