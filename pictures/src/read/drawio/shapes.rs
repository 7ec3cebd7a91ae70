//! Shapes as the figures of a drawing.

use serde_json::{Map, Value};

use super::cells::{Cell, Cells, Role};
use super::label;
use crate::read::allowance::{Allowance, ITEM_BYTES};
use crate::read::drawn::geometry::Area;
use crate::read::drawn::{self, Drawing, Figure, StrayLabel};
use crate::read::xml::Xml;
use crate::{NewObject, ReadError};

const FONT_SIZE: f64 = 12.0;

/// Gives the index of each cell's figure, if it has one.
pub(super) fn add<'a>(
    drawing: &mut Drawing<'a>,
    xml: &Xml<'_>,
    cells: &'a Cells<'_>,
    texts: &'a [String],
    allowance: &mut Allowance,
) -> Result<Vec<Option<usize>>, ReadError> {
    let mut figures: Vec<Option<usize>> = vec![None; cells.len()];
    for (index, (cell, text)) in cells.iter().zip(texts).enumerate() {
        allowance.step()?;
        if cell.role == Role::StrayLabel && !cell.is_hidden {
            drawing.stray_labels.push(StrayLabel {
                id: cell.id.to_string(),
                text: text.clone(),
                area: lettering(cell, text),
            });
        } else if cell.role == Role::Shape {
            let mut object = NewObject::new(cell.style.kind()).with_id(&*cell.id).with_bounds(cell.bounds);
            object.text = Some(text.as_str().into()).filter(|_| !text.is_empty());
            object.props = Some(props(cells, index, texts, allowance)?);
            let can_hold = cell.holds_cells || cell.style.is_lane() || cell.style.is_on("container");
            let role = match cell.style {
                // An activation lies on its lifeline, and has the first claim to a message that touches both.
                _ if cell.outline().is_lifeline() => drawn::Role::Container,
                // The messages in a frame end on the lifelines that run through it.
                style if style.kind() == "umlFrame" => drawn::Role::Container,
                _ if can_hold && !cell.is_collapsed() => drawn::Role::Container,
                style if style.is_bare_text() && !is_row(cells, index) && !is_compartment(cells, index) => {
                    drawn::Role::Text(lettering(cell, text))
                }
                _ => drawn::Role::Shape,
            };
            figures[index] = Some(drawing.figures.len());
            let object = object.at(xml.offset(cell.wrapper.unwrap_or(cell.node)));
            drawing.figures.push(Figure { object, outline: cell.outline(), role, is_hidden: cell.is_hidden });
        }
    }
    Ok(figures)
}

/// Whether a cell is a row of a table, a class or a list.
pub(super) fn is_row(cells: &Cells<'_>, index: usize) -> bool {
    let style = cells[index].style;
    let Some(holder) = cells[index].parent.map(|up| &cells[up]).filter(|up| up.role == Role::Shape) else {
        return false;
    };
    let is_stacked = holder.style.get("childLayout") == Some("stackLayout");
    style.kind() == "tableRow"
        || style.get("portConstraint") == Some("eastwest") && style.kind() == "partialRectangle"
        || is_stacked && matches!(style.kind(), "text" | "rectangle")
}

/// Whether a cell is as wide as the lane that holds it, as the actions of a state are.
fn is_compartment(cells: &Cells<'_>, index: usize) -> bool {
    cells[index]
        .parent
        .is_some_and(|up| cells[up].style.is_lane() && (cells[up].bounds.w - cells[index].bounds.w).abs() < 1.0)
}

fn lettering(cell: &Cell<'_>, text: &str) -> Area {
    let alignment = ["align", "verticalAlign"].map(|key| match cell.style.get(key) {
        Some("left" | "top") => 0.0,
        Some("right" | "bottom") => 1.0,
        None if cell.style.has_name("text") => 0.0,
        _ => 0.5,
    });
    drawn::lettering(text, cell.style.number("fontSize").unwrap_or(FONT_SIZE).abs(), cell.outline().area(), alignment)
}

/// Gives where the shape stands and how it is drawn, and then the user's own properties, which outrank those.
fn props(
    cells: &Cells<'_>,
    index: usize,
    texts: &[String],
    allowance: &mut Allowance,
) -> Result<Map<String, Value>, ReadError> {
    let cell = &cells[index];
    let mut props = Map::new();
    let above = |role: Role| cells.ancestors(index).find(|&ancestor| cells[ancestor].role == role);
    // In a cross-functional chart the cells are styled as lanes, but they are the phases, and the rows are the lanes.
    let is_lane = |&lane: &usize| match cells[lane].style.kind() {
        "tableRow" => !texts[lane].is_empty(),
        kind => kind == "swimlane" && cells[lane].parent.is_none_or(|up| cells[up].style.kind() != "tableRow"),
    };
    let inherited = [
        ("parent", above(Role::Shape).map(|parent| &*cells[parent].id)),
        ("group", above(Role::Group).map(|group| &*cells[group].id)),
        ("lane", cells.ancestors(index).find(is_lane).map(|lane| &*texts[lane])),
        ("layer", above(Role::Layer).map(|layer| &*texts[layer])),
        ("hidden", cell.is_hidden.then_some("1")),
        ("underlined", label::is_underlined(cell).then_some("1")),
    ];
    let inherited = inherited.into_iter().filter_map(|(name, value)| Some((name, value.filter(|v| !v.is_empty())?)));
    for (name, value) in cell.style.settings().chain(inherited).chain(cell.properties()) {
        allowance.spend(ITEM_BYTES + value.len(), "properties")?;
        props.insert(name.to_owned(), value.into());
    }
    Ok(props)
}
