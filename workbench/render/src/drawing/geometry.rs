//! Points and boxes on the page, in pixels. Index 0 is x and 1 is y, so that one routine serves both axes.

pub type Point = [f64; 2];

#[derive(Clone, Copy, Debug, Default)]
pub struct Area {
    pub low: Point,
    pub high: Point,
}

impl Area {
    pub fn around([x, y]: Point, [width, height]: Point) -> Area {
        Area { low: [x - width / 2.0, y - height / 2.0], high: [x + width / 2.0, y + height / 2.0] }
    }

    pub fn size(self) -> Point {
        [0, 1].map(|axis| self.high[axis] - self.low[axis])
    }

    pub fn centre(self) -> Point {
        [0, 1].map(|axis| self.low[axis].midpoint(self.high[axis]))
    }

    pub fn union(self, other: Area) -> Area {
        Area {
            low: [0, 1].map(|axis| self.low[axis].min(other.low[axis])),
            high: [0, 1].map(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    /// Areas that do not meet have one with no surface.
    pub fn intersection(self, other: Area) -> Area {
        Area {
            low: [0, 1].map(|axis| self.low[axis].max(other.low[axis])),
            high: [0, 1].map(|axis| self.high[axis].min(other.high[axis])),
        }
    }

    pub fn surface(self) -> f64 {
        self.size().map(|side| side.max(0.0)).iter().product()
    }

    pub fn grown(self, margin: f64) -> Area {
        Area { low: self.low.map(|side| side - margin), high: self.high.map(|side| side + margin) }
    }

    pub fn contains(self, point: Point) -> bool {
        (0..2).all(|axis| self.low[axis] <= point[axis] && point[axis] <= self.high[axis])
    }

    pub fn overlaps(self, other: Area) -> bool {
        (0..2).all(|axis| self.low[axis] < other.high[axis] && other.low[axis] < self.high[axis])
    }
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

pub fn plus(a: Point, b: Point) -> Point {
    [a[0] + b[0], a[1] + b[1]]
}

pub fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

pub fn between(a: Point, b: Point, share: f64) -> Point {
    [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * share)
}

/// The point that lies `along` from `from` towards `to`, and `across` to the side.
pub fn step(from: Point, to: Point, along: f64, across: f64) -> Point {
    let [x, y] = minus(to, from);
    let length = x.hypot(y);
    let [x, y] = if length > 1e-6 { [x / length, y / length] } else { [1.0, 0.0] };
    plus(from, [x * along + y * across, y * along - x * across])
}
