//! A cell's style: names of stock styles and `key=value` settings, between semicolons.

use crate::Marker;
use crate::read::connector::Stroke;
use crate::read::drawn::geometry::Form;
use crate::read::xml;

/// The names of arrowheads begin with one of these.
const ARROWHEADS: [&str; 5] = ["classic", "block", "open", "async", "doubleBlock"];

/// The stock styles that set a shape.
const SHAPE_NAMES: [&str; 12] = [
    "ellipse",
    "rhombus",
    "triangle",
    "swimlane",
    "text",
    "line",
    "image",
    "label",
    "icon",
    "arrow",
    "roundImage",
    "rhombusImage",
];

/// The stock styles that only set colours, also after `plain-`.
const COLOUR_NAMES: [&str; 10] =
    ["gray", "blue", "green", "turquoise", "yellow", "orange", "red", "pink", "purple", "fancy"];

/// What the style says of its cell, found once so that a long style is not read again for each child.
#[derive(Clone, Copy)]
pub(super) struct Style<'a> {
    text: &'a str,
    kind: &'a str,
}

impl<'a> Style<'a> {
    pub fn new(text: &'a str) -> Style<'a> {
        let style = Style { text, kind: "" };
        let stock = || style.names().filter(|name| SHAPE_NAMES.contains(name)).last();
        let is_colour = |name: &str| COLOUR_NAMES.contains(&name.trim_start_matches("plain-"));
        let custom = || style.parts().next().filter(|first| !first.contains('=') && !is_colour(first));
        let kind = match style.get("shape").or_else(stock).or_else(custom) {
            None | Some("rect" | "none" | "rounded" | "defaultVertex") => "rectangle",
            // The whole drawing of the shape follows.
            Some(shape) if shape.starts_with("stencil(") => "stencil",
            Some(shape) => shape,
        };
        Style { text, kind }
    }

    pub fn kind(self) -> &'a str {
        self.kind
    }

    pub fn is_lane(self) -> bool {
        matches!(self.kind, "swimlane" | "tableRow")
    }

    pub fn has_name(self, wanted: &str) -> bool {
        self.names().any(|name| name == wanted)
    }

    pub fn get(self, wanted: &str) -> Option<&'a str> {
        self.pairs().filter(|(key, _)| *key == wanted).last().map(|(_, value)| value).filter(|value| !value.is_empty())
    }

    /// The settings that are worth a property: not the kind again, and no embedded image.
    pub fn settings(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.pairs().filter(|(key, value)| *key != "shape" && !value.is_empty() && !value.starts_with("data:"))
    }

    pub fn number(self, key: &str) -> Option<f64> {
        self.get(key).and_then(xml::coordinate)
    }

    pub fn is_on(self, key: &str) -> bool {
        self.get(key) == Some("1")
    }

    /// Gives the outline at which lines stop. Most shapes are taken as their boxes.
    pub fn form(self) -> Form {
        const LIFELINE_HEAD: f64 = 40.0;

        match self.get("perimeter").unwrap_or_else(|| self.kind.rsplit('.').next().unwrap_or_default()) {
            "ellipse" | "ellipsePerimeter" | "doubleEllipse" | "start_1" | "start_2" | "on-page_reference" => {
                Form::Ellipse
            }
            "rhombus" | "rhombusPerimeter" | "decision" => Form::Rhombus,
            "umlLifeline" | "lifelinePerimeter" => {
                Form::Lifeline { head: self.number("size").unwrap_or(LIFELINE_HEAD) }
            }
            _ => Form::Box,
        }
    }

    /// Whether nothing of the shape is drawn but its text.
    pub fn is_bare_text(self) -> bool {
        let is_blank = |key: &str| self.get(key).map_or(self.kind == "text", |colour| colour == "none");
        matches!(self.kind, "text" | "rectangle")
            && is_blank("strokeColor")
            && (self.kind == "text" || is_blank("fillColor"))
    }

    /// Gives the markers at an arrow's source and at its target.
    pub fn markers(self) -> [Marker; 2] {
        [("startArrow", "startFill", "none"), ("endArrow", "endFill", "classic")].map(|(key, fill, default)| {
            let is_hollow = self.get(fill) == Some("0");
            match self.get(key).unwrap_or(default) {
                _ if self.kind == "link" => Marker::None,
                "none" => Marker::None,
                "block" | "blockThin" if is_hollow => Marker::Triangle,
                "diamond" | "diamondThin" if is_hollow => Marker::HollowDiamond,
                "diamond" | "diamondThin" => Marker::Diamond,
                "oval" | "circle" | "circlePlus" => Marker::Circle,
                "cross" => Marker::Cross,
                "ERone" | "ERmandOne" => Marker::One,
                "ERzeroToOne" => Marker::ZeroOrOne,
                "ERmany" => Marker::Many,
                "ERoneToMany" => Marker::OneOrMany,
                "ERzeroToMany" | "manyOptional" => Marker::ZeroOrMany,
                name if ARROWHEADS.iter().any(|head| name.starts_with(head)) => Marker::Arrow,
                _ => Marker::Other,
            }
        })
    }

    pub fn stroke(self) -> Stroke {
        let dash = self.get("dashPattern").and_then(|pattern| xml::coordinate(pattern.split(' ').next()?));
        match self.is_on("dashed") {
            true if dash.is_some_and(|length| length < 2.0) => Stroke::Dotted,
            true => Stroke::Dashed,
            false if self.number("strokeWidth").is_some_and(|width| width >= 3.0) => Stroke::Thick,
            false => Stroke::Solid,
        }
    }

    fn parts(self) -> impl Iterator<Item = &'a str> {
        self.text.split(';').map(str::trim).filter(|part| !part.is_empty())
    }

    fn names(self) -> impl Iterator<Item = &'a str> {
        self.parts().filter(|part| !part.contains('='))
    }

    fn pairs(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.parts().filter_map(|part| part.split_once('='))
    }
}
