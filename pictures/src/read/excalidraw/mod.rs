//! The `excalidraw` format: a scene is a picture of its shapes, texts and frames, and of its arrows and lines.

mod element;
mod embedded;
mod lz_string;
mod note;

use rustc_hash::{FxHashMap, FxHashSet};

use super::allowance::{Allowance, ITEM_BYTES};
use super::connector::Connector;
use super::drawn::{Drawing, End, Figure, Line, Role, lettering};
use super::json::node;
use super::{html, packed_at};
use crate::{NewObject, Page, ReadError};
use element::Element;
pub(crate) use embedded::holds_a_scene;
use note::Note;
pub(crate) use note::is_a_note;

const FONT_SIZE: f64 = 20.0;

/// Whether JSON is a scene, and not a picture in the `json` format.
pub(crate) fn is_a_scene(text: &str) -> bool {
    let keys = || Some(node::roots(text).next()?.ok()?.members("").ok()?.map(|(key, _)| key).collect::<Vec<_>>());
    text.contains("\"excalidraw")
        && keys()
            .is_some_and(|keys| keys.iter().any(|key| key == "elements") && keys.iter().all(|key| key != "objects"))
}

pub(super) fn read(text: &str, allowance: &mut Allowance) -> Result<Vec<Page>, ReadError> {
    if text.starts_with("---") {
        return read_note(text, allowance);
    }
    if !text.trim_start().starts_with('<') {
        return read_scene(text, allowance);
    }
    let (offset, payload) =
        embedded::payload_in_svg(text).ok_or_else(|| ReadError::new(format!("this SVG {}", embedded::NO_COPY)))?;
    let pages = embedded::scene_in_svg(payload, allowance).and_then(|scene| read_scene(&scene, allowance));
    let wrapping = || ReadError::at(text, offset, "in the scene that this SVG holds");
    pages.map(|pages| packed_at(offset, pages)).map_err(|error| error.inside(wrapping()))
}

pub(super) fn read_png(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<Page>, ReadError> {
    let pages = read_scene(&embedded::scene_in_png(bytes, allowance)?, allowance);
    pages
        .map(|pages| packed_at(0, pages))
        .map_err(|error| error.inside(ReadError::new("in the scene that this PNG holds")))
}

fn read_note(text: &str, allowance: &mut Allowance) -> Result<Vec<Page>, ReadError> {
    let note: Note<'_> = Note::read(text)?;
    if !note.is_compressed {
        return read_retyped(text, note.scene, &note.texts, allowance);
    }
    let pages =
        lz_string::unpack(note.scene, allowance).and_then(|scene| read_retyped(&scene, &scene, &note.texts, allowance));
    let wrapping = || ReadError::at(text, note.offset, "in the scene that this note holds");
    pages.map(|pages| packed_at(note.offset, pages)).map_err(|error| error.inside(wrapping()))
}

fn read_scene(text: &str, allowance: &mut Allowance) -> Result<Vec<Page>, ReadError> {
    read_retyped(text, text, &FxHashMap::default(), allowance)
}

/// Reads a scene, which is a slice of `file`. The elements that `texts` lists by id have those texts.
fn read_retyped(
    file: &str,
    scene: &str,
    texts: &FxHashMap<&str, &str>,
    allowance: &mut Allowance,
) -> Result<Vec<Page>, ReadError> {
    let mut roots = node::roots_within(file, scene);
    let root = roots.next().ok_or_else(|| ReadError::new("the file is empty"))??;
    if let Some(second) = roots.next() {
        return Err(second?.error("a file holds one scene, and this follows its end"));
    }
    root.make_room(allowance, node::LISTED_BYTES)?;
    let members: Vec<_> = root.members("a scene")?.collect();
    let member = |wanted: &str| members.iter().find(|(key, _)| key == wanted).map(|(_, value)| *value);
    if member("libraryItems").or(member("library")).is_some() {
        return Err(root.error("this is an Excalidraw library of shapes, not a scene"));
    }
    let list = member("elements").ok_or_else(|| root.error("a scene needs a list named `elements`"))?;
    let mut page = Page::default();
    let (mut elements, mut ids): (Vec<Element>, FxHashSet<String>) = Default::default();
    for (node, number) in list.items("`elements`")?.zip(1..) {
        allowance.spend(16 * ITEM_BYTES, "elements").map_err(|error| node.error(error.cause).of_kind(error.kind))?;
        node.make_room(allowance, node::PARSED_BYTES)?;
        let Some(mut element) = Element::read(node)? else { continue };
        if let Some(typed) = texts.get(&*element.id) {
            element.retype(typed);
        }
        if ids.contains(&element.id) {
            page.warn(|| format!("{} has the id of an earlier element, and gets a number after it", element.title()));
        }
        while element.id.is_empty() || !ids.insert(element.id.clone()) {
            element.id += &format!("#{number}");
        }
        elements.push(element);
    }
    let strokes = elements.extract_if(.., |element| matches!(&*element.kind, "freedraw" | "selection")).count();
    if strokes > 0 {
        page.notes.push(format!("freehand strokes are passed over, and this scene has {strokes}"));
    }
    drawing(&elements, allowance)?.into_picture(&mut page, allowance)?;
    Ok(vec![page])
}

fn drawing<'a>(elements: &'a [Element], allowance: &Allowance) -> Result<Drawing<'a>, ReadError> {
    let holders: FxHashSet<&str> = elements.iter().filter(|it| it.kind != "text").map(|it| it.id.as_str()).collect();
    let holder = |text: &Element| holders.get(text.string("containerId").filter(|_| text.kind == "text")?).copied();
    let bound_texts: FxHashMap<&str, &str> = elements.iter().filter_map(|it| holder(it).zip(it.text())).collect();
    let text_of =
        |element: &Element| html::tidy(bound_texts.get(&*element.id).copied().or(element.text()).unwrap_or_default());
    let lettered: FxHashSet<&str> = elements.iter().filter(|it| !it.is_invisible()).filter_map(holder).collect();
    let is_hidden = |element: &Element| element.is_invisible() && !lettered.contains(&*element.id);
    let (lines, shapes): (Vec<&Element>, Vec<&Element>) =
        elements.iter().filter(|it| holder(it).is_none()).partition(|it| it.is_connector());

    let mut ends: FxHashMap<&str, End> =
        shapes.iter().zip(0..).map(|(it, index)| (&*it.id, End::Figure(index, None))).collect();
    ends.extend(lines.iter().zip(0..).map(|(line, index)| (&*line.id, End::Lines(vec![index]))));
    let of_texts: Vec<(&str, End)> =
        elements.iter().filter_map(|it| Some((&*it.id, ends.get(holder(it)?)?.clone()))).collect();
    ends.extend(of_texts);
    let line = |element: &Element| Line {
        connector: Connector {
            id: Some(element.id.clone()),
            label: text_of(element),
            tips: element.markers().map(Into::into),
            stroke: Some(element.stroke()),
            props: element.props(),
            route: element.points.clone(),
            offset: element.offset,
            is_directed: false,
        },
        ends: element.bindings().map(|id| id.and_then(|id| ends.get(id)).cloned().unwrap_or(End::Loose)),
        is_hidden: is_hidden(element),
    };
    let mut drawing: Drawing<'a> = Drawing::default();
    for shape in shapes {
        allowance.step()?;
        drawing.figures.push(figure(shape, text_of(shape), is_hidden(shape)));
    }
    for element in lines {
        allowance.step()?;
        drawing.lines.push(line(element));
    }
    Ok(drawing)
}

fn figure(element: &Element, text: String, is_hidden: bool) -> Figure<'_> {
    let outline = element.outline();
    let role = match element.kind.as_str() {
        "text" => {
            // A text's box fits it, but people push it to the right with spaces.
            let across = if element.text().is_some_and(|typed| typed.starts_with("  ")) { 1.0 } else { 0.5 };
            Role::Text(lettering(
                &text,
                element.number("fontSize").unwrap_or(FONT_SIZE).abs(),
                outline.area(),
                [across, 0.5],
            ))
        }
        "frame" | "magicframe" => Role::Container,
        _ => Role::Shape,
    };
    let kind = if element.kind == "line" { "polygon" } else { &element.kind };
    let mut object = NewObject::new(kind).with_id(&*element.id).with_bounds(element.bounds).at(element.offset);
    (object.text, object.props) = ((!text.is_empty()).then(|| text.into()), Some(element.props()));
    if is_hidden {
        object.derive("hidden", "1");
    }
    Figure { object, outline, role, is_hidden }
}
