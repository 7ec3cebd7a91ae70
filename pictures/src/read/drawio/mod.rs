//! The `drawio` format: each page is a picture of its shapes and arrows.

mod arrows;
mod cells;
mod label;
mod orthogonal;
mod routes;
mod shapes;
mod style;
mod unpack;

use roxmltree::Node;

use super::allowance::{Allowance, ITEM_BYTES};
use super::drawn::Drawing;
use super::packed_at;
use super::xml::{self, Xml};
use crate::error::excerpt;
use crate::{Format, Page, ReadError};
use cells::Cells;
use label::Variables;

/// About what a cell takes until it has become an object or an edge.
const CELL_BYTES: usize = 2000;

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
    embedded
        .map(|pages| packed_at(xml.offset(root), pages))
        .map_err(|error| error.inside(xml.error(root, "in the diagram that this SVG holds")))
}

pub(super) fn read_png(bytes: &[u8], allowance: &mut Allowance) -> Result<Vec<Page>, ReadError> {
    let text = unpack::diagram_in_png(bytes, allowance)?;
    read(&text, allowance)
        .map(|pages| packed_at(0, pages))
        .map_err(|error| error.inside(ReadError::new("in the diagram that this PNG holds")))
}

fn read_file(xml: &Xml<'_>, allowance: &mut Allowance) -> Result<Vec<Page>, ReadError> {
    let root = xml.root();
    let pages = match xml::name(root) {
        "mxGraphModel" => vec![read_model(xml, root, Variables::default(), allowance)?],
        "mxfile" => {
            let of_file = xml::attribute(root, "vars").and_then(|vars| serde_json::from_str(vars).ok());
            let page_count = xml::children(root, "diagram").count();
            let pages = xml::children(root, "diagram").zip(1..).map(|(diagram, page_number)| {
                let page_name = xml::attribute(diagram, "name");
                read_page(
                    xml,
                    diagram,
                    Variables { of_file: of_file.as_ref(), page_name, page_number, page_count },
                    allowance,
                )
            });
            pages.collect::<Result<_, _>>()?
        }
        "mxlibrary" => return Err(xml.error(root, "this is a draw.io library of shapes, not a diagram")),
        _ => return Err(xml.wrong_root(Format::Drawio, "<mxfile> or <mxGraphModel>")),
    };
    if pages.is_empty() { Err(xml.error(root, "the file has no page: <mxfile> holds no <diagram>")) } else { Ok(pages) }
}

fn read_page(
    xml: &Xml<'_>,
    diagram: Node<'_, '_>,
    variables: Variables<'_>,
    allowance: &mut Allowance,
) -> Result<Page, ReadError> {
    allowance.watch().begin_picture();
    allowance.spend(4 * ITEM_BYTES, "pages")?;
    let packed = xml::content(diagram);
    if let Some(model) = diagram.first_element_child().or(packed.is_empty().then_some(diagram)) {
        return read_model(xml, model, variables, allowance);
    }
    let page = unpack::unpack(&packed, allowance).and_then(|text| {
        let inner = Xml::parse(&text, allowance)?;
        let mut page = read_model(&inner, inner.root(), variables, allowance)?;
        page.picture.places.move_all_to(xml.offset(diagram));
        Ok(page)
    });
    let title = variables.page_name.map(|name| format!(" {:?}", excerpt(name))).unwrap_or_default();
    page.map_err(|error: ReadError| error.inside(xml.error(diagram, format!("in the compressed page{title}"))))
}

fn read_model(
    xml: &Xml<'_>,
    model: Node<'_, '_>,
    variables: Variables<'_>,
    allowance: &mut Allowance,
) -> Result<Page, ReadError> {
    if !matches!(xml::name(model), "mxGraphModel" | "diagram") {
        return Err(xml.error(model, format!("a page holds <mxGraphModel>, not <{}>", excerpt(xml::name(model)))));
    }
    let mut page = Page { name: variables.page_name.map(str::to_owned), ..Page::default() };
    allowance.make_room(model.descendants().filter(|node| xml::name(*node) == "mxCell").count() * CELL_BYTES)?;
    let cells = Cells::read(xml, model, &mut page)?;
    let texts = (0..cells.len()).map(|cell| label::text(&cells, cell, variables, allowance));
    let texts: Vec<String> = texts.collect::<Result<_, _>>()?;

    let mut drawing = Drawing::default();
    let figures = shapes::add(&mut drawing, xml, &cells, &texts, allowance)?;
    arrows::add(&mut drawing, xml, &cells, &texts, &figures)?;
    drawing.into_picture(&mut page, allowance).map_err(|error| xml.error(model, error.cause).of_kind(error.kind))?;
    Ok(page)
}
