//! The corners of arrows that run only across and down.
//!
//! The rules by which each style picks its sides are those of JGraph's mxGraph. Between the sides, `automatic` takes the
//! way with the fewest corners, and then the shortest, which is nearly always the one that mxGraph takes.

use crate::read::drawn::geometry::{
    Area, Outline, Point, around, centre, contains, distance, gap, grown, segments, simplified,
};

/// How far a loop and an entity relation stand off their shapes.
const LOOP_STEP: f64 = 10.0;
const RELATION_STEP: f64 = 30.0;

/// An end of an arrow.
pub(super) struct Terminal {
    pub outline: Option<Outline>,
    pub area: Area,
    /// The point of an end that does not float round its shape.
    pub fixed: Option<Point>,
    /// Whether arrows may only leave it to the left and to the right.
    pub is_sideways: bool,
    /// Whether even a straight arrow meets it square on, as it does the activation of a lifeline.
    pub is_met_square: bool,
}

impl Terminal {
    pub fn origin(&self) -> Point {
        self.fixed.unwrap_or(centre(self.area))
    }

    /// The box within which the end may move.
    fn play(&self) -> Area {
        self.fixed.map_or(self.area, |point| [point; 2])
    }

    /// Whether a straight run along `axis` from this end can reach the point.
    fn is_level_with(&self, point: Point, axis: usize) -> bool {
        let [low, high] = grown(self.play(), if self.fixed.is_some() { 0.99 } else { 0.0 });
        (low[1 - axis]..=high[1 - axis]).contains(&point[1 - axis])
    }
}

/// A side of a box: an axis, and 0 for its low end or 1 for its high end.
#[derive(Clone, Copy, PartialEq)]
struct Side(usize, usize);

impl Side {
    fn sign(self) -> f64 {
        [-1.0, 1.0][self.1]
    }
}

fn with(mut point: Point, axis: usize, value: f64) -> Point {
    point[axis] = value;
    point
}

/// Gives the middle of the gap between two boxes along an axis, or of their overlap.
fn halfway([a, b]: [Area; 2], axis: usize) -> f64 {
    a[0][axis].max(b[0][axis]).midpoint(a[1][axis].min(b[1][axis]))
}

/// Waypoints stand for stretches, which run across and down by turns.
pub(super) fn through(ends: &[Terminal; 2], waypoints: &[Point]) -> Vec<Point> {
    let (Some(&first), Some(&last)) = (waypoints.first(), waypoints.last()) else {
        return outside(ends, vec![[ends[1].origin()[0], ends[0].origin()[1]]]);
    };
    // The first waypoint's stretch is at right angles to the way from the source, and likewise at the target.
    let from_source = match [0, 1].map(|axis| ends[0].is_level_with(first, axis)) {
        [across, down] if across != down => Some(usize::from(down)),
        _ => None,
    };
    let into_target = [0, 1].into_iter().find(|&axis| ends[1].is_level_with(last, axis));
    let mut axis = from_source.or(into_target.map(|axis| (axis + waypoints.len()) % 2)).unwrap_or(0);
    let mut point = with(ends[0].origin(), 1 - axis, first[1 - axis]);
    let mut corners: Vec<Point> = if ends[0].is_level_with(first, axis) { Vec::new() } else { vec![point] };
    for waypoint in waypoints {
        point[axis] = waypoint[axis];
        corners.push(point);
        axis = 1 - axis;
    }
    if !ends[1].is_level_with(last, axis) {
        corners.push(with(last, axis, ends[1].origin()[axis]));
    }
    outside(ends, corners)
}

/// Drops the corners that lie in the shape of a floating end. A lifeline's box is mostly empty, and hides none.
fn outside(ends: &[Terminal; 2], mut corners: Vec<Point>) -> Vec<Point> {
    let hides = |end: &Terminal| end.fixed.is_none() && !end.outline.is_some_and(|outline| outline.is_lifeline());
    let is_in = |side: usize, point: &Point| hides(&ends[side]) && contains(ends[side].area, *point);
    corners.truncate(corners.len() - corners.iter().rev().take_while(|point| is_in(1, point)).count());
    corners.split_off(corners.iter().take_while(|point| is_in(0, point)).count())
}

/// Gives the axis along which an elbow must leave, if its waypoint or its shapes leave no choice.
pub(super) fn elbow_axis(ends: &[Terminal; 2], waypoint: Option<Point>) -> Option<usize> {
    let ([a, b], [low, high]) = (ends.each_ref().map(|end| end.area), around(ends.iter().flat_map(|end| end.area)));
    let is_forced = |axis: usize| match waypoint {
        Some(point) => point[axis] < low[axis] || point[axis] > high[axis],
        None => a[0][1 - axis].max(b[0][1 - axis]) == a[1][1 - axis].min(b[1][1 - axis]),
    };
    (0..2).find(|&axis| ends.iter().all(|end| end.outline.is_some()) && is_forced(axis))
}

/// An elbow leaves and arrives along `axis`, with one stretch between.
pub(super) fn elbow(ends: &[Terminal; 2], waypoint: Option<Point>, axis: usize) -> Vec<Point> {
    let plays = ends.each_ref().map(Terminal::play);
    let turn = waypoint.map_or_else(|| halfway(plays, axis).round(), |point| point[axis]);
    let corner =
        |end: &Terminal| with(waypoint.filter(|&it| end.is_level_with(it, axis)).unwrap_or(end.origin()), axis, turn);
    outside(ends, ends.iter().map(corner).collect())
}

/// An entity relation leaves and arrives at the left or the right.
pub(super) fn entity_relation(ends: &[Terminal; 2]) -> Vec<Point> {
    let plays = ends.each_ref().map(Terminal::play);
    let sides = [0, 1].map(|end| Side(0, usize::from(plays[1 - end][1][0] >= plays[end][0][0])));
    let [start, end] =
        [0, 1].map(|end| with(ends[end].origin(), 0, plays[end][sides[end].1][0] + sides[end].sign() * RELATION_STEP));
    if sides[0] == sides[1] {
        return [start, end].map(|point| with(point, 0, start[0].max(end[0]))).into();
    }
    if (end[0] - start[0]) * sides[0].sign() >= 0.0 {
        return vec![start, end];
    }
    let middle = start[1].midpoint(end[1]);
    vec![start, [start[0], middle], [end[0], middle], end]
}

/// A loop stands out to the right of its shape, or towards its waypoint.
pub(super) fn self_loop(end: &Terminal, waypoint: Option<Point>) -> Vec<Point> {
    let middle = centre(end.area);
    let far = waypoint.filter(|&it| !contains(end.area, it)).unwrap_or([end.area[1][0] + 2.0 * LOOP_STEP, middle[1]]);
    let across = usize::from(!end.is_level_with(far, 1));
    let half = (far[across] - middle[across]).abs().max(LOOP_STEP);
    [-half, half].map(|offset| with(far, across, middle[across] + offset)).into()
}

/// Routes an arrow that has no waypoints. It runs straight out of each end for at least `jetty`.
pub(super) fn automatic(ends: &[Terminal; 2], jetty: f64) -> Vec<Point> {
    if let [Some(start), Some(end)] = ends.each_ref().map(|end| end.fixed)
        && distance(start, end) < 2.0 * jetty
    {
        return through(ends, &[]);
    }
    let (sides, areas) = (sides(ends), ends.each_ref().map(|end| end.area));
    let [start, end] = [0, 1].map(|it| with(ends[it].origin(), sides[it].0, areas[it][sides[it].1][sides[it].0]));
    let stub = |point: Point, side: Side| with(point, side.0, point[side.0] + side.sign() * jetty);
    let (first, last, axis) = (stub(start, sides[0]), stub(end, sides[1]), sides[0].0);
    if sides[1] == Side(axis, 1 - sides[0].1) && (end[axis] - start[axis]) * sides[0].sign() > 0.0 {
        return [start, end].map(|point| with(point, axis, start[axis].midpoint(end[axis]))).into();
    }
    if sides[1].0 != axis
        && [(0, start), (1, end)]
            .iter()
            .all(|&(it, point)| ([end, start][it][sides[it].0] - point[sides[it].0]) * sides[it].sign() >= jetty)
    {
        return vec![with(start, axis, end[axis])];
    }
    // Of ways that are equally good, the first is taken, so the middle of a gap comes first.
    let lines = [0, 1].map(|axis| {
        let [[low, high], [other_low, other_high]] = areas.map(|area| grown(area, jetty).map(|corner| corner[axis]));
        [halfway(areas, axis), first[axis], last[axis], low, high, other_low, other_high]
    });
    let crossings = lines[0].into_iter().flat_map(|x| lines[1].map(|y| [x, y]));
    let ways = crossings.flat_map(|via| {
        [0, 1].map(|axis| [start, first, with(first, axis, via[axis]), via, with(via, axis, last[axis]), last, end])
    });
    let ways = ways.filter(|way| is_clear(way, areas)).map(simplified);
    let length = |way: &[Point]| segments(way).map(|[a, b]| distance(a, b)).sum::<f64>().round();
    let best = ways.min_by(|a, b| a.len().cmp(&b.len()).then_with(|| length(a).total_cmp(&length(b))));
    best.and_then(|way| way.get(1..way.len() - 1).map(<[Point]>::to_vec)).unwrap_or_else(|| through(ends, &[]))
}

/// Whether a way neither turns back on itself nor crosses a box.
fn is_clear(way: &[Point], areas: [Area; 2]) -> bool {
    let steps = || segments(way).map(|[a, b]| [b[0] - a[0], b[1] - a[1]]).filter(|step| *step != [0.0; 2]);
    let is_solid = |[low, high]: &Area| low[0] < high[0] && low[1] < high[1];
    steps().zip(steps().skip(1)).all(|(a, b)| a[0] * b[0] + a[1] * b[1] >= 0.0)
        && areas
            .map(|it| grown(it, -0.5))
            .into_iter()
            .filter(is_solid)
            .all(|area| segments(way).all(|it| gap(it, area) > 0.0))
}

/// A fixed end leaves by the side that it is on. Between shapes that are apart both ways, an arrow leaves sideways and
/// arrives from above or below. Otherwise it runs the way in which they are apart.
fn sides(ends: &[Terminal; 2]) -> [Side; 2] {
    let [a, b] = ends.each_ref().map(|end| end.area);
    let gaps = [0, 1].map(|axis| [a[0][axis] - b[1][axis], b[0][axis] - a[1][axis]]);
    let is_apart = gaps.map(|[before, after]| before.max(after) > 0.0);
    [0, 1].map(|index| {
        let end = &ends[index];
        let is_on =
            |side: &Side| end.fixed.is_some_and(|point| (point[side.0] - end.area[side.1][side.0]).abs() <= 1.0);
        let fixed =
            [Side(1, 0), Side(1, 1), Side(0, 0), Side(0, 1)].into_iter().find(is_on).filter(|_| end.outline.is_some());
        let axis = match is_apart {
            _ if end.is_sideways => 0,
            [true, true] if ends[1].is_sideways => 1,
            [true, true] => index,
            [across, _] => usize::from(!across),
        };
        fixed.unwrap_or(Side(axis, usize::from(gaps[axis][0] < gaps[axis][1]) ^ index))
    })
}
