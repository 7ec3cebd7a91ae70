//! Points, routes and the outlines of shapes. Index 0 is x and 1 is y, so that one routine serves both axes.

use crate::Rect;

pub type Point = [f64; 2];
/// A box, by its least and its greatest corner.
pub type Area = [Point; 2];

/// An ellipse is measured as a polygon with this many corners.
const ELLIPSE_CORNERS: u32 = 24;

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

pub fn between(a: Point, b: Point, share: f64) -> Point {
    [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * share)
}

pub fn rotated([x, y]: Point, [cx, cy]: Point, radians: f64) -> Point {
    if radians == 0.0 {
        return [x, y];
    }
    let (sin, cos) = radians.sin_cos();
    [cx + (x - cx) * cos - (y - cy) * sin, cy + (x - cx) * sin + (y - cy) * cos]
}

pub fn nearest_on_segment(point: Point, [a, b]: [Point; 2]) -> Point {
    let along: f64 = (0..2).map(|axis| (point[axis] - a[axis]) * (b[axis] - a[axis])).sum();
    let share = along / distance(a, b).powi(2);
    if share > 0.0 { between(a, b, share.min(1.0)) } else { a }
}

pub fn segments(route: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    route.windows(2).map(|pair| [pair[0], pair[1]])
}

/// Gives the point halfway along a route.
pub fn midpoint(route: &[Point]) -> Option<Point> {
    let mut left = segments(route).map(|[a, b]| distance(a, b)).sum::<f64>() / 2.0;
    let inner = segments(route).find_map(|[a, b]| {
        left -= distance(a, b);
        (left < 0.0).then(|| between(b, a, -left / distance(a, b)))
    });
    inner.or(route.first().copied())
}

/// Rounds a route to a hundredth of a pixel, and drops the points that are repeats or lie on a straight stretch.
pub fn simplified(route: impl IntoIterator<Item = Point>) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for point in route.into_iter().map(|point| point.map(|value| (value * 100.0).round() / 100.0 + 0.0)) {
        if let [.., before, last] = kept[..]
            && distance(last, nearest_on_segment(last, [before, point])) < 0.005
        {
            kept.pop();
        }
        kept.extend((kept.last() != Some(&point)).then_some(point));
    }
    kept
}

pub fn around(points: impl IntoIterator<Item = Point>) -> Area {
    points.into_iter().fold([[f64::MAX; 2], [f64::MIN; 2]], |[low, high], point| {
        [[0, 1].map(|axis| low[axis].min(point[axis])), [0, 1].map(|axis| high[axis].max(point[axis]))]
    })
}

pub fn grown([low, high]: Area, margin: f64) -> Area {
    [low.map(|side| side - margin), high.map(|side| side + margin)]
}

pub fn centre([low, high]: Area) -> Point {
    between(low, high, 0.5)
}

pub fn contains([low, high]: Area, point: Point) -> bool {
    (0..2).all(|axis| (low[axis]..=high[axis]).contains(&point[axis]))
}

pub fn distance_to_area(point: Point, [low, high]: Area) -> f64 {
    distance(point, [0, 1].map(|axis| point[axis].min(high[axis]).max(low[axis])))
}

/// Gives the width of the gap between a segment and a box, which is 0 if they meet.
pub fn gap([a, b]: [Point; 2], area @ [low, high]: Area) -> f64 {
    let corners = [low, [low[0], high[1]], high, [high[0], low[1]]];
    let side = |corner: &Point| (b[0] - a[0]) * (corner[1] - a[1]) - (b[1] - a[1]) * (corner[0] - a[0]);
    let [least, most] = around([a, b]);
    let is_straddled = corners.iter().any(|it| side(it) <= 0.0) && corners.iter().any(|it| side(it) >= 0.0);
    if is_straddled && (0..2).all(|axis| least[axis] <= high[axis] && low[axis] <= most[axis]) {
        return 0.0;
    }
    let from_corners = corners.into_iter().map(|corner| distance(corner, nearest_on_segment(corner, [a, b])));
    from_corners.chain([a, b].map(|end| distance_to_area(end, area))).fold(f64::MAX, f64::min)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Box,
    Ellipse,
    Rhombus,
    /// A participant of a sequence diagram: a head of this height, with a stem down the middle of the box.
    Lifeline {
        head: f64,
    },
}

#[derive(Clone, Copy)]
pub struct Outline {
    pub form: Form,
    /// The box before any rotation.
    pub bounds: Rect,
    /// The rotation about the centre, clockwise and in radians.
    pub rotation: f64,
}

impl Outline {
    pub fn centre(&self) -> Point {
        [self.bounds.cx(), self.bounds.cy()]
    }

    /// The box round the shape after its rotation.
    pub fn area(&self) -> Area {
        let Rect { x, y, w, h } = self.bounds;
        around([[x, y], [x + w, y], [x + w, y + h], [x, y + h]].map(|it| rotated(it, self.centre(), self.rotation)))
    }

    pub fn is_lifeline(&self) -> bool {
        matches!(self.form, Form::Lifeline { .. })
    }

    pub fn holds(&self, point: Point) -> bool {
        self.radius(point) <= 1.0
    }

    /// Gives the point of the border that lies from the centre towards `point`. A lifeline is met level with the point.
    pub fn border_towards(&self, point: Point) -> Point {
        if let Form::Lifeline { head } = self.form {
            return [self.bounds.cx(), point[1].max(self.bounds.y + head).min(self.bounds.bottom())];
        }
        let share = 1.0 / self.radius(point);
        if share < 1e12 { between(self.centre(), point, share) } else { self.centre() }
    }

    /// Gives the point at which the border is crossed on the way from a point inside to one outside.
    pub fn crossing(&self, mut inside: Point, mut outside: Point) -> Point {
        for _ in 0..28 {
            let middle = between(inside, outside, 0.5);
            *(if self.holds(middle) { &mut inside } else { &mut outside }) = middle;
        }
        inside
    }

    pub fn distance_to_border(&self, point: Point) -> f64 {
        let on_circle =
            |step: u32| (std::f64::consts::TAU * f64::from(step) / f64::from(ELLIPSE_CORNERS)).sin_cos().into();
        let unit: Vec<Point> = match self.form {
            Form::Box => vec![[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]],
            Form::Rhombus => vec![[0.0, -1.0], [1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]],
            Form::Ellipse => (0..=ELLIPSE_CORNERS).map(on_circle).collect(),
            Form::Lifeline { head } => {
                let Rect { x, y, w, .. } = self.bounds;
                let to_head: f64 = distance_to_area(point, [[x, y], [x + w, y + head]]);
                return to_head.min(distance(point, self.border_towards(point)));
            }
        };
        let (own, [cx, cy]) = (rotated(point, self.centre(), -self.rotation), self.centre());
        let sides =
            segments(&unit).map(|side| side.map(|[x, y]| [cx + x * self.bounds.w / 2.0, cy + y * self.bounds.h / 2.0]));
        sides.map(|side| distance(own, nearest_on_segment(own, side))).fold(f64::MAX, f64::min)
    }

    /// Tells how far out a point lies: 0 at the centre, and 1 on the border.
    fn radius(&self, point: Point) -> f64 {
        let ([x, y], [cx, cy]) = (rotated(point, self.centre(), -self.rotation), self.centre());
        let share = |offset: f64, side: f64| offset.abs() / (side / 2.0).max(1e-6);
        let (across, down) = (share(x - cx, self.bounds.w), share(y - cy, self.bounds.h));
        match self.form {
            Form::Box | Form::Lifeline { .. } => across.max(down),
            Form::Ellipse => across.hypot(down),
            Form::Rhombus => across + down,
        }
    }
}
