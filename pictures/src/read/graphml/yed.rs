//! The graphics that yEd keeps in the data of nodes and edges. yEd Live, and yFiles for HTML, write their boxes,
//! labels and bends much alike, but their styles in another dialect.

use roxmltree::Node;

use super::look::Look;
use crate::read::connector::Stroke;
use crate::read::drawn::geometry::{Form, Point};
use crate::read::html;
use crate::read::xml::{self, Xml};
use crate::{Marker, ReadError, Rect};

/// The elements under the data of one node or edge.
pub(super) struct Graphics<'a>(Vec<Node<'a, 'a>>);

impl<'a> Graphics<'a> {
    pub fn of(element: Node<'a, 'a>) -> Graphics<'a> {
        let (mut found, mut pending) = (Vec::new(), xml::children(element, "data").collect::<Vec<_>>());
        pending.reverse();
        while let Some(node) = pending.pop() {
            found.push(node);
            let children: Vec<Node<'a, 'a>> = node.children().filter(Node::is_element).collect();
            // A group has one look when it is open and another when it is closed.
            let active = xml::attribute(node, "active").and_then(|it| children.get(it.parse::<usize>().ok()?));
            match active.filter(|_| xml::name(node) == "Realizers") {
                Some(&look) => pending.push(look),
                None => pending.extend(children.into_iter().rev()),
            }
        }
        Graphics(found)
    }

    fn all(&self, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
        self.0.iter().copied().filter(move |node| xml::name(*node) == name)
    }

    fn setting(&self, element: &'static str, key: &str) -> Option<&'a str> {
        xml::attribute(self.all(element).next()?, key)
    }

    pub fn bounds(&self, xml: &Xml<'_>) -> Result<Option<Rect>, ReadError> {
        let classic = self.all("Geometry").map(|node| (node, ["x", "y", "width", "height"]));
        let Some((node, keys)) =
            classic.chain(self.all("RectD").map(|node| (node, ["X", "Y", "Width", "Height"]))).next()
        else {
            return Ok(None);
        };
        let [x, y, w, h] = keys.map(|key| xml.number(node, key));
        Ok(Some(Rect { x: x?, y: y?, w: w?.max(0.0), h: h?.max(0.0) }))
    }

    /// The look of a node or an edge in the desktop's dialect.
    pub fn look(&self) -> Look {
        let mut look = Look { kind: self.kind(), markers: self.markers(), stroke: self.stroke(), props: Vec::new() };
        let properties =
            self.all("Property").filter_map(|it| xml::attribute(it, "name").zip(xml::attribute(it, "value")));
        for (name, value) in self.colours().chain(properties) {
            look.set(name, value);
        }
        look
    }

    fn kind(&self) -> Option<String> {
        let has = |name: &'static str| self.all(name).next().is_some();
        let is_blank = |name: &'static str| self.setting(name, "hasColor") == Some("false");
        let named = [
            ("GroupNode", "group"),
            ("GenericGroupNode", "group"),
            ("TableNode", "table"),
            ("UMLClassNode", "class"),
            ("UMLNoteNode", "note"),
            ("ImageNode", "image"),
            ("SVGNode", "image"),
        ];
        let kind = named.into_iter().find(|(element, _)| has(element)).map(|(_, kind)| kind);
        let is_text =
            is_blank("BorderStyle") && (is_blank("Fill") || self.setting("Fill", "transparent") == Some("true"));
        let kind = kind
            .or(is_text.then_some("text"))
            .or(self.setting("GenericNode", "configuration"))
            .or(self.setting("Shape", "type"));
        kind.map(str::to_owned)
    }

    pub fn is_closed(&self) -> bool {
        self.setting("State", "closed") == Some("true")
    }

    /// Gives each label that shows something, with the end of an edge that it is placed at.
    pub fn labels(&self) -> impl Iterator<Item = (String, Option<usize>)> {
        let labels = self.0.iter().filter(|node| matches!(xml::name(**node), "NodeLabel" | "EdgeLabel" | "Label"));
        labels.filter(|label| xml::attribute(**label, "visible") != Some("false")).filter_map(|&label| {
            let live = xml::attribute(label, "Text")
                .map(str::to_owned)
                .or_else(|| xml::children(label, "Label.Text").next().map(xml::content));
            let text = live.unwrap_or_else(|| xml::content(label));
            let text = html::tidy(&if text.starts_with("<html>") { html::strip(&text) } else { text });
            let end = match (
                xml::attribute(label, "modelPosition"),
                xml::attribute(label, "preferredPlacement").unwrap_or_default(),
            ) {
                (Some("shead" | "stail" | "scentr"), _) => Some(0),
                (Some("thead" | "ttail" | "tcentr"), _) => Some(1),
                (_, placement) => ["source", "target"].iter().position(|end| placement.starts_with(end)),
            };
            (!text.is_empty()).then_some((text, end))
        })
    }

    /// Gives the lines of a class's two compartments, or of an entity's list of attributes.
    pub fn members(&self) -> Vec<String> {
        let is_list = |label: &Node<'_, '_>| {
            xml::attribute(*label, "configuration").is_some_and(|it| it.ends_with(".label.attributes"))
        };
        let labels =
            self.all("AttributeLabel").chain(self.all("MethodLabel")).chain(self.all("NodeLabel").filter(is_list));
        let texts = labels.map(|it| html::tidy(&xml::content(it)));
        texts.flat_map(|text| text.lines().map(str::to_owned).collect::<Vec<_>>()).collect()
    }

    pub fn is_underlined(&self) -> bool {
        self.setting("NodeLabel", "underlinedText") == Some("true")
    }

    fn colours(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let settings = [("fillColor", "Fill"), ("strokeColor", "BorderStyle"), ("strokeColor", "LineStyle")];
        settings.into_iter().filter_map(|(name, element)| Some((name, self.setting(element, "color")?)))
    }

    /// Gives nothing for an edge whose markers are not drawn by yEd.
    fn markers(&self) -> Option<[Marker; 2]> {
        let arrows = self.all("Arrows").next()?;
        Some(["source", "target"].map(|end| {
            match xml::attribute(arrows, end).unwrap_or("none").trim_start_matches("crows_foot_") {
                "none" => Marker::None,
                "standard" | "delta" | "short" | "plain" | "concave" | "convex" => Marker::Arrow,
                "white_delta" => Marker::Triangle,
                "diamond" => Marker::Diamond,
                "white_diamond" => Marker::HollowDiamond,
                "circle" | "transparent_circle" => Marker::Circle,
                "cross" => Marker::Cross,
                "one" | "one_mandatory" => Marker::One,
                "one_optional" => Marker::ZeroOrOne,
                "many" => Marker::Many,
                "many_mandatory" => Marker::OneOrMany,
                "many_optional" => Marker::ZeroOrMany,
                _ => Marker::Other,
            }
        }))
    }

    fn stroke(&self) -> Option<Stroke> {
        Some(match self.setting("LineStyle", "type")? {
            "dotted" => Stroke::Dotted,
            "dashed" | "dashed_dotted" => Stroke::Dashed,
            _ if self.setting("LineStyle", "width").and_then(xml::coordinate).is_some_and(|it| it >= 3.0) => {
                Stroke::Thick
            }
            _ => Stroke::Solid,
        })
    }

    /// Gives the offsets of an edge's ends from the centres of their nodes, and its bends.
    pub fn path(&self, xml: &Xml<'_>) -> Result<([Point; 2], Vec<Point>), ReadError> {
        let point = |node: Node<'_, '_>, [x, y]: [&str; 2]| Ok([xml.number(node, x)?, xml.number(node, y)?]);
        let Some(path) = self.all("Path").next() else {
            let bend = |bend: Node<'_, '_>| {
                let (x, y) = xml::attribute(bend, "Location")?.split_once(',')?;
                Some([xml::coordinate(x)?, xml::coordinate(y)?])
            };
            return Ok(([[0.0; 2]; 2], self.all("Bend").filter_map(bend).collect()));
        };
        let bends: Result<Vec<Point>, ReadError> =
            xml::children(path, "Point").map(|it| point(it, ["x", "y"])).collect();
        Ok(([point(path, ["sx", "sy"])?, point(path, ["tx", "ty"])?], bends?))
    }
}

pub(super) fn form(kind: &str) -> Form {
    match kind.trim_end_matches(".withShadow").rsplit('.').next().unwrap_or_default() {
        "ellipse" | "start1" | "start2" | "onPageReference" | "Event" => Form::Ellipse,
        "diamond" | "decision" | "relationship" | "Gateway" => Form::Rhombus,
        _ => Form::Box,
    }
}
