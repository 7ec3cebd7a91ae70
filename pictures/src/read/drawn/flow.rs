//! Follows a line that ends on others to the shapes where those go, and one that starts on others to where they start.

use super::End;
use super::geometry::{Point, distance, nearest_on_segment, segments};
use super::pieces::Chains;
use crate::Marker;

/// The eye follows no more lines than this from one end.
const MAX_STEPS: usize = 200;
const NOWHERE: &str = "is on another arrow that leads to no shape";

/// The way from an end of a chain to a figure.
pub(super) struct Way {
    pub figure: usize,
    pub guess: Option<&'static str>,
    /// The chains that it follows, from the figure back, each with the end by which it leaves that chain.
    pub hosts: Vec<(usize, usize)>,
}

pub(super) type Ways = Result<Vec<Way>, &'static str>;

pub(super) struct Flow<'c> {
    chains: &'c Chains,
    /// For each chain, those that start on it and those that end on it.
    riders: Vec<[Vec<usize>; 2]>,
}

/// One search, towards the tails if `side` is 0 and towards the heads if it is 1.
struct Search {
    side: usize,
    steps_left: usize,
    path: Vec<usize>,
}

impl<'c> Flow<'c> {
    pub fn new(chains: &'c Chains) -> Flow<'c> {
        let mut riders: Vec<[Vec<usize>; 2]> = vec![Default::default(); chains.lines.len()];
        for (rider, line) in chains.lines.iter().enumerate() {
            for (side, end) in line.ends.iter().enumerate() {
                if let End::Lines(hosts) = end {
                    hosts.iter().for_each(|&host| riders[host][side].push(rider));
                }
            }
        }
        Flow { chains, riders }
    }

    pub fn ways(&self, chain: usize, side: usize) -> Ways {
        self.ways_from_end(chain, side, &mut Search { side, steps_left: MAX_STEPS, path: vec![chain] })
    }

    /// Whether a chain is a bracket of several pieces, which spreads what ends on it to both of its ends (`side`
    /// 1), or gathers both of its plain ends for an arrow that starts on it (`side` 0). It is then no edge itself.
    pub fn is_bracket(&self, chain: usize, side: usize) -> bool {
        let markers = self.chains.lines[chain].connector.markers();
        let riders = &self.riders[chain][side];
        let is_between_shapes = self.chains.lines[chain].ends.iter().all(|end| matches!(end, End::Figure(..)));
        self.chains.pieces[chain].len() > 1
            && match side {
                0 => markers == [Marker::None; 2] && riders.first().is_some_and(|&it| self.chains.is_directed(it)),
                _ => {
                    markers[0] == markers[1]
                        && (markers[0].is_arrowhead() || markers[0] == Marker::None)
                        && !riders.is_empty()
                        && is_between_shapes
                }
            }
    }

    fn ways_from_end(&self, chain: usize, end: usize, search: &mut Search) -> Ways {
        let hosts = match &self.chains.lines[chain].ends[end] {
            &End::Figure(figure, guess) => return Ok(vec![Way { figure, guess, hosts: Vec::new() }]),
            &End::Lost(why) => return Err(why),
            End::Loose => unreachable!("every loose end has been settled"),
            End::Lines(hosts) => hosts,
        };
        let figures = |ways: &[Way]| ways.iter().map(|way| way.figure).collect::<Vec<_>>();
        let mut found: Vec<Vec<Way>> = hosts.iter().map(|&host| self.along(host, search)).collect();
        found.retain(|ways| !ways.is_empty());
        if search.steps_left == 0 {
            return Err("is on more arrows in a row than can be followed");
        }
        if found.iter().any(|ways| figures(ways) != figures(&found[0])) {
            return Err("is on several arrows, which lead to different shapes");
        }
        found.into_iter().next().ok_or(NOWHERE)
    }

    fn along(&self, host: usize, search: &mut Search) -> Vec<Way> {
        if search.steps_left == 0 || search.path.contains(&host) {
            return Vec::new();
        }
        search.steps_left -= 1;
        search.path.push(host);
        let side = search.side;
        let mut ways: Vec<Way> = Vec::new();
        for end in if self.is_bracket(host, side) { 0..2 } else { side..side + 1 } {
            let mut found = self.ways_from_end(host, end, search).unwrap_or_default();
            found.iter_mut().for_each(|way| way.hosts.push((host, end)));
            ways.append(&mut found);
        }
        // A bar that touches no shape gets its flow from the lines that end on it.
        if side == 0 && self.chains.lines[host].ends.iter().all(|end| matches!(end, End::Lost(_))) {
            ways.extend(self.riders[host][1].iter().take(MAX_STEPS).flat_map(|&feeder| self.along(feeder, search)));
            ways.iter_mut().for_each(|way| way.hosts.push((host, BAR)));
        }
        search.path.pop();
        ways
    }

    /// Gives the points from an end of a chain, along the hosts of a way, to its figure.
    pub fn route(&self, way: &Way, mut point: Point) -> Vec<Point> {
        let mut points: Vec<Point> = Vec::new();
        for &(host, end) in way.hosts.iter().rev().filter(|(_, end)| *end != BAR) {
            let route = &self.chains.lines[host].connector.route;
            let feet = segments(route).map(|segment| nearest_on_segment(point, segment)).enumerate();
            let Some((segment, foot)) = feet.min_by(|a, b| distance(a.1, point).total_cmp(&distance(b.1, point)))
            else {
                continue;
            };
            points.push(foot);
            match end {
                0 => points.extend(route[..=segment].iter().rev()),
                _ => points.extend(&route[segment + 1..]),
            }
            point = points[points.len() - 1];
        }
        points
    }
}

/// In place of an end, this says that a way leaves a chain by another line that rests on it.
const BAR: usize = 2;
