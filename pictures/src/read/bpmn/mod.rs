//! The `bpmn` format: each process or subprocess of a BPMN 2.0 file is a picture of its flow nodes.

mod defaults;
mod edges;
mod layout;
mod props;

use roxmltree::Node;

use super::allowance::Allowance;
use super::xml::{self, Xml};
use crate::{Format, NewObject, Page, ReadError};
use layout::Layout;
use props::Context;

const SUBPROCESSES: [&str; 3] = ["subProcess", "adHocSubProcess", "transaction"];

/// With the subprocesses, the concrete kinds of the schema's `tFlowNode`.
const FLOW_NODES: [&str; 24] = [
    "startEvent",
    "endEvent",
    "intermediateCatchEvent",
    "intermediateThrowEvent",
    "boundaryEvent",
    "implicitThrowEvent",
    "event",
    "task",
    "userTask",
    "manualTask",
    "serviceTask",
    "scriptTask",
    "sendTask",
    "receiveTask",
    "businessRuleTask",
    "callActivity",
    "exclusiveGateway",
    "inclusiveGateway",
    "parallelGateway",
    "complexGateway",
    "eventBasedGateway",
    "choreographyTask",
    "subChoreography",
    "callChoreography",
];

pub(super) fn read(text: &str, allowance: &mut Allowance) -> Result<Vec<Page>, ReadError> {
    let xml = Xml::parse(text, allowance)?;
    let root = xml.root();
    if xml::name(root) != "definitions" {
        return Err(xml.wrong_root(Format::Bpmn, "<definitions>"));
    }
    let layout: Layout<'_> = Layout::read(&xml)?;
    let context: Context<'_> = Context::read(&xml)?;
    let mut pending: Vec<_> =
        elements(root).filter(|node| xml::name(*node) == "process").map(|node| (node, node)).collect();
    pending.reverse();
    let (mut pages, mut scopes, mut diagrams) = (Vec::new(), Vec::new(), Vec::new());
    while let Some((process, scope)) = pending.pop() {
        allowance.step()?;
        let nodes: Vec<Node<'_, '_>> =
            elements(scope).filter(|node| is_subprocess(*node) || FLOW_NODES.contains(&xml::name(*node))).collect();
        pending.extend(nodes.iter().rev().filter(|node| is_subprocess(**node)).map(|node| (process, *node)));
        scopes.push((scope, (!nodes.is_empty()).then_some(pages.len())));
        if nodes.is_empty() {
            continue;
        }
        let name =
            label(scope).or_else(|| context.pool(scope).map(str::to_owned)).or_else(|| id(scope).map(str::to_owned));
        let mut page = Page { name, ..Page::default() };
        let diagram = layout.best_diagram(&nodes);
        diagrams.push(diagram);
        for (&node, bounds) in nodes.iter().zip(layout.boxes(&nodes, diagram, &mut page)) {
            allowance.step()?;
            let mut object = NewObject::new(xml::name(node)).at(xml.offset(node));
            (object.id, object.text, object.bounds) = (id(node).map(Into::into), label(node).map(Into::into), bounds);
            object.props = Some(context.props(process, node, allowance)?);
            page.picture.add_object(object).map_err(|error| xml.error(node, error.to_string()))?;
        }
        pages.push(page);
    }
    if pages.is_empty() {
        return Err(xml.error(root, "no process in this file holds a flow node (an event, an activity or a gateway)"));
    }
    edges::Edges { xml: &xml, context: &context, layout: &layout, diagrams }.add(&scopes, &mut pages, allowance)?;
    Ok(pages)
}

/// The children that are BPMN's own, and not a vendor's.
fn elements<'a, 't>(parent: Node<'a, 't>) -> impl Iterator<Item = Node<'a, 't>> {
    parent
        .children()
        .filter(move |child| child.is_element() && child.tag_name().namespace() == parent.tag_name().namespace())
}

fn is_subprocess(node: Node<'_, '_>) -> bool {
    SUBPROCESSES.contains(&xml::name(node))
}

fn id<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    xml::attribute(node, "id").map(str::trim)
}

fn label(node: Node<'_, '_>) -> Option<String> {
    let name = xml::attribute(node, "name")?.trim();
    (!name.is_empty()).then(|| name.replace("\r\n", "\n").replace('\r', "\n"))
}

/// The id in a reference, which may be a qualified name.
fn local(reference: &str) -> &str {
    reference.rsplit(':').next().unwrap_or(reference).trim()
}
