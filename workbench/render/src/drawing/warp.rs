//! Takes the points of a file's routes to the page, in step with the objects that are scaled and moved apart there.

use vgram_pictures::Rect;

use super::geometry::{Area, Point, minus, plus};

/// From each place on an axis onward, everything moves by the given length. The places ascend.
pub type Shifts = Vec<(f64, f64)>;

pub fn shift_at(shifts: &Shifts, place: f64) -> f64 {
    shifts[..shifts.partition_point(|step| step.0 <= place)].last().map_or(0.0, |step| step.1)
}

#[derive(Default)]
pub struct Warp {
    /// The corner of the page, and the length that one pixel stands for. Both are at a quarter of the file's scale, at
    /// which no sum or difference of coordinates overflows.
    pub origin: Point,
    pub pixel: f64,
    pub shifts: [Shifts; 2],
}

impl Warp {
    pub fn shrunk(Rect { x, y, w, h }: Rect) -> Area {
        Area { low: [x / 4.0, y / 4.0], high: [x / 4.0 + w / 4.0, y / 4.0 + h / 4.0] }
    }

    /// Takes a point that has been shrunk to the page, before any object is moved.
    pub fn scaled(&self, point: Point) -> Point {
        minus(point, self.origin).map(|length| if self.pixel > 0.0 { length / self.pixel } else { 0.0 })
    }

    /// Gives a route on the page. Each of its `ends` is an object's box in the file and its area on the page.
    pub fn route(&self, points: &[Point], ends: [(Rect, Area); 2]) -> Option<Vec<Point>> {
        const MAX_PIXELS: f64 = 2e7;

        let scaled: Vec<Point> = points.iter().map(|point| self.scaled(point.map(|value| value / 4.0))).collect();
        let last = scaled.len().checked_sub(1).filter(|&last| last > 0)?;
        let moved = |point: &Point| [0, 1].map(|axis| point[axis] + shift_at(&self.shifts[axis], point[axis]));
        let mut route: Vec<Point> = scaled.iter().map(moved).collect();
        // An end moves with its object, and takes along the stretch that leaves it square on.
        for ((bounds, area), (end, next)) in ends.into_iter().zip([(0, 1), (last, last - 1)]) {
            let before = Warp::shrunk(bounds);
            let (low, high) = (minus(area.low, self.scaled(before.low)), minus(area.high, self.scaled(before.high)));
            let is_high = |axis: usize| scaled[end][axis] > self.scaled(before.centre())[axis];
            route[end] = plus(scaled[end], [0, 1].map(|axis| if is_high(axis) { high[axis] } else { low[axis] }));
            for axis in (0..2).filter(|&axis| last > 1 && scaled[end][axis] == scaled[next][axis]) {
                route[next][axis] = route[end][axis];
            }
        }
        route.as_flattened().iter().all(|value| value.abs() < MAX_PIXELS).then_some(route)
    }
}
