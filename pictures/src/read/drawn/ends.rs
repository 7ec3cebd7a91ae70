//! What a loose end of a line touches, or points at from close by.

use super::geometry::{Point, between, distance, distance_to_area, gap, grown};
use super::index::{Boxes, Index};
use super::{Drawing, End, Figure, Role};
use crate::ReadError;
use crate::read::allowance::Allowance;

/// An end this near to something touches it. It is half a square of draw.io's grid.
const TOUCH: f64 = 5.0;
/// Two loose ends this near to each other meet.
const JOINT: f64 = 10.0;
/// An end that falls short of something by this much still leads to it, if it points that way.
const AIM: f64 = 30.0;
/// Of two things, one must be nearer by this much to be the one that is meant.
const MARGIN: f64 = 3.0;

const SEVERAL: End = End::Lost("is loose and touches several shapes");

/// A line, and 0 for its first end or 1 for its last.
pub(super) type EndId = (usize, usize);

/// Settles every loose end. Gives the joints at which loose ends meet, which outrank what was settled for those.
pub(super) fn attach(
    drawing: &mut Drawing<'_>,
    index: &Index,
    allowance: &Allowance,
) -> Result<Vec<Vec<EndId>>, ReadError> {
    let all = (0..drawing.lines.len()).flat_map(|line| [(line, 0), (line, 1)]);
    let loose: Vec<EndId> = all.filter(|&(line, side)| matches!(drawing.lines[line].ends[side], End::Loose)).collect();
    let mut free: Vec<(EndId, Point)> = Vec::new();
    for id @ (line, side) in loose {
        allowance.step()?;
        let Some([_, point]) = last_stretch(drawing, id) else {
            drawing.lines[line].ends[side] = End::Lost("is loose and touches no shape");
            continue;
        };
        match touched_shape(&drawing.figures, index, point) {
            Some(end) => drawing.lines[line].ends[side] = end,
            None => free.push((id, point)),
        }
    }
    let joints = joints(drawing, &free, allowance)?;
    for joint in &joints {
        for &id @ (line, side) in joint {
            allowance.step()?;
            drawing.lines[line].ends[side] = nearby(drawing, index, id, joint);
        }
    }
    Ok(joints.into_iter().filter(|joint| joint.len() > 1).collect())
}

/// Gives the last two points of a line on the way to one of its ends.
fn last_stretch(drawing: &Drawing<'_>, (line, side): EndId) -> Option<[Point; 2]> {
    match (&drawing.lines[line].connector.route[..], side) {
        (&[end, before, ..], 0) | (&[.., before, end], _) => Some([before, end]),
        (&[only], _) => Some([only; 2]),
        _ => None,
    }
}

/// Gives how far a point is from a shape. The inside of a container is only background.
fn distance_to(figure: &Figure<'_>, point: Point) -> f64 {
    match figure.role {
        Role::Shape if figure.outline.holds(point) => 0.0,
        _ => figure.outline.distance_to_border(point),
    }
}

fn touched_shape(figures: &[Figure<'_>], index: &Index, point: Point) -> Option<End> {
    let Some(pile) = index.figures.meeting(grown([point; 2], TOUCH)) else { return Some(SEVERAL) };
    let shapes = pile.into_iter().filter(|&figure| !figures[figure].is_text());
    let mut touched: Vec<(f64, usize)> = shapes.map(|it| (distance_to(&figures[it], point), it)).collect();
    touched.retain(|&(distance, _)| distance <= TOUCH);
    // A line that starts at a shape on a lane's border is meant for the shape.
    if touched.iter().any(|&(_, figure)| figures[figure].role == Role::Shape) {
        touched.retain(|&(_, figure)| figures[figure].role == Role::Shape);
    }
    clearly_nearest(touched, "is loose but touches one shape")
}

fn clearly_nearest(mut figures: Vec<(f64, usize)>, guess: &'static str) -> Option<End> {
    figures.sort_by(|a, b| a.0.total_cmp(&b.0));
    match figures[..] {
        [] => None,
        [(nearest, _), (next, _), ..] if next < nearest + MARGIN => Some(SEVERAL),
        [(_, figure), ..] => Some(End::Figure(figure, Some(guess))),
    }
}

/// Sorts free ends into the groups that meet. An end that meets no other is a group of its own.
fn joints(drawing: &Drawing<'_>, free: &[(EndId, Point)], allowance: &Allowance) -> Result<Vec<Vec<EndId>>, ReadError> {
    let is_visible = |end: usize| !drawing.lines[free[end].0.0].is_hidden;
    let points = Boxes::new((0..free.len()).filter(|&end| is_visible(end)).map(|end| ([free[end].1; 2], end)));
    let mut is_taken = vec![false; free.len()];
    let mut joints: Vec<Vec<EndId>> = Vec::new();
    for (first, &(id, point)) in free.iter().enumerate() {
        allowance.step()?;
        if std::mem::replace(&mut is_taken[first], true) {
            continue;
        }
        let mut others = points.meeting(grown([point; 2], JOINT)).filter(|_| is_visible(first)).unwrap_or_default();
        others.retain(|&other| !is_taken[other] && free[other].0.0 != id.0 && distance(free[other].1, point) <= JOINT);
        others.sort_unstable();
        others.iter().for_each(|&other| is_taken[other] = true);
        joints.push([id].into_iter().chain(others.into_iter().map(|other| free[other].0)).collect());
    }
    Ok(joints)
}

/// Settles an end that touches no shape: by the lines that it touches, by what it points at, and last by a text.
fn nearby(drawing: &Drawing<'_>, index: &Index, id @ (line, side): EndId, joint: &[EndId]) -> End {
    let [before, point] = last_stretch(drawing, id).expect("a free end has a point");
    let (Some(figures), Some(mut segments)) =
        (index.figures.meeting(grown([point; 2], AIM)), index.segments_near([point; 2], AIM))
    else {
        return SEVERAL;
    };
    segments.retain(|near| joint.iter().all(|&(partner, _)| partner != near.line));
    let length = distance(before, point);
    let ahead = |step: f64| if length > 0.0 { between(before, point, 1.0 + step / length) } else { point };
    let steps = || (0..=AIM as u32).step_by(2).map(f64::from);

    // A line that is too short to leave its shape does not point back at it.
    let is_other_end = |figure: usize| matches!(drawing.lines[line].ends[1 - side], End::Figure(at, _) if at == figure);
    let (texts, shapes): (Vec<usize>, Vec<usize>) = figures.into_iter().partition(|&it| drawing.figures[it].is_text());
    let to_shape = |shape: usize| {
        let figure = &drawing.figures[shape];
        let aimed =
            steps().find(|&step| distance_to(figure, ahead(step)) <= 2.0).filter(|_| !figure.outline.holds(point));
        let is_solid: bool = figure.role == Role::Shape || figure.outline.is_lifeline();
        let is_in_box = is_solid && distance_to_area(point, figure.outline.area()) <= TOUCH;
        let beside = Some(distance_to(figure, point)).filter(|&distance| is_in_box || distance <= JOINT);
        beside.or(aimed).filter(|_| !is_other_end(shape)).map(|distance| (distance, shape))
    };
    let shapes: Vec<(f64, usize)> = shapes.into_iter().filter_map(to_shape).collect();
    let to_line = |segment: [Point; 2], distance: f64| {
        let is_aimed_at =
            || steps().take_while(|&step| step <= AIM / 2.0).any(|step| gap(segment, [ahead(step); 2]) <= 2.0);
        distance <= TOUCH || is_aimed_at()
    };
    segments.retain(|near| to_line(near.segment, near.distance));

    let nearest_shape = shapes.iter().map(|shape| shape.0).fold(f64::MAX, f64::min);
    if let Some(nearest) = segments.first().map(|near| near.distance).filter(|&nearest| nearest < nearest_shape) {
        let mut lines: Vec<usize> =
            segments.iter().filter(|it| it.distance < nearest + MARGIN).map(|it| it.line).collect();
        lines.sort_unstable();
        lines.dedup();
        return End::Lines(lines);
    }
    let texts = texts.into_iter().map(|text| (distance_to_area(point, drawing.figures[text].outline.area()), text));
    clearly_nearest(shapes, "is loose but points at one shape from close by")
        .or_else(|| clearly_nearest(texts.filter(|text| text.0 <= TOUCH).collect(), "is loose and touches only a text"))
        .unwrap_or(End::Lost("is loose and touches no shape"))
}
