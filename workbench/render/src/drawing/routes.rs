//! The course of each arrow: the route that its file gives it, or else straight or bent to pass other objects and arrows.

use std::collections::HashMap;

use vgram_analysis::{Budget, Stop};
use vgram_pictures::presentation::Flow;
use vgram_pictures::{EdgeId, Picture};

use super::arrows::{Arrow, End};
use super::figure::Figure;
use super::geometry::{Area, Point, between, distance, minus, plus, step};
use super::shape::Shape;
use super::warp::Warp;

/// How far to the side of the straight line a curve's control point may lie, the best first.
const BENDS: [f64; 17] = [
    0.0, 44.0, -44.0, 90.0, -90.0, 140.0, -140.0, 200.0, -200.0, 280.0, -280.0, 380.0, -380.0, 500.0, -500.0, 640.0,
    -640.0,
];
/// Above this many pairs of an arrow and an object, arrows do not look out for objects.
const MAX_PAIRS: usize = 500_000;
const SAMPLES: u32 = 32;

/// A quadratic Bézier curve: its start, control point and end.
#[derive(Clone, Copy)]
pub struct Curve(pub [Point; 3]);

pub enum Course {
    Curve(Curve),
    /// The corners of a route from the picture's file. There are at least two.
    Route(Vec<Point>),
}

impl Course {
    /// Gives the route of an edge, if its file has one and both its ends have boxes.
    pub fn from_file(arrow: &Arrow<'_>, picture: &Picture, figures: &[Figure], warp: &Warp) -> Option<Course> {
        let (index, edge) = arrow.edge.map(|index| (index, picture.edges()[index]))?;
        let [from, to] =
            [edge.from, edge.to].map(|end| Some((picture.object(end).bounds()?, figures[end.index()].area)));
        warp.route(picture.edge_details(EdgeId::new(index)).points(), [from?, to?]).map(Course::Route)
    }

    /// The tail and the head, each with the point that the line leaves it for.
    pub fn tips(&self) -> [[Point; 2]; 2] {
        match self {
            &Course::Curve(Curve([start, control, end])) => [[start, control], [end, control]],
            Course::Route(route) => [[route[0], route[1]], [route[route.len() - 1], route[route.len() - 2]]],
        }
    }

    /// The point at this share of its length, and the way that it runs there.
    pub fn passage(&self, share: f64) -> [Point; 2] {
        let route: &[Point] = match self {
            Course::Curve(curve) => return [curve.at(share), minus(curve.at(share + 0.01), curve.at(share))],
            Course::Route(route) => route,
        };
        let length = |pair: &[Point]| distance(pair[0], pair[1]);
        let mut left: f64 = share * route.windows(2).map(length).sum::<f64>();
        for pair in route.windows(2) {
            if left < length(pair) {
                return [step(pair[0], pair[1], left, 0.0), minus(pair[1], pair[0])];
            }
            left -= length(pair);
        }
        [route[0], minus(route[1], route[0])]
    }
}

/// What an arrow stops at, or passes.
#[derive(Clone, Copy)]
struct Body {
    shape: Shape,
    area: Area,
    caption: Option<Area>,
}

pub fn routes(
    arrows: &[Arrow<'_>],
    figures: &[Figure],
    node_areas: &[Area],
    flow: Flow,
    given: impl Fn(&Arrow<'_>) -> Option<Course>,
    budget: &Budget,
) -> Result<Vec<Course>, Stop> {
    let obstacles = if arrows.len().saturating_mul(figures.len()) <= MAX_PAIRS { figures } else { &[] };
    let obstacles: Vec<Body> = obstacles.iter().filter_map(Body::in_the_way).collect();
    let mut taken: HashMap<[End; 2], [usize; BENDS.len()]> = HashMap::new();
    let area_of = |end: End| end.area(figures, node_areas);
    let mut route = |arrow: &Arrow<'_>| {
        let [a, b] = arrow.ends;
        let [from, to] = [(a, b), (b, a)].map(|(end, other)| match end {
            End::Object(object) => Body::facing(&figures[object], area_of(other).centre()),
            End::Group(_) => Body { shape: Shape::Rectangle, area: area_of(end), caption: None },
        });
        // Arrows between the same two ends share their bends, whichever way they point.
        let uses = taken.entry([a.min(b), a.max(b)]).or_default();
        let (start, end) = (from.area.centre(), to.area.centre());
        if a == b {
            uses[0] += 1;
            return Curve::looped(from.area, 36.0 * uses[0] as f64, flow);
        }
        let curve = |bend: usize| {
            let across = if a > b { -BENDS[bend] } else { BENDS[bend] };
            Curve([start, step(between(start, end, 0.5), end, 0.0, across), end])
        };
        let reach = from.area.union(to.area).grown(320.0);
        let is_in_the_way = |area: Area| area.overlaps(reach) && !area.overlaps(from.area) && !area.overlaps(to.area);
        let near: Vec<Body> = obstacles.iter().copied().filter(|body| is_in_the_way(body.area)).collect();
        let cost = |bend: usize| curve(bend).collisions(&near) + 8 * uses[bend];
        let bend = (0..BENDS.len()).find(|&bend| cost(bend) == 0);
        let bend = bend.or_else(|| (0..BENDS.len()).min_by_key(|&bend| 3 * cost(bend) + bend)).unwrap_or_default();
        uses[bend] += 1;
        curve(bend).trimmed(from, to)
    };
    let mut courses: Vec<Course> = Vec::new();
    for arrow in arrows {
        budget.poll()?;
        courses.push(given(arrow).unwrap_or_else(|| Course::Curve(route(arrow))));
    }
    Ok(courses)
}

impl Body {
    fn of(figure: &Figure) -> Body {
        Body { shape: figure.shape, area: figure.area, caption: Some(figure.caption().grown(1.0)) }
    }

    /// An arrow may cross a container, but for its text.
    fn in_the_way(figure: &Figure) -> Option<Body> {
        let heading = || Body { shape: Shape::Rectangle, area: figure.heading().grown(-4.0), caption: None };
        if figure.is_solid() { Some(Body::of(figure)) } else { (!figure.inside.is_empty()).then(heading) }
    }

    /// The part of a figure that an arrow from `other` aims at: a bar's nearest point, or a radical's tick.
    fn facing(figure: &Figure, other: Point) -> Body {
        let (Area { low, high }, y) = (figure.area, figure.area.centre()[1]);
        let area = match figure.shape {
            Shape::Bar => Area::around([other[0].max(low[0]).min(high[0]), y], [2.0; 2]),
            Shape::Radical => Area::around([low[0] + figure.hook() / 2.0, y], [figure.hook(); 2]),
            _ => return Body::of(figure),
        };
        Body { shape: Shape::Rectangle, area, caption: None }
    }

    fn holds(&self, point: Point, margin: f64) -> bool {
        let ([x, y], [width, height]) = (minus(point, self.area.centre()), self.area.grown(margin).size());
        self.shape.holds(2.0 * x / width, 2.0 * y / height) || self.caption.is_some_and(|area| area.contains(point))
    }
}

impl Curve {
    /// A loop stands on a side that the other arrows leave free.
    fn looped(area: Area, reach: f64, flow: Flow) -> Curve {
        let [x, y] = area.centre();
        let (foot, offsets) = match flow {
            Flow::Down | Flow::Up => ([area.high[0], y], [[0.0, -9.0], [reach, 0.0], [0.0, 9.0]]),
            Flow::Right | Flow::Left => ([x, area.low[1]], [[-9.0, 0.0], [0.0, -reach], [9.0, 0.0]]),
        };
        Curve(offsets.map(|offset| plus(foot, offset)))
    }

    pub fn at(self, time: f64) -> Point {
        self.blossom(time, time)
    }

    fn blossom(self, first: f64, second: f64) -> Point {
        let [start, control, end] = self.0;
        between(between(start, control, first), between(control, end, first), second)
    }

    fn part(self, from: f64, to: f64) -> Curve {
        Curve([self.at(from), self.blossom(from, to), self.at(to)])
    }

    /// How many of its sample points lie in a body.
    fn collisions(self, bodies: &[Body]) -> usize {
        let points = (1..SAMPLES).map(|sample| self.at(f64::from(sample) / f64::from(SAMPLES)));
        points.filter(|&point| bodies.iter().any(|body| body.holds(point, 7.0))).count()
    }

    /// The stretch between two bodies, clear of their captions if that leaves room. Bodies that overlap have none.
    fn trimmed(self, from: Body, to: Body) -> Curve {
        let length = distance(self.0[0], self.0[2]);
        let stretch = |[from, to]: [Body; 2], min_length: f64| {
            let (leaves, arrives) = (self.crossing(from, 0.0, 1.0), self.crossing(to, 1.0, 0.0));
            ((arrives - leaves) * length > min_length).then(|| self.part(leaves, arrives))
        };
        let bare = [from, to].map(|body| Body { caption: None, ..body });
        stretch([from, to], 14.0).or_else(|| stretch(bare, 0.0)).unwrap_or_else(|| self.part(0.15, 0.85))
    }

    /// The time at which it crosses the border of a body, between a time inside and one outside.
    fn crossing(self, body: Body, mut inside: f64, mut outside: f64) -> f64 {
        for _ in 0..20 {
            let time = inside.midpoint(outside);
            *(if body.holds(self.at(time), 1.0) { &mut inside } else { &mut outside }) = time;
        }
        outside
    }
}
