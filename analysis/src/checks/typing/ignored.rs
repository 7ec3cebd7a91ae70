//! A condition of `ignore` decides what the picture holds, so it cannot ask about the picture.

use rustc_hash::FxHashSet;

use crate::grammar::WrittenGrammar;
use crate::ir::{Callee, Expr, ExprKind};
use crate::{Code, Diagnostic};

pub(super) fn check(grammar: &WrittenGrammar, diagnostics: &mut Vec<Diagnostic>) {
    for condition in grammar.selections.ignored_objects.iter().chain(&grammar.selections.ignored_edges) {
        if let Some(question) = first_question(grammar, condition) {
            let message = "the condition of an `ignore` can read only fields, but this asks about the picture";
            let error = Diagnostic::new(Code::TypeMismatch, condition.span, message)
                .with_label(question.span, "the answer depends on what is ignored");
            diagnostics
                .push(error.with_note("to leave such objects out of a tree, give them a terminal and a free set"));
        }
    }
}

fn first_question<'g>(grammar: &'g WrittenGrammar, condition: &'g Expr) -> Option<&'g Expr> {
    let (mut pending, mut entered) = (vec![condition], FxHashSet::<Callee>::default());
    while let Some(expr) = pending.pop() {
        match expr.kind {
            _ if expr.asks_about_picture() => return Some(expr),
            ExprKind::Relation(link, _) if grammar.relations[link.relation].is_sparse() => return Some(expr),
            _ => pending.extend(expr.operands().iter().rev()),
        }
        match expr.callee().filter(|&callee| entered.insert(callee)) {
            Some(Callee::Function(id)) => pending.push(&grammar.functions[id].body),
            Some(Callee::Relation(id)) => pending.extend(grammar.relations[id].expressions()),
            Some(Callee::Terminal(id)) => pending.extend(grammar.selections.terminals.get(&id)),
            None => {}
        }
    }
    None
}
