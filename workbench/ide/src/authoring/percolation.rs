//! Where an attribute comes from, and what needs it.

use std::collections::{HashMap, HashSet};

use vgram_analysis::Grammar;
use vgram_analysis::grammar::Rule;
use vgram_analysis::ir::{Anchor, AttributeId, SymbolId};

type Slot = (SymbolId, AttributeId);

/// For each rule of `owner`, or of any symbol, the element that supplies the attribute.
pub fn origins(grammar: &Grammar, owner: Option<SymbolId>, attribute: AttributeId) -> Vec<String> {
    let rules = grammar.rules.iter_enumerated().filter(|(_, rule)| owner.is_none_or(|owner| rule.symbol == owner));
    let origins = rules.filter_map(|(id, rule)| {
        let origin = match rule.source_of(attribute) {
            Some(anchor) => anchor_text(grammar, rule, anchor),
            None => rule.equations.iter().any(|each| each.assigns() == Some(attribute)).then(|| "a value".into())?,
        };
        Some(format!("{origin} in rule {}", id.number()))
    });
    origins.collect()
}

/// The expanders and fringes that read the attribute, directly or after it has percolated further up.
pub fn needers(grammar: &Grammar, owner: Option<SymbolId>, attribute: AttributeId) -> Vec<String> {
    let mut upward: HashMap<Slot, Vec<Slot>> = HashMap::new();
    for rule in &grammar.rules {
        for (own, anchor) in &rule.percolation {
            if let Some(from) = slot(rule, *anchor) {
                upward.entry(from).or_default().push((rule.symbol, *own));
            }
        }
    }
    let owners = grammar.symbols.indices().filter(|symbol| owner.is_none_or(|owner| owner == *symbol));
    let mut pending: Vec<Slot> = owners.map(|symbol| (symbol, attribute)).collect();
    let mut reached = HashSet::new();
    while let Some(slot) = pending.pop() {
        reached.insert(slot);
        pending.extend(upward.remove(&slot).unwrap_or_default());
    }
    let mut needers = Vec::new();
    for (id, rule) in grammar.rules.iter_enumerated() {
        let is_reached = |anchor: &Anchor| slot(rule, *anchor).is_some_and(|slot| reached.contains(&slot));
        for expander in rule.expanders.iter().filter(|expander| expander.arguments.iter().any(is_reached)) {
            let [from, to] = expander.arguments.map(|anchor| anchor_text(grammar, rule, anchor));
            needers.push(format!(
                "{}({from}, {to}) in rule {}",
                grammar.relations[expander.relation].name,
                id.number()
            ));
        }
    }
    for fringe in &grammar.fringes {
        if [fringe.lo, fringe.hi].iter().any(|end| reached.contains(&(grammar.start, *end))) {
            needers.push(format!("fringe {}", grammar.link_name(fringe.link)));
        }
    }
    needers
}

fn slot(rule: &Rule, anchor: Anchor) -> Option<Slot> {
    Some((rule.elements[anchor.element].symbol, anchor.attribute?))
}

/// Spells an anchor as a clause would.
pub fn anchor_text(grammar: &Grammar, rule: &Rule, anchor: Anchor) -> String {
    let element = &rule.elements[anchor.element];
    let name = element.label.clone().unwrap_or_else(|| grammar.symbols[element.symbol].written());
    match anchor.attribute {
        Some(attribute) => format!("{name}.{}", grammar.attributes[attribute]),
        None => name,
    }
}
