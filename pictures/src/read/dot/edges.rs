//! An edge's attributes as its label, markers, ports and route.

use super::graph::{Edge, Graph, value};
use super::label::{self, Owner};
use crate::read::allowance::Allowance;
use crate::read::connector::{Connector, Stroke, Tip};
use crate::read::drawn::geometry::{Point, between, simplified};
use crate::read::xml::coordinate;
use crate::{Marker, ObjectId, Page, ReadError};

/// Each curve of a spline becomes this many straight stretches.
const STRETCHES: u32 = 6;

pub(super) fn add(
    page: &mut Page,
    graph: &Graph<'_>,
    edge: &Edge<'_>,
    allowance: &mut Allowance,
) -> Result<(), ReadError> {
    let name_of = |node: usize| graph.nodes.get_index(node).map_or("", |(name, _)| name);
    let operator = if graph.directed { "->" } else { "--" };
    let owner = Owner::Edge { tail: name_of(edge.tail), operator, head: name_of(edge.head) };
    let mut text = |key: &str| {
        let expand = |label: &_| label::expand(label, &owner, graph.name.as_deref().unwrap_or_default(), allowance);
        edge.attributes.get(key).map(AsRef::as_ref).map(expand).transpose()
    };
    let get = |key: &str| value(&edge.attributes, key);
    let direction = get("dir").unwrap_or(if graph.directed { "forward" } else { "none" });
    let mut tip = |way: &str, [arrow, label, port]: [&str; 3]| {
        let is_marked = direction == way || direction == "both";
        let marker = if is_marked { marker(get(arrow).unwrap_or("normal")) } else { Marker::None };
        Ok::<Tip, ReadError>(Tip { marker: Some(marker), label: text(label)?, port: get(port).map(str::to_owned) })
    };
    let tips =
        [tip("back", ["arrowtail", "taillabel", "tailport"])?, tip("forward", ["arrowhead", "headlabel", "headport"])?];
    let has_style = |wanted: &str| get("style").is_some_and(|styles| styles.split(',').any(|it| it.trim() == wanted));
    let stroke = match () {
        () if has_style("dashed") => Stroke::Dashed,
        () if has_style("dotted") => Stroke::Dotted,
        () if has_style("bold") || get("penwidth").and_then(coordinate).is_some_and(|it| it >= 2.0) => Stroke::Thick,
        () => Stroke::Solid,
    };
    let own = edge.attributes.iter().filter(|(key, value)| *key != "label" && !value.text.is_empty());
    let hidden = has_style("invis").then(|| ("hidden".to_owned(), "1".into()));
    let connector = Connector {
        id: get("id").map(str::to_owned),
        label: text("label")?.unwrap_or_default(),
        tips,
        stroke: Some(stroke),
        props: hidden
            .into_iter()
            .chain(own.map(|(key, value)| (key.to_string(), value.text.as_ref().into())))
            .collect(),
        route: get("pos").and_then(route).unwrap_or_default(),
        offset: edge.offset,
        is_directed: graph.directed,
    };
    connector.add(page, [edge.tail, edge.head].map(ObjectId::new), !graph.directed, allowance)
}

/// Graphviz builds an arrow of up to four shapes, the first of them at the node.
fn marker(name: &str) -> Marker {
    match name.trim_start_matches("none") {
        "" => Marker::None,
        "normal" | "vee" | "open" | "halfopen" | "lnormal" | "rnormal" | "lvee" | "rvee" => Marker::Arrow,
        "empty" | "onormal" => Marker::Triangle,
        "diamond" => Marker::Diamond,
        "odiamond" | "ediamond" => Marker::HollowDiamond,
        "dot" | "odot" => Marker::Circle,
        "tee" | "teetee" => Marker::One,
        "teeodot" => Marker::ZeroOrOne,
        "crow" | "ocrow" => Marker::Many,
        "crowtee" => Marker::OneOrMany,
        "crowodot" => Marker::ZeroOrMany,
        _ => Marker::Other,
    }
}

/// `pos` is a cubic spline, after the tips of its arrowheads at the end (`e,`) and at the start (`s,`).
fn route(pos: &str) -> Option<Vec<Point>> {
    let point = |text: &str| {
        let mut numbers = text.split(',').map(coordinate);
        Some([numbers.next()??, 0.0 - numbers.next()??])
    };
    let words = || pos.split(';').next().unwrap_or_default().split_whitespace();
    let tip = |prefix: &str| words().find_map(|word| point(word.strip_prefix(prefix)?));
    let controls: Vec<Point> =
        words().filter(|word| !word.starts_with(['e', 's'])).map(point).collect::<Option<_>>()?;
    let curves = controls.windows(4).step_by(3).flat_map(|curve| {
        (1..=STRETCHES).map(move |step| {
            let share = f64::from(step) / f64::from(STRETCHES);
            let [a, b, c] = [0, 1, 2].map(|first| between(curve[first], curve[first + 1], share));
            between(between(a, b, share), between(b, c, share), share)
        })
    });
    (controls.len() >= 4).then(|| simplified(tip("s,").into_iter().chain([controls[0]]).chain(curves).chain(tip("e,"))))
}
