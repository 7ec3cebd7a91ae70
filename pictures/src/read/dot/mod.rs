//! The `dot` format: each graph of the file is a picture, with the nodes and edges that Graphviz finds.

mod edges;
mod graph;
mod label;
mod lexer;
mod parser;
mod presentation;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::allowance::{Allowance, ITEM_BYTES};
use crate::error::excerpt;
use crate::{NewObject, Page, ReadError, Rect};
use graph::{Attributes, Graph, is_record, is_true, value};
use label::Owner;
pub use lexer::{DotToken, dot_tokens};
use parser::Parser;

const POINTS_PER_INCH: f64 = 72.0;
const POINT_SIZE: f64 = 3.6;
/// These are as wide as they are high, by the larger of the sizes that are given.
const REGULAR_SHAPES: [&str; 5] = ["circle", "doublecircle", "Mcircle", "square", "Msquare"];

pub(super) fn read(text: &str, allowance: Allowance) -> Result<Vec<Page>, ReadError> {
    let mut parser = Parser::new(text, allowance)?;
    let mut pages = Vec::new();
    while pages.is_empty() || !parser.at_end() {
        parser.allowance.watch().begin_picture();
        let (graph, mut page) = parser.graph()?;
        fill(&mut page, &graph, &mut parser.allowance)?;
        pages.push(page);
    }
    Ok(pages)
}

pub(crate) fn opens_a_graph(text: &str) -> bool {
    Parser::new(text, Allowance::unwatched()).and_then(|mut parser| parser.header()).is_ok()
}

/// The encoding that the first graph's `charset` names, unless that is the default.
pub(super) fn declared_encoding(bytes: &[u8], allowance: Allowance) -> Option<&'static Encoding> {
    if bytes.is_ascii() || !bytes.windows(7).any(|word| word == b"charset") {
        return None;
    }
    // Any bytes decode this way, and DOT's own syntax is ASCII.
    let text = WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let (graph, _) = Parser::new(&text, allowance).ok()?.graph().ok()?;
    let label = graph.charset?.text.to_lowercase().replace("latin-", "latin").replace("big-", "big");
    Encoding::for_label(label.as_bytes()).filter(|&encoding| encoding != UTF_8 && encoding.is_ascii_compatible())
}

fn fill(page: &mut Page, graph: &Graph<'_>, allowance: &mut Allowance) -> Result<(), ReadError> {
    page.name = graph.name.as_deref().map(str::to_owned);
    let graph_name = graph.name.as_deref().unwrap_or_default();
    for (((name, attributes), &offset), clusters) in graph.nodes.iter().zip(&graph.node_offsets).zip(graph.clusters()) {
        allowance.step_over(attributes.len() * ITEM_BYTES)?;
        let kind_source = if value(attributes, "kind").is_some() { "kind" } else { "shape" };
        let is_record = is_record(attributes);
        let text = match attributes.get("label") {
            Some(label) => label::expand(label, &Owner::Node { name, is_record }, graph_name, allowance)?.into(),
            None => name.clone(),
        };
        let kind = value(attributes, kind_source).unwrap_or("ellipse");
        let mut object = NewObject::new(kind).with_id(&**name).with_text(text).at(offset);
        for (key, value) in attributes {
            if key != kind_source && key != "label" && !value.text.is_empty() {
                object = object.with_prop(&**key, &*value.text);
            }
        }
        if let Some(&innermost) = clusters.last() {
            allowance.spend(clusters.iter().map(|name| ITEM_BYTES + name.len()).sum(), "clusters")?;
            object.derive("cluster", innermost);
            object.derive("clusters", clusters);
        }
        match value(attributes, "pos").map(|pos| bounds(pos, attributes)).transpose() {
            Ok(bounds) => object.bounds = bounds,
            Err(cause) => page.warn(|| format!("node {:?} has no box: {cause}", excerpt(name))),
        }
        page.picture.add_object(object).map_err(|error| ReadError::new(error.to_string()))?;
    }
    graph.edges.iter().try_for_each(|edge| edges::add(page, graph, edge, allowance))?;
    *page.picture.presentation_mut() = presentation::of(graph, &page.picture, allowance)?;
    Ok(())
}

/// `pos` is the centre in points, with y growing upward; `width` and `height` are in inches.
fn bounds(pos: &str, attributes: &Attributes<'_>) -> Result<Rect, String> {
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.abs() < 1e300);
    let size = |name: &str, default: f64| match value(attributes, name) {
        None => Ok(default * POINTS_PER_INCH),
        Some(text) => match number(text) {
            Some(inches) if inches >= 0.0 => Ok(inches * POINTS_PER_INCH),
            _ => Err(format!("its `{name}` {:?} is not a size in inches", excerpt(text))),
        },
    };
    let centre: Option<Vec<f64>> = pos.trim_end().trim_end_matches('!').split(',').map(number).collect();
    let Some(&[x, y, ..]) = centre.as_deref() else {
        return Err(format!("its `pos` {:?} is not of the form \"x,y\"", excerpt(pos)));
    };
    let shape = value(attributes, "shape").unwrap_or_default();
    let (w, h) = if shape == "point" {
        let given = [size("width", f64::INFINITY)?, size("height", f64::INFINITY)?];
        let side = Some(given[0].min(given[1])).filter(|side| side.is_finite()).unwrap_or(POINT_SIZE);
        (side, side)
    } else if REGULAR_SHAPES.contains(&shape)
        || value(attributes, "regular").is_some_and(is_true) && !shape.ends_with("record")
    {
        let side = Some(size("width", 0.0)?.max(size("height", 0.0)?))
            .filter(|&side| side > 0.0)
            .unwrap_or(0.5 * POINTS_PER_INCH);
        (side, side)
    } else {
        (size("width", 0.75)?, size("height", 0.5)?)
    };
    Ok(Rect { x: x - w / 2.0, y: 0.0 - y - h / 2.0, w, h })
}
