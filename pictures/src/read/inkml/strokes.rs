//! The traces of a document, and the strokes that a trace group holds or refers to.

use roxmltree::{NS_XML_URI, Node, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::context;
use super::trace::{self, Point};
use crate::error::excerpt;
use crate::read::allowance::{Allowance, ITEM_BYTES};
use crate::read::xml::{self, Xml};
use crate::{Page, ReadError, Rect};

pub(super) struct Strokes<'a> {
    xml: &'a Xml<'a>,
    by_id: FxHashMap<&'a str, Node<'a, 'a>>,
    points: FxHashMap<NodeId, Vec<Point>>,
    unused: FxHashSet<NodeId>,
}

pub(super) fn id<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    node.attribute((NS_XML_URI, "id")).or(xml::attribute(node, "id")).map(str::trim)
}

impl<'a> Strokes<'a> {
    /// `ink` is every element that is not part of an annotation.
    pub fn read(xml: &'a Xml<'a>, ink: &[Node<'a, 'a>], page: &mut Page) -> Result<Strokes<'a>, ReadError> {
        let mut strokes =
            Strokes { xml, by_id: FxHashMap::default(), points: FxHashMap::default(), unused: FxHashSet::default() };
        let readings = context::readings(xml, ink, page)?;
        // Traces come last: CROHME numbers traces and groups apart, and a reference then means the trace.
        for kind in ["traceView", "traceGroup", "trace"] {
            let nodes = ink.iter().rev().filter(|node| xml::name(**node) == kind);
            strokes.by_id.extend(nodes.filter_map(|&node| Some((id(node)?, node))));
        }
        for &node in ink.iter().filter(|node| xml::name(**node) == "trace") {
            xml.step()?;
            let text: String = node.children().filter(Node::is_text).filter_map(|child| child.text()).collect();
            let reading = readings[&node.id()];
            let mut points = trace::points(&text, reading.columns)
                .map_err(|(offset, cause)| xml.error_in_text(node.first_child().unwrap_or(node), offset, cause))?;
            points.iter_mut().for_each(|point| *point = reading.on_canvas(*point));
            if xml::attribute(node, "type") == Some("penUp") {
                points.clear();
            }
            strokes.unused.extend((!points.is_empty()).then_some(node.id()));
            strokes.points.insert(node.id(), points);
        }
        Ok(strokes)
    }

    /// How many strokes no call of [`Strokes::measure`] has met.
    pub fn unused(&self) -> usize {
        self.unused.len()
    }

    /// The box round a group's strokes, and their number.
    pub fn measure(
        &mut self,
        group: Node<'a, 'a>,
        page: &mut Page,
        allowance: &mut Allowance,
    ) -> Result<Option<(Rect, usize)>, ReadError> {
        let (mut low, mut high, mut count) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2], 0);
        let (mut pending, mut seen) = (vec![group], FxHashSet::default());
        while let Some(node) = pending.pop() {
            allowance.spend(ITEM_BYTES, "references to traces")?;
            if !matches!(xml::name(node), "trace" | "traceGroup" | "traceView") || !seen.insert(node.id()) {
                continue;
            }
            pending.extend(node.children().filter(Node::is_element));
            let source =
                match xml::attribute(node, "traceDataRef").map(|reference| reference.trim().trim_start_matches('#')) {
                    None => node,
                    Some(reference) => {
                        let Some(&source) = self.by_id.get(reference) else {
                            let (symbol, reference) = (excerpt(id(group).unwrap_or_default()), excerpt(reference));
                            page.warn(|| {
                                format!("symbol {symbol:?} refers to the trace {reference:?}, which is not in the file")
                            });
                            continue;
                        };
                        source
                    }
                };
            let Some(points) = self.points.get(&source.id()) else {
                if xml::attribute(node, "from").or(xml::attribute(node, "to")).is_some() {
                    return Err(self
                        .xml
                        .error(node, "`from` and `to` are read only where they select points of one trace"));
                }
                pending.push(source);
                continue;
            };
            let points = self.selection(node, points)?;
            allowance.spend(points.len(), "references to traces")?;
            for point in points {
                (low, high) =
                    ([0, 1].map(|axis| low[axis].min(point[axis])), [0, 1].map(|axis| high[axis].max(point[axis])));
            }
            count += usize::from(!points.is_empty());
            self.unused.remove(&source.id());
        }
        Ok((count > 0).then(|| (Rect { x: low[0], y: low[1], w: high[0] - low[0], h: high[1] - low[1] }, count)))
    }

    /// A view's `from` and `to` count from 1, and include both ends.
    fn selection<'p>(&self, view: Node<'_, '_>, points: &'p [Point]) -> Result<&'p [Point], ReadError> {
        let bound = |key: &str, default: usize| {
            xml::attribute(view, key).map_or(Some(default), |text| text.trim().parse().ok())
        };
        let selected = || points.get(bound("from", 1)?.checked_sub(1)?..bound("to", points.len())?);
        selected().ok_or_else(|| {
            self.xml.error(view, format!("`from` and `to` must count points of the trace, from 1 to {}", points.len()))
        })
    }
}
