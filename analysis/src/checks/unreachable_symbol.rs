use index_vec::index_vec;

use super::{Context, with_labels};
use crate::ir::SymbolId;
use crate::{Code, Diagnostic, Remedy, graph};

/// Reports the tops of what is unreachable, with the symbols that only they use as labels.
pub(super) fn check(context: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let grammar = context.grammar;
    let start = &grammar.symbols[grammar.start];
    // With no start symbol, a greedy grammar applies all its rules, and any other file may only offer them to importers.
    if !grammar.has_start() && (grammar.emits.is_empty() || grammar.greedy.is_some()) {
        return;
    }
    let children = |symbol: SymbolId| {
        grammar.symbols[symbol].rules.iter().flat_map(|&id| &grammar.rules[id].elements).map(|element| element.symbol)
    };
    let mut seen = index_vec![false; grammar.symbols.len()];
    let mut visit = |mut pending: Vec<SymbolId>| {
        let mut found = Vec::new();
        while let Some(symbol) = pending.pop() {
            if !grammar.symbols[symbol].rules.is_empty() && !std::mem::replace::<bool>(&mut seen[symbol], true) {
                found.push(symbol);
                pending.extend(children(symbol));
            }
        }
        found
    };
    let doubtful = grammar.symbols.indices().filter(|&id| context.is_doubtful(&grammar.symbols[id].name));
    let reached =
        visit(doubtful.chain([grammar.start]).chain(grammar.found_symbols.iter().map(|it| it.symbol)).collect());
    if reached.len() == grammar.symbols.iter().filter(|symbol| !symbol.rules.is_empty()).count() {
        return;
    }
    let edges =
        grammar.symbols.indices().flat_map(|symbol| children(symbol).map(move |child| (symbol.index(), child.index())));
    for members in graph::components(grammar.symbols.len(), edges).members.iter().rev() {
        if !context.sources.is_in_root(grammar.symbols[members[0]].span) {
            continue;
        }
        let mut found = visit(vec![SymbolId::new(members[0])]);
        found.retain(|&symbol| context.sources.is_in_root(grammar.symbols[symbol].span));
        let mut symbols = found.iter().map(|&id| &grammar.symbols[id]);
        let Some(top) = symbols.next() else { continue };
        let message: String = if grammar.has_start() {
            format!("`{}` cannot be reached from the start symbol `{}`", top.name, start.name)
        } else {
            format!("no `found` asks for `{}`, and a file with an `emit` has no default start symbol", top.name)
        };
        let labels = symbols.map(|symbol| (symbol.span, format!("so `{}` is unreachable too", symbol.name)));
        let warning = with_labels(Diagnostic::new(Code::UnreachableSymbol, top.span, message), labels);
        diagnostics.push(warning.with_remedy(Remedy::RemoveSymbols(found)));
    }
}
