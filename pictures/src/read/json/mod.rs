//! The `json` format: `{"objects": [...], "edges": [...]}`, once or several times in a row.

pub(super) mod node;

use std::borrow::Cow;

use serde_json::Value;

use super::allowance::Allowance;
use crate::error::excerpt;
use crate::{NewEdge, NewObject, ObjectId, Page, Picture, ReadError, Rect};
use node::{LISTED_BYTES, Node, PARSED_BYTES};

pub(super) fn read(text: &str, allowance: &Allowance) -> Result<Vec<Page>, ReadError> {
    let pages: Vec<Page> = node::roots(text).map(|root| read_page(root?, allowance)).collect::<Result<_, _>>()?;
    if pages.is_empty() {
        return Err(ReadError::new(r#"there is no JSON here; a picture looks like {"objects": [{"kind": "a"}]}"#));
    }
    Ok(pages)
}

/// The values of the `known` keys of a map, where `null` is the same as nothing, and its other members.
type Fields<'a, const N: usize> = ([Option<Node<'a>>; N], Vec<(Cow<'a, str>, Node<'a>)>);

fn fields<'a, const N: usize>(map: Node<'a>, what: &str, known: [&str; N]) -> Result<Fields<'a, N>, ReadError> {
    let (mut values, mut others) = ([None; N], Vec::new());
    for (key, value) in map.members(what)? {
        match known.iter().position(|name| *name == key) {
            Some(index) if values[index].is_some() => return Err(value.error(format!("{what} has `{key}` twice"))),
            Some(index) => values[index] = Some(value).filter(|value| !value.is_null()),
            None => others.push((key, value)),
        }
    }
    Ok((values, others))
}

fn read_page(root: Node<'_>, allowance: &Allowance) -> Result<Page, ReadError> {
    allowance.watch().begin_picture();
    root.make_room(allowance, LISTED_BYTES)?;
    let ([objects, edges, name], others) = fields(root, "a picture", ["objects", "edges", "page"])?;
    let objects = objects.ok_or_else(|| root.error("a picture needs a list named `objects`"))?;
    let name = name.and_then(|name| name.text("`page`").ok()).map(Cow::into_owned);
    let mut page = Page { name, ..Page::default() };
    for object in objects.items("`objects`")? {
        object.make_room(allowance, PARSED_BYTES)?;
        read_object(object, &mut page)?;
    }
    if let Some(edges) = edges {
        for edge in edges.items("`edges`")? {
            edge.make_room(allowance, PARSED_BYTES)?;
            read_edge(edge, &mut page)?;
        }
    } else if let Some((key, _)) = others.iter().find(|(_, value)| is_list_of_edges(*value)) {
        page.warn(|| format!("`{}` is ignored; edges go in a list named `edges`", excerpt(key)));
    }
    page.labels = others.into_iter().map(|(key, value)| (key.into_owned(), value.source().to_owned())).collect();
    Ok(page)
}

fn is_list_of_edges(value: Node<'_>) -> bool {
    let first = value.items("").ok().and_then(|mut items| items.next()?.members("").ok());
    first.is_some_and(|mut members| members.any(|(key, _)| key == "from" || key == "source"))
}

fn read_object(node: Node<'_>, page: &mut Page) -> Result<(), ReadError> {
    let ([kind, id, text, x, y, w, h, props], others) =
        fields(node, "an object", ["kind", "id", "text", "x", "y", "w", "h", "props"])?;
    let mut object = NewObject::new(kind.ok_or_else(|| node.error("this object needs a `kind`"))?.text("`kind`")?);
    object.id = id.map(|id| id.text("`id`")).transpose()?;
    object.text = text.map(|text| text.text("`text`")).transpose()?;
    let size = |side: Option<Node<'_>>, what: &str| side.map_or(Ok(1.0), |side| side.number(what));
    let place = page.picture.object_count() + 1;
    match (x, y) {
        (Some(x), Some(y)) => {
            let (x, y) = (x.number("`x`")?, y.number("`y`")?);
            object.bounds = Some(Rect { x, y, w: size(w, "`w`")?, h: size(h, "`h`")? });
        }
        (Some(_), None) => return Err(node.error("this object has `x` but no `y`")),
        (None, Some(_)) => return Err(node.error("this object has `y` but no `x`")),
        (None, None) if w.or(h).is_some() => {
            page.warn(|| format!("object {place} has a size but no `x` and `y`, so it has no box"));
        }
        (None, None) => {}
    }
    for (key, value) in others {
        if object.bounds.is_some() && (key == "width" && w.is_none() || key == "height" && h.is_none()) {
            page.warn(|| format!("the `{key}` of object {place} is only a property; a box's size is `w` and `h`"));
        }
        object = object.with_prop(key, value.parse::<Value>()?);
    }
    for (key, value) in props.map(|props| props.members("`props`")).transpose()?.into_iter().flatten() {
        object = object.with_prop(key, value.parse::<Value>()?);
    }
    page.picture.add_object(object.at(node.offset())).map(drop).map_err(|error| node.error(error.to_string()))
}

fn read_edge(node: Node<'_>, page: &mut Page) -> Result<(), ReadError> {
    let ([from, to, label, undirected], others) = fields(node, "an edge", ["from", "to", "label", "undirected"])?;
    let from = find_end(&page.picture, node, from, "`from`")?;
    let to = find_end(&page.picture, node, to, "`to`")?;
    let label = label.map(|label| label.text("`label`")).transpose()?.unwrap_or_default();
    let undirected = undirected.map_or(Ok(false), |undirected| undirected.boolean("`undirected`"))?;
    let mut edge = NewEdge { undirected, offset: Some(node.offset()), ..NewEdge::new(from, to).with_label(label) };
    let (props, mut members): (Vec<_>, Vec<_>) = others.into_iter().partition(|(key, _)| key == "props");

    for (_, props) in props.into_iter().filter(|(_, props)| !props.is_null()) {
        match props.is_map() {
            true => props.members("`props`")?.for_each(|(key, value)| set_prop(&mut edge, key, value, page)),
            false => ignore(page, props, "`props` must be a map in `{ }`"),
        }
    }
    // A key that `props` has too is outranked by it, as for an object.
    members.retain(|(key, _)| key == "points" || edge.props.as_ref().is_none_or(|props| !props.contains_key(&**key)));
    for (key, value) in members {
        match key == "points" {
            true => edge.points = route(value, page),
            false => set_prop(&mut edge, key, value, page),
        }
    }
    page.picture.add_edge_with(edge).map(drop).map_err(|error| node.error(error.to_string()))
}

fn set_prop(edge: &mut NewEdge<'_>, key: Cow<'_, str>, value: Node<'_>, page: &mut Page) {
    match value.try_parse::<Value>() {
        Some(value) => _ = edge.props.get_or_insert_default().insert(key.into_owned(), value),
        None => ignore(page, value, "this value is too large or nested too deep"),
    }
}

fn route(points: Node<'_>, page: &mut Page) -> Vec<[f64; 2]> {
    let route: Option<Option<Vec<[f64; 2]>>> = points.try_parse();
    if route.is_none() {
        ignore(page, points, "`points` must be a list of `[x, y]`");
    }
    route.flatten().unwrap_or_default()
}

/// Format version 1 lets an edge have any other key with any value, so a bad one is no reason to refuse the file.
fn ignore(page: &mut Page, value: Node<'_>, cause: &str) {
    page.warn(|| format!("{}; it is ignored", value.error(cause)));
}

fn find_end(picture: &Picture, edge: Node<'_>, end: Option<Node<'_>>, what: &str) -> Result<ObjectId, ReadError> {
    let end = end.ok_or_else(|| edge.error(format!("this edge needs {what}")))?;
    let id = end.text(what)?;
    picture.find(&id).ok_or_else(|| end.error(format!("no object has the id {:?}", excerpt(&id))))
}
