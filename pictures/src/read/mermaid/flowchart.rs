//! A flowchart: its nodes, its subgraphs and its links.

use merman_model::families::flowchart::{FlowEdgeMarker, FlowEdgeStroke, FlowEdgeVisibility, FlowchartModel};
use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::{Builder, shown, with_list};
use crate::read::connector::{Connector, Stroke};
use crate::{Marker, NewObject, ReadError};

/// Each kind, and then Mermaid's other names for its shape. A shape with no plain word has Mermaid's short name.
const KINDS: [&str; 43] = [
    "rectangle square rect proc process squareRect",
    "rounded round event roundedRect",
    "stadium terminal pill",
    "subroutine fr-rect subprocess subproc framed-rectangle",
    "cylinder cyl db database",
    "circle circ",
    "double_circle doublecircle dbl-circ double-circle",
    "diamond diam decision question",
    "hexagon hex prepare",
    "parallelogram lean_right lean_left lean-r lean-right in-out lean-l lean-left out-in",
    "trapezoid inv_trapezoid trap-b priority trapezoid-bottom trap-t manual trapezoid-top inv-trapezoid",
    "flag odd rect_left_inv_arrow paper-tape",
    "datastore data-store",
    "folder directory",
    "notch-rect card notched-rectangle",
    "lin-rect lined-rectangle lined-process lin-proc shaded-process",
    "sm-circ start small-circle",
    "fr-circ stop framed-circle",
    "fork join",
    "hourglass collate",
    "brace comment brace-l",
    "bolt com-link lightning-bolt",
    "doc document",
    "delay half-rounded-rectangle",
    "h-cyl das horizontal-cylinder",
    "lin-cyl disk lined-cylinder",
    "curv-trap curved-trapezoid display",
    "div-rect div-proc divided-rectangle divided-process",
    "tri extract triangle",
    "win-pane internal-storage window-pane",
    "f-circ junction filled-circle",
    "notch-pent loop-limit notched-pentagon",
    "flip-tri manual-file flipped-triangle",
    "sl-rect manual-input sloped-rectangle",
    "docs documents st-doc stacked-document",
    "st-rect procs processes stacked-rectangle",
    "bow-rect stored-data bow-tie-rectangle",
    "cross-circ summary crossed-circle",
    "tag-doc tagged-document",
    "tag-rect tagged-rectangle tag-proc tagged-process",
    "lin-doc lined-document",
    "icon iconSquare iconCircle iconRounded",
    "image imageSquare",
];

pub(super) fn build(model: &FlowchartModel, builder: &mut Builder<'_>) -> Result<(), ReadError> {
    let groups: FxHashSet<&str> = model.subgraphs.iter().map(|subgraph| subgraph.id.as_str()).collect();
    let members = model
        .subgraphs
        .iter()
        .rev()
        .flat_map(|group| group.nodes.iter().map(|node| (node.as_str(), group.id.as_str())));
    let parents: FxHashMap<&str, &str> = members.filter(|(node, group)| node != group).collect();
    let mut kinds: FxHashMap<&str, &str> = FxHashMap::default();
    for node in model.nodes.iter().filter(|node| !groups.contains(node.id.as_str())) {
        let shape = node.shape.as_deref().or(node.layout_shape.as_deref()).unwrap_or("rect");
        let kind = *kinds.entry(shape).or_insert_with(|| kind_of(shape));
        let text = shown(node.label.as_deref().unwrap_or(&node.id), node.label_type.as_deref());
        let mut object =
            with_list(NewObject::new(kind).with_id(&node.id).with_text(text), "classes", node.classes.clone());
        let settings = [("shape", &node.shape), ("link", &node.link), ("icon", &node.icon), ("img", &node.img)];
        settings
            .into_iter()
            .for_each(|(name, value)| value.iter().for_each(|value| object.derive(name, value.as_str())));
        builder.object(object, parents.get(node.id.as_str()).copied())?;
    }
    for group in &model.subgraphs {
        let mut object =
            NewObject::new("subgraph").with_id(&group.id).with_text(shown(&group.title, group.label_type.as_deref()));
        object.offset = builder.mentions.first(&group.id).or_else(|| builder.mentions.first(&group.title));
        group.dir.iter().for_each(|direction| object.derive("direction", direction.as_str()));
        builder.object(with_list(object, "classes", group.classes.clone()), parents.get(group.id.as_str()).copied())?;
    }
    for edge in &model.edges {
        let (ends, is_hidden) = ([edge.from.as_str(), &edge.to], edge.visibility == FlowEdgeVisibility::Invisible);
        let stroke = match edge.stroke_kind {
            FlowEdgeStroke::Normal => Stroke::Solid,
            FlowEdgeStroke::Dotted => Stroke::Dotted,
            FlowEdgeStroke::Thick => Stroke::Thick,
        };
        let connector = Connector {
            id: edge.is_user_defined_id.then(|| edge.id.clone()),
            label: shown(edge.label.as_deref().unwrap_or_default(), edge.label_type.as_deref()),
            tips: [edge.start_marker, edge.end_marker].map(|end| marker(end).into()),
            stroke: (!is_hidden).then_some(stroke),
            props: is_hidden.then(|| ("hidden".to_owned(), "1".into())).into_iter().collect(),
            offset: builder.mentions.next_edge(ends),
            ..Connector::default()
        };
        builder.edge(ends, connector)?;
    }
    Ok(())
}

fn kind_of(shape: &str) -> &str {
    let names = KINDS.into_iter().find(|names| names.split(' ').any(|name| name == shape));
    names.and_then(|names| names.split(' ').next()).unwrap_or(shape)
}

fn marker(end: FlowEdgeMarker) -> Marker {
    match end {
        FlowEdgeMarker::None => Marker::None,
        FlowEdgeMarker::Point => Marker::Arrow,
        FlowEdgeMarker::Circle => Marker::Circle,
        FlowEdgeMarker::Cross => Marker::Cross,
    }
}
