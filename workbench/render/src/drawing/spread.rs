//! Moves boxed objects apart until the outlines and arrows of a derivation fit between them.
//!
//! Room is inserted across the whole page, so objects keep their order and their alignment on both axes.

use super::derivation::Derivation;
use super::figure::Figure;
use super::geometry::Area;
use super::placement::node_areas;
use super::warp::{Shifts, shift_at};

/// The room for an arrow between two elements of a rule, on each axis.
const GAP: [f64; 2] = [26.0, 18.0];
/// How many of the following elements of a rule each one is kept clear of.
const NEIGHBOURS: usize = 16;

/// What lies at `to` or beyond must move by `room` more than what lies at `from`.
struct Demand {
    from: f64,
    to: f64,
    room: f64,
}

/// The extents of a node: of its objects' grips, of their boxes, and of all that is drawn for it.
#[derive(Clone, Copy, Default)]
struct Extents {
    grips: Area,
    boxes: Area,
    drawn: Area,
}

/// Gives how far each place has moved.
pub fn make_room(figures: &mut [Figure], derivation: &Derivation<'_>) -> [Shifts; 2] {
    let mut shifts: [Shifts; 2] = Default::default();
    for ((axis, mut demands), steps) in demands(figures, derivation).into_iter().enumerate().zip(&mut shifts) {
        demands.sort_by(|a, b| a.to.total_cmp(&b.to));
        for Demand { from, to, room } in demands {
            // A hair's breadth keeps together the centres that differ only by rounding.
            steps.push((to - 0.01, shift_at(steps, to).max(shift_at(steps, from) + room)));
        }
        for figure in figures.iter_mut() {
            let grip = figure.grip();
            figure.area.low[axis] += shift_at(steps, grip.low[axis]);
            figure.area.high[axis] += shift_at(steps, grip.high[axis]);
        }
    }
    shifts
}

fn demands(figures: &[Figure], derivation: &Derivation<'_>) -> [Vec<Demand>; 2] {
    let drawn = node_areas(figures, derivation);
    let mut extents = vec![Extents::default(); drawn.len()];
    let mut demands: [Vec<Demand>; 2] = Default::default();
    for (index, node) in derivation.nodes.iter().enumerate().rev() {
        let parts: Vec<Extents> = node.children.iter().map(|&child| extents[child]).collect();
        for (place, a) in parts.iter().enumerate() {
            let pairs = parts[place + 1..].iter().take(NEIGHBOURS);
            pairs.filter_map(|b| separate(a, b)).for_each(|(axis, demand)| demands[axis].push(demand));
        }
        let own = node.object.map(|object| (figures[object].grip(), figures[object].area));
        let all = parts.iter().map(|part| (part.grips, part.boxes)).chain(own);
        let (grips, boxes) = all.reduce(|a, b| (a.0.union(b.0), a.1.union(b.1))).unwrap_or_default();
        extents[index] = Extents { grips, boxes, drawn: drawn[index] };
    }
    demands
}

/// The cheapest way to part two elements, unless the picture itself has one within the other.
fn separate(a: &Extents, b: &Extents) -> Option<(usize, Demand)> {
    let ways = [(0, a, b), (0, b, a), (1, a, b), (1, b, a)].into_iter().filter_map(|(axis, first, second)| {
        let (from, to) = (first.grips.high[axis], second.grips.low[axis]);
        let overlap = first.boxes.high[axis] - second.boxes.low[axis];
        let is_apart = from + 0.1 < to && overlap <= 0.5 * first.boxes.size()[axis].min(second.boxes.size()[axis]);
        let room = first.drawn.high[axis] + GAP[axis] - second.drawn.low[axis];
        is_apart.then_some((axis, Demand { from, to, room }))
    });
    ways.min_by(|a, b| a.1.room.total_cmp(&b.1.room))
}
