//! Takes back the warnings that a name is never used, where a grammar that imports its file does use it.

use std::collections::HashSet;

use vgram_analysis::ir::SymbolId;
use vgram_analysis::names::Target;
use vgram_analysis::sources::{Loader, SourceMap};
use vgram_analysis::{Analysis, Budget, Code, Diagnostic, Sequential, Span, Stop, Wanted, analyse_sources};

pub(super) fn spare_what_importers_use(
    analysis: &mut Analysis,
    loader: &dyn Loader,
    budget: &Budget,
) -> Result<(), Stop> {
    let says_unused = |diagnostic: &Diagnostic| matches!(diagnostic.code, Code::UnusedName | Code::UnreachableSymbol);
    if !analysis.own_diagnostics().any(|(_, diagnostic)| says_unused(diagnostic)) {
        return Ok(());
    }
    let own = &analysis.sources().files()[0];
    let mut used: HashSet<usize> = HashSet::new();
    for importer in loader.importers(&own.name) {
        let Ok(text) = loader.read(&importer.name) else { continue };
        let whole: Analysis =
            analyse_sources(SourceMap::of_file(importer, text), loader, Wanted::Errors, budget, &Sequential)?;
        let Some(file) = whole.sources().file_with(&own.identity) else { continue };
        let names = [&whole].into_iter().chain(whole.layers()).flat_map(used_declarations);
        used.extend(names.filter(|name| file.span.holds(*name)).map(|name| name.start - file.span.start));
    }
    analysis.retain_diagnostics(|diagnostic| !says_unused(diagnostic) || !used.contains(&diagnostic.span.start));
    Ok(())
}

/// Gives the names of the declarations that a grammar uses. A nonterminal counts only if some other file leads to it.
fn used_declarations(analysis: &Analysis) -> Vec<Span> {
    let grammar = analysis.resolved();
    let occurrences = analysis.all_occurrences();
    let file_of = |span: Span| analysis.sources().locate(span.start).0;
    let mut targets: HashSet<Target> = HashSet::new();
    let mut pending: Vec<SymbolId> = vec![grammar.start];
    for occurrence in occurrences.iter().filter(|it| !it.is_definition) {
        match occurrence.target {
            Target::Symbol(id) if grammar.symbols[id].is_terminal() => _ = targets.insert(occurrence.target),
            Target::Symbol(id) => {
                pending.extend((file_of(occurrence.span) != file_of(grammar.symbols[id].span)).then_some(id))
            }
            other => _ = targets.insert(other),
        }
    }
    while let Some(symbol) = pending.pop() {
        if targets.insert(Target::Symbol(symbol)) {
            let rules = grammar.symbols[symbol].rules.iter().map(|&rule| &grammar.rules[rule]);
            pending.extend(rules.flat_map(|rule| &rule.elements).map(|element| element.symbol));
        }
    }
    targets.extend(grammar.rules.iter().flat_map(|rule| rule.links()).map(|(link, _)| Target::Relation(link.relation)));
    occurrences.iter().filter(|it| it.is_definition && targets.contains(&it.target)).map(|it| it.span).collect()
}
