//! A state diagram: its states, regions and notes, and its transitions.

use std::collections::VecDeque;

use merman_model::families::state::{StateDiagramModel, StateNode, StateStatement};
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::builder::{Builder, shown, with_list};
use crate::read::connector::{Connector, Stroke};
use crate::{Marker, NewObject, ReadError};

pub(super) fn build(model: &StateDiagramModel, builder: &mut Builder<'_>) -> Result<(), ReadError> {
    let mut places = Places::of(model, builder);
    let parents: FxHashMap<&str, &str> =
        model.nodes.iter().filter_map(|it| Some((it.id.as_str(), it.parent_id.as_deref()?))).collect();
    // Mermaid names the last region of a state at random, so the regions are numbered here in the order of the file.
    let regions = model.nodes.iter().filter(|node| node.shape == "divider" && node.id.starts_with("id-"));
    let renamed: FxHashMap<&str, String> =
        regions.zip(1..).map(|(it, number)| (it.id.as_str(), format!("last-region-{number}"))).collect();
    let name = |id: &str| {
        let stem = id.strip_suffix("_start").or(id.strip_suffix("_end")).unwrap_or(id);
        renamed.get(stem).map_or_else(|| id.to_owned(), |new| format!("{new}{}", &id[stem.len()..]))
    };
    for node in model.nodes.iter().filter(|node| node.shape != "noteGroup") {
        let (kind, owner) = (kind_of(node), node.id.rsplit_once("----note").map(|(owner, _)| owner));
        let mut object = NewObject::new(kind).with_id(name(&node.id));
        object.text = matches!(kind, "state" | "note" | "choice" | "fork" | "join").then(|| text_of(node).into());
        object.offset = match owner.filter(|_| kind == "note") {
            Some(owner) => places.notes.get_mut(owner).and_then(VecDeque::pop_front),
            None => places
                .states
                .get(node.id.as_str())
                .copied()
                .or_else(|| places.states.get(node.parent_id.as_deref()?).copied()),
        };
        places.states.extend(object.offset.map(|offset| (node.id.as_str(), offset)));
        let descriptions = node.description.iter().flatten().map(|line| shown(line, None));
        let classes = node.css_classes.split_whitespace().filter(|class| !class.starts_with("statediagram-"));
        let object = with_list(with_list(object, "descriptions", descriptions), "classes", classes);
        // A note stands beside its state.
        let parent = parents.get(owner.filter(|_| kind == "note").unwrap_or(&node.id));
        builder.object(object, parent.map(|parent| name(parent)).as_deref())?;
    }
    for edge in &model.edges {
        let (ends, is_note) = ([edge.start.as_str(), &edge.end], edge.classes.contains("note-edge"));
        let of_note = || ends.iter().filter_map(|end| places.states.get(end)).max().copied();
        let written = places.transitions.get_mut(&ends).and_then(VecDeque::pop_front);
        let connector = Connector {
            label: shown(&edge.label, None),
            tips: [Marker::None, if is_note { Marker::None } else { Marker::Arrow }].map(Into::into),
            stroke: Some(if is_note { Stroke::Dashed } else { Stroke::Solid }),
            offset: written.or_else(of_note).unwrap_or(builder.mentions.source.start),
            ..Connector::default()
        };
        builder.edge([&name(ends[0]), &name(ends[1])], connector)?;
    }
    Ok(())
}

fn kind_of(node: &StateNode) -> &str {
    match node.shape.as_str() {
        "stateStart" => "initial",
        "stateEnd" => "final",
        "divider" => "region",
        shape @ ("choice" | "fork" | "join" | "note") => shape,
        _ => "state",
    }
}

fn text_of(node: &StateNode) -> String {
    let first = |label: &'_ Value| label.as_str().or_else(|| label.get(0)?.as_str()).map(|text| shown(text, None));
    node.label.as_ref().and_then(first).unwrap_or_else(|| node.id.clone())
}

/// The offsets in the file of what the statements name, in the order of the file.
#[derive(Default)]
struct Places<'m> {
    states: FxHashMap<&'m str, usize>,
    notes: FxHashMap<&'m str, VecDeque<usize>>,
    transitions: FxHashMap<[&'m str; 2], VecDeque<usize>>,
}

impl<'m> Places<'m> {
    fn of(model: &'m StateDiagramModel, builder: &Builder<'_>) -> Places<'m> {
        let mut places = Places::default();
        for statement in model.document.iter().flat_map(|(_, statements)| statements) {
            let states = match statement {
                StateStatement::State(state) => vec![state],
                StateStatement::Relation(relation) => vec![&relation.state1, &relation.state2],
                _ => continue,
            };
            for (index, state) in states.iter().enumerate() {
                let Some(offset) = state.id_span.map(|span| builder.mentions.source.in_file(span.start)) else {
                    continue;
                };
                places.states.entry(&state.id).and_modify(|first| *first = offset.min(*first)).or_insert(offset);
                if state.note.is_some() {
                    places.notes.entry(&state.id).or_default().push_back(offset);
                }
                if let (0, [_, target]) = (index, &states[..]) {
                    places.transitions.entry([&state.id, &target.id]).or_default().push_back(offset);
                }
            }
        }
        places
    }
}
