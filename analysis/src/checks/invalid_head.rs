use crate::grammar::{Element, Rule, WrittenGrammar};
use crate::{Code, Diagnostic};

pub(super) fn check(grammar: &WrittenGrammar, diagnostics: &mut Vec<Diagnostic>) {
    for rule in &grammar.rules {
        match rule.elements.iter().find(|element| element.carets > 1).filter(|_| !rule.is_chain) {
            Some(deep) => {
                let message = "a set rule has no parts, so its one head is marked by a single `^`";
                diagnostics.push(Diagnostic::new(Code::InvalidHead, deep.span, message));
            }
            None => diagnostics.extend(two_heads(rule)),
        }
    }
}

/// Two marks of one length lie in different parts only if a shorter mark stands between them. An unmarked head
/// separates nothing, since it is at the edge of its part.
fn two_heads(rule: &Rule) -> Option<Diagnostic> {
    let mut open: Vec<&Element> = Vec::new();
    for element in rule.elements.iter().filter(|element| element.carets > 0) {
        open.truncate(open.partition_point(|earlier| earlier.carets <= element.carets));
        if let Some(first) = open.last().filter(|earlier| earlier.carets == element.carets) {
            let whole = if element.carets == 1 { "rule" } else { "part of the rule" };
            let error = Diagnostic::new(Code::InvalidHead, element.span, format!("this {whole} has two heads"));
            return Some(error.with_label(first.span, "the other head"));
        }
        open.push(element);
    }
    None
}
