//! Phrases that rejections share.

use vgram_analysis::ir::{Link, RelationId, RelationKind};
use vgram_pictures::{EdgeId, ObjectId};

use super::Explainer;

const MAX_LISTED: usize = 6;
const MAX_LISTED_EDGES: usize = 3;

/// `a, b and c`, or the first few and a count of the rest.
pub(crate) fn list(items: impl ExactSizeIterator<Item = String>, conjunction: &str) -> String {
    let total = items.len();
    let mut shown: Vec<String> = items.take(if total > MAX_LISTED + 1 { MAX_LISTED } else { total }).collect();
    let last =
        if shown.len() < total { format!("{} more", total - shown.len()) } else { shown.pop().unwrap_or_default() };
    if shown.is_empty() { last } else { format!("{} {conjunction} {last}", shown.join(", ")) }
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Explainer<'_, '_> {
    pub(super) fn list_objects(&self, objects: &[ObjectId]) -> String {
        list(objects.iter().map(|&object| self.scene().describe(object)), "and")
    }

    pub(super) fn list_edges(&self, edges: &[EdgeId]) -> String {
        let named = list(edges.iter().take(MAX_LISTED_EDGES).map(|&edge| self.scene().describe_edge(edge)), "and");
        if edges.len() > MAX_LISTED_EDGES {
            format!("{named}, with {} more", edges.len() - MAX_LISTED_EDGES)
        } else {
            named
        }
    }

    /// Where `link` leads from something: `to the right of x`, `along a yes edge from x`.
    pub(super) fn describe_direction(&self, link: Link, origin: &str) -> String {
        let relation = &self.grammar.relations[link.relation];
        match (link.relation, &relation.kind, link.inverted) {
            (RelationId::RIGHT, _, false) => format!("to the right of {origin}"),
            (RelationId::RIGHT, _, true) => format!("to the left of {origin}"),
            (RelationId::DOWN, _, false) => format!("below {origin}"),
            (RelationId::DOWN, _, true) => format!("above {origin}"),
            (_, RelationKind::Edge(_), false) => format!("along an edge of `{}` from {origin}", relation.name),
            (_, RelationKind::Edge(_), true) => format!("along an edge of `{}` into {origin}", relation.name),
            _ => format!("by `{}` from {origin}", self.grammar.link_name(link)),
        }
    }
}
