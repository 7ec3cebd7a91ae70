//! Boxes from the diagram part of a BPMN file.

use std::cmp::Reverse;

use roxmltree::Node;
use rustc_hash::FxHashMap;

use crate::error::excerpt;
use crate::read::xml::{self, Xml};
use crate::{Page, ReadError, Rect};

/// For each element's id, the diagrams that show it, by number, and its box in each.
pub(super) struct Layout<'a>(FxHashMap<&'a str, Vec<(usize, Rect)>>);

impl<'a> Layout<'a> {
    pub fn read(xml: &'a Xml<'_>) -> Result<Layout<'a>, ReadError> {
        let mut shown: FxHashMap<&str, Vec<(usize, Rect)>> = FxHashMap::default();
        for (number, diagram) in xml::children(xml.root(), "BPMNDiagram").enumerate() {
            for shape in diagram.descendants().filter(|node| xml::name(*node) == "BPMNShape") {
                let (Some(element), Some(bounds)) =
                    (xml::attribute(shape, "bpmnElement"), xml::children(shape, "Bounds").next())
                else {
                    continue;
                };
                let [x, y, w, h] = ["x", "y", "width", "height"].map(|key| xml.number(bounds, key));
                // Some tools write -1 for a size that they leave to the viewer.
                let bounds = Rect { x: x?, y: y?, w: w?.max(0.0), h: h?.max(0.0) };
                shown.entry(super::local(element)).or_default().push((number, bounds));
            }
        }
        Ok(Layout(shown))
    }

    /// Each diagram has its own coordinates, so all boxes come from the one that shows the most of the nodes.
    pub fn boxes(&self, nodes: &[Node<'_, '_>], page: &mut Page) -> Vec<Option<Rect>> {
        let places =
            |node: &Node<'_, '_>| super::id(*node).and_then(|id| self.0.get(super::local(id))).into_iter().flatten();
        let mut counts: FxHashMap<usize, usize> = FxHashMap::default();
        nodes.iter().flat_map(places).for_each(|(diagram, _)| *counts.entry(*diagram).or_default() += 1);
        let best = counts.into_iter().max_by_key(|&(diagram, count)| (count, Reverse(diagram))).map(|(best, _)| best);
        let boxes = nodes.iter().map(|node| {
            let bounds = places(node).find(|(diagram, _)| Some(*diagram) == best).map(|(_, bounds)| *bounds);
            if bounds.is_none() && best.is_some() {
                let id = super::id(*node).unwrap_or_default();
                page.warn(|| {
                    format!("{} {:?} has no box: the diagram does not show it", xml::name(*node), excerpt(id))
                });
            }
            bounds
        });
        boxes.collect()
    }
}
