//! Arrows as edges: their labels, their direction, and the shapes at their ends.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::cells::{Cells, Role};
use super::style::Direction;
use super::touch::{Point, Shapes, Touched};
use crate::error::excerpt;
use crate::read::xml;
use crate::{ObjectId, Page, PictureError};

/// An end of an arrow, by the names that the file has for it.
#[derive(Clone, Copy)]
struct End {
    cell: &'static str,
    point: &'static str,
}

const SOURCE: End = End { cell: "source", point: "sourcePoint" };
const TARGET: End = End { cell: "target", point: "targetPoint" };

/// The shape at an end, and why if that is a guess; or why there is none.
type Found = Result<(usize, Option<&'static str>), &'static str>;

struct Arrows<'c, 'a> {
    cells: &'c Cells<'a>,
    /// Built for the first loose end.
    shapes: OnceCell<Shapes>,
    /// The one shape of each group, captions aside, or `None` if it has several.
    members: FxHashMap<usize, Option<usize>>,
}

pub(super) fn add_edges(
    page: &mut Page,
    cells: &Cells<'_>,
    objects: &[Option<ObjectId>],
    texts: &[String],
) -> Result<(), PictureError> {
    let mut labels: FxHashMap<usize, Vec<&str>> = FxHashMap::default();
    let mut members = FxHashMap::default();
    for (index, cell) in cells.iter().enumerate() {
        let above = |role: Role| cells.ancestors(index).filter(move |&ancestor| cells[ancestor].role == role);
        if cell.role == Role::ArrowLabel && !texts[index].is_empty() {
            above(Role::Arrow).take(1).for_each(|arrow| labels.entry(arrow).or_default().push(&texts[index]));
        } else if cell.role == Role::Shape && cell.style.kind() != "text" {
            for group in above(Role::Group) {
                members.entry(group).and_modify(|only| *only = None).or_insert(Some(index));
            }
        }
    }
    let arrows = Arrows { cells, shapes: OnceCell::new(), members };
    let title = |cell: usize| match texts[cell].as_str() {
        "" => format!("{:?}", excerpt(&cells[cell].id)),
        text => format!("{:?} ({:?})", excerpt(&cells[cell].id), excerpt(text)),
    };

    for (arrow, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.role == Role::Arrow) {
        let direction = cell.style.direction();
        let ends = if direction == Direction::Backward { [TARGET, SOURCE] } else { [SOURCE, TARGET] };
        let (from, to) = match ends.map(|end| arrows.shape_at(arrow, end)) {
            [Ok(from), Ok(to)] => (from, to),
            [Ok((from, _)), Err(why)] => {
                page.warn(|| format!("arrow {} from {} is left out: its end {why}", title(arrow), title(from)));
                continue;
            }
            [Err(why), to] => {
                let to = to.map(|(to, _)| format!(" to {}", title(to))).unwrap_or_default();
                page.warn(|| format!("arrow {}{to} is left out: its start {why}", title(arrow)));
                continue;
            }
        };
        for (side, (shape, guess)) in [("start", from), ("end", to)] {
            if let Some(why) = guess {
                page.warn(|| {
                    format!("the {side} of arrow {} {why}, so it was attached to {}", title(arrow), title(shape))
                });
            }
        }
        let own = Some(texts[arrow].as_str()).filter(|text| !text.is_empty());
        let label: Vec<&str> = own.into_iter().chain(labels.remove(&arrow).unwrap_or_default()).collect();
        if let (Some(from), Some(to)) = (objects[from.0], objects[to.0]) {
            page.picture.add_edge(from, to, &label.join("\n"), direction == Direction::Either)?;
        }
    }
    Ok(())
}

impl Arrows<'_, '_> {
    fn shape_at(&self, arrow: usize, end: End) -> Found {
        let attached = xml::attribute(self.cells[arrow].node, end.cell).and_then(|id| self.cells.find(id));
        match attached.map(|cell| (cell, self.cells[cell].role)) {
            Some((shape, Role::Shape)) => Ok((shape, None)),
            Some((group, Role::Group)) => match self.members.get(&group) {
                Some(&Some(shape)) => Ok((shape, Some("is on a group of one shape"))),
                _ => Err("is on a group, not on one of its shapes"),
            },
            Some((_, Role::Arrow | Role::ArrowLabel)) => Err("is on another arrow, not on a shape"),
            Some((_, Role::Layer)) | None => {
                let point = self.loose_point(arrow, end).ok_or("is loose and touches no shape")?;
                match self.shapes.get_or_init(|| Shapes::new(self.cells)).touched_at(point) {
                    Touched::One(shape) => Ok((shape, Some("is loose but touches one shape"))),
                    Touched::Nothing => Err("is loose and touches no shape"),
                    Touched::Several => Err("is loose and touches several shapes"),
                }
            }
        }
    }

    fn loose_point(&self, arrow: usize, end: End) -> Option<Point> {
        let cell = &self.cells[arrow];
        let point = cell.point(end.point)?;
        let offset = |key: &str| xml::attribute(point, key).map_or(Some(0.0), xml::coordinate);
        Some([cell.bounds.x + offset("x")?, cell.bounds.y + offset("y")?])
    }
}
