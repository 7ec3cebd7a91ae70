use super::needs::Needs;
use super::{Context, element_name};
use crate::grammar::{Count, Rule};
use crate::ir::{AttributeId, Base};
use crate::names::{self, Target};
use crate::{Code, Diagnostic, Remedy, spelling};

pub(super) fn check(context: &Context<'_>, needs: &Needs, diagnostics: &mut Vec<Diagnostic>) {
    let grammar = context.grammar;
    for &(id, attribute) in needs.gaps.iter().filter(|gap| !context.traces.non_objects.contains_key(gap)) {
        let rule = &grammar.rules[id];
        if copies_unknown_attribute(context, rule, attribute) {
            continue;
        }
        let (symbol, name) = (&grammar.symbols[rule.symbol].name, &grammar.attributes[attribute]);
        let message = format!("this rule of `{symbol}` does not set `{name}`, which the search needs");
        let mut error = needs.explain(
            context,
            (rule.symbol, attribute),
            Diagnostic::new(Code::MissingPercolation, rule.span, message),
        );
        for equation in &rule.equations {
            let other = equation.assigns().filter(|other| !needs.named.contains_key(other) && !other.is_chain_end());
            if let Some(near) = spelling::nearest(name, other.map(|other| grammar.attributes[other].as_str())) {
                error = error.with_label(equation.left.span, format!("this sets `{near}`; did you mean `{name}`?"));
                let mut written = names::within(&context.facts.occurrences, equation.span).iter();
                let slip = written.find(|it| equation.assigns().map(Target::Attribute) == Some(it.target));
                error.remedies.extend(slip.map(|slip| Remedy::Respell(slip.span, name.clone())));
            }
        }
        if rule.pattern.is_some() {
            error = error.with_note("nothing percolates from a list, or from an element that may be absent");
        }
        diagnostics
            .push(error.with_note(remedy(context, rule, attribute)).with_remedy(Remedy::Percolate(id, attribute)));
    }
}

/// Whether the rule says `self.a = self.b` of a `b` that `unknown_attribute` reports.
fn copies_unknown_attribute(context: &Context<'_>, rule: &Rule, attribute: AttributeId) -> bool {
    let sources = rule
        .equations
        .iter()
        .filter(|equation| equation.assigns() == Some(attribute))
        .filter_map(|equation| equation.right.path());
    let mut own = sources.filter(|path| path.base == Base::Own).filter_map(|path| path.names.first());
    own.any(|&other| other != attribute && !context.settable.contains((rule.symbol, other)))
}

pub(super) fn remedy(context: &Context<'_>, rule: &Rule, attribute: AttributeId) -> String {
    let (grammar, name) = (context.grammar, &context.grammar.attributes[attribute]);
    let suppliers = rule.elements.iter().enumerate().filter_map(|(index, element)| {
        let symbol = &grammar.symbols[element.symbol];
        let is_nameable = || {
            let is_unique = rule.elements.iter().filter(|other| other.symbol == element.symbol).count() == 1;
            element.label.is_some() || (is_unique && symbol.written() == symbol.name)
        };
        let suffix = if symbol.is_terminal() { String::new() } else { format!(".{name}") };
        let can_supply = symbol.is_terminal() || context.settable.contains((element.symbol, attribute));
        (can_supply && element.count == Count::ONCE && is_nameable())
            .then(|| format!("`self.{name} = {}{suffix};`", element_name(grammar, rule, index)))
    });
    let equations: Vec<String> = suppliers.take(3).collect();
    if equations.is_empty() {
        return format!("set `self.{name}` to a terminal of the rule, or to an attribute of an element");
    }
    format!("add an equation such as {}", equations.join(" or "))
}
