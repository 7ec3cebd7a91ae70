//! The places at which an object could be missing from a picture of boxes.

use vgram_pictures::{ObjectId, Picture, Rect};

/// A gap that is this many times as wide as the usual one looks like a hole.
const HOLE: f64 = 1.5;

pub(super) struct Space {
    pub bounds: Rect,
    pub beside: ObjectId,
    pub is_hole: bool,
}

/// Gives the free place on each side of each of `around`, at the picture's usual spacing.
pub(super) fn find(picture: &Picture, visible: &[ObjectId], around: &[ObjectId]) -> Vec<Space> {
    let boxed = |objects: &[ObjectId]| -> Vec<(ObjectId, Rect)> {
        objects.iter().filter_map(|&object| Some((object, picture.object(object).bounds()?))).collect()
    };
    let (all, around) = (boxed(visible), boxed(around));
    let mut spaces: Vec<Space> = Vec::new();
    for is_vertical in [false, true] {
        let turn = |it: Rect| if is_vertical { Rect { x: it.y, y: it.x, w: it.h, h: it.w } } else { it };
        let gap = |own: Rect, is_after: bool| {
            let in_line = all.iter().map(|it| turn(it.1)).filter(|it| it.y < own.bottom() && own.y < it.bottom());
            let gaps = in_line.map(|it| if is_after { it.x - own.right() } else { own.x - it.right() });
            gaps.filter(|&gap| gap >= 0.0).min_by(f64::total_cmp)
        };
        // The narrowest gap is the usual one, since a small picture may have as many holes as other gaps.
        let usual = around.iter().filter_map(|it| gap(turn(it.1), true)).min_by(f64::total_cmp);
        for (&(beside, own), is_after) in around.iter().flat_map(|it| [(it, true), (it, false)]) {
            let (own, room) = (turn(own), gap(turn(own), is_after));
            let spacing = usual.filter(|&usual| usual < 2.0 * own.w).unwrap_or(if is_vertical { 0.0 } else { own.w });
            let w =
                room.map_or(own.w, |room| own.w.min(if room > 2.0 * spacing { room - 2.0 * spacing } else { room }));
            let margin = room.map_or(spacing, |room| spacing.min((room - w) / 2.0));
            let bounds = turn(Rect { x: if is_after { own.right() + margin } else { own.x - margin - w }, w, ..own });
            if w > 0.0
                && bounds.right().is_finite()
                && bounds.bottom().is_finite()
                && !spaces.iter().any(|it| it.bounds == bounds || is_same_gap(it.bounds, bounds))
            {
                spaces.push(Space { bounds, beside, is_hole: room.is_some_and(|room| room > HOLE * spacing) });
            }
        }
    }
    spaces
}

fn is_same_gap(one: Rect, other: Rect) -> bool {
    (one.cx() - other.cx()).abs() < one.w.min(other.w) / 2.0 && (one.cy() - other.cy()).abs() < one.h.min(other.h) / 2.0
}
