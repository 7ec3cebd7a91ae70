use crate::grammar::WrittenGrammar;
use crate::{Code, Diagnostic};

pub(super) fn check(grammar: &WrittenGrammar, diagnostics: &mut Vec<Diagnostic>) {
    for rule in grammar.rules.iter().filter(|rule| rule.elements.is_empty()) {
        let message = format!("this rule of `{}` has no elements", grammar.symbols[rule.symbol].name);
        let note = "a rule covers at least one object; to make a symbol optional, write the rules that use it with and without it";
        diagnostics.push(Diagnostic::new(Code::EmptyRule, rule.span, message).with_note(note));
    }
}
