//! The `drawio` format: each page is a picture of its shapes and arrows.

mod arrows;
mod cells;
mod label;
mod style;
mod touch;
mod unpack;

use roxmltree::Node;
use serde_json::{Map, Value};

use super::allowance::{Allowance, ITEM_BYTES};
use super::xml::{self, Xml};
use crate::error::excerpt;
use crate::{Format, NewObject, ObjectId, Page, ReadError};
use cells::{Cells, Role};

pub(crate) use unpack::PNG_SIGNATURE;

const NO_COPY: &str = "holds no draw.io diagram; export it again with \"Include a copy of my diagram\"";

pub(super) fn read(text: &str, allowance: &mut Allowance) -> Result<Vec<Page>, ReadError> {
    let xml = Xml::parse(text, allowance)?;
    let root = xml.root();
    if xml::name(root) != "svg" {
        return read_file(&xml, allowance);
    }
    let content = xml::attribute(root, "content").ok_or_else(|| xml.error(root, format!("this SVG {NO_COPY}")))?;
    let embedded =
        unpack::unpack(content, allowance).and_then(|text| read_file(&Xml::parse(&text, allowance)?, allowance));
    embedded.map_err(|error| error.inside(xml.error(root, "in the diagram that this SVG holds")))
}

pub(super) fn read_png(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<Page>, ReadError> {
    let text = unpack::diagram_in_png(bytes, allowance)?;
    read(&text, allowance).map_err(|error| error.inside(ReadError::new("in the diagram that this PNG holds")))
}

fn read_file(xml: &Xml<'_>, allowance: &mut Allowance) -> Result<Vec<Page>, ReadError> {
    let root = xml.root();
    let pages = match xml::name(root) {
        "mxGraphModel" => vec![read_model(xml, root, None, allowance)?],
        "mxfile" => {
            let pages = xml::children(root, "diagram").map(|diagram| read_page(xml, diagram, allowance));
            pages.collect::<Result<_, _>>()?
        }
        "mxlibrary" => return Err(xml.error(root, "this is a draw.io library of shapes, not a diagram")),
        _ => return Err(xml.wrong_root(Format::Drawio, "<mxfile> or <mxGraphModel>")),
    };
    if pages.is_empty() { Err(xml.error(root, "the file has no page: <mxfile> holds no <diagram>")) } else { Ok(pages) }
}

fn read_page(xml: &Xml<'_>, diagram: Node<'_, '_>, allowance: &mut Allowance) -> Result<Page, ReadError> {
    let name = xml::attribute(diagram, "name");
    allowance.spend(4 * ITEM_BYTES, "pages")?;
    let packed = xml::content(diagram);
    if let Some(model) = diagram.first_element_child().or(packed.is_empty().then_some(diagram)) {
        return read_model(xml, model, name, allowance);
    }
    let page = unpack::unpack(&packed, allowance).and_then(|text| {
        let inner = Xml::parse(&text, allowance)?;
        read_model(&inner, inner.root(), name, allowance)
    });
    let title = name.map(|name| format!(" {:?}", excerpt(name))).unwrap_or_default();
    page.map_err(|error| error.inside(xml.error(diagram, format!("in the compressed page{title}"))))
}

fn read_model(
    xml: &Xml<'_>,
    model: Node<'_, '_>,
    name: Option<&str>,
    allowance: &mut Allowance,
) -> Result<Page, ReadError> {
    if !matches!(xml::name(model), "mxGraphModel" | "diagram") {
        return Err(xml.error(model, format!("a page holds <mxGraphModel>, not <{}>", excerpt(xml::name(model)))));
    }
    let mut page = Page { name: name.map(str::to_owned), ..Page::default() };
    let cells = Cells::read(xml, model, &mut page)?;
    let texts = (0..cells.len()).map(|cell| label::text(&cells, cell, name, allowance));
    let texts: Vec<String> = texts.collect::<Result<_, _>>()?;

    let mut objects: Vec<Option<ObjectId>> = vec![None; cells.len()];
    for (index, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.role == Role::Shape) {
        let mut object = NewObject::new(cell.style.kind()).with_id(&*cell.id).with_bounds(cell.bounds);
        object.text = Some(texts[index].as_str().into()).filter(|_| !texts[index].is_empty());
        object.props = Some(props(&cells, index, &texts, allowance)?);
        objects[index] =
            Some(page.picture.add_object(object).map_err(|error| xml.error(cell.node, error.to_string()))?);
    }
    let hidden = cells.iter().filter(|cell| cell.role == Role::Shape && cell.is_hidden).count();
    if hidden > 0 {
        page.warn(|| format!("hidden shapes are objects too, and this page has {hidden}"));
    }
    if page.picture.object_count() == 0 {
        page.warn(|| "the page has no shapes".to_owned());
    }
    arrows::add_edges(&mut page, &cells, &objects, &texts).map_err(|error| xml.error(model, error.to_string()))?;
    Ok(page)
}

/// Where the shape stands and how it is drawn, and then the user's own properties, which outrank those.
fn props(
    cells: &Cells<'_>,
    index: usize,
    texts: &[String],
    allowance: &mut Allowance,
) -> Result<Map<String, Value>, ReadError> {
    let cell = &cells[index];
    let mut props = Map::new();
    let above = |role: Role| cells.ancestors(index).find(|&ancestor| cells[ancestor].role == role);
    let inherited = [
        ("parent", above(Role::Shape).map(|parent| &*cells[parent].id)),
        ("group", above(Role::Group).map(|group| &*cells[group].id)),
        ("lane", cells.ancestors(index).find(|&lane| cells[lane].style.is_lane()).map(|lane| &*texts[lane])),
        ("layer", above(Role::Layer).map(|layer| &*texts[layer])),
        ("hidden", cell.is_hidden.then_some("1")),
    ];
    let inherited = inherited.into_iter().filter_map(|(name, value)| Some((name, value.filter(|v| !v.is_empty())?)));
    for (name, value) in cell.style.settings().chain(inherited).chain(cell.properties()) {
        allowance.spend(ITEM_BYTES + value.len(), "properties")?;
        props.insert(name.to_owned(), value.into());
    }
    Ok(props)
}
