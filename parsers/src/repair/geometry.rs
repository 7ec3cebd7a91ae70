//! Rough measures of objects and edges, coarse enough for a small picture to repeat them.
//!
//! Where objects have no boxes, their order in the file stands in for the page.

use vgram_pictures::{ObjectId, Picture, Rect};

/// The sides of a box, each rounded to a power of √2, so that like shapes are equal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct RoughSize {
    width: i64,
    height: i64,
}

/// Where an edge mainly runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Heading {
    Up,
    Down,
    Left,
    Right,
}

impl RoughSize {
    /// Gives nothing for an object with no box.
    pub fn of(picture: &Picture, object: ObjectId) -> Option<RoughSize> {
        let bounds: Rect = picture.object(object).bounds()?;
        let rounded = |side: f64| (2.0 * side.log2()).round() as i64;
        Some(RoughSize { width: rounded(bounds.w), height: rounded(bounds.h) })
    }
}

impl Heading {
    pub fn of(picture: &Picture, from: ObjectId, to: ObjectId) -> Heading {
        match (picture.object(from).bounds(), picture.object(to).bounds()) {
            (Some(source), Some(target)) => Heading::between_boxes(source, target),
            _ if from < to => Heading::Down,
            _ => Heading::Up,
        }
    }

    fn between_boxes(source: Rect, target: Rect) -> Heading {
        let rightward: f64 = target.cx() - source.cx();
        let downward: f64 = target.cy() - source.cy();
        if downward.abs() > rightward.abs() {
            if downward > 0.0 { Heading::Down } else { Heading::Up }
        } else if rightward > 0.0 {
            Heading::Right
        } else {
            Heading::Left
        }
    }
}

/// The distance between the centres of two objects.
pub(super) fn distance_between(picture: &Picture, one: ObjectId, other: ObjectId) -> f64 {
    match (picture.object(one).bounds(), picture.object(other).bounds()) {
        (Some(one), Some(other)) => (one.cx() - other.cx()).hypot(one.cy() - other.cy()),
        _ => one.index().abs_diff(other.index()) as f64,
    }
}
