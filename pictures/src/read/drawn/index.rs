//! Finds what is drawn near a place, so that a page is read in about linear time.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::geometry::{Area, Point, around, between, distance, gap, grown, segments};
use super::{Drawing, End};

/// Where more than this lies in a pile, no eye could tell anything apart.
pub(super) const MAX_PILE: usize = 1024;
/// A slanted segment has a large box, so a long one is indexed in parts of about this length.
const PART_LENGTH: f64 = 200.0;
const MAX_PARTS: f64 = 16.0;

/// A tree of boxes, each with what it stands for.
pub(super) struct Boxes<T>(RTree<GeomWithData<Rectangle<Point>, T>>);

impl<T: Copy> Boxes<T> {
    pub fn new(entries: impl Iterator<Item = (Area, T)>) -> Boxes<T> {
        let entry = |(area, data): (Area, T)| {
            let [low, high] = bounded(area);
            GeomWithData::new(Rectangle::from_corners(low, high), data)
        };
        Boxes(RTree::bulk_load(entries.map(entry).collect()))
    }

    /// Gives what meets an area, unless that is more than a pile.
    pub fn meeting(&self, area: Area) -> Option<Vec<T>> {
        let [low, high] = bounded(area);
        let found = self.0.locate_in_envelope_intersecting(&AABB::from_corners(low, high)).map(|entry| entry.data);
        Some(found.take(MAX_PILE + 1).collect::<Vec<T>>()).filter(|found| found.len() <= MAX_PILE)
    }
}

/// The tree multiplies coordinates, which must not overflow.
fn bounded(area: Area) -> Area {
    area.map(|corner| corner.map(|value| if value.is_nan() { 0.0 } else { value.clamp(-1e100, 1e100) }))
}

/// Holds only what is visible.
pub(super) struct Index {
    pub figures: Boxes<usize>,
    segments: Boxes<(usize, [Point; 2])>,
}

impl Index {
    pub fn new(drawing: &Drawing<'_>) -> Index {
        let figures = drawing.figures.iter().enumerate().filter(|(_, figure)| figure.is_drawn());
        let is_anything_free = !drawing.stray_labels.is_empty()
            || drawing.figures.iter().any(|figure| figure.is_text())
            || drawing.lines.iter().flat_map(|line| &line.ends).any(|end| matches!(end, End::Loose));
        let lines = drawing.lines.iter().enumerate().filter(|(_, line)| is_anything_free && !line.is_hidden);
        let whole =
            lines.flat_map(|(index, line)| segments(&line.connector.route).map(move |segment| (index, segment)));
        let parts = whole.flat_map(|(line, [a, b])| {
            let slant = (a[0] - b[0]).abs().min((a[1] - b[1]).abs());
            let count = (slant / PART_LENGTH).ceil().clamp(1.0, MAX_PARTS);
            let part = move |step: u32| [step, step + 1].map(|step| between(a, b, f64::from(step) / count));
            (0..count as u32)
                .map(part)
                .filter(|&[a, b]| distance(a, b) > 0.0)
                .map(move |part| (around(part), (line, part)))
        });
        Index {
            figures: Boxes::new(figures.map(|(index, figure)| (figure.outline.area(), index))),
            segments: Boxes::new(parts),
        }
    }

    /// Gives the segments within `reach` of an area, the nearest first, each with its line and its distance.
    pub fn segments_near(&self, area: Area, reach: f64) -> Option<Vec<Near>> {
        let found = self.segments.meeting(grown(area, reach))?.into_iter();
        let found = found.map(|(line, segment)| Near { line, segment, distance: gap(segment, area) });
        let mut found: Vec<Near> = found.filter(|near| near.distance <= reach).collect();
        found.sort_by(|a, b| a.distance.total_cmp(&b.distance).then(a.line.cmp(&b.line)));
        Some(found)
    }
}

pub(super) struct Near {
    pub line: usize,
    pub segment: [Point; 2],
    pub distance: f64,
}
