//! `unset_attribute`: one rule of a symbol leaves out an attribute that the others set, and that a parent relies on.

mod features;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use vgram_syntax::Span;

use super::Context;
use super::needs::{Needs, is_in_text};
use super::reads::Read;
use crate::attributes::Slot;
use crate::grammar::{Rule, WrittenGrammar};
use crate::ir::{AttributeId, Base, Equation, Expr, ExprKind, Path, RuleId};
use crate::{Code, Diagnostic};

/// Every rule can lack every attribute, so their product is cut off here.
const MAX_REPORTED: usize = 1000;

pub(super) fn check(context: &Context<'_>, reads: &[Read], needs: &Needs, diagnostics: &mut Vec<Diagnostic>) {
    if reads.iter().all(|read| read.slot().is_none_or(|(_, attribute)| attribute.is_chain_end())) {
        return;
    }
    let grammar = context.grammar;
    let mut relied_on = relied_on(context, reads);
    let (mut next, limit) = (0, diagnostics.len() + MAX_REPORTED);
    features::check(context, diagnostics);
    while let Some((&slot @ (symbol, attribute), &reader)) = relied_on.get_index(next) {
        next += 1;
        // An expander attribute that is missing is an error of its own.
        if needs.contains(slot) || attribute.is_chain_end() || context.is_doubtful(&grammar.attributes[attribute]) {
            continue;
        }
        let (mut setter, mut lacking) = (None, Vec::new());
        for rule in grammar.symbols[symbol].rules.iter().map(|&id| &grammar.rules[id]) {
            let equation = rule.equations.iter().find(|equation| names_own(equation, attribute));
            let source = equation.and_then(|equation| copied_slot(context, rule, equation));
            match equation
                .filter(|&equation| is_in_text(equation) || source.is_none_or(|it| context.settable.contains(it)))
            {
                Some(equation) => setter = setter.or(Some(equation.span)),
                None if context.is_damaged(rule) => {}
                None => lacking.push(rule),
            }
            let is_guarded =
                || equation.and_then(|equation| equation.right.path()).is_some_and(|path| guards(rule, path));
            if let Some(source) = source.filter(|_| is_only_source(rule, attribute) && !is_guarded()) {
                relied_on.entry(source).or_insert(reader);
            }
        }
        if let Some(setter) = setter {
            let room = limit - diagnostics.len();
            diagnostics.extend(
                lacking.into_iter().take(room).map(|rule| describe(context, rule, &[attribute], setter, reader)),
            );
        }
    }
}

fn describe(context: &Context<'_>, rule: &Rule, names: &[AttributeId], setter: Span, reader: Span) -> Diagnostic {
    let symbol = &context.grammar.symbols[rule.symbol].name;
    let name = names.iter().map(|&name| context.grammar.attributes[name].as_str()).collect::<Vec<_>>().join(".");
    let message = format!("this rule of `{symbol}` does not set `{name}`, though another does and a parent reads it");
    Diagnostic::new(Code::UnsetAttribute, rule.span, message)
        .with_label(setter, format!("another rule sets `{name}` here"))
        .with_label(reader, "it is read here, without `has`")
        .with_note("whatever is computed from an unset value is unset too, and a condition on one fails")
        .with_note(format!("set `self.{name}` in this rule, or ask with `has` where it is read"))
}

/// Finds the attributes that some rule reads as if they were sure to be set, each with one such place.
fn relied_on(context: &Context<'_>, reads: &[Read]) -> IndexMap<Slot, Span, FxBuildHasher> {
    let grammar = context.grammar;
    let reads = || reads.iter().filter_map(|read| Some((read.rule?, read.slot()?, read)));
    // A rule expects an attribute to be unset at times if it asks with `has`, or if it unifies the attribute.
    let mut expected: FxHashMap<(RuleId, Slot), Vec<Option<Base>>> = FxHashMap::default();
    for (rule, slot, read) in reads().filter(|(.., read)| read.is_asked) {
        expected.entry((rule, slot)).or_default().push(read.base);
    }
    let mut copies: Vec<(Slot, Slot, Span)> = Vec::new();
    let mut skipped: FxHashSet<Span> = FxHashSet::default();
    for (id, rule) in grammar.rules.iter_enumerated() {
        for equation in &rule.equations {
            let own = equation.assigns().filter(|&own| is_only_source(rule, own));
            if let Some((own, source)) = own.zip(copied_slot(context, rule, equation)) {
                copies.extend(equation.right.path().map(|path| ((rule.symbol, own), source, path.span)));
            } else if own.is_none() {
                for path in sides(equation).filter(|path| path.base != Base::Own) {
                    let slot = slot_at(rule, path);
                    slot.into_iter().for_each(|slot| expected.entry((id, slot)).or_default().push(Some(path.base)));
                }
            }
            skipped.extend(sides(equation).filter(|path| path.base == Base::Own).map(|path| path.span));
        }
    }
    skipped.extend(grammar.rules.iter().flat_map(|rule| asked_by_helpers(grammar, rule)));
    skipped.extend(copies_into(expected.keys().map(|(_, slot)| *slot).collect(), &copies));

    let mut relied_on: IndexMap<Slot, Span, FxBuildHasher> = IndexMap::default();
    for (rule, slot, read) in reads().filter(|(.., read)| !skipped.contains(&read.path)) {
        let is_same = |base: &Option<Base>| base.zip(read.base).is_none_or(|(one, other)| one == other);
        if expected.get(&(rule, slot)).is_some_and(|bases| bases.iter().any(is_same)) {
            continue;
        }
        // What a rule reads of `self` is the concern of the element that it comes from.
        let rule = &grammar.rules[rule];
        let source = || rule.source_of(slot.1).and_then(|anchor| crate::percolation::slot(rule, anchor));
        if let Some(slot) = if read.base == Some(Base::Own) { source() } else { Some(slot) } {
            relied_on.entry(slot).or_insert(read.call.unwrap_or(read.path));
        }
    }
    relied_on
}

/// Gives the places of the copies that only hand a value up to one of `slots`. A copy is its target, source and place.
fn copies_into(mut slots: Vec<Slot>, copies: &[(Slot, Slot, Span)]) -> Vec<Span> {
    let mut by_target: FxHashMap<Slot, Vec<(Slot, Span)>> = FxHashMap::default();
    copies.iter().for_each(|&(target, source, span)| by_target.entry(target).or_default().push((source, span)));
    let mut spans: Vec<Span> = Vec::new();
    while let Some(slot) = slots.pop() {
        for (source, span) in by_target.remove(&slot).unwrap_or_default() {
            slots.push(source);
            spans.push(span);
        }
    }
    spans
}

/// Whether a rule asks with `has` for the attribute at the start of a path, or can itself give it a value.
fn guards(rule: &Rule, path: &Path) -> bool {
    let is_same = |other: &Path| other.base == path.base && other.names.first() == path.names.first();
    let mut is_asked = false;
    for expr in rule.expressions() {
        expr.walk(&mut |part| is_asked |= part.doubted_path().is_some_and(is_same));
    }
    is_asked || rule.equations.iter().filter(|equation| equation.left.base != Base::Own).flat_map(sides).any(is_same)
}

/// Gives the places of the paths that a rule hands to a `let` which asks for them with `has`.
fn asked_by_helpers(grammar: &WrittenGrammar, rule: &Rule) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for expr in rule.expressions() {
        expr.walk(&mut |call| {
            let ExprKind::Function(function, arguments) = &call.kind else { return };
            grammar.functions[*function].body.walk(&mut |part| {
                if let Some(&Path { base: Base::Local(parameter), .. }) = part.doubted_path() {
                    spans.extend(arguments.get(parameter).and_then(Expr::path).map(|path| path.span));
                }
            });
        });
    }
    spans
}

/// The sides of an equation that are paths, and so can be given a value by it.
fn sides(equation: &Equation) -> impl Iterator<Item = &Path> {
    let right = if let ExprKind::Path(path) = &equation.right.kind { Some(path) } else { None };
    [&equation.left].into_iter().chain(right)
}

fn names_own(equation: &Equation, attribute: AttributeId) -> bool {
    sides(equation).any(|path| path.base == Base::Own && path.names.first() == Some(&attribute))
}

/// Whether at most one equation can give a value to each path under `self.attribute`.
fn is_only_source(rule: &Rule, attribute: AttributeId) -> bool {
    let mut seen: FxHashSet<&[AttributeId]> = FxHashSet::default();
    let own = rule.equations.iter().flat_map(sides).filter(|path| path.base == Base::Own);
    own.filter(|path| path.names.first() == Some(&attribute)).all(|path| seen.insert(&path.names))
}

fn slot_at(rule: &Rule, path: &Path) -> Option<Slot> {
    Some((rule.symbol_at(path.base)?, *path.names.first()?))
}

/// The attribute of an element that an equation such as `self.a = element.b` copies.
fn copied_slot(context: &Context<'_>, rule: &Rule, equation: &Equation) -> Option<Slot> {
    let ExprKind::Path(source) = &equation.right.kind else { return None };
    let is_copy = equation.left.base == Base::Own && source.base != Base::Own;
    slot_at(rule, source).filter(|&(symbol, _)| is_copy && !context.grammar.symbols[symbol].is_terminal())
}
