//! Which shape a loose arrow end touches.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, Envelope, RTree};

use super::cells::{Cell, Cells, Role};
use crate::read::xml;

/// Half a square of draw.io's grid, in pixels.
const REACH: f64 = 5.0;

/// A point on more shapes than this is ambiguous, however they nest.
const MAX_PILE: usize = 32;

pub(super) type Point = [f64; 2];

pub(super) enum Touched {
    Nothing,
    One(usize),
    Several,
}

/// The shapes of a page, by where they are drawn. The flag says whether a shape is a container.
pub(super) struct Shapes(RTree<GeomWithData<Rectangle<Point>, (usize, bool)>>);

impl Shapes {
    pub fn new(cells: &Cells<'_>) -> Shapes {
        let shapes = cells.iter().enumerate().filter(|(_, cell)| cell.role == Role::Shape && !cell.is_hidden);
        let entries = shapes.map(|(index, cell)| {
            let is_container = cell.holds_cells || cell.style.is_lane() || cell.style.get("container") == Some("1");
            GeomWithData::new(drawn_box(cell), (index, is_container))
        });
        Shapes(RTree::bulk_load(entries.collect()))
    }

    /// The inside of a container, or of a shape that lies behind the one touched, is only background.
    pub fn touched_at(&self, [x, y]: Point) -> Touched {
        let near = AABB::from_corners([x - REACH, y - REACH], [x + REACH, y + REACH]);
        let pile: Vec<_> = self.0.locate_in_envelope_intersecting(&near).take(MAX_PILE + 1).collect();
        let extent = |shape: &Rectangle<Point>| AABB::from_corners(shape.lower(), shape.upper());
        let mut touched = pile.iter().filter(|shape| {
            let (outer, (_, is_container)) = (extent(shape.geom()), shape.data);
            let mut others = pile.iter().map(|other| extent(other.geom())).filter(|inner| *inner != outer);
            !(outer.contains_envelope(&near) && (is_container || others.any(|inner| outer.contains_envelope(&inner))))
        });
        match (touched.next(), touched.next()) {
            (None, _) => Touched::Nothing,
            (Some(shape), None) if pile.len() <= MAX_PILE => Touched::One(shape.data.0),
            _ => Touched::Several,
        }
    }
}

/// The box round a shape after its rotation.
fn drawn_box(cell: &Cell<'_>) -> Rectangle<Point> {
    let (sin, cos) = cell.style.get("rotation").and_then(xml::coordinate).unwrap_or(0.0).to_radians().sin_cos();
    let bounds = cell.bounds;
    let half_width = (bounds.w * cos.abs() + bounds.h * sin.abs()) / 2.0;
    let half_height = (bounds.w * sin.abs() + bounds.h * cos.abs()) / 2.0;
    // The index multiplies coordinates, which must not overflow.
    let corner =
        |sign: f64| [bounds.cx() + sign * half_width, bounds.cy() + sign * half_height].map(|v| v.clamp(-1e100, 1e100));
    Rectangle::from_corners(corner(-1.0), corner(1.0))
}
