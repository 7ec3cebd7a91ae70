//! Sequence flows, the attachments of boundary events, and the jumps of link events, as edges.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::layout::Layout;
use super::props::Context;
use super::{elements, id, label, local};
use crate::error::excerpt;
use crate::read::allowance::Allowance;
use crate::read::connector::{Connector, Stroke};
use crate::read::xml::{self, Xml};
use crate::{Marker, ObjectId, Page, Picture, ReadError};

pub(super) struct Edges<'e, 'a> {
    pub xml: &'a Xml<'a>,
    pub context: &'e Context<'a>,
    pub layout: &'e Layout<'a>,
    /// The diagram from which each page has its geometry.
    pub diagrams: Vec<Option<usize>>,
}

impl<'a> Edges<'_, 'a> {
    /// `scopes` has every process and subprocess, with its page if it has one. There is at least one page.
    pub fn add(
        &self,
        scopes: &[(Node<'a, 'a>, Option<usize>)],
        pages: &mut [Page],
        allowance: &mut Allowance,
    ) -> Result<(), ReadError> {
        let members = || scopes.iter().flat_map(|&(scope, page)| elements(scope).map(move |element| (element, page)));
        let homes: FxHashMap<&str, usize> = members().filter_map(|(element, page)| id(element).zip(page)).collect();
        for (element, written_on) in members() {
            allowance.step()?;
            let (label, keys, what) = match xml::name(element) {
                "sequenceFlow" => ("sequenceFlow", ["sourceRef", "targetRef"], "sequence flow"),
                "boundaryEvent" => ("attachedTo", ["id", "attachedToRef"], "the attachment of boundary event"),
                _ => continue,
            };
            // Some tools write a flow outside the process that holds its ends.
            let home = keys.iter().find_map(|key| homes.get(local(xml::attribute(element, key)?)).copied());
            let holds_ends = |page: &usize| ends(&pages[*page].picture, element, keys).is_ok();
            let number = written_on.filter(holds_ends).or(home.filter(holds_ends)).or(written_on).or(home).unwrap_or(0);
            let page = &mut pages[number];
            match ends(&page.picture, element, keys) {
                Ok(ends) => {
                    let mut connector = self.bare(element, label);
                    if label == "sequenceFlow" {
                        let default = page.picture.object(ends[0]).prop("default").and_then(|flow| flow.as_str());
                        self.describe_flow(&mut connector, element, default, self.diagrams[number]);
                    }
                    connector.add(page, ends, false, allowance)?;
                }
                Err(why) => {
                    page.warn(|| format!("{what} {:?} is left out: {why}", excerpt(id(element).unwrap_or_default())))
                }
            }
        }
        let mut with_pages = scopes.iter().filter_map(|&(scope, page)| Some((scope, page?)));
        with_pages.try_for_each(|(scope, page)| self.add_links(scope, &mut pages[page], allowance))
    }

    fn bare(&self, element: Node<'_, '_>, label: &str) -> Connector {
        Connector { label: label.to_owned(), offset: self.xml.offset(element), ..Connector::default() }
    }

    /// `default` is the default flow of the node that this one leaves.
    fn describe_flow(
        &self,
        connector: &mut Connector,
        flow: Node<'_, '_>,
        default: Option<&str>,
        diagram: Option<usize>,
    ) {
        connector.id = id(flow).map(str::to_owned);
        (connector.tips, connector.stroke) = ([Marker::None.into(), Marker::Arrow.into()], Some(Stroke::Solid));
        connector.route =
            id(flow).zip(diagram).and_then(|(id, diagram)| self.layout.route(local(id), diagram)).unwrap_or_default();
        let own = flow.attributes().filter(|it| !matches!(it.name(), "id" | "name" | "sourceRef" | "targetRef"));
        let condition: Option<Node<'_, '_>> = xml::children(flow, "conditionExpression").next();
        let derived = [
            ("name", label(flow)),
            ("condition", condition.map(xml::content)),
            // A modeller draws a flow as conditional before its condition is written.
            ("conditional", condition.map(|_| "true".to_owned())),
            ("default", (default.is_some() && default.map(local) == id(flow)).then(|| "true".to_owned())),
        ];
        let props = own.map(|it| (it.name(), Some(it.value().to_owned()))).chain(derived);
        connector.props = props
            .filter_map(|(name, value)| Some((name.to_owned(), value.filter(|it| !it.is_empty())?.into())))
            .collect();
    }

    /// A link that is thrown goes to the one that is caught in the same process: by reference, or else by name.
    fn add_links(&self, scope: Node<'a, 'a>, page: &mut Page, allowance: &mut Allowance) -> Result<(), ReadError> {
        let links = |kind: &'static str| {
            elements(scope).filter(move |event| xml::name(*event) == kind).filter_map(|event| {
                Some((event, self.context.definitions(event).find(|it| xml::name(*it) == "linkEventDefinition")?))
            })
        };
        let name = |event: Node<'_, '_>, link: Node<'_, '_>| label(link).or_else(|| label(event)).unwrap_or_default();
        let references = |link: Node<'a, 'a>, key: &'static str| {
            xml::children(link, key).map(|it| local(&xml::content(it)).to_owned())
        };
        let mut catches: FxHashMap<LinkKey, Vec<Node<'_, '_>>> = FxHashMap::default();
        for (event, link) in links("intermediateCatchEvent") {
            allowance.step()?;
            let own = id(link).map(|id| LinkKey::Target(id.to_owned()));
            let keys = own
                .into_iter()
                .chain(references(link, "source").map(LinkKey::Source))
                .chain([LinkKey::Name(name(event, link))]);
            keys.for_each(|key| catches.entry(key).or_default().push(event));
        }
        for (event, link) in links("intermediateThrowEvent") {
            allowance.step()?;
            let own = id(link).map(|id| LinkKey::Source(id.to_owned()));
            let mut keys =
                references(link, "target").map(LinkKey::Target).chain(own).chain([LinkKey::Name(name(event, link))]);
            let found = keys.find_map(|key| catches.get(&key)).map_or(&[][..], Vec::as_slice);
            let object = |event: Node<'_, '_>| page.picture.find(id(event)?);
            if let &[catch] = found
                && let (Some(from), Some(to)) = (object(event), object(catch))
            {
                self.bare(event, "link").add(page, [from, to], false, allowance)?;
            } else {
                let (id, count) = (excerpt(id(event).unwrap_or_default()), found.len());
                page.warn(|| format!("link event {id:?} leads nowhere: {count} events of its process catch its link"));
            }
        }
        Ok(())
    }
}

/// A way to find the event that catches a link.
#[derive(PartialEq, Eq, Hash)]
enum LinkKey {
    /// The id of the catching definition.
    Target(String),
    /// The id of a throwing definition that the catching one names.
    Source(String),
    Name(String),
}

fn ends(picture: &Picture, element: Node<'_, '_>, [from, to]: [&str; 2]) -> Result<[ObjectId; 2], String> {
    let end = |key: &str| {
        let reference = xml::attribute(element, key).ok_or_else(|| format!("it has no `{key}`"))?.trim();
        let found = picture.find(reference).or_else(|| picture.find(local(reference)));
        found.ok_or_else(|| format!("its `{key}` {:?} is not a flow node of this process", excerpt(reference)))
    };
    Ok([end(from)?, end(to)?])
}
