use rustc_hash::FxHashSet;
use vgram_syntax::Span;

use super::Context;
use crate::ir::ExprKind;
use crate::names::Target;
use crate::{Code, Diagnostic};

pub(super) fn check(context: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let (grammar, occurrences) = (context.grammar, &context.facts.occurrences);
    // A file with no rules may be a library, whose public names are for others to use.
    let is_public = |span: Span| !context.facts.private_names.contains(&span);
    let may_be_library: bool = grammar.rules.is_empty() && !context.is_layer;
    if may_be_library && context.facts.private_names.is_empty() {
        return;
    }
    let mut used: FxHashSet<Target> = occurrences.iter().filter(|it| !it.is_definition).map(|it| it.target).collect();
    for rule in &grammar.rules {
        used.extend(rule.elements.iter().map(|element| Target::Symbol(element.symbol)));
        used.extend(rule.links().map(|(link, _)| Target::Relation(link.relation)));
    }
    // A quoted kind is declared by its first use, which may be after `is`.
    for expr in grammar.expressions() {
        expr.walk(&mut |part| {
            if let ExprKind::Is(_, terminal) = part.kind {
                used.insert(Target::Symbol(terminal));
            }
        });
    }
    for definition in occurrences
        .iter()
        .filter(|it| it.is_definition && !used.contains(&it.target) && context.sources.is_in_root(it.span))
    {
        let (what, name) = match definition.target {
            Target::Symbol(id) if grammar.symbols[id].is_terminal() => ("terminal", &*grammar.symbols[id].name),
            Target::Local(span) if !is_public(span) => ("name", &context.sources.text()[span.range()]),
            Target::Level(span) => ("level", &context.sources.text()[span.range()]),
            Target::Relation(id) => ("relation", &*grammar.relations[id].name),
            Target::Function(id) if grammar.functions[id].arity == 0 => ("constant", &*grammar.functions[id].name),
            Target::Function(id) => ("function", &*grammar.functions[id].name),
            _ => continue,
        };
        // A broken rule may have used `right` without naming it.
        let may_be_implied = name == "right" && !context.facts.open_symbols.is_empty();
        let may_be_imported: bool = may_be_library && is_public(definition.span);
        if !context.is_doubtful(name) && !may_be_implied && !may_be_imported {
            diagnostics.push(Diagnostic::new(
                Code::UnusedName,
                definition.span,
                format!("the {what} `{name}` is never used"),
            ));
        }
    }
}
