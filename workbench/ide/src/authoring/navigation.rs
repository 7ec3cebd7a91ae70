//! Where a name is defined, and where it is used.

use std::collections::HashSet;

use vgram_analysis::Span;
use vgram_analysis::ir::{AttributeId, Origin, SymbolId};
use vgram_analysis::names::Target;

use super::relatives;
use super::source::{Name, Source};

/// Every place in the grammars that names the same thing as the name at `offset` of the first, each with its grammar's index.
pub fn references(sources: &[Source<'_>], offset: usize) -> Vec<(usize, Name)> {
    let Some(sought) = sources[0].name_at(offset) else { return Vec::new() };
    let found = relatives::namesakes(sources, sought).into_iter().enumerate();
    let all = found.flat_map(|(index, names)| names.into_iter().map(move |name| (index, name)));
    let mut seen = HashSet::new();
    all.filter(|(index, name)| seen.insert(sources[*index].place(name.span))).collect()
}

/// The same in the root file alone.
pub fn highlights(source: &Source<'_>, offset: usize) -> Vec<Name> {
    let names = references(std::slice::from_ref(source), offset).into_iter().map(|(_, name)| name);
    names.filter(|name| source.sources().is_in_root(name.span)).collect()
}

/// A nonterminal has one for each of its statements. Those of an attribute are the equations that set it, for the
/// symbol that it is read of if that is known. An `override` leads on to what it replaces, and an `import` to its file.
pub fn definitions(source: &Source<'_>, offset: usize) -> Vec<Span> {
    if let Some((_, file)) = source.import_at(offset) {
        return vec![Span::new(file.span.start, file.span.start)];
    }
    let Some(sought) = source.name_at(offset) else { return Vec::new() };
    let overrides = relatives::overrides(source).into_iter();
    let replaced = Vec::from_iter(overrides.filter(|[own, _]| *own == sought.span).map(|[_, other]| other));
    if !replaced.is_empty() {
        return replaced;
    }
    let mut found = Vec::from_iter(
        source.names.iter().copied().filter(|name| name.is_definition && name.identity() == sought.identity()),
    );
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
    let mut found = HashSet::from([symbol]);
    let mut pending = vec![symbol];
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
