//! Which shape lies inside which, whether or not the file nests them.

use super::geometry::{Area, centre, contains, grown};
use super::index::{Index, MAX_PILE};
use super::{Drawing, Role};
use crate::read::allowance::Allowance;
use crate::{Page, ReadError};

/// A shape may stick out of another by this much and still be in it.
const SLACK: f64 = 1.0;

/// Gives each figure the innermost shape round it as `inside`, and marks the shapes that hold others.
pub(super) fn nest(
    drawing: &mut Drawing<'_>,
    index: &Index,
    page: &mut Page,
    allowance: &Allowance,
) -> Result<(), ReadError> {
    let figures = &mut drawing.figures;
    let areas: Vec<Area> = figures.iter().map(|figure| figure.outline.area()).collect();
    let size = |figure: usize| (0..2).map(|axis| areas[figure][1][axis] - areas[figure][0][axis]).product::<f64>();
    let mut piled = 0;
    for inner in 0..figures.len() {
        allowance.step()?;
        if !figures[inner].is_drawn() {
            continue;
        }
        let Some(pile) = index.figures.meeting([centre(areas[inner]); 2]) else {
            piled += 1;
            continue;
        };
        let holds = |&outer: &usize| {
            size(outer) > size(inner)
                && !figures[outer].is_text()
                && areas[inner].iter().all(|&corner| contains(grown(areas[outer], SLACK), corner))
        };
        // Of two equal boxes, the later one is drawn on top.
        let innermost = pile.into_iter().filter(holds).min_by(|&a, &b| size(a).total_cmp(&size(b)).then(b.cmp(&a)));
        let Some(outer) = innermost else { continue };
        let id = figures[outer].id().to_owned();
        figures[inner].object.derive("inside", id);
        if !figures[inner].is_text() {
            figures[outer].role = Role::Container;
        }
    }
    if piled > 0 {
        page.warn(|| format!("{piled} shapes lie in piles of over {MAX_PILE}, so they have no `inside`"));
    }
    Ok(())
}
