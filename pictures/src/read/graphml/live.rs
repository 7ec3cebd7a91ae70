//! The styles of yEd Live and of yFiles for HTML, in the words of the desktop's yEd, so that one grammar reads both.

use roxmltree::Node;

use super::look::Look;
use super::xaml::{Shared, Value};
use crate::read::connector::Stroke;
use crate::read::xml;
use crate::{Marker, ReadError};

/// A style may wrap another, which may wrap it in turn.
const MAX_WRAPPINGS: usize = 8;

/// The shapes of the flowchart palette whose names have several words.
const FLOWCHART_SHAPES: [&str; 15] = [
    "predefinedProcess",
    "loopLimit",
    "loopLimitEnd",
    "directData",
    "storedData",
    "sequentialData",
    "dataBase",
    "internalStorage",
    "manualInput",
    "paperType",
    "manualOperation",
    "onPageReference",
    "offPageReference",
    "userMessage",
    "networkMessage",
];

const BPMN_TYPE: &str = "com.yworks.bpmn.type";

struct Style<'s, 'a> {
    value: Value<'a>,
    shared: &'s Shared<'a>,
}

/// Gives the look of a node or an edge that has such a style, among its data or as the default of their key.
pub(super) fn look<'a>(
    element: Node<'a, 'a>,
    default: Option<Node<'a, 'a>>,
    shared: &Shared<'a>,
) -> Result<Option<Look>, ReadError> {
    let is_edge: bool = xml::name(element) == "edge";
    for written in xml::children(element, "data").chain(default).filter_map(|data| data.first_element_child()) {
        let mut value: Value<'a> = shared.resolved(written)?;
        if !value.class().contains(if is_edge { "EdgeStyle" } else { "NodeStyle" }) {
            continue;
        }
        for _ in 0..MAX_WRAPPINGS {
            value = shared.property(value, "wrapped")?.unwrap_or(value);
        }
        let style = Style { value, shared };
        return if is_edge { style.of_edge() } else { style.of_node() }.map(Some);
    }
    Ok(None)
}

impl<'a> Style<'_, 'a> {
    /// A file leaves out each property that has its default.
    fn word(&self, name: &str, default: &str) -> Result<String, ReadError> {
        Ok(self.shared.word(self.value, name)?.unwrap_or_else(|| default.to_owned()))
    }

    fn of_node(&self) -> Result<Look, ReadError> {
        let mut look = Look::default();
        let kind: String = match self.value.class() {
            "ShapeNodeStyle" if self.word("fill", "")? == "NULL" && self.word("stroke", "")? == "NULL" => "text".into(),
            "ShapeNodeStyle" => self.word("shape", "RECTANGLE")?.to_lowercase().replace('_', ""),
            "FlowchartNodeStyle" => {
                let shape: String = self.word("type", "PROCESS")?.to_lowercase().replace('_', "");
                let spelt = FLOWCHART_SHAPES.into_iter().find(|name| name.eq_ignore_ascii_case(&shape));
                format!("com.yworks.flowchart.{}", spelt.unwrap_or(&shape))
            }
            "VoidNodeStyle" => "text".into(),
            "ImageNodeStyle" => "image".into(),
            "TableNodeStyle" | "PoolNodeStyle" => "table".into(),
            class => match self.bpmn_figure(class, &mut look)? {
                Some(figure) => format!("com.yworks.bpmn.{figure}"),
                None => return Ok(look),
            },
        };
        Ok(Look { kind: Some(kind), ..look })
    }

    /// Gives the look the properties of one of BPMN's shapes, and tells which shape that is.
    fn bpmn_figure(&self, class: &str, look: &mut Look) -> Result<Option<&'static str>, ReadError> {
        Ok(Some(match class {
            "GatewayNodeStyle" => {
                let written: String = self.word("type", "")?;
                let gateway: &str = match written.as_str() {
                    "INCLUSIVE" | "PARALLEL" | "COMPLEX" => &written,
                    "EVENT_BASED" => "EVENT_BASED_EXCLUSIVE",
                    "EXCLUSIVE_EVENT_BASED" => "EVENT_BASED_EXCLUSIVE_START_PROCESS",
                    "PARALLEL_EVENT_BASED" => "PARALLEL_EVENT_BASED_EXCLUSIVE_START_PROCESS",
                    _ => "DATA_BASED_EXCLUSIVE",
                };
                look.set(BPMN_TYPE, format!("GATEWAY_TYPE_{gateway}"));
                "Gateway"
            }
            "EventNodeStyle" => {
                let rings: String = self.word("characteristic", "START")?;
                let place: &str = match rings.as_str() {
                    "START" | "END" => "",
                    _ if rings.starts_with("SUB_PROCESS") => "START_EVENT_",
                    _ => "INTERMEDIATE_",
                };
                look.set(BPMN_TYPE, format!("EVENT_TYPE_{}", self.word("type", "PLAIN")?));
                look.set("com.yworks.bpmn.characteristic", format!("EVENT_CHARACTERISTIC_{place}{rings}"));
                "Event"
            }
            "ActivityNodeStyle" => {
                look.set(BPMN_TYPE, "ACTIVITY_TYPE");
                look.set(
                    "com.yworks.bpmn.activityType",
                    format!("ACTIVITY_TYPE_{}", self.word("activityType", "TASK")?),
                );
                for (number, flag, marker) in [(1, "adHoc", "AD_HOC"), (2, "compensation", "COMPENSATION")] {
                    if self.word(flag, "")? == "TRUE" {
                        look.set(&format!("com.yworks.bpmn.marker{number}"), format!("BPMN_MARKER_{marker}"));
                    }
                }
                "Activity"
            }
            "DataObjectNodeStyle" | "DataStoreNodeStyle" | "AnnotationNodeStyle" => "Artifact",
            _ => return Ok(None),
        }))
    }

    fn of_edge(&self) -> Result<Look, ReadError> {
        let mut look = Look::default();
        match self.value.class() {
            "BpmnEdgeStyle" => {
                let connection: String = self.word("type", "SEQUENCE_FLOW")?;
                look.markers = Some(match connection.as_str() {
                    "ASSOCIATION" | "CONVERSATION" => [Marker::None; 2],
                    "BIDIRECTED_ASSOCIATION" => [Marker::Arrow; 2],
                    "CONDITIONAL_FLOW" => [Marker::HollowDiamond, Marker::Arrow],
                    "DEFAULT_FLOW" => [Marker::Other, Marker::Arrow],
                    _ => [Marker::None, Marker::Arrow],
                });
                look.set(BPMN_TYPE, format!("CONNECTION_TYPE_{connection}"));
            }
            "PolylineEdgeStyle" | "ArcEdgeStyle" | "BezierEdgeStyle" => {
                look.markers = Some([self.marker("sourceArrow")?, self.marker("targetArrow")?]);
                look.stroke = Some(self.stroke()?);
            }
            _ => {}
        }
        Ok(look)
    }

    fn marker(&self, end: &str) -> Result<Marker, ReadError> {
        let Some(arrow) = self.shared.property(self.value, end)? else { return Ok(Marker::None) };
        let is_written_out: bool = matches!(arrow, Value::Element(node) if xml::name(node) == "Arrow");
        let figure: String =
            if is_written_out { self.shared.word(arrow, "type")?.unwrap_or_default() } else { arrow.word() };
        let fill: Option<Value<'a>> = self.shared.property(arrow, "fill")?;
        let colour: Option<Value<'a>> =
            fill.map(|it| self.shared.property(it, "color")).transpose()?.flatten().or(fill);
        let is_hollow: bool = colour.map(Value::word).is_some_and(|it| {
            matches!(it.as_str(), "WHITE" | "#FFFFFFFF" | "#FFFFFF" | "TRANSPARENT" | "NULL")
                || it.len() == 9 && it.starts_with("#00")
        });
        // An arrow in short form has its colour and its size before its figure.
        Ok(match figure.rsplit(' ').next().unwrap_or_default() {
            "NONE" | "NULL" => Marker::None,
            "TRIANGLE" if is_hollow => Marker::Triangle,
            "" if is_written_out => Marker::Arrow,
            "DEFAULT" | "TRIANGLE" | "SIMPLE" | "SHORT" | "STEALTH" | "OPEN" | "CHEVRON" | "DELTOID" => Marker::Arrow,
            "DIAMOND" if is_hollow => Marker::HollowDiamond,
            "DIAMOND" => Marker::Diamond,
            "CIRCLE" | "ELLIPSE" => Marker::Circle,
            "CROSS" => Marker::Cross,
            _ => Marker::Other,
        })
    }

    fn stroke(&self) -> Result<Stroke, ReadError> {
        let Some(pen) = self.shared.property(self.value, "stroke")? else { return Ok(Stroke::Solid) };
        let dashes: Option<Value<'a>> = self.shared.property(pen, "dashStyle")?;
        let is_thick: bool = self.shared.word(pen, "thickness")?.and_then(|it| xml::coordinate(&it)) >= Some(3.0);
        Ok(match dashes.map(Value::word).as_deref() {
            None | Some("SOLID") if is_thick => Stroke::Thick,
            None | Some("SOLID") => Stroke::Solid,
            Some("DOT") => Stroke::Dotted,
            Some(_) => Stroke::Dashed,
        })
    }
}
