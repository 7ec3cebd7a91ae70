//! The route along which draw.io draws an arrow. A file holds only waypoints and the ends that are fixed or loose.
//!
//! The styles are those of JGraph's mxGraph, on which draw.io is built. A curved arrow is taken by its corners.

use roxmltree::Node;

use super::cells::Cell;
use super::orthogonal::{self, Terminal};
use crate::Rect;
use crate::read::drawn::geometry::{Point, contains, rotated, simplified};
use crate::read::xml;

/// How far an arrow runs straight out of a shape if its style does not say, and if its style says `auto`.
const JETTY: f64 = 10.0;
const AUTO_JETTY: f64 = 20.0;

/// What an end of an arrow is attached to.
#[derive(Clone, Copy)]
pub(super) enum Anchor<'c, 'a> {
    Cell(&'c Cell<'a>),
    At(Point),
    Loose,
}

/// The route is empty if an end has no place.
pub(super) fn route(arrow: &Cell<'_>, anchors: [Anchor<'_, '_>; 2]) -> Vec<Point> {
    let ends = match [0, 1].map(|side| terminal(arrow, side, anchors[side])) {
        [Some(source), Some(target)] => [source, target],
        _ => return Vec::new(),
    };
    let list = arrow.geometry().into_iter().flat_map(|geometry| xml::children(geometry, "Array"));
    let waypoints: Vec<Point> =
        list.flat_map(|list| xml::children(list, "mxPoint")).filter_map(|it| point(arrow, it)).collect();
    let is_loop = matches!(anchors, [Anchor::Cell(a), Anchor::Cell(b)] if std::ptr::eq(a, b))
        && waypoints.len() < 2
        && ends.iter().all(|end| end.fixed.is_none());
    let style = arrow.style.get("edgeStyle").filter(|_| !arrow.style.is_on("noEdgeStyle")).unwrap_or_default();
    let elbow = |axis: usize| orthogonal::elbow(&ends, waypoints.first().copied(), axis);
    let (corners, is_square) = match style {
        _ if is_loop => (orthogonal::self_loop(&ends[0], waypoints.first().copied()), true),
        "orthogonalEdgeStyle" if waypoints.is_empty() => {
            let jetty = match arrow.style.get("jettySize") {
                Some("auto") => AUTO_JETTY,
                _ => arrow.style.number("jettySize").unwrap_or(JETTY),
            };
            (orthogonal::automatic(&ends, jetty), true)
        }
        "orthogonalEdgeStyle" | "segmentEdgeStyle" => (orthogonal::through(&ends, &waypoints), true),
        "elbowEdgeStyle" => {
            let preferred = usize::from(arrow.style.get("elbow") == Some("vertical"));
            (elbow(orthogonal::elbow_axis(&ends, waypoints.first().copied()).unwrap_or(preferred)), true)
        }
        "sideToSideEdgeStyle" => (elbow(0), true),
        "topToBottomEdgeStyle" => (elbow(1), true),
        "entityRelationEdgeStyle" => (orthogonal::entity_relation(&ends), true),
        _ => (waypoints, false),
    };
    let last = ends[1].meeting(corners.last().copied().unwrap_or(ends[0].origin()), is_square);
    let first = ends[0].meeting(corners.first().copied().unwrap_or(last), is_square);
    let route = simplified([first].into_iter().chain(corners).chain([last]));
    if route.as_flattened().iter().all(|value| value.is_finite()) { route } else { Vec::new() }
}

/// An arrow's points are counted from the corner of its parent.
fn point(arrow: &Cell<'_>, point: Node<'_, '_>) -> Option<Point> {
    let offset = |key: &str| xml::attribute(point, key).map_or(Some(0.0), xml::coordinate);
    Some([arrow.bounds.x + offset("x")?, arrow.bounds.y + offset("y")?])
}

fn terminal(arrow: &Cell<'_>, side: usize, anchor: Anchor<'_, '_>) -> Option<Terminal> {
    let at = match anchor {
        Anchor::Cell(cell) => {
            let (outline, is_sideways) = (cell.outline(), cell.style.get("portConstraint") == Some("eastwest"));
            return Some(Terminal {
                outline: Some(outline),
                area: outline.area(),
                fixed: fixed_point(arrow, side, cell),
                is_sideways,
                is_met_square: cell.style.get("perimeter") == Some("orthogonalPerimeter"),
            });
        }
        Anchor::At(point) => point,
        Anchor::Loose => point(arrow, arrow.point(["sourcePoint", "targetPoint"][side])?)?,
    };
    Some(Terminal { outline: None, area: [at; 2], fixed: Some(at), is_sideways: false, is_met_square: false })
}

/// Gives the point that `exitX` and its kin, or `entryX` and its kin, fix on a shape.
fn fixed_point(arrow: &Cell<'_>, side: usize, shape: &Cell<'_>) -> Option<Point> {
    let number = |suffix: &str| arrow.style.number(&format!("{}{suffix}", ["exit", "entry"][side]));
    let (outline, Rect { w, h, .. }) = (shape.outline(), shape.bounds);
    // A shape's `direction` turns its points with it, inside its box.
    let turns = ["south", "west", "north"]
        .iter()
        .position(|&it| shape.style.get("direction") == Some(it))
        .map_or(0, |it| it + 1);
    let (size, centre) = (if turns % 2 == 1 { [h, w] } else { [w, h] }, outline.centre());
    let is_projected = number("Perimeter") != Some(0.0);
    let mut offset = [
        (number("X")? - 0.5) * size[0] + number("Dx").unwrap_or(0.0),
        (number("Y")? - 0.5) * size[1] + number("Dy").unwrap_or(0.0),
    ];
    for (axis, flip) in ["flipH", "flipV"].into_iter().enumerate() {
        if shape.style.is_on(flip) && !is_projected {
            offset[(axis + turns) % 2] *= -1.0;
        }
    }
    let turned = (0..turns).fold(offset, |[x, y], _| [-y, x]);
    let point = rotated([centre[0] + turned[0], centre[1] + turned[1]], centre, outline.rotation);
    Some(if is_projected { outline.border_towards(point) } else { point })
}

impl Terminal {
    /// Gives the point at which the arrow meets this end when it comes from `next`, square on if it can.
    fn meeting(&self, next: Point, is_square: bool) -> Point {
        let (None, Some(outline)) = (self.fixed, self.outline) else { return self.origin() };
        let is_square: bool = (is_square || self.is_met_square) && !outline.is_lifeline();
        let level = |axis: usize| {
            let mut inside = outline.centre();
            inside[axis] = next[axis];
            Some(inside).filter(|&inside| is_square && contains(self.area, inside) && !outline.holds(next))
        };
        level(0)
            .or_else(|| level(1))
            .map_or_else(|| outline.border_towards(next), |inside| outline.crossing(inside, next))
    }
}
