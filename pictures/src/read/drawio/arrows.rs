//! Arrows as the lines of a drawing: their labels, their markers, and what the file attaches them to.

use rustc_hash::FxHashMap;

use super::cells::{Cells, Role};
use super::routes::{self, Anchor};
use super::shapes::is_row;
use crate::ReadError;
use crate::read::connector::{Connector, Tip};
use crate::read::drawn::geometry::{Point, midpoint};
use crate::read::drawn::{Drawing, End, Line};
use crate::read::xml::{self, Xml};

/// A label's place runs from -1 at its arrow's source to 1 at its target. From this far out it is the label of an end.
const END_LABEL: f64 = 0.6;

struct Arrows<'c, 'a> {
    cells: &'c Cells<'a>,
    texts: &'c [String],
    figures: &'c [Option<usize>],
    /// The line of each cell that is an arrow.
    lines: FxHashMap<usize, usize>,
    /// The cells that ride on each arrow, and the children of each shape.
    children: FxHashMap<usize, Vec<usize>>,
    /// The one shape of each group, captions aside, or `None` if it has several.
    members: FxHashMap<usize, Option<usize>>,
}

pub(super) fn add(
    drawing: &mut Drawing<'_>,
    xml: &Xml<'_>,
    cells: &Cells<'_>,
    texts: &[String],
    figures: &[Option<usize>],
) -> Result<(), ReadError> {
    let order: Vec<usize> = (0..cells.len()).filter(|&cell| cells[cell].role == Role::Arrow).collect();
    let (lines, children, members) = (order.iter().copied().zip(0..).collect(), Default::default(), Default::default());
    let mut arrows = Arrows { cells, texts, figures, lines, children, members };
    arrows.gather(xml)?;
    // An arrow that is attached to another meets it halfway along, so that one needs its route first.
    let is_on_arrow = |arrow: usize| arrows.terminals(arrow).into_iter().flatten().any(|it| arrows.host(it).is_some());
    let (late, early): (Vec<usize>, Vec<usize>) = order.iter().partition(|&&arrow| is_on_arrow(arrow));
    let mut routes: Vec<Vec<Point>> = vec![Vec::new(); order.len()];
    let mut midpoints: Vec<Option<Point>> = vec![None; order.len()];
    for arrow in early.into_iter().chain(late) {
        xml.step()?;
        let anchors = arrows.terminals(arrow).map(|terminal| match terminal.map(|cell| (cell, arrows.host(cell))) {
            Some((_, Some(host))) => midpoints[host].map_or(Anchor::Loose, Anchor::At),
            Some((cell, None)) => Anchor::Cell(&cells[cell]),
            None => Anchor::Loose,
        });
        let line = arrows.lines[&arrow];
        routes[line] = routes::route(&cells[arrow], anchors);
        midpoints[line] = midpoint(&routes[line]);
    }
    for (arrow, route) in order.into_iter().zip(routes) {
        xml.step()?;
        drawing.lines.push(arrows.line(xml, arrow, route));
    }
    Ok(())
}

impl Arrows<'_, '_> {
    fn gather(&mut self, xml: &Xml<'_>) -> Result<(), ReadError> {
        let cells = self.cells;
        for (index, cell) in cells.iter().enumerate() {
            xml.step()?;
            let above = |role: Role| cells.ancestors(index).filter(move |&ancestor| cells[ancestor].role == role);
            let holder = if cell.role == Role::ArrowLabel { above(Role::Arrow).next() } else { cell.parent };
            if let Some(holder) = holder.filter(|_| matches!(cell.role, Role::ArrowLabel | Role::Shape)) {
                self.children.entry(holder).or_default().push(index);
            }
            if cell.role == Role::Shape && cell.style.kind() != "text" {
                for group in above(Role::Group) {
                    self.members.entry(group).and_modify(|only| *only = None).or_insert(Some(index));
                }
            }
        }
        Ok(())
    }

    fn children(&self, cell: usize) -> impl Iterator<Item = usize> {
        self.children.get(&cell).into_iter().flatten().copied()
    }

    fn attached(&self, arrow: usize) -> [Option<usize>; 2] {
        let cell = |key: &str| xml::attribute(self.cells[arrow].node, key).and_then(|id| self.cells.find(id));
        ["source", "target"]
            .map(|key| cell(key).filter(|&it| !matches!(self.cells[it].role, Role::Layer | Role::StrayLabel)))
    }

    /// Gives the cells at which an arrow is drawn. A collapsed container takes the arrows into it.
    fn terminals(&self, arrow: usize) -> [Option<usize>; 2] {
        let attached = self.attached(arrow);
        let outer = attached.map(|cell| self.cells[cell?].collapsed_into);
        if outer[0] == outer[1] { attached } else { [0, 1].map(|side| outer[side].or(attached[side])) }
    }

    /// Gives the line of the arrow that a cell is, or rides on.
    fn host(&self, cell: usize) -> Option<usize> {
        let riders = [cell].into_iter().chain(self.cells.ancestors(cell));
        let mut riders = riders.take_while(|&it| matches!(self.cells[it].role, Role::Arrow | Role::ArrowLabel));
        riders.find_map(|cell| self.lines.get(&cell).copied())
    }

    fn line(&self, xml: &Xml<'_>, arrow: usize, route: Vec<Point>) -> Line {
        let (cell, terminals) = (&self.cells[arrow], self.terminals(arrow));
        let labels = || self.children(arrow).filter(|&label| !self.texts[label].is_empty());
        let place =
            |label: usize| self.cells[label].geometry().and_then(|it| xml::coordinate(xml::attribute(it, "x")?));
        let tips = [0, 1].map(|side| {
            let is_here = |&label: &usize| place(label).is_some_and(|x| x * [-1.0, 1.0][side] >= END_LABEL);
            let is_fixed = cell.style.get(["exitY", "entryY"][side]).is_some();
            let point = [route.first(), route.last()][side].filter(|_| is_fixed);
            Tip {
                marker: Some(cell.style.markers()[side]),
                label: Some(self.joined(labels().filter(is_here), "\n")),
                port: terminals[side].and_then(|shape| self.row_at(shape, point)).map(|row| self.row_name(row)),
            }
        });
        let connector = Connector {
            id: Some(cell.id.to_string()),
            label: self.joined([arrow].into_iter().chain(labels()), "\n"),
            tips,
            stroke: Some(cell.style.stroke()),
            props: cell
                .style
                .settings()
                .chain(cell.properties())
                .map(|(key, value)| (key.to_owned(), value.into()))
                .collect(),
            route,
            is_directed: false,
            offset: xml.offset(cell.wrapper.unwrap_or(cell.node)),
        };
        let is_hidden = cell.is_hidden || terminals.into_iter().flatten().any(|it| self.cells[it].is_hidden);
        let ends = [0, 1].map(|side| self.end(terminals[side], terminals[side] != self.attached(arrow)[side]));
        Line { connector, ends, is_hidden }
    }

    fn end(&self, terminal: Option<usize>, is_collapsed: bool) -> End {
        let Some(cell) = terminal else { return End::Loose };
        let only_member = || self.figures[(*self.members.get(&cell)?)?];
        match (self.figures[cell], self.host(cell)) {
            (Some(figure), _) => End::Figure(figure, is_collapsed.then_some("is in a collapsed container")),
            (_, Some(line)) => End::Lines(vec![line]),
            _ => only_member().map_or(End::Lost("is on a group, not on one of its shapes"), |figure| {
                End::Figure(figure, Some("is on a group of one shape"))
            }),
        }
    }

    /// Gives the row that a shape is or lies in, or else its own row whose side a fixed end touches.
    fn row_at(&self, shape: usize, point: Option<&Point>) -> Option<usize> {
        const MAX_ROWS: usize = 1000;

        let is_touched = |&row: &usize| {
            let bounds = self.cells[row].bounds;
            let is_at_side = |x: f64| (x - bounds.x).abs() < 1.0 || (x - bounds.right()).abs() < 1.0;
            point.is_some_and(|&[x, y]| is_at_side(x) && bounds.y < y && y < bounds.bottom())
        };
        let table_row = self.cells[shape].parent.filter(|_| self.cells[shape].style.kind() == "partialRectangle");
        let rows = self.children(shape).take(if point.is_some() { MAX_ROWS } else { 0 }).filter(is_touched);
        [shape].into_iter().chain(table_row).chain(rows).find(|&row| is_row(self.cells, row))
    }

    /// A row is known by its text, else by the texts of its cells, else by its id.
    fn row_name(&self, row: usize) -> String {
        const MAX_CELLS: usize = 32;

        let names = [self.texts[row].clone(), self.joined(self.children(row).take(MAX_CELLS), " ")];
        names.into_iter().find(|name| !name.is_empty()).unwrap_or_else(|| self.cells[row].id.to_string())
    }

    fn joined(&self, cells: impl Iterator<Item = usize>, separator: &str) -> String {
        cells.map(|cell| self.texts[cell].as_str()).filter(|text| !text.is_empty()).collect::<Vec<_>>().join(separator)
    }
}
