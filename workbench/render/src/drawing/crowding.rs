//! Which parts of the page are taken, so that a label can find a free one.

use std::collections::{HashMap, HashSet};

use super::geometry::{Area, Point};

/// The side of a cell of the grid.
const CELL: f64 = 96.0;
/// A cell lists no more areas than this, as a label would gain nothing by it.
const MAX_IN_CELL: usize = 48;
/// An area that spans more cells on an axis is a backdrop, which labels may lie on.
const MAX_SPAN: i64 = 12;

/// The side of the squares by which lines are followed.
pub const GRAIN: f64 = 4.0;
/// A line through a label does less harm than a shape or a word, so each of its squares counts for so few pixels.
const COST_OF_A_CROSSING: f64 = 2.0;

type Cell = [i64; 2];

#[derive(Default)]
pub struct Crowding {
    cells: HashMap<Cell, Vec<Area>>,
    /// The small squares that a line runs through.
    crossed: HashSet<Cell>,
}

impl Crowding {
    pub fn take(&mut self, area: Area) {
        for cell in cells_under(area) {
            let taken: &mut Vec<Area> = self.cells.entry(cell).or_default();
            taken.extend((taken.len() < MAX_IN_CELL).then_some(area));
        }
    }

    /// Notes a point of a line.
    pub fn cross(&mut self, point: Point) {
        self.crossed.insert(point.map(|side| (side / GRAIN).floor() as i64));
    }

    /// How many square pixels of it are taken, counting twice what is taken twice.
    pub fn overlap(&self, area: Area) -> f64 {
        let in_cell = |cell: Cell| {
            let bounds = Area { low: cell.map(|it| it as f64 * CELL), high: cell.map(|it| (it + 1) as f64 * CELL) };
            let part: Area = area.intersection(bounds);
            self.cells.get(&cell).into_iter().flatten().map(|&taken| part.intersection(taken).surface()).sum::<f64>()
        };
        cells_under(area).map(in_cell).sum()
    }

    /// Takes the first of the places that is free, or else the one with the least in the way.
    pub fn take_best(&mut self, places: &[Area]) -> Area {
        let cost = |place: Area| self.overlap(place) + COST_OF_A_CROSSING * self.crossing_count(place) as f64;
        let free: Option<&Area> = places.iter().find(|&&place| cost(place) == 0.0);
        let least = || places.iter().min_by_key(|&&place| cost(place) as u64);
        let best: Area = free.or_else(least).copied().unwrap_or_default();
        self.take(best);
        best
    }

    /// Counts the crossed squares that lie wholly in a label, so that its own arrow may pass close by.
    fn crossing_count(&self, label: Area) -> usize {
        let [columns, rows] =
            [0, 1].map(|axis| (label.low[axis] / GRAIN).ceil() as i64..(label.high[axis] / GRAIN).floor() as i64);
        let squares = columns.flat_map(|column| rows.clone().map(move |row| [column, row]));
        squares.filter(|square| self.crossed.contains(square)).count()
    }
}

fn cells_under(area: Area) -> impl Iterator<Item = Cell> {
    let [low, high] = [area.low, area.high].map(|corner| corner.map(|side| (side / CELL).floor() as i64));
    let is_backdrop: bool = (0..2).any(|axis| high[axis].saturating_sub(low[axis]) > MAX_SPAN);
    let columns = (low[0]..=high[0]).take(if is_backdrop { 0 } else { usize::MAX });
    columns.flat_map(move |column| (low[1]..=high[1]).map(move |row| [column, row]))
}
