use super::Context;
use super::needs::Needs;
use crate::{Code, Diagnostic};

pub(super) fn check(context: &Context<'_>, needs: &Needs, diagnostics: &mut Vec<Diagnostic>) {
    let grammar = context.grammar;
    for (&(id, attribute), &(span, what)) in &context.traces.non_objects {
        let rule = &grammar.rules[id];
        let slot = (rule.symbol, attribute);
        if context.is_damaged(rule) || !(needs.contains(slot) || needs.named.contains_key(&attribute)) {
            continue;
        }
        let message = format!("`{}` must be one object, but here it gets {what}", grammar.attributes[attribute]);
        let error = Diagnostic::new(Code::NonAtomicPercolation, span, message)
            .with_note("an expander attribute comes, by plain equations, from a terminal of the rule or an attribute of an element");
        diagnostics.push(match needs.named.get(&attribute).filter(|_| !needs.contains(slot)) {
            Some(&named) => error.with_label(named, "this makes it an expander attribute"),
            None => needs.explain(context, slot, error),
        });
    }
}
