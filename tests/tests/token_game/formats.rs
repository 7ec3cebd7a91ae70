//! Writes processes as BPMN's XML, draw.io and yEd do. Each gives one file with a picture for each process.

use crate::model::{Flow, Guard, Kind, Process};

type Writer = fn(&[Process]) -> String;

/// The extension of each format, and its writer.
pub const FORMATS: [(&str, Writer); 3] = [("bpmn", bpmn), ("drawio", drawio), ("graphml", yed)];

fn each<T>(items: &[T], write: impl Fn(usize, &T) -> String) -> String {
    items.iter().enumerate().map(|(number, item)| write(number, item) + "\n").collect()
}

pub fn bpmn(processes: &[Process]) -> String {
    let body = each(processes, |p, process| {
        let nodes = each(&process.nodes, |n, kind| {
            let default = process.flows_out(n).into_iter().find(|&flow| process.flows[flow].guard == Guard::Default);
            let mut more = default.map_or(String::new(), |flow| format!(" default='p{p}f{flow}'"));
            let (name, content) = match *kind {
                Kind::Start => ("startEvent", ""),
                Kind::End => ("endEvent", ""),
                Kind::Terminate => ("endEvent", "<terminateEventDefinition/>"),
                Kind::Task => ("task", ""),
                Kind::Exclusive => ("exclusiveGateway", ""),
                Kind::Parallel => ("parallelGateway", ""),
                Kind::Inclusive => ("inclusiveGateway", ""),
                Kind::EventBased => ("eventBasedGateway", ""),
                Kind::Boundary { host, interrupts } => {
                    more += &format!(" attachedToRef='p{p}n{host}' cancelActivity='{interrupts}'");
                    ("boundaryEvent", "<timerEventDefinition/>")
                }
            };
            format!("<{name} id='p{p}n{n}' name='n{n}'{more}>{content}</{name}>")
        });
        let flows = each(&process.flows, |f, Flow { from, to, guard }| {
            let content = if *guard == Guard::Condition { "<conditionExpression>x</conditionExpression>" } else { "" };
            format!(
                "<sequenceFlow id='p{p}f{f}' sourceRef='p{p}n{from}' targetRef='p{p}n{to}'>{content}</sequenceFlow>"
            )
        });
        format!("<process id='p{p}'>{nodes}{flows}</process>")
    });
    format!("<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'>{body}</definitions>")
}

/// The nodes stand in a row, and a boundary event lies on the lower side of its activity.
fn geometry(process: &Process, node: usize) -> String {
    match process.nodes[node] {
        Kind::Boundary { host, .. } => {
            let place = process.events_on(host).iter().position(|&(event, _)| event == node).unwrap();
            format!("x='{}' y='70' width='20' height='20'", host * 300 + place * 22)
        }
        _ => format!("x='{}' y='0' width='200' height='80'", node * 300),
    }
}

fn drawio(processes: &[Process]) -> String {
    let pages = each(processes, |p, process| {
        let nodes = each(&process.nodes, |n, kind| {
            let style = match *kind {
                Kind::Start => "event;outline=standard;symbol=general",
                Kind::End => "event;outline=end;symbol=terminate2",
                Kind::Terminate => "event;outline=end;symbol=terminate",
                Kind::Task => "task2;container=1;taskMarker=abstract",
                Kind::Exclusive => "gateway2;outline=none;symbol=none;gwType=exclusive",
                Kind::Parallel => "gateway2;outline=none;symbol=none;gwType=parallel",
                Kind::Inclusive => "gateway2;outline=end;symbol=general",
                Kind::EventBased => "gateway2;outline=catching;symbol=multiple",
                Kind::Boundary { interrupts: true, .. } => "event;outline=boundInt;symbol=timer",
                Kind::Boundary { interrupts: false, .. } => "event;outline=boundNonint;symbol=timer",
            };
            let cell = format!("id='n{n}' value='n{n}' style='shape=mxgraph.bpmn.{style}' vertex='1' parent='1'");
            format!("<mxCell {cell}><mxGeometry {}/></mxCell>", geometry(process, n))
        });
        let flows = each(&process.flows, |f, Flow { from, to, guard }| {
            let tail = match guard {
                Guard::None => "none",
                Guard::Condition => "diamondThin",
                Guard::Default => "dash",
            };
            let style = format!("startArrow={tail};startFill=0;endArrow=blockThin;endFill=1");
            format!("<mxCell id='f{f}' style='{style}' edge='1' parent='1' source='n{from}' target='n{to}'/>")
        });
        let root = format!("<root><mxCell id='0'/><mxCell id='1' parent='0'/>{nodes}{flows}</root>");
        format!("<diagram name='p{p}'><mxGraphModel>{root}</mxGraphModel></diagram>")
    });
    format!("<mxfile>{pages}</mxfile>")
}

fn yed(processes: &[Process]) -> String {
    let property = |name: &str, value: &str| format!("<y:Property name='com.yworks.bpmn.{name}' value='{value}'/>");
    let graphs = each(processes, |p, process| {
        let nodes = each(&process.nodes, |n, kind| {
            let (figure, variety, rings) = match *kind {
                Kind::Start => ("Event", "EVENT_TYPE_PLAIN", "START"),
                Kind::End => ("Event", "EVENT_TYPE_PLAIN", "END"),
                Kind::Terminate => ("Event", "EVENT_TYPE_TERMINATE", "END"),
                Kind::Task => ("Activity", "ACTIVITY_TYPE", ""),
                Kind::Exclusive => ("Gateway", "GATEWAY_TYPE_DATA_BASED_EXCLUSIVE", ""),
                Kind::Parallel => ("Gateway", "GATEWAY_TYPE_PARALLEL", ""),
                Kind::Inclusive => ("Gateway", "GATEWAY_TYPE_INCLUSIVE", ""),
                Kind::EventBased => ("Gateway", "GATEWAY_TYPE_EVENT_BASED_EXCLUSIVE", ""),
                Kind::Boundary { interrupts: true, .. } => {
                    ("Event", "EVENT_TYPE_TIMER", "INTERMEDIATE_BOUNDARY_INTERRUPTING")
                }
                Kind::Boundary { .. } => ("Event", "EVENT_TYPE_TIMER", "INTERMEDIATE_BOUNDARY_NON_INTERRUPTING"),
            };
            let mut style = property("type", variety);
            if !rings.is_empty() {
                style += &property("characteristic", &format!("EVENT_CHARACTERISTIC_{rings}"));
            }
            let look = format!("<y:Geometry {}/><y:NodeLabel>n{n}</y:NodeLabel>", geometry(process, n));
            format!(
                "<node id='n{n}'><data key='look'><y:GenericNode configuration='com.yworks.bpmn.{figure}.withShadow'>\
                {look}<y:StyleProperties>{style}</y:StyleProperties></y:GenericNode></data></node>"
            )
        });
        let flows = each(&process.flows, |_, Flow { from, to, guard }| {
            let style = property(
                "type",
                match guard {
                    Guard::None => "CONNECTION_TYPE_SEQUENCE_FLOW",
                    Guard::Condition => "CONNECTION_TYPE_CONDITIONAL_FLOW",
                    Guard::Default => "CONNECTION_TYPE_DEFAULT_FLOW",
                },
            );
            format!(
                "<edge source='n{from}' target='n{to}'><data key='look'><y:GenericEdge><y:Arrows source='none' \
                target='delta'/><y:StyleProperties>{style}</y:StyleProperties></y:GenericEdge></data></edge>"
            )
        });
        format!("<graph id='p{p}' edgedefault='directed'>{nodes}{flows}</graph>")
    });
    format!("<graphml xmlns:y='http://www.yworks.com/xml/graphml'><key id='look'/>{graphs}</graphml>")
}
