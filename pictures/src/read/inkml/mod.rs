//! The `inkml` format: each labelled symbol of a handwritten expression is an object.

mod context;
mod strokes;
mod trace;

use roxmltree::{Node, NodeId};
use rustc_hash::FxHashSet;

use super::allowance::Allowance;
use super::xml::{self, Xml};
use crate::error::excerpt;
use crate::{Format, NewObject, Page, ReadError};
use strokes::{Strokes, id};

pub(super) fn read(text: &str, allowance: &mut Allowance) -> Result<Page, ReadError> {
    let xml = Xml::parse(text, allowance)?;
    if xml::name(xml.root()) != "ink" {
        return Err(xml.wrong_root(Format::Inkml, "<ink>"));
    }
    let ink = elements_of_ink(xml.root());
    let mut page = Page::default();
    let mut strokes = Strokes::read(&xml, &ink, &mut page)?;
    for (group, label) in symbols(&ink) {
        let Some((bounds, count)) = strokes.measure(group, &mut page, allowance)? else {
            let id = excerpt(id(group).unwrap_or_default());
            page.warn(|| format!("symbol {id:?} ({:?}) is left out: it has no strokes", excerpt(&label)));
            continue;
        };
        let mut name = id(group).map_or_else(|| (page.picture.object_count() + 1).to_string(), str::to_owned);
        // Nothing refers to a symbol, so an id that is used twice does no harm.
        while page.picture.find(&name).is_some() {
            name = format!("{name}#{}", page.picture.object_count() + 1);
        }
        let object =
            NewObject::new(label).with_id(name).with_bounds(bounds).with_prop("strokes", count).at(xml.offset(group));
        page.picture.add_object(object).map_err(|error| xml.error(group, error.to_string()))?;
    }
    if page.picture.object_count() == 0 {
        let cause =
            "the file has no symbols: each needs a <traceGroup> with strokes and an <annotation type=\"truth\">";
        return Err(xml.error(xml.root(), cause));
    }
    if strokes.unused() > 0 {
        page.warn(|| format!("strokes that belong to no labelled symbol are left out: {} here", strokes.unused()));
    }
    Ok(page)
}

/// The elements in file order, less the annotations, which is where the expression's own truth is.
fn elements_of_ink<'a>(root: Node<'a, 'a>) -> Vec<Node<'a, 'a>> {
    let (mut pending, mut found) = (vec![root], Vec::new());
    while let Some(node) = pending.pop() {
        found.push(node);
        pending.extend(
            node.children().rev().filter(|child| child.is_element() && !xml::name(*child).starts_with("annotation")),
        );
    }
    found
}

/// The innermost labelled groups. The label of a group round them describes the expression or a part of it.
fn symbols<'a>(ink: &[Node<'a, 'a>]) -> Vec<(Node<'a, 'a>, String)> {
    let mut above_symbols: FxHashSet<NodeId> = FxHashSet::default();
    let mut symbols = Vec::new();
    for &node in ink.iter().rev() {
        let holds_symbols = above_symbols.contains(&node.id());
        let is_group = matches!(xml::name(node), "traceGroup" | "traceView");
        let label = (is_group && !holds_symbols).then(|| label(node)).flatten();
        if holds_symbols || label.is_some() {
            above_symbols.extend(node.parent().map(|parent| parent.id()));
        }
        symbols.extend(label.map(|label| (node, label)));
    }
    symbols.reverse();
    symbols
}

fn label(group: Node<'_, '_>) -> Option<String> {
    let of_type =
        |wanted: Option<&str>| xml::children(group, "annotation").find(|note| xml::attribute(*note, "type") == wanted);
    let label = xml::content([Some("truth"), Some("label"), None].into_iter().find_map(of_type)?);
    // CROHME's outer group is called so even when it is empty, and LaTeX in dollars is a whole expression.
    let is_expression = label == "Segmentation" || label.len() > 2 && label.starts_with('$') && label.ends_with('$');
    (!label.is_empty() && !is_expression).then_some(label)
}
