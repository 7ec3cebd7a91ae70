//! The words on each arrow, and a place for them that is clear of shapes and of other words.

use std::collections::HashSet;

use vgram_analysis::{Budget, Stop};
use vgram_pictures::{EdgeId, Picture};

use super::arrows::Arrow;
use super::content::plain_label;
use super::crowding::{Crowding, GRAIN};
use super::figure::SMALL_FONT_SIZE;
use super::geometry::{Area, Point, distance, minus, plus, step};
use super::routes::Course;
use super::wrap::{clip, width, wrap};

pub const LINE_HEIGHT: f64 = 10.5;
const COLUMNS: usize = 20;
const MAX_LINES: usize = 3;
/// How far along its arrow a label may stand, the best first.
const SHARES: [f64; 9] = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.12, 0.88];
/// How far from its end of the arrow a multiplicity may stand.
const END_DISTANCES: [f64; 4] = [18.0, 28.0, 10.0, 40.0];

/// The lines of a label.
#[derive(Clone, Default)]
pub struct Words(pub Vec<String>);

pub struct Label {
    pub words: Words,
    pub area: Area,
}

impl Words {
    pub fn size(&self) -> Point {
        let widest: f64 = self.0.iter().map(|line| width(line, SMALL_FONT_SIZE)).fold(0.0, f64::max);
        [widest, LINE_HEIGHT * self.0.len() as f64]
    }
}

/// A label that most edges have, such as BPMN's `sequenceFlow`, is given once instead of crowding the drawing.
pub fn usual_label<'a>(arrows: &[Arrow<'a>]) -> Option<&'a str> {
    let mut labels: Vec<&str> = arrows.iter().filter(|arrow| arrow.edge.is_some()).map(|arrow| arrow.label).collect();
    labels.sort_unstable();
    let median: &str = labels.get(labels.len() / 2)?;
    let uses: usize = labels.iter().filter(|&&label| label == median).count();
    (!labels[0].is_empty() && median.len() > 6 && uses > 1 && 2 * uses > labels.len()).then_some(median)
}

/// What each arrow says at its middle.
pub fn middle_words(
    picture: &Picture,
    arrows: &[Arrow<'_>],
    usual_label: Option<&str>,
    budget: &Budget,
) -> Result<Vec<Words>, Stop> {
    let captioned: HashSet<&str> = picture.objects().filter_map(|object| object.prop("caption_of")?.as_str()).collect();
    let words = |arrow: &Arrow<'_>| {
        let prop = |name: &str| picture.edge_details(EdgeId::new(arrow.edge?)).prop(name)?.as_str();
        // A caption that is an object is drawn as one.
        let caption: Option<&str> = prop("caption").filter(|_| prop("id").is_none_or(|id| !captioned.contains(id)));
        let is_silent: bool = arrow.label.is_empty() || arrow.edge.is_some() && Some(arrow.label) == usual_label;
        let text: String = match () {
            () if arrow.is_unseen() => String::new(),
            () if is_silent => prop("name").or(caption).unwrap_or_default().to_owned(),
            () => plain_label(picture, &arrow.middle_label()),
        };
        Words(wrap(&text, COLUMNS, MAX_LINES))
    };
    arrows.iter().map(|arrow| budget.poll().map(|()| words(arrow))).collect()
}

/// Notes where the lines run, so that labels can keep off them.
pub fn note_lines(courses: &[Course], crowding: &mut Crowding) {
    const MAX_COURSES: usize = 2000;
    const MAX_POINTS: f64 = 200.0;

    for course in courses.iter().take(MAX_COURSES) {
        let [start, middle, end] = [0.0, 0.5, 0.999].map(|share| course.passage(share)[0]);
        let count: f64 = ((distance(start, middle) + distance(middle, end)) / GRAIN).min(MAX_POINTS);
        (0..count as usize).for_each(|index| crowding.cross(course.passage(index as f64 / count)[0]));
    }
}

/// Places the labels at the ends of an arrow, and then the one at its middle.
pub fn place(arrow: &Arrow<'_>, course: &Course, middle: Words, crowding: &mut Crowding) -> Vec<Label> {
    let mut labels: Vec<Label> = Vec::new();
    let mut add = |words: Words, spots: &mut dyn Iterator<Item = [Point; 2]>| {
        let places: Vec<Area> = spots.flat_map(|[point, heading]| beside(point, heading, words.size())).collect();
        labels.push(Label { area: crowding.take_best(&places), words });
    };
    for (text, [tip, next]) in arrow.end_labels.into_iter().zip(course.tips()).filter(|(text, _)| !text.is_empty()) {
        let spot = |distance: f64| [step(tip, next, distance, 0.0), minus(next, tip)];
        add(Words(vec![clip(text, 24)]), &mut END_DISTANCES.into_iter().map(spot));
    }
    if !middle.0.is_empty() {
        add(middle, &mut SHARES.into_iter().map(|share| course.passage(share)));
    }
    labels
}

/// A label stands above or below a level arrow, and to the side of an upright one, so that it hides no short one.
fn beside(point: Point, [across, down]: Point, size: Point) -> [Area; 2] {
    let is_level: bool = across.abs() > down.abs();
    let offset: Point = if is_level { [0.0, -size[1] / 2.0 - 3.0] } else { [size[0] / 2.0 + 4.0, 0.0] };
    [plus(point, offset), minus(point, offset)].map(|centre| Area::around(centre, size))
}
