//! The cells of an mxGraph model: a tree by `parent`, with boxes made absolute.

use std::borrow::Cow;
use std::ops::Deref;

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::style::Style;
use crate::error::excerpt;
use crate::read::drawn::geometry::Outline;
use crate::read::xml::{self, Xml};
use crate::{Page, ReadError, ReadErrorKind, Rect};

/// Each cell looks through its ancestors, so their number is bounded.
const MAX_DEPTH: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// A layer, or the root above the layers.
    Layer,
    Group,
    Shape,
    Arrow,
    /// Anything that rides on an arrow.
    ArrowLabel,
    /// An edge label that has come off its arrow.
    StrayLabel,
}

pub(super) struct Cell<'a> {
    /// The `mxCell` element.
    pub node: Node<'a, 'a>,
    /// The element round it that holds its id, its label and the user's properties.
    pub wrapper: Option<Node<'a, 'a>>,
    pub id: Cow<'a, str>,
    pub style: Style<'a>,
    pub role: Role,
    pub parent: Option<usize>,
    /// For an arrow, the origin of its points.
    pub bounds: Rect,
    pub is_hidden: bool,
    /// The outermost collapsed container round it, which is drawn in its place.
    pub collapsed_into: Option<usize>,
    pub holds_cells: bool,
}

impl<'a> Cell<'a> {
    pub fn properties(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let attributes = self.wrapper.into_iter().flat_map(|wrapper| wrapper.attributes());
        let pairs = attributes.map(|attribute| (attribute.name(), attribute.value()));
        pairs.filter(|(name, _)| !matches!(*name, "id" | "label" | "placeholders"))
    }

    pub fn is_collapsed(&self) -> bool {
        matches!(self.role, Role::Shape | Role::Group) && is_set(self.node, "collapsed")
    }

    pub fn outline(&self) -> Outline {
        let rotation = self.style.number("rotation").unwrap_or(0.0).to_radians();
        Outline { form: self.style.form(), bounds: self.bounds, rotation }
    }

    /// The `mxPoint` that has this part in the cell's geometry.
    pub fn point(&self, part: &str) -> Option<Node<'a, 'a>> {
        xml::children(self.geometry()?, "mxPoint").find(|point| xml::attribute(*point, "as") == Some(part))
    }

    pub fn geometry(&self) -> Option<Node<'a, 'a>> {
        xml::children(self.node, "mxGeometry").next()
    }
}

pub(super) struct Cells<'a> {
    cells: Vec<Cell<'a>>,
    by_id: FxHashMap<Cow<'a, str>, usize>,
}

impl<'a> Deref for Cells<'a> {
    type Target = [Cell<'a>];

    fn deref(&self) -> &[Cell<'a>] {
        &self.cells
    }
}

impl<'a> Cells<'a> {
    pub fn read(xml: &Xml<'_>, model: Node<'a, 'a>, page: &mut Page) -> Result<Cells<'a>, ReadError> {
        let mut cells = Cells { cells: Vec::new(), by_id: FxHashMap::default() };
        for node in model.descendants().filter(|node| xml::name(*node) == "mxCell") {
            xml.step()?;
            cells.add(node, page);
        }
        for index in 0..cells.len() {
            xml.step()?;
            let Some(id) = xml::attribute(cells[index].node, "parent") else { continue };
            cells.cells[index].parent = cells.find(id);
            if cells[index].parent.is_none() && cells[index].role != Role::Layer {
                page.warn(|| {
                    format!("the parent {:?} of cell {:?} is not on the page", excerpt(id), excerpt(&cells[index].id))
                });
            }
        }
        for index in cells.parents_first(xml)? {
            xml.step()?;
            cells.place(xml, index)?;
        }
        Ok(cells)
    }

    pub fn find(&self, id: &str) -> Option<usize> {
        self.by_id.get(id).copied()
    }

    /// From the parent upward.
    pub fn ancestors(&self, cell: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self[cell].parent, |&ancestor| self[ancestor].parent)
    }

    fn add(&mut self, node: Node<'a, 'a>, page: &mut Page) {
        let wrapper = node.parent_element().filter(|up| !matches!(xml::name(*up), "root" | "mxGraphModel" | "mxCell"));
        let given = wrapper.and_then(|wrapper| xml::attribute(wrapper, "id")).or(xml::attribute(node, "id"));
        let mut id = Cow::Borrowed(given.unwrap_or_default());
        while id.is_empty() || self.by_id.contains_key(&id) {
            id = format!("{id}#{}", self.len() + 1).into();
        }
        if let Some(given) = given.filter(|given| *given != id) {
            page.warn(|| {
                format!("two cells have the id {:?}; the later one is called {:?}", excerpt(given), excerpt(&id))
            });
        }
        let style = Style::new(xml::attribute(node, "style").unwrap_or_default());
        let role = match () {
            () if is_set(node, "edge") => Role::Arrow,
            () if !is_set(node, "vertex") => Role::Layer,
            () if style.has_name("group") && style.get("shape").is_none() => Role::Group,
            () if style.has_name("edgeLabel") => Role::ArrowLabel,
            () => Role::Shape,
        };
        let is_hidden = xml::attribute(node, "visible") == Some("0");
        self.by_id.insert(id.clone(), self.len());
        let bounds = Rect::default();
        self.cells.push(Cell {
            node,
            wrapper,
            id,
            style,
            role,
            parent: None,
            bounds,
            is_hidden,
            collapsed_into: None,
            holds_cells: false,
        });
    }

    /// A parent may come after its child in the file.
    fn parents_first(&self, xml: &Xml<'_>) -> Result<Vec<usize>, ReadError> {
        let mut depths = Vec::with_capacity(self.len());
        for (index, cell) in self.iter().enumerate() {
            let depth = self.ancestors(index).take(MAX_DEPTH + 1).count();
            if depth > MAX_DEPTH {
                // After as many steps as there are cells, a walk is on the cycle if there is one.
                return Err(match self.ancestors(index).nth(self.len()).map(|looped| &self[looped]) {
                    Some(cell) => xml.error(
                        cell.node,
                        format!("cell {:?} is inside itself: its parents form a cycle", excerpt(&cell.id)),
                    ),
                    None => xml
                        .error(
                            cell.node,
                            format!("cells are nested past the limit of {MAX_DEPTH} levels; ungroup some"),
                        )
                        .of_kind(ReadErrorKind::NestingLimit),
                });
            }
            depths.push(depth);
        }
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.sort_by_key(|&index| depths[index]);
        Ok(order)
    }

    fn place(&mut self, xml: &Xml<'_>, index: usize) -> Result<(), ReadError> {
        let above = self[index].parent.map(|parent| {
            let cell = &mut self.cells[parent];
            cell.holds_cells = true;

            (cell.role, cell.bounds, cell.is_hidden, cell.collapsed_into.or(cell.is_collapsed().then_some(parent)))
        });
        let (parent_role, frame, is_hidden, collapsed_into) =
            above.unwrap_or((Role::Layer, Rect::default(), false, None));
        let cell = &mut self.cells[index];
        cell.is_hidden |= is_hidden || collapsed_into.is_some();
        cell.collapsed_into = collapsed_into;
        if matches!(parent_role, Role::Arrow | Role::ArrowLabel) && cell.role != Role::Arrow {
            cell.role = Role::ArrowLabel;
        } else if cell.role == Role::ArrowLabel {
            cell.role = Role::StrayLabel;
        }
        cell.bounds = Rect { w: 0.0, h: 0.0, ..frame };
        let Some(geometry) =
            cell.geometry().filter(|_| matches!(cell.role, Role::Shape | Role::Group | Role::StrayLabel))
        else {
            return Ok(());
        };
        // A slip in a script leaves NaN here, and draw.io opens such files.
        let number = |node: Node<'_, '_>, key: &str| match xml::attribute(node, key) {
            Some("NaN" | "undefined" | "null") => Ok(0.0),
            _ => xml.number(node, key),
        };
        let (mut x, mut y) = (number(geometry, "x")?, number(geometry, "y")?);
        // A label that is pasted on a layer keeps its flag, but is drawn as if it had none.
        if is_set(geometry, "relative") && !(cell.role == Role::StrayLabel && parent_role == Role::Layer) {
            let offset = |key: &str| cell.point("offset").map_or(Ok(0.0), |point| number(point, key));
            (x, y) = (x * frame.w + offset("x")?, y * frame.h + offset("y")?);
        }
        let (w, h) = (number(geometry, "width")?, number(geometry, "height")?);
        cell.bounds = Rect { x: frame.x + x + w.min(0.0), y: frame.y + y + h.min(0.0), w: w.abs(), h: h.abs() };
        Ok(())
    }
}

fn is_set(node: Node<'_, '_>, flag: &str) -> bool {
    matches!(xml::attribute(node, flag), Some("1" | "true"))
}
