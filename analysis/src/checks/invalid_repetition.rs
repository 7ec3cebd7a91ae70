//! The faults of sets. Those of chains are found as their terms are resolved.

use rustc_hash::FxHashSet;

use super::{Context, element_name};
use crate::grammar::{Count, Rule, WrittenGrammar};
use crate::ir::{Expander, SymbolId};
use crate::{Code, Diagnostic};

pub(super) fn check(context: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let grammar = context.grammar;
    let rules =
        || grammar.rules.iter().filter(|rule| !rule.is_chain && rule.pattern.is_some() && !context.is_damaged(rule));
    if rules().next().is_none() {
        return;
    }
    let used: FxHashSet<SymbolId> =
        grammar.rules.iter().flat_map(|rule| &rule.elements).map(|element| element.symbol).collect();
    for rule in rules() {
        diagnostics.extend(rule.expanders.iter().filter_map(|expander| of_expander(grammar, rule, expander)));
        let fault = match rule.symbol {
            symbol if used.contains(&symbol) => "a rule uses",
            symbol if !context.facts.starts.contains(&symbol) => "the start symbol is not",
            _ => continue,
        };
        diagnostics.extend(rule.free_sets().map(|set| {
            let (name, symbol) = (element_name(grammar, rule, set), &grammar.symbols[rule.symbol].name);
            let message = format!("no `expand` names the set `{name}`, so it is free, but {fault} `{symbol}`");
            Diagnostic::new(Code::InvalidRepetition, rule.elements[set].span, message)
                .with_note("only a start symbol that no rule uses can have a free set")
                .with_note(format!("say which objects are its members, as in `expand RELATION(other, {name});`"))
        }));
    }
}

fn of_expander(grammar: &WrittenGrammar, rule: &Rule, expander: &Expander) -> Option<Diagnostic> {
    let set = expander.arguments.iter().position(|anchor| rule.is_set(anchor.element))?;
    let mut bare = expander.arguments.iter().filter(|anchor| anchor.attribute.is_none());
    let message = if rule.elements[expander.arguments[1 - set].element].count != Count::ONCE {
        "an `expand` on a set needs a plain element as its other argument".to_owned()
    } else {
        let group = bare.find(|anchor| !grammar.symbols[rule.elements[anchor.element].symbol].is_terminal())?;
        let name = element_name(grammar, rule, group.element);
        format!(
            "an `expand` on a set joins two objects, but `{name}` is a group; name an attribute, as in `{name}.first`"
        )
    };
    Some(Diagnostic::new(Code::InvalidRepetition, expander.span, message))
}
