//! What a BPMN file says of a flow node, in its element and elsewhere.

use roxmltree::Node;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

use super::{defaults, elements, id, is_subprocess, label, local};
use crate::ReadError;
use crate::read::allowance::{Allowance, ITEM_BYTES};
use crate::read::xml::{self, Xml};

/// What other elements say of a process or a flow node, by its id.
#[derive(Default)]
pub(super) struct Context<'a> {
    pools: FxHashMap<&'a str, String>,
    lanes: FxHashMap<String, Node<'a, 'a>>,
    /// The event definitions that stand on their own, for events to refer to.
    definitions: FxHashMap<&'a str, Node<'a, 'a>>,
    /// A flow's name and condition also go to the node that it enters.
    flow_names: FxHashMap<&'a str, Vec<String>>,
    conditions: FxHashMap<&'a str, Vec<String>>,
}

impl<'a> Context<'a> {
    pub fn read(xml: &'a Xml<'a>) -> Result<Context<'a>, ReadError> {
        let root: Node<'a, 'a> = xml.root();
        let mut context = Context::default();
        for node in root.descendants().filter(|node| node.tag_name().namespace() == root.tag_name().namespace()) {
            xml.step()?;
            let reference = |key: &str| xml::attribute(node, key).map(local);
            match xml::name(node) {
                "participant" => context.pools.extend(reference("processRef").zip(label(node))),
                // An inner lane comes later, and so replaces the lane round it.
                "lane" => {
                    let members = xml::children(node, "flowNodeRef").map(xml::content);
                    context.lanes.extend(members.map(|member| (member, node)));
                }
                "sequenceFlow" => {
                    let Some(target) = reference("targetRef") else { continue };
                    context.flow_names.entry(target).or_default().extend(label(node));
                    let conditions = xml::children(node, "conditionExpression").map(xml::content);
                    context.conditions.entry(target).or_default().extend(conditions.filter(|text| !text.is_empty()));
                }
                name if name.ends_with("EventDefinition") => context.definitions.extend(id(node).map(|id| (id, node))),
                _ => {}
            }
        }
        Ok(context)
    }

    pub fn pool(&self, process: Node<'_, '_>) -> Option<&str> {
        self.pools.get(id(process)?).map(String::as_str)
    }

    /// Gives the definitions that an event holds or refers to.
    pub fn definitions(&self, event: Node<'a, 'a>) -> impl Iterator<Item = Node<'a, 'a>> {
        elements(event).filter_map(|child| match xml::name(child) {
            "eventDefinitionRef" => self.definitions.get(local(&xml::content(child))).copied(),
            name => name.ends_with("EventDefinition").then_some(child),
        })
    }

    /// What is in a subprocess is in the lane of that, unless a lane lists it.
    fn lane(&self, node: Node<'_, '_>) -> Option<String> {
        const MAX_DEPTH: usize = 1000;

        label(*node.ancestors().take(MAX_DEPTH).find_map(|holder| self.lanes.get(id(holder)?))?)
    }

    pub fn props(
        &self,
        process: Node<'_, '_>,
        node: Node<'a, 'a>,
        allowance: &mut Allowance,
    ) -> Result<Map<String, Value>, ReadError> {
        let own_id = id(node).unwrap_or_default();
        let events: Vec<&str> =
            self.definitions(node).filter_map(|child| xml::name(child).strip_suffix("EventDefinition")).collect();
        let repeats = elements(node).find_map(|child| xml::name(child).strip_suffix("LoopCharacteristics"));
        let derived = [
            ("event", Some(if events.len() > 1 { "multiple".to_owned() } else { events.concat() })),
            ("loop", repeats.map(str::to_owned)),
            ("documentation", xml::children(node, "documentation").next().map(xml::content)),
            ("pool", self.pool(process).map(str::to_owned)),
            ("lane", self.lane(node)),
            ("subprocess", node.parent().and_then(subprocess_kind).map(str::to_owned)),
            ("flow_name", self.flow_names.get(own_id).map(|names| names.join("\n"))),
            ("flow_condition", self.conditions.get(own_id).map(|conditions| conditions.join("\n"))),
        ];
        // BPMN's own attributes come last, to outrank a vendor's of the same name.
        let (own, vendors): (Vec<_>, Vec<_>) = node.attributes().partition(|attribute| attribute.namespace().is_none());
        let written = vendors.iter().chain(&own).filter(|attribute| !matches!(attribute.name(), "id" | "name"));
        let written = written.map(|attribute| (attribute.name(), Some(attribute.value().to_owned())));
        let defaults = defaults::of(xml::name(node)).into_iter().map(|(name, default)| {
            let value = xml::attribute(node, name).unwrap_or(default);
            (name, Some(if matches!(default, "true" | "false") { defaults::truth(value) } else { value }.to_owned()))
        });
        let mut props = Map::new();
        for (name, value) in written.chain(defaults).chain(derived) {
            if let Some(value) = value.filter(|value| !value.is_empty()) {
                allowance.spend(ITEM_BYTES + value.len(), "properties")?;
                props.insert(name.to_owned(), value.into());
            }
        }
        Ok(props)
    }
}

/// Tells what kind of subprocess an element is, since each kind has its own rules for starts and ends.
fn subprocess_kind(scope: Node<'_, '_>) -> Option<&'static str> {
    let is_triggered: bool = xml::attribute(scope, "triggeredByEvent").is_some_and(|it| defaults::truth(it) == "true");
    match xml::name(scope) {
        _ if !is_subprocess(scope) => None,
        "adHocSubProcess" => Some("adHoc"),
        _ if is_triggered => Some("event"),
        _ => Some("plain"),
    }
}
