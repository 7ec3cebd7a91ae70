//! A cell's style: names of stock styles and `key=value` settings, between semicolons.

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

/// Which way an arrow points.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Backward,
    Either,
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
        self.kind == "swimlane"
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

    pub fn direction(self) -> Direction {
        // Circles, diamonds and dashes mark the tails of BPMN and UML arrows, so they are not heads.
        let is_head = |marker: &str| {
            ["classic", "block", "open", "async", "doubleBlock"].iter().any(|head| marker.starts_with(head))
        };
        let (start, end) = (self.get("startArrow").unwrap_or("none"), self.get("endArrow").unwrap_or("classic"));
        match (is_head(start), is_head(end)) {
            _ if self.kind == "link" => Direction::Either,
            (true, true) => Direction::Either,
            (true, false) => Direction::Backward,
            (false, _) if end == "none" => Direction::Either,
            (false, _) => Direction::Forward,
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
