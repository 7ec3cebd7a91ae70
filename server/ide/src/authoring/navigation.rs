//! Where a name is defined, and where it is used.

use std::collections::HashSet;

use vgram_analysis::Span;
use vgram_analysis::ir::{AttributeId, Origin, SymbolId};
use vgram_analysis::names::Target;

use super::source::{Name, Source};

/// Every place that names the same thing as the name at `offset`.
pub fn references(source: &Source<'_>, offset: usize) -> Vec<Name> {
    let Some(sought) = source.name_at(offset) else { return Vec::new() };
    source.names.iter().filter(|name| name.identity() == sought.identity()).copied().collect()
}

/// A nonterminal has one for each of its statements. Those of an attribute are the equations that set it, for the
/// symbol that it is read of if that is known.
pub fn definitions(source: &Source<'_>, offset: usize) -> Vec<Span> {
    let Some(sought) = source.name_at(offset) else { return Vec::new() };
    let mut found = references(source, offset);
    found.retain(|name| name.is_definition);
    if let (Target::Attribute(attribute), Some(owner)) = (sought.target, source.owner(sought)) {
        let suppliers = suppliers(source, owner, attribute);
        let is_near = |name: &Name| source.owner(*name).is_some_and(|owner| suppliers.contains(&owner));
        if found.iter().any(is_near) {
            found.retain(is_near);
        }
    }
    found.iter().map(|name| name.span).collect()
}

/// A symbol, and those that it takes the attribute from without an equation.
fn suppliers(source: &Source<'_>, symbol: SymbolId, attribute: AttributeId) -> HashSet<SymbolId> {
    let (mut found, mut pending) = (HashSet::from([symbol]), vec![symbol]);
    while let Some(symbol) = pending.pop() {
        for rule in source.grammar.symbols[symbol].rules.iter().map(|id| &source.grammar.rules[*id]) {
            let implied = rule
                .equations
                .iter()
                .filter(|each| each.origin != Origin::Written && each.assigns() == Some(attribute));
            let children = implied.filter_map(|equation| rule.symbol_at(equation.right.path()?.base));
            pending.extend(children.filter(|child| found.insert(*child)));
        }
    }
    found
}
