use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::{MAX_LABELS, element_name, with_labels};
use crate::grammar::{Count, Rule, WrittenGrammar};
use crate::ir::{Base, Expr, ExprKind, JoinKind, Path};
use crate::{Code, Diagnostic, Remedy};

pub(super) fn check(grammar: &WrittenGrammar, diagnostics: &mut Vec<Diagnostic>) {
    for rule in
        grammar.rules.iter().filter(|rule| !rule.is_chain && !rule.is_incomplete && rule.free_sets().next().is_none())
    {
        let mut tied = UnionFind::<usize>::new(rule.elements.len());
        let can_be_absent = |element: usize| rule.elements[element].count.can_be_absent;
        if (0..rule.elements.len()).all(can_be_absent) {
            diagnostics.extend(unjoined_options(grammar, rule));
            continue;
        }
        // What may be absent hangs on the rest, but holds nothing together.
        let mut is_attached = vec![false; rule.elements.len()];
        for [a, b] in rule.ties() {
            match (can_be_absent(a), can_be_absent(b)) {
                (true, true) => {}
                (true, _) if std::mem::replace(&mut is_attached[a], true) => {}
                (_, true) if std::mem::replace(&mut is_attached[b], true) => {}
                _ => _ = tied.union(a, b),
            }
        }
        let mut parts: IndexMap<usize, Vec<usize>> = IndexMap::new();
        (0..rule.elements.len()).for_each(|element| parts.entry(tied.find_mut(element)).or_default().push(element));
        if parts.len() > 1 {
            diagnostics.push(describe(grammar, rule, &parts.into_values().collect::<Vec<_>>(), tied));
        }
    }
}

/// Where every element may be absent, any two can be the only ones.
fn unjoined_options(grammar: &WrittenGrammar, rule: &Rule) -> Option<Diagnostic> {
    let joined: FxHashSet<[usize; 2]> = rule.ties().collect();
    let mut pairs = (0..rule.elements.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    let pair = pairs.find(|&[a, b]| !joined.contains(&[a, b]) && !joined.contains(&[b, a]))?;
    let [first, second] = pair.map(|element| element_name(grammar, rule, element));
    let message = format!("no `expand` joins `{first}` and `{second}`, which can be the only elements of this rule");
    Some(Diagnostic::new(Code::DisconnectedRule, rule.elements[pair[1]].span, message))
}

fn describe(grammar: &WrittenGrammar, rule: &Rule, parts: &[Vec<usize>], mut tied: UnionFind<usize>) -> Diagnostic {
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
    let note = if joining.is_empty() && rule.pattern.is_some() {
        "the rule must hold together without its options and without any `[X]`; `[X]+` can join parts"
    } else if joining.is_empty() {
        "say how one part is found from another, with `expand RELATION(a, b);` or `expand a.key == b.key;`"
    } else {
        "a `check` only filters what an `expand` has found"
    };
    let hint = "this `check` would join two parts if it were an `expand`";
    with_labels(error, joining.iter().map(|call| (call.span, hint.into())))
        .with_note(note)
        .with_remedy(Remedy::Expand(joining.iter().map(|call| call.span).collect()))
}

/// The elements that a condition would tie as an expander or a join, if it could be one.
fn would_tie(grammar: &WrittenGrammar, rule: &Rule, call: &Expr) -> Option<[usize; 2]> {
    let element = |argument: &Expr| {
        let ExprKind::Path(path) = &argument.kind else { return None };
        let Base::Element(index) = path.base else { return None };
        let is_terminal = grammar.symbols[rule.elements[index].symbol].is_terminal();
        (path.names.is_empty() || (!is_terminal && path.names.len() == 1 && path.names[0].field().is_none()))
            .then_some(index)
    };
    let side = |value: &Expr| match value.rule_paths()[..] {
        [&Path { base: Base::Element(index), .. }] if rule.elements[index].count == Count::ONCE => Some(index),
        _ => None,
    };
    match (&call.kind, call.operands()) {
        (ExprKind::Relation(..), [a, b]) => Some([element(a)?, element(b)?]),
        (_, [a, b]) if JoinKind::of(call).is_some() => Some([side(a)?, side(b)?]),
        _ => None,
    }
}
