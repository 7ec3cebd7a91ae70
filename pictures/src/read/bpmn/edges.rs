//! Sequence flows, and the attachments of boundary events, as edges.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::{elements, id, local};
use crate::error::excerpt;
use crate::read::xml::{self, Xml};
use crate::{ObjectId, Page, Picture, ReadError};

/// `scopes` has every process and subprocess, with its page if it has one. There is at least one page.
pub(super) fn add_edges(
    xml: &Xml<'_>,
    scopes: &[(Node<'_, '_>, Option<usize>)],
    pages: &mut [Page],
) -> Result<(), ReadError> {
    let members = || scopes.iter().flat_map(|&(scope, page)| elements(scope).map(move |element| (element, page)));
    let homes: FxHashMap<&str, usize> = members().filter_map(|(element, page)| id(element).zip(page)).collect();
    for (element, written_on) in members() {
        let (label, keys, what) = match xml::name(element) {
            "sequenceFlow" => ("sequenceFlow", ["sourceRef", "targetRef"], "sequence flow"),
            "boundaryEvent" => ("attachedTo", ["id", "attachedToRef"], "the attachment of boundary event"),
            _ => continue,
        };
        // Some tools write a flow outside the process that holds its ends.
        let home = keys.iter().find_map(|key| homes.get(local(xml::attribute(element, key)?)).copied());
        let holds_ends = |page: &usize| ends(&pages[*page].picture, element, keys).is_ok();
        let page =
            &mut pages[written_on.filter(holds_ends).or(home.filter(holds_ends)).or(written_on).or(home).unwrap_or(0)];
        match ends(&page.picture, element, keys) {
            Ok([from, to]) => {
                page.picture.add_edge(from, to, label, false).map_err(|error| xml.error(element, error.to_string()))?;
            }
            Err(why) => {
                page.warn(|| format!("{what} {:?} is left out: {why}", excerpt(id(element).unwrap_or_default())))
            }
        }
    }
    Ok(())
}

fn ends(picture: &Picture, element: Node<'_, '_>, [from, to]: [&str; 2]) -> Result<[ObjectId; 2], String> {
    let end = |key: &str| {
        let reference = xml::attribute(element, key).ok_or_else(|| format!("it has no `{key}`"))?.trim();
        let found = picture.find(reference).or_else(|| picture.find(local(reference)));
        found.ok_or_else(|| format!("its `{key}` {:?} is not a flow node of this process", excerpt(reference)))
    };
    Ok([end(from)?, end(to)?])
}
