//! The places at which an object could be missing from a picture of boxes.
//!
//! Each box may lack a neighbour on any of its four sides. The code is written for rows, and handles columns by
//! transposing every box.

use vgram_pictures::{ObjectId, Picture, Rect};

/// A gap that is this many times as wide as the usual one looks like a hole.
const HOLE_RATIO: f64 = 1.5;

/// A free place for a new object.
pub(super) struct Space {
    pub bounds: Rect,
    /// The object next to it, from which it has its size.
    pub beside: ObjectId,
    /// Whether it lies in an unusually wide gap between two objects.
    pub is_hole: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Axis {
    Rows,
    Columns,
}

/// A side of a box along an axis: in a row, `After` is to the right.
#[derive(Clone, Copy)]
enum Side {
    After,
    Before,
}

/// An object with its box, which is transposed if the axis is that of columns.
struct BoxedObject {
    object: ObjectId,
    bounds: Rect,
}

impl Axis {
    /// Turns a box so that this axis runs from left to right, or turns it back.
    fn transpose(self, bounds: Rect) -> Rect {
        match self {
            Axis::Rows => bounds,
            Axis::Columns => Rect { x: bounds.y, y: bounds.x, w: bounds.h, h: bounds.w },
        }
    }

    /// Those of the objects that have a box.
    fn boxed(self, picture: &Picture, objects: &[ObjectId]) -> Vec<BoxedObject> {
        let with_box = |&object: &ObjectId| {
            let bounds: Rect = picture.object(object).bounds()?;
            Some(BoxedObject { object, bounds: self.transpose(bounds) })
        };
        objects.iter().filter_map(with_box).collect()
    }

    /// The spacing beside a box: the usual gap, unless there is none or it is too wide to be mere spacing. Words then
    /// stand their own width apart, and lines touch.
    fn spacing_beside(self, own: Rect, usual_gap: Option<f64>) -> f64 {
        match usual_gap {
            Some(gap) if gap < 2.0 * own.w => gap,
            _ if self == Axis::Rows => own.w,
            _ => 0.0,
        }
    }
}

/// Gives the free place on each side of each of `around`, at the picture's usual spacing.
pub(super) fn find(picture: &Picture, visible: &[ObjectId], around: &[ObjectId]) -> Vec<Space> {
    let mut spaces: Vec<Space> = Vec::new();
    for axis in [Axis::Rows, Axis::Columns] {
        let all: Vec<BoxedObject> = axis.boxed(picture, visible);
        let around: Vec<BoxedObject> = axis.boxed(picture, around);
        // The narrowest gap is the usual one, since a small picture may have as many holes as other gaps.
        let usual_gap: Option<f64> =
            around.iter().filter_map(|own| gap_beside(own.bounds, Side::After, &all)).min_by(f64::total_cmp);
        for own in &around {
            let spacing: f64 = axis.spacing_beside(own.bounds, usual_gap);
            for side in [Side::After, Side::Before] {
                let gap: Option<f64> = gap_beside(own.bounds, side, &all);
                let Some(bounds) = box_beside(own.bounds, side, gap, spacing) else { continue };
                let bounds: Rect = axis.transpose(bounds);
                if !spaces.iter().any(|space| is_same_place(space.bounds, bounds)) {
                    let is_hole = gap.is_some_and(|gap| gap > HOLE_RATIO * spacing);
                    spaces.push(Space { bounds, beside: own.object, is_hole });
                }
            }
        }
    }
    spaces
}

/// The distance from a box to the next one of its row on one side, if there is any.
fn gap_beside(own: Rect, side: Side, all: &[BoxedObject]) -> Option<f64> {
    let in_row = all.iter().map(|other| other.bounds).filter(|other| other.y < own.bottom() && own.y < other.bottom());
    let gaps = in_row.map(|other| match side {
        Side::After => other.x - own.right(),
        Side::Before => own.x - other.right(),
    });
    gaps.filter(|&gap| gap >= 0.0).min_by(f64::total_cmp)
}

/// A box like `own` on one side of it, narrowed to fit the gap there. Gives nothing if there is no room.
fn box_beside(own: Rect, side: Side, gap: Option<f64>, spacing: f64) -> Option<Rect> {
    let mut width: f64 = own.w;
    let mut margin: f64 = spacing;
    if let Some(gap) = gap {
        let room: f64 = if gap > 2.0 * spacing { gap - 2.0 * spacing } else { gap };
        width = own.w.min(room);
        margin = spacing.min((gap - width) / 2.0);
    }
    let left: f64 = match side {
        Side::After => own.right() + margin,
        Side::Before => own.x - margin - width,
    };
    let bounds = Rect { x: left, y: own.y, w: width, h: own.h };
    let is_sound = width > 0.0 && bounds.right().is_finite() && bounds.bottom().is_finite();
    is_sound.then_some(bounds)
}

/// Whether two boxes are so near that they fill one gap, as found from its two sides.
fn is_same_place(one: Rect, other: Rect) -> bool {
    let are_near_across = (one.cx() - other.cx()).abs() < one.w.min(other.w) / 2.0;
    let are_near_down = (one.cy() - other.cy()).abs() < one.h.min(other.h) / 2.0;
    one == other || are_near_across && are_near_down
}
