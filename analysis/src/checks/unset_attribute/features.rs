//! Finds the rules that set an attribute's structure, but leave out a feature of it that a parent relies on.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use vgram_syntax::Span;

use super::{MAX_REPORTED, asked_by_helpers, describe, guards, sides};
use crate::Diagnostic;
use crate::checks::Context;
use crate::grammar::Rule;
use crate::ir::{Base, ExprKind, Names, Path, SymbolId};

/// A recursive rule can lengthen a path without end, and each path costs a pass over its symbol's rules.
const MAX_DEPTH: usize = 6;
const MAX_PATHS: usize = 1000;

pub(super) fn check(context: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let grammar = context.grammar;
    let mut relied_on: IndexMap<(SymbolId, Names), Span, FxBuildHasher> = IndexMap::default();
    for rule in &grammar.rules {
        for path in computed_from(rule).into_iter().take(MAX_PATHS.saturating_sub(relied_on.len())) {
            if !guards(rule, path) && !asked_by_helpers(grammar, rule).contains(&path.span) {
                relied_on.extend(rule.symbol_at(path.base).map(|symbol| ((symbol, path.names.clone()), path.span)));
            }
        }
    }
    let (mut next, limit) = (0, diagnostics.len() + MAX_REPORTED);
    while let Some(((symbol, names), &reader)) = relied_on.get_index(next).filter(|_| next < MAX_PATHS) {
        let (symbol, names) = (*symbol, names.clone());
        next += 1;
        let (mut setter, mut lacking) = (None, Vec::new());
        for rule in grammar.symbols[symbol].rules.iter().map(|&id| &grammar.rules[id]) {
            let own = rule.equations.iter().flat_map(|equation| sides(equation).map(move |path| (equation, path)));
            let own: Vec<_> = own.filter(|(_, path)| path.base == Base::Own).collect();
            match own.iter().find(|(_, path)| path.names.starts_with(&names) || names.starts_with(&path.names)) {
                Some(&(equation, path)) => {
                    setter = setter.or(Some(equation.span).filter(|_| path.names.len() >= names.len()));
                    if let ExprKind::Path(source) = &equation.right.kind
                        && let Some(rest) = names.get(path.names.len()..)
                        && let Some(child) = rule.symbol_at(source.base).filter(|_| source.base != Base::Own)
                        && (2..=MAX_DEPTH).contains(&(source.names.len() + rest.len()))
                        && !guards(rule, source)
                    {
                        relied_on.entry((child, source.names.iter().chain(rest).copied().collect())).or_insert(reader);
                    }
                }
                // A rule that sets none of the structure is reported for the attribute as a whole.
                None if own.iter().any(|(_, path)| path.names.first() == names.first()) => lacking.push(rule),
                None => {}
            }
        }
        let lacking = lacking.into_iter().filter(|rule| !context.is_damaged(rule)).take(limit - diagnostics.len());
        diagnostics.extend(lacking.filter_map(|rule| Some(describe(context, rule, &names, setter?, reader))));
    }
}

/// The nested paths into elements that a rule's checks, costs and computed equations read.
fn computed_from(rule: &Rule) -> Vec<&Path> {
    let computed = rule.equations.iter().filter(|equation| !equation.is_plain()).map(|equation| &equation.right);
    let mut paths: Vec<&Path> = Vec::new();
    for expr in computed.chain(&rule.checks).chain(&rule.costs) {
        expr.walk(&mut |part| {
            if let ExprKind::Path(path @ Path { base: Base::Element(_) | Base::Varying(_), names, .. }) = &part.kind
                && names.len() > 1
                && names.iter().all(|name| name.field().is_none())
            {
                paths.push(path);
            }
        });
    }
    paths
}
