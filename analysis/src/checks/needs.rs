//! Which attributes the expanders and fringes need of each symbol, and why. The three percolation checks share it.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use vgram_syntax::Span;

use super::{Context, MAX_LABELS};
use crate::attributes::{Slot, chain_ends, passed_up};
use crate::grammar::{Element, Rule};
use crate::ir::{Anchor, AttributeId, Base, Equation, Path, RuleId};
use crate::{Diagnostic, percolation};

#[derive(Default)]
pub(super) struct Needs {
    /// In the order found, so that each has its shortest path to an expander.
    needs: IndexMap<Slot, Need, FxBuildHasher>,
    /// The rules that do not trace an attribute that is needed of their symbol.
    pub gaps: Vec<(RuleId, AttributeId)>,
    /// The attributes that `expand` clauses and `fringe` declarations name, each with one such place.
    pub named: IndexMap<AttributeId, Span, FxBuildHasher>,
}

#[derive(Clone, Copy)]
struct Need {
    /// The expander or declaration at the top of the path, and what to call it.
    origin: (Span, &'static str),
    /// The index of the need one step up, and where a rule hands this attribute on to it.
    above: Option<(usize, Span)>,
}

pub(super) fn find(context: &Context<'_>) -> Needs {
    let mut needs = Needs::default();
    needs.add_direct(context);
    let mut next = 0;
    while let Some((&(symbol, attribute), &need)) = needs.needs.get_index(next) {
        for &id in &context.grammar.symbols[symbol].rules {
            let rule = &context.grammar.rules[id];
            let suppliers = suppliers(context, rule, attribute);
            if suppliers.is_empty() && !context.is_damaged(rule) {
                needs.gaps.push((id, attribute));
            }
            for (slot, span) in suppliers.into_iter().filter_map(|(slot, span)| Some((slot?, span))) {
                needs.needs.entry(slot).or_insert(Need { above: Some((next, span)), ..need });
            }
        }
        next += 1;
    }
    needs
}

impl Needs {
    fn add_direct(&mut self, context: &Context<'_>) {
        let grammar = context.grammar;
        for rule in &grammar.rules {
            for expander in &rule.expanders {
                let slots = expander.arguments.into_iter().filter_map(|anchor| percolation::slot(rule, anchor));
                for slot in slots.filter(|slot| !is_misnamed(context, *slot)) {
                    let origin = (expander.span, if expander.is_link { "this link" } else { "this expander" });
                    self.needs.entry(slot).or_insert(Need { origin, above: None });
                    if !expander.is_link {
                        self.named.entry(slot.1).or_insert(expander.span);
                    }
                }
            }
        }
        for (fringe, spans) in grammar.fringes.iter().zip(&context.facts.fringe_names) {
            let ends = [fringe.lo, fringe.hi].into_iter().zip(*spans);
            for (attribute, span) in ends.filter(|(attribute, _)| context.settable.is_assigned_anywhere(*attribute)) {
                self.needs
                    .entry((grammar.start, attribute))
                    .or_insert(Need { origin: (span, "this declaration"), above: None });
                self.named.entry(attribute).or_insert(span);
            }
        }
    }

    pub fn contains(&self, slot: Slot) -> bool {
        self.needs.contains_key(&slot)
    }

    /// Adds the path from a needed attribute up to what needs it.
    pub fn explain(&self, context: &Context<'_>, slot: Slot, mut diagnostic: Diagnostic) -> Diagnostic {
        let spell = |(symbol, attribute): Slot| {
            format!("`{}.{}`", context.grammar.symbols[symbol].name, context.grammar.attributes[attribute])
        };
        let Some(mut need) = self.needs.get(&slot) else { return diagnostic };
        let mut path = IndexSet::<Slot>::from([slot]);
        while let Some((index, span)) = need.above.filter(|_| path.len() < MAX_LABELS) {
            let Some((&upper, upper_need)) = self.needs.get_index(index) else { break };
            diagnostic =
                diagnostic.with_label(span, format!("{} comes from {}", spell(upper), spell(path[path.len() - 1])));
            path.insert(upper);
            need = upper_need;
        }
        let top = if need.above.is_none() { spell(path[path.len() - 1]) } else { "it, further up".into() };
        diagnostic.with_label(need.origin.0, format!("{} needs {top}", need.origin.1))
    }
}

/// Whether the fault lies with the path that reads this attribute, which `unknown_attribute` reports, rather than
/// with a rule that forgot it.
fn is_misnamed(context: &Context<'_>, slot @ (symbol, attribute): Slot) -> bool {
    let one_rule_forgot =
        context.grammar.symbols[symbol].rules.len() == 1 && context.settable.is_assigned_anywhere(attribute);
    !(context.settable.contains(slot) || attribute.is_chain_end() || one_rule_forgot)
}

/// Where a rule gets an attribute, with what that in turn needs of an element.
fn suppliers(context: &Context<'_>, rule: &Rule, attribute: AttributeId) -> SmallVec<[(Option<Slot>, Span); 2]> {
    if rule.source_of(attribute).is_none() {
        let element = implied_supplier(context, rule, attribute).map(|element| &rule.elements[element]);
        let is_forgetful = |element: &&Element| context.grammar.symbols[element.symbol].rules.len() <= 1;
        let element = element.filter(|element| attribute.is_chain_end() || is_forgetful(element));
        return element.map(|element| (Some((element.symbol, attribute)), element.span)).into_iter().collect();
    }
    let supplier = |anchor: Anchor| {
        let written = written_path(rule, anchor);
        let slot = percolation::slot(rule, anchor).filter(|slot| written.is_none() || !is_misnamed(context, *slot));
        (slot, written.map_or(rule.elements[anchor.element].span, |path| path.span))
    };
    rule.sources_of(attribute).map(supplier).collect()
}

/// The element that would supply an attribute without any equation, if it had that attribute.
pub(super) fn implied_supplier(context: &Context<'_>, rule: &Rule, attribute: AttributeId) -> Option<usize> {
    if rule.equations.iter().any(|equation| equation.assigns() == Some(attribute)) {
        return None;
    }
    let end = chain_ends(rule).find(|(end, _)| *end == attribute).map(|(_, element)| element);
    end.or(passed_up(context.grammar, rule).map(|_| 0))
}

/// Whether the equation stands in the text as it is. Those that are spelled out have one span for all their parts.
pub(super) fn is_in_text(equation: &Equation) -> bool {
    equation.left.span != equation.span
}

/// Where a plain equation names an anchor.
pub(super) fn written_path(rule: &Rule, anchor: Anchor) -> Option<&Path> {
    let written = rule.equations.iter().filter(|equation| equation.is_plain() && is_in_text(equation));
    let mut paths = written.flat_map(|equation| equation.right.path().into_iter().chain([&equation.left]));
    paths.find(|path| path.base == Base::Element(anchor.element) && path.names[..] == *anchor.attribute.as_slice())
}
