use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;

use super::{MAX_LABELS, element_name, with_labels};
use crate::grammar::Rule;
use crate::ir::{Base, Expr, ExprKind};
use crate::{Code, Diagnostic, Grammar, Remedy};

pub(super) fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    for rule in grammar.rules.iter().filter(|rule| !rule.is_chain && !rule.is_incomplete) {
        let mut tied = UnionFind::<usize>::new(rule.elements.len());
        for expander in &rule.expanders {
            tied.union(expander.arguments[0].element, expander.arguments[1].element);
        }
        let mut parts: IndexMap<usize, Vec<usize>> = IndexMap::new();
        (0..rule.elements.len()).for_each(|element| parts.entry(tied.find_mut(element)).or_default().push(element));
        if parts.len() > 1 {
            diagnostics.push(describe(grammar, rule, &parts.into_values().collect::<Vec<_>>(), tied));
        }
    }
}

fn describe(grammar: &Grammar, rule: &Rule, parts: &[Vec<usize>], mut tied: UnionFind<usize>) -> Diagnostic {
    let listed = |part: &Vec<usize>| {
        let names: Vec<String> = part.iter().map(|&element| element_name(grammar, rule, element)).collect();
        format!("{{{}}}", names.join(", "))
    };
    let shown: Vec<String> = parts.iter().take(MAX_LABELS).map(listed).collect();
    let more = if parts.len() > shown.len() { " ..." } else { "" };
    let message = format!("no `expand` joins the {} parts of this rule: {}{more}", parts.len(), shown.join(" "));
    // The element that is cut off is the first of the smallest part.
    let stray = parts.iter().rev().min_by_key(|part| part.len()).map_or(rule.span, |part| rule.elements[part[0]].span);
    let members =
        parts.iter().enumerate().flat_map(|(number, part)| part.iter().map(move |&element| (number + 1, element)));
    let labels = members.map(|(number, element)| (rule.elements[element].span, format!("in part {number}")));
    let error = with_labels(Diagnostic::new(Code::DisconnectedRule, stray, message), labels);

    let conjuncts = rule.checks.iter().flat_map(Expr::conjuncts);
    let joining: Vec<&Expr> =
        conjuncts.filter(|call| would_tie(grammar, rule, call).is_some_and(|[a, b]| tied.union(a, b))).collect();
    let note = if joining.is_empty() {
        "say how one part is found from another, with `expand RELATION(a, b);`"
    } else {
        "a `check` only filters what an `expand` has found"
    };
    let hint = "this `check` would join two parts if it were an `expand`";
    with_labels(error, joining.iter().map(|call| (call.span, hint.into())))
        .with_note(note)
        .with_remedy(Remedy::Expand(joining.iter().map(|call| call.span).collect()))
}

/// The elements that a call would tie as an expander, if it could be one.
fn would_tie(grammar: &Grammar, rule: &Rule, call: &Expr) -> Option<[usize; 2]> {
    let element = |argument: &Expr| {
        let ExprKind::Path(path) = &argument.kind else { return None };
        let Base::Element(index) = path.base else { return None };
        let is_terminal = grammar.symbols[rule.elements[index].symbol].is_terminal();
        (path.names.is_empty() || (!is_terminal && path.names.len() == 1 && path.names[0].field().is_none()))
            .then_some(index)
    };
    match (&call.kind, call.operands()) {
        (ExprKind::Relation(..), [a, b]) => Some([element(a)?, element(b)?]),
        _ => None,
    }
}
