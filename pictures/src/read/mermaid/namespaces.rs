//! What the namespaces of a class diagram expand to, found before the parser starts.
//!
//! `namespace a.b.c` also makes `a` and `a.b`, and the id of a nested namespace begins with that of the one around it.
//! So ids take memory by the square of the text, and the parser makes those of one name with no pause in which to stop it.

use crate::read::allowance::ITEM_BYTES;

const KEYWORD: &str = "namespace";
/// The parser and the picture hold each id about this many times.
const COPIES: usize = 6;

/// Estimates the bytes that the ids of all namespaces take.
pub(super) fn expansion(text: &str) -> usize {
    let mut bytes: usize = 0;
    // For each open brace, the length of the id that names within it begin with.
    let mut prefixes: Vec<usize> = Vec::new();
    let mut rest: &str = text;
    while let Some(next) = rest.chars().next() {
        let prefix: usize = prefixes.last().copied().unwrap_or(0);
        if let Some(after) = rest.strip_prefix(KEYWORD) {
            let name: &str = name_at(after);
            rest = &after[name.len()..];
            if let Some(body) = body_after_name(rest) {
                let ends = name.match_indices('.').map(|(end, _)| end).chain([name.len()]);
                bytes = ends.fold(bytes, |sum, end| sum.saturating_add(ITEM_BYTES + COPIES * (prefix + end)));
                prefixes.push(prefix + name.len());
                rest = body;
            }
            continue;
        }
        let after: &str = &rest[next.len_utf8()..];
        rest = match next {
            '"' => after.split_once(['"', '\n']).map_or("", |(_, further)| further),
            '%' if after.starts_with('%') => after.split_once('\n').map_or("", |(_, further)| further),
            _ => after,
        };
        match next {
            '{' => prefixes.push(prefix),
            '}' => _ = prefixes.pop(),
            _ => {}
        }
    }
    bytes
}

/// Gives the name that a text begins with, and the blanks before it. Within backticks or tildes it may have any character.
fn name_at(text: &str) -> &str {
    let start: usize = text.len() - text.trim_start().len();
    let mut closer: Option<char> = None;
    for (offset, character) in text[start..].char_indices() {
        match (closer, character) {
            (Some(awaited), _) if awaited == character => closer = None,
            (None, '`' | '~') if text[start + offset + 1..].contains(character) => closer = Some(character),
            (None, '{' | '[' | ' ' | '\t' | '\n') => return &text[..start + offset],
            _ => {}
        }
    }
    text
}

/// Gives what follows the opening brace, if one comes after the name and its label. Otherwise the keyword was just a word.
fn body_after_name(text: &str) -> Option<&str> {
    let mut rest: &str = text.trim_start();
    if let Some(label) = rest.strip_prefix('[').and_then(|inner| inner.trim_start().strip_prefix('"')) {
        rest = label.split_once('"')?.1.trim_start().strip_prefix(']')?.trim_start();
    }
    rest.strip_prefix('{')
}
