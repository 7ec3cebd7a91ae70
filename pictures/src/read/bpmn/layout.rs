//! Boxes and routes from the diagram part of a BPMN file.

use std::cmp::Reverse;

use roxmltree::Node;
use rustc_hash::FxHashMap;

use crate::error::excerpt;
use crate::read::xml::{self, Xml};
use crate::{Page, ReadError, Rect};

pub(super) struct Layout<'a> {
    /// For each element's id, the diagrams that show it, by number, and its box in each.
    shown: FxHashMap<&'a str, Vec<(usize, Rect)>>,
    /// The route of each flow in each diagram.
    routes: FxHashMap<(&'a str, usize), Vec<[f64; 2]>>,
}

impl<'a> Layout<'a> {
    pub fn read(xml: &'a Xml<'_>) -> Result<Layout<'a>, ReadError> {
        let mut shown: FxHashMap<&str, Vec<(usize, Rect)>> = FxHashMap::default();
        let mut routes = FxHashMap::default();
        for (number, diagram) in xml::children(xml.root(), "BPMNDiagram").enumerate() {
            for edge in diagram.descendants().filter(|node| xml::name(*node) == "BPMNEdge") {
                xml.step()?;
                let point = |node: Node<'_, '_>| {
                    Some([xml::coordinate(xml::attribute(node, "x")?)?, xml::coordinate(xml::attribute(node, "y")?)?])
                };
                let route: Option<Vec<[f64; 2]>> = xml::children(edge, "waypoint").map(point).collect();
                routes.extend(
                    xml::attribute(edge, "bpmnElement").map(|element| (super::local(element), number)).zip(route),
                );
            }
            for shape in diagram.descendants().filter(|node| xml::name(*node) == "BPMNShape") {
                xml.step()?;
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
        Ok(Layout { shown, routes })
    }

    /// Each diagram has its own coordinates, so a picture takes all its geometry from the one that shows the most of it.
    pub fn best_diagram(&self, nodes: &[Node<'_, '_>]) -> Option<usize> {
        let mut counts: FxHashMap<usize, usize> = FxHashMap::default();
        nodes
            .iter()
            .flat_map(|node| self.places(*node))
            .for_each(|(diagram, _)| *counts.entry(*diagram).or_default() += 1);
        counts.into_iter().max_by_key(|&(diagram, count)| (count, Reverse(diagram))).map(|(best, _)| best)
    }

    pub fn route(&self, flow: &str, diagram: usize) -> Option<Vec<[f64; 2]>> {
        self.routes.get(&(flow, diagram)).cloned()
    }

    fn places(&self, node: Node<'_, '_>) -> &[(usize, Rect)] {
        super::id(node).and_then(|id| self.shown.get(super::local(id))).map_or(&[], Vec::as_slice)
    }

    pub fn boxes(&self, nodes: &[Node<'_, '_>], best: Option<usize>, page: &mut Page) -> Vec<Option<Rect>> {
        let boxes = nodes.iter().map(|node| {
            let bounds =
                self.places(*node).iter().find(|(diagram, _)| Some(*diagram) == best).map(|(_, bounds)| *bounds);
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
