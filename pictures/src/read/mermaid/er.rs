//! An ER diagram: its entities with their columns, and their relationships.

use merman_model::families::er::ErDiagramModel;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::builder::{Builder, shown};
use crate::read::connector::{Connector, Stroke};
use crate::{Marker, NewObject, ReadError};

pub(super) fn build(model: &ErDiagramModel, builder: &mut Builder<'_>) -> Result<(), ReadError> {
    // The model has ids of its own, but an author knows an entity by its name.
    let names: FxHashMap<&str, &str> =
        model.entities.iter().map(|(name, it)| (it.id.as_str(), name.as_str())).collect();
    let members =
        model.subgraphs.iter().flat_map(|group| group.nodes.iter().map(|node| (node.as_str(), group.id.as_str())));
    let parents: FxHashMap<&str, &str> =
        members.map(|(node, group)| (names.get(node).copied().unwrap_or(node), group)).collect();
    for group in &model.subgraphs {
        let object = NewObject::new("subgraph").with_id(&group.id).with_text(shown(&group.title, None));
        builder.object(object, parents.get(group.id.as_str()).copied())?;
    }
    for (name, entity) in &model.entities {
        let columns = entity
            .attributes
            .iter()
            .map(|it| json!({"name": it.name, "type": it.ty, "keys": it.keys, "comment": it.comment}));
        let text = shown(if entity.alias.is_empty() { &entity.label } else { &entity.alias }, None);
        let object =
            NewObject::new("entity").with_id(name).with_text(text).with_prop("columns", columns.collect::<Value>());
        builder.object(object, parents.get(name.as_str()).copied())?;
    }
    for relationship in &model.relationships {
        let ends =
            [&relationship.entity_a, &relationship.entity_b].map(|id| names.get(id.as_str()).copied().unwrap_or(id));
        let spec = &relationship.rel_spec;
        let connector = Connector {
            label: shown(&relationship.role_a, None),
            // Each cardinality is named after the entity that it is not drawn at.
            tips: [&spec.card_b, &spec.card_a].map(|cardinality| marker(cardinality).into()),
            stroke: Some(if spec.rel_type == "IDENTIFYING" { Stroke::Solid } else { Stroke::Dashed }),
            offset: builder.mentions.next_edge(ends),
            ..Connector::default()
        };
        builder.edge(ends, connector)?;
    }
    Ok(())
}

fn marker(cardinality: &str) -> Marker {
    match cardinality {
        "ONLY_ONE" => Marker::One,
        "ZERO_OR_ONE" => Marker::ZeroOrOne,
        "ONE_OR_MORE" => Marker::OneOrMany,
        "ZERO_OR_MORE" => Marker::ZeroOrMany,
        _ => Marker::Other,
    }
}
