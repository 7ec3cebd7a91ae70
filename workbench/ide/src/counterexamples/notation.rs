//! A sentence and a derivation, each on one line.

use vgram_analysis::Grammar;
use vgram_analysis::counterexamples::Derivation;
use vgram_analysis::ir::{Link, RelationId};

const IMPLIED: Link = Link { relation: RelationId::RIGHT, inverted: false };

/// Spells a sentence as in `id <hor> "+" • <ver> id`.
pub fn sentence(grammar: &Grammar, derivation: &Derivation) -> String {
    let mut parts: Vec<String> = Vec::new();
    for word in derivation.sentence() {
        let link = word.link.filter(|&link| link != IMPLIED).map(|link| format!("<{}> ", grammar.link_name(link)));
        parts.push(link.unwrap_or_default() + &grammar.symbols[word.terminal].written());
    }
    parts.insert(derivation.dot.min(parts.len()), "•".to_owned());
    parts.join(" ")
}

/// Spells a derivation as in `E[E[n "-" n] "-" n]`.
/// Filler gets no brackets, nor does a rule of one element unless it tells this derivation
/// from the `other`.
pub fn tree(grammar: &Grammar, derivation: &Derivation, other: &Derivation) -> String {
    let mut text = String::new();
    let mut open_depths: Vec<usize> = Vec::new();
    let mut is_under_unit = false;
    for node in &derivation.nodes {
        while open_depths.pop_if(|depth| *depth >= node.depth).is_some() {
            text.push(']');
        }
        let gap = if text.is_empty() || text.ends_with('[') { "" } else { " " };
        // Two trees of a pattern may differ in nothing but which element something is.
        let in_pattern = node.place.filter(|(rule, _)| grammar.rules[*rule].pattern.is_some());
        let label = in_pattern.and_then(|(rule, element)| grammar.rules[rule].elements[element].label.as_ref());
        let name = label.map(|label| format!("{label}:")).unwrap_or_default() + &grammar.symbols[node.symbol].written();
        let Some(rule) = node.rule else {
            text += &format!("{gap}{name}");
            is_under_unit = false;
            continue;
        };
        let is_unit = grammar.rules[rule].elements.len() == 1 && grammar.rules[rule].pattern.is_none();
        let is_telling = || !is_under_unit && other.nodes.iter().all(|theirs| theirs.rule != node.rule);
        if !node.is_filler
            && (!is_unit || node.rule == derivation.item.rule.map(|rule| grammar.origin(rule)) || is_telling())
        {
            text += &format!("{gap}{name}[");
            open_depths.push(node.depth);
            is_under_unit = is_unit;
        }
    }
    text + &"]".repeat(open_depths.len())
}
