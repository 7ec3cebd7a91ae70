//! What would cost the XML parser far more than the length of a text, found before it starts.

use rustc_hash::FxHashSet;

use super::allowance::ITEM_BYTES;

/// The parser compares each attribute with the others of its element, each namespace with those in scope, and each
/// reference with all entities.
pub(super) const MAX_NAMES: usize = 1000;

/// How many references roxmltree follows from one reference in the document.
const MAX_NESTED_REFERENCES: usize = 256;

/// An upper bound on the bytes that the document's own entities add to it.
pub(super) fn entity_growth(text: &str) -> usize {
    let (mut longest, mut nests, mut rest) = (0, false, text);
    while let Some((_, declaration)) = rest.split_once("<!ENTITY") {
        let Some(open) = declaration.find(['"', '\'']) else { break };
        let Some((value, after)) = declaration[open + 1..].split_once(&declaration[open..=open]) else { break };
        // A declaration in a comment could hide a real one in what looks like its value.
        if value.contains("<!ENTITY") {
            return usize::MAX;
        }
        // Markup in a value becomes nodes, which cost far more than their text.
        longest = longest.max(value.len() + value.matches('<').count() * ITEM_BYTES);
        nests |= value.contains('&');
        rest = after;
    }
    if longest == 0 {
        return 0;
    }
    let is_built_in = |after: &str| ["#", "lt;", "gt;", "amp;", "quot;", "apos;"].iter().any(|n| after.starts_with(n));
    let references = text.split('&').skip(1).filter(|after| !is_built_in(after)).count();
    longest.saturating_mul(references).saturating_mul(if nests { MAX_NESTED_REFERENCES } else { 1 })
}

/// The offset of the first declaration of an entity that passes [`MAX_NAMES`].
pub(super) fn surplus_entity(text: &str) -> Option<usize> {
    text.match_indices("<!ENTITY").nth(MAX_NAMES).map(|(offset, _)| offset)
}

/// About what the parsed document takes. The parser reserves a node for each `<` and an attribute for each `=`, and the
/// texts between tags can double the nodes.
pub(super) fn parsed_size(text: &str) -> usize {
    const NODE_BYTES: usize = 72;
    let count = |wanted: u8| text.bytes().filter(|&byte| byte == wanted).count();
    (2 * count(b'<') + count(b'=')) * NODE_BYTES
}

/// The offset of the first tag that passes [`MAX_NAMES`], and what it has too many of.
pub(super) fn crowded_tag(text: &str) -> Option<(usize, &'static str)> {
    let mut namespaces = FxHashSet::default();
    let mut offset = 0;
    for tag in text.split('<') {
        let (mut rest, mut count) = (if tag.starts_with(['!', '?']) { "" } else { tag }, 0);
        while let Some(open) = rest.find(['"', '\'', '>']).filter(|&open| !rest[open..].starts_with('>')) {
            let Some((_, after)) = rest[open + 1..].split_once(char::from(rest.as_bytes()[open])) else { break };
            namespaces.extend(rest[..open].find("xmlns:").map(|start| &rest[start..rest.len() - after.len()]));
            (rest, count) = (after, count + 1);
            if count > MAX_NAMES || namespaces.len() > MAX_NAMES {
                let what = if namespaces.len() > MAX_NAMES { "namespaces" } else { "attributes" };
                return Some((offset.max(1) - 1, what));
            }
        }
        offset += tag.len() + 1;
    }
    None
}
