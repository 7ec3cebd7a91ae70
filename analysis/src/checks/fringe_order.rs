use super::needs::written_path;
use super::{Context, element_name};
use crate::grammar::Rule;
use crate::ir::Fringe;
use crate::{Code, Diagnostic};

#[derive(Clone, Copy, PartialEq)]
enum End {
    Least,
    Greatest,
}

pub(super) fn check(context: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) {
    for fringe in &context.grammar.fringes {
        for rule in context.grammar.rules.iter().filter(|rule| !context.is_damaged(rule)) {
            diagnostics.extend(
                [End::Least, End::Greatest].into_iter().filter_map(|end| check_end(context, fringe, rule, end)),
            );
        }
    }
}

fn check_end(context: &Context<'_>, fringe: &Fringe, rule: &Rule, end: End) -> Option<Diagnostic> {
    let grammar = context.grammar;
    let (attribute, extreme, side) = match end {
        End::Least => (fringe.lo, "least", "before"),
        End::Greatest => (fringe.hi, "greatest", "after"),
    };
    // Which element comes first or last in a pattern depends on the spelling.
    let is_varying =
        rule.pattern.iter().flat_map(|pattern| &pattern.varying_sources).any(|source| source.0 == attribute);
    let source = rule.source_of(attribute).filter(|_| !is_varying)?;
    let (name, relation) = (&grammar.attributes[attribute], grammar.link_name(fringe.link));
    let element = element_name(grammar, rule, source.element);
    let span = written_path(rule, source).map_or(rule.elements[source.element].span, |path| path.span);
    let error = |fault: String| {
        Diagnostic::new(
            Code::FringeOrder,
            span,
            format!("`{name}` is the {extreme} object under `{relation}`, {fault}"),
        )
        .with_label(fringe.span, "declared here")
    };
    // The argument of an expander that cannot be at this end.
    let inner = usize::from((end == End::Least) != fringe.link.inverted);
    let beyond = rule.expanders.iter().find(|expander| {
        let [own, other] = [inner, 1 - inner].map(|argument| expander.arguments[argument].element);
        expander.relation == fringe.link.relation && own == source.element && other != own
    });
    if let Some(expander) = beyond {
        let other = element_name(grammar, rule, expander.arguments[1 - inner].element);
        return Some(
            error(format!("but `{other}` comes {side} `{element}`")).with_label(expander.span, "this orders them"),
        );
    }
    let symbol = rule.elements[source.element].symbol;
    let other = source.attribute.filter(|other| *other != attribute && context.settable.contains((symbol, *other)))?;
    Some(error(format!("so it must come from `{element}.{name}`, not `{element}.{}`", grammar.attributes[other])))
}
