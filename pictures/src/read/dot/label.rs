//! The backslash escapes of labels.

use super::lexer::Atom;
use crate::ReadError;
use crate::read::allowance::Allowance;

/// What a label belongs to, which decides its escapes.
pub(super) enum Owner<'a> {
    Node { name: &'a str, is_record: bool },
    Edge { tail: &'a str, operator: &'a str, head: &'a str },
}

/// The text that a label shows. The markup of HTML and record labels is kept.
pub(super) fn expand(
    label: &Atom<'_>,
    owner: &Owner<'_>,
    graph: &str,
    left: &mut Allowance,
) -> Result<String, ReadError> {
    left.spend(label.text.len(), "labels")?;
    let mut text = String::with_capacity(label.text.len());
    let mut characters = label.text.chars();
    while let Some(character) = characters.next() {
        let Some(escape) = (character == '\\').then(|| characters.next()).flatten() else {
            text.push(character);
            continue;
        };
        let length = text.len();
        match (escape, owner) {
            ('G', _) => text.push_str(graph),
            ('N', Owner::Node { name, .. })
            | ('T', Owner::Edge { tail: name, .. })
            | ('H', Owner::Edge { head: name, .. }) => text.push_str(name),
            ('E', Owner::Edge { tail, operator, head }) => text.extend([*tail, *operator, *head]),
            _ if label.html => text.extend(['\\', escape]),
            ('{' | '}' | '|' | '<' | '>', Owner::Node { is_record: true, .. }) => text.extend(['\\', escape]),
            // These end a line, so the last one starts no other.
            ('n' | 'l' | 'r', _) => text.extend((!characters.as_str().is_empty()).then_some('\n')),
            _ => text.push(escape),
        }
        left.spend(text.len() - length, "labels")?;
    }
    Ok(text)
}
