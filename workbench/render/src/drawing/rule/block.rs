//! A part of a rule's diagram, and how parts are put on a grid.

use std::collections::{BTreeMap, HashSet};

use crate::drawing::figure::SMALL_FONT_SIZE;
use crate::drawing::geometry::{Area, Point, plus};
use crate::drawing::wrap::width;

const GAP: Point = [44.0, 46.0];
pub const PADDING: f64 = 12.0;
/// A frame has its caption inside, at the top.
pub const CAPTION_HEIGHT: f64 = 12.0;

#[derive(Default)]
pub struct Block {
    pub size: Point,
    /// Each element by its index in the rule.
    pub elements: Vec<(usize, Area)>,
    pub frames: Vec<Frame>,
    pub arrows: Vec<Arrow>,
}

pub struct Frame {
    pub area: Area,
    pub caption: String,
    pub is_optional: bool,
}

pub struct Arrow {
    pub ends: [Area; 2],
    /// The relation, and below it any attributes that it holds between.
    pub lines: Vec<String>,
    pub is_check: bool,
}

/// What places one part by another.
pub struct Tie {
    pub ends: [usize; 2],
    pub direction: [i32; 2],
    pub lines: Vec<String>,
    pub is_check: bool,
}

impl Block {
    pub fn area(&self) -> Area {
        Area { low: [0.0; 2], high: self.size }
    }

    /// Takes in another block with its corner at `corner`, and gives the area that it has here.
    pub fn absorb(&mut self, other: Block, corner: Point) -> Area {
        let moved = |area: Area| Area { low: plus(area.low, corner), high: plus(area.high, corner) };
        let area = moved(other.area());
        self.size = [0, 1].map(|axis| self.size[axis].max(area.high[axis]));
        self.elements.extend(other.elements.into_iter().map(|(element, area)| (element, moved(area))));
        self.frames.extend(other.frames.into_iter().map(|frame| Frame { area: moved(frame.area), ..frame }));
        self.arrows.extend(other.arrows.into_iter().map(|arrow| Arrow { ends: arrow.ends.map(moved), ..arrow }));
        area
    }

    pub fn framed(self, caption: String, is_optional: bool) -> Block {
        let inner_width = self.size[0].max(width(&caption, SMALL_FONT_SIZE));
        let mut block = Block {
            size: [inner_width + 2.0 * PADDING, self.size[1] + 2.0 * PADDING + CAPTION_HEIGHT],
            ..Block::default()
        };
        block.frames.push(Frame { area: block.area(), caption, is_optional });
        let corner = [(block.size[0] - self.size[0]) / 2.0, PADDING + CAPTION_HEIGHT];
        block.absorb(self, corner);
        block
    }

    /// Puts each part beside the one that it is tied to, and draws the ties.
    pub fn arranged(parts: Vec<Block>, ties: Vec<Tie>) -> Block {
        let cells = cells(parts.len(), &ties);
        let tracks = [0, 1].map(|axis| {
            let mut sizes: BTreeMap<i32, f64> = BTreeMap::new();
            for (part, cell) in parts.iter().zip(&cells) {
                let size = sizes.entry(cell[axis]).or_default();
                *size = size.max(part.size[axis]);
            }
            let mut start = 0.0;
            let centres = sizes.into_iter().map(|(track, size)| {
                let leaving = ties
                    .iter()
                    .filter(|tie| tie.ends.map(|end| cells[end][axis] <= track).iter().filter(|it| **it).count() == 1);
                let labels =
                    leaving.flat_map(|tie| &tie.lines).map(|line| width(line, SMALL_FONT_SIZE) + 2.0 * PADDING);
                let centre = start + size / 2.0;
                start += size + labels.filter(|_| axis == 0).fold(GAP[axis], f64::max);
                (track, centre)
            });
            BTreeMap::from_iter(centres)
        });
        let mut block = Block::default();
        let areas = Vec::from_iter(parts.into_iter().zip(&cells).map(|(part, cell)| {
            let corner = [0, 1].map(|axis| tracks[axis][&cell[axis]] - part.size[axis] / 2.0);
            block.absorb(part, corner)
        }));
        block.arrows.extend(ties.into_iter().map(|tie| Arrow {
            ends: tie.ends.map(|end| areas[end]),
            lines: tie.lines,
            is_check: tie.is_check,
        }));
        block
    }
}

/// A tie with no direction leads to the right, and fans out downward. A part with no tie goes to the right of all.
fn cells(count: usize, ties: &[Tie]) -> Vec<[i32; 2]> {
    let (mut cells, mut taken): (Vec<Option<[i32; 2]>>, HashSet<[i32; 2]>) = (vec![None; count], HashSet::new());
    while let Some(unplaced) = cells.iter().position(Option::is_none) {
        let tied = ties.iter().find_map(|tie| {
            let step = if tie.direction == [0, 0] { [1, 0] } else { tie.direction };
            match tie.ends.map(|end| cells[end]) {
                [Some([x, y]), None] => Some((tie.ends[1], [x + step[0], y + step[1]], step)),
                [None, Some([x, y])] => Some((tie.ends[0], [x - step[0], y - step[1]], step)),
                _ => None,
            }
        });
        let beyond = || (unplaced, [taken.iter().map(|cell| cell[0] + 1).max().unwrap_or(0), 0], [1, 0]);
        let (part, mut cell, step) = tied.unwrap_or_else(beyond);
        while !taken.insert(cell) {
            cell[usize::from(step[1] == 0)] += 1;
        }
        cells[part] = Some(cell);
    }
    cells.into_iter().flatten().collect()
}
