//! One element of a scene, as far as the picture needs it.

use serde_json::{Map, Value};

use crate::error::excerpt;
use crate::read::connector::Stroke;
use crate::read::drawn::geometry::{Form, Outline, Point, around, centre, rotated, simplified};
use crate::read::json::node::Node;
use crate::read::xml::MAX_COORDINATE;
use crate::{Marker, ReadError, Rect};

/// The settings that say how an element looks or what it stands for. The rest is the editor's bookkeeping.
const SETTINGS: [&str; 10] = [
    "strokeColor",
    "backgroundColor",
    "fillStyle",
    "strokeWidth",
    "strokeStyle",
    "opacity",
    "fontSize",
    "link",
    "locked",
    "elbowed",
];

pub(super) struct Element {
    pub id: String,
    pub kind: String,
    pub offset: usize,
    pub bounds: Rect,
    /// The points of a line, on the page and after its rotation.
    pub points: Vec<Point>,
    /// An arrow of an early file has a head without naming one. In a later file, `null` means that it has none.
    names_head: bool,
    fields: Map<String, Value>,
}

impl Element {
    /// Gives nothing for an element that has been deleted.
    pub fn read(node: Node<'_>) -> Result<Option<Element>, ReadError> {
        let mut members: Vec<_> = node.members("an element")?.collect();
        let names_head = members.iter().any(|(key, _)| key == "endArrowhead");
        members.retain(|(_, value)| !value.is_null());
        let member = |wanted: &str| members.iter().rev().find(|(key, _)| key == wanted).map(|(_, value)| *value);
        if member("isDeleted").is_some_and(|flag| flag.try_parse() == Some(true)) {
            return Ok(None);
        }
        let text = |key: &str| member(key).map(|value| value.text(&format!("`{key}`"))).transpose();
        let kind = text("type")?.ok_or_else(|| node.error("this element needs a `type`"))?.into_owned();
        let number = |value: Node<'_>, what: &str| match value.number(what)? {
            number if number.abs() < MAX_COORDINATE => Ok(number),
            _ => Err(value.error(format!("{what} is too large a number"))),
        };
        let [x, y, w, h, angle] = ["x", "y", "width", "height", "angle"]
            .map(|key| member(key).map_or(Ok(0.0), |it| number(it, &format!("`{key}`"))));
        let x: f64 = x?;
        let y: f64 = y?;
        let w: f64 = w?;
        let h: f64 = h?;
        let angle: f64 = angle?;
        let mut points: Vec<Point> = Vec::new();
        let mut has_lost_points: bool = false;
        for point in member("points").map(|list| list.items("`points`")).transpose()?.into_iter().flatten() {
            if point.is_null() {
                has_lost_points = true;
                continue;
            }
            match point.items("a point")?.collect::<Vec<_>>()[..] {
                // JSON writes a number that is none as `null`. Excalidraw drops such a point when it opens the file.
                [across, down, ..] if across.is_null() || down.is_null() => has_lost_points = true,
                [across, down, ..] => {
                    points.push([x + number(across, "a point's x")?, y + number(down, "a point's y")?])
                }
                _ => return Err(point.error("a point must be `[x, y]`")),
            }
        }
        if has_lost_points && points.len() < 2 {
            points = vec![[x, y], [x + w, y + h]];
        }
        let area @ [low, high] = around(if points.is_empty() { vec![[x, y], [x + w, y + h]] } else { points.clone() });
        Ok(Some(Element {
            id: text("id")?.unwrap_or_default().into_owned(),
            kind,
            names_head,
            offset: node.offset(),
            bounds: Rect { x: low[0], y: low[1], w: high[0] - low[0], h: high[1] - low[1] },
            points: simplified(points.into_iter().map(|point| rotated(point, centre(area), angle))),
            fields: members
                .iter()
                .filter(|(key, _)| key != "points")
                .map(|(key, value)| Ok((key.to_string(), value.parse()?)))
                .collect::<Result<_, ReadError>>()?,
        }))
    }

    pub fn title(&self) -> String {
        format!("{} {:?}", excerpt(&self.kind).escape_debug(), excerpt(&self.id))
    }

    pub fn string(&self, key: &str) -> Option<&str> {
        self.fields.get(key)?.as_str().filter(|text| !text.is_empty())
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        self.fields.get(key)?.as_f64().filter(|number| number.abs() < MAX_COORDINATE)
    }

    /// A line that closes on itself is a shape.
    pub fn is_connector(&self) -> bool {
        self.kind == "arrow"
            || self.kind == "line" && (self.points.len() < 4 || self.points.first() != self.points.last())
    }

    /// Whether it leaves no mark on the page, apart from any text that is bound to it.
    pub fn is_invisible(&self) -> bool {
        let is_clear = |key: &str| self.string(key) == Some("transparent");
        let has_no_colour: bool = match self.kind.as_str() {
            "arrow" | "text" => is_clear("strokeColor"),
            "rectangle" | "diamond" | "ellipse" | "line" => is_clear("strokeColor") && is_clear("backgroundColor"),
            _ => false,
        };
        let has_no_size: bool =
            self.points.len() < 2 && self.number("width") == Some(0.0) && self.number("height") == Some(0.0);
        self.number("opacity") == Some(0.0) || has_no_colour || has_no_size
    }

    /// Gives it the text that a note has for it, if that was changed since the scene was saved.
    pub fn retype(&mut self, typed: &str) {
        if self.kind == "text" && self.string("rawText").or(self.text()).map(str::trim) != Some(typed) {
            self.fields.insert("originalText".to_owned(), typed.into());
        }
    }

    /// Gives a text as it was typed, before it was wrapped to fit, or the name of a frame.
    pub fn text(&self) -> Option<&str> {
        ["originalText", "text", "name"].into_iter().find_map(|key| self.string(key))
    }

    pub fn outline(&self) -> Outline {
        let form = match self.kind.as_str() {
            "ellipse" => Form::Ellipse,
            "diamond" => Form::Rhombus,
            _ => Form::Box,
        };
        Outline { form, bounds: self.bounds, rotation: self.number("angle").unwrap_or(0.0) }
    }

    /// Gives the ids of the elements that the two ends are bound to.
    pub fn bindings(&self) -> [Option<&str>; 2] {
        ["startBinding", "endBinding"].map(|key| self.fields.get(key)?.get("elementId")?.as_str())
    }

    pub fn markers(&self) -> [Marker; 2] {
        let default = if self.kind == "arrow" && !self.names_head { "arrow" } else { "" };
        [self.string("startArrowhead").unwrap_or_default(), self.string("endArrowhead").unwrap_or(default)].map(
            |name| match name.trim_start_matches("crowfoot_").trim_start_matches("cardinality_") {
                "" => Marker::None,
                "arrow" | "triangle" => Marker::Arrow,
                "triangle_outline" => Marker::Triangle,
                "diamond" => Marker::Diamond,
                "diamond_outline" => Marker::HollowDiamond,
                "dot" | "circle" | "circle_outline" => Marker::Circle,
                "exactly_one" => Marker::One,
                name => Marker::from_name(name).unwrap_or(Marker::Other),
            },
        )
    }

    pub fn stroke(&self) -> Stroke {
        match self.string("strokeStyle") {
            Some("dashed") => Stroke::Dashed,
            Some("dotted") => Stroke::Dotted,
            _ if self.number("strokeWidth").is_some_and(|width| width >= 3.0) => Stroke::Thick,
            _ => Stroke::Solid,
        }
    }

    /// Gives its settings as strings, and then the user's own data, which outranks them.
    pub fn props(&self) -> Map<String, Value> {
        let as_text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let settings = SETTINGS.into_iter().filter_map(|key| Some((key, as_text(self.fields.get(key)?))));
        let is_rounded = self.fields.contains_key("roundness") || self.string("strokeSharpness") == Some("round");
        let group = self.fields.get("groupIds").and_then(|groups| groups.get(0)?.as_str());
        let derived = [("rounded", is_rounded.then_some("1")), ("parent", self.string("frameId")), ("group", group)];
        let derived = derived.into_iter().filter_map(|(key, value)| Some((key, value?.to_owned())));
        let own = self.fields.get("customData").and_then(Value::as_object).into_iter().flatten();
        let all = settings.chain(derived).chain(own.map(|(key, value)| (key.as_str(), as_text(value))));
        all.map(|(key, value)| (key.to_owned(), value.into())).collect()
    }
}
