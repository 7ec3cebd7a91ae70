//! Phrases that rejections share.

use vgram_analysis::ir::{Link, Relation, RelationId, RelationKind};
use vgram_pictures::{EdgeId, ObjectId};

use super::Explainer;

const MAX_LISTED: usize = 6;
/// An edge is described with both its ends, so fewer fit on a line.
const MAX_LISTED_EDGES: usize = 3;

/// Gives `a, b and c`, or the first few and a count of the rest.
pub(crate) fn list(items: impl ExactSizeIterator<Item = String>, conjunction: &str) -> String {
    let total: usize = items.len();
    // One further item is no longer than "1 more", so it is shown.
    let is_abridged = total > MAX_LISTED + 1;
    let mut shown: Vec<String> = items.take(if is_abridged { MAX_LISTED } else { total }).collect();
    if is_abridged {
        shown.push(format!("{} more", total - MAX_LISTED));
    }
    match &shown[..] {
        [] => String::new(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} {conjunction} {last}", others.join(", ")),
    }
}

/// Gives `1 object` or `2 objects`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let ending: &str = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

impl Explainer<'_, '_> {
    pub fn list_objects(&self, objects: &[ObjectId]) -> String {
        list(objects.iter().map(|&object| self.scene().describe(object)), "and")
    }

    pub(super) fn list_edges(&self, edges: &[EdgeId]) -> String {
        let mut text: String =
            list(edges.iter().take(MAX_LISTED_EDGES).map(|&edge| self.scene().describe_edge(edge)), "and");
        if edges.len() > MAX_LISTED_EDGES {
            text += &format!(", with {} more", edges.len() - MAX_LISTED_EDGES);
        }
        text
    }

    /// Says where `link` leads from something: `to the right of x`, or ``along an edge of `yes` from x``.
    pub fn describe_direction(&self, link: Link, origin: &str) -> String {
        let relation: &Relation = &self.grammar.relations[link.relation];
        let is_edge = matches!(relation.kind, RelationKind::Edge(_));
        match link.relation {
            RelationId::RIGHT if link.inverted => format!("to the left of {origin}"),
            RelationId::RIGHT => format!("to the right of {origin}"),
            RelationId::DOWN if link.inverted => format!("above {origin}"),
            RelationId::DOWN => format!("below {origin}"),
            _ if is_edge && link.inverted => format!("along an edge of `{}` into {origin}", relation.name),
            _ if is_edge => format!("along an edge of `{}` from {origin}", relation.name),
            _ => format!("by `{}` from {origin}", self.grammar.link_name(link)),
        }
    }
}
