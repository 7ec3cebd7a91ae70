//! The objects and edges of another picture, as values. Only the picture that is being parsed has objects that a value can
//! refer to, so these are records of their fields.

use serde_json::{Map, Value as Json, json};
use vgram_pictures::{EdgeId, Object, ObjectId, Picture};
use vgram_queries::values::{Store, Value};

/// Gives the value of `emitted` in a sample's block.
pub(crate) fn of_picture(store: &mut Store, picture: &Picture) -> Value {
    let objects: Vec<Json> = picture.objects().map(object_fields).collect();
    let edges: Vec<Json> = (0..picture.edges().len()).map(|edge| edge_fields(picture, EdgeId::new(edge))).collect();
    store.value_of_json(&json!({"objects": objects, "edges": edges}))
}

pub(crate) fn of_objects(store: &mut Store, picture: &Picture, objects: &[ObjectId]) -> Value {
    store.value_of_json(&objects.iter().map(|&object| object_fields(picture.object(object))).collect())
}

pub(crate) fn of_edges(store: &mut Store, picture: &Picture, edges: &[EdgeId]) -> Value {
    store.value_of_json(&edges.iter().map(|&edge| edge_fields(picture, edge)).collect())
}

fn object_fields(object: Object) -> Json {
    let mut fields: Json =
        json!({"id": object.id(), "kind": object.kind(), "text": object.text(), "props": props_of(object.props())});
    if let Some(bounds) = object.bounds() {
        let horizontal = [("x", bounds.x), ("w", bounds.w), ("left", bounds.x), ("right", bounds.right())];
        let vertical = [("y", bounds.y), ("h", bounds.h), ("top", bounds.y), ("bottom", bounds.bottom())];
        let centre = [("cx", bounds.x + bounds.w / 2.0), ("cy", bounds.y + bounds.h / 2.0)];
        for (name, number) in horizontal.into_iter().chain(vertical).chain(centre) {
            fields[name] = number.into();
        }
    }
    fields
}

fn edge_fields(picture: &Picture, id: EdgeId) -> Json {
    let edge = picture.edges()[id.index()];
    let details = picture.edge_details(id);
    json!({
        "from": object_fields(picture.object(edge.from)),
        "to": object_fields(picture.object(edge.to)),
        "label": picture.label(edge.label),
        "undirected": edge.undirected,
        "points": details.points().iter().map(|[x, y]| json!({"x": x, "y": y})).collect::<Json>(),
        "props": props_of(details.props()),
    })
}

fn props_of<'a>(props: impl Iterator<Item = (&'a str, &'a Json)>) -> Map<String, Json> {
    props.map(|(name, value)| (name.to_owned(), value.clone())).collect()
}
