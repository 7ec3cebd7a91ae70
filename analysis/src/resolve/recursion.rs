//! Bounds how deep evaluation can go through `let`s and relations. A definition that passes the bound, or
//! reaches itself, loses its body, so that later stages can follow calls freely.

use vgram_syntax::Span;

use crate::ir::{Expr, ExprKind, FunctionId, RelationId, RelationKind};
use crate::{Code, Diagnostic, Grammar, graph};

const MAX_DEPTH: usize = 2000;

/// A use of a definition. Definitions are numbered as the `let`s, then the relations.
struct Use {
    callee: usize,
    depth: usize,
    span: Span,
}

pub(super) fn bound(grammar: &mut Grammar, diagnostics: &mut Vec<Diagnostic>) {
    let functions = grammar.functions.len();
    let count = functions + grammar.relations.len();
    let mut uses: Vec<Vec<Use>> = (0..count).map(|_| Vec::new()).collect();
    let own_depth = |(node, uses): (usize, &mut Vec<Use>)| {
        bodies(grammar, node).into_iter().map(|body| measure(body, 1, functions, uses)).max()
    };
    // A definition that has lost its body has no depth.
    let mut depths: Vec<Option<usize>> =
        uses.iter_mut().enumerate().map(own_depth).map(|depth| depth.or(Some(1))).collect();
    let components = graph::components(
        count,
        uses.iter().enumerate().flat_map(|(node, uses)| uses.iter().map(move |it| (node, it.callee))),
    );
    for members in &components.members {
        let node = members[0];
        let mut cycle = members
            .iter()
            .flat_map(|&member| &uses[member])
            .filter(|it| components.of[it.callee] == components.of[node]);
        let depth = if let Some(first) = cycle.next() {
            let error = Diagnostic::new(
                Code::CyclicRule,
                first.span,
                format!("`{}` is defined in terms of itself", name(grammar, node).0),
            );
            let error = cycle.fold(error, |error, other| error.with_label(other.span, "the cycle goes on here"));
            diagnostics
                .push(error.with_note("a `let` or relation cannot be recursive; compute over a tree with attributes"));
            None
        } else {
            let through = |deepest: usize, it: &Use| Some(deepest.max(it.depth + depths[it.callee]?));
            uses[node].iter().try_fold(depths[node].unwrap_or(1), through)
        };
        if depth.is_some_and(|depth| depth > MAX_DEPTH) {
            let (name, span) = name(grammar, node);
            diagnostics.push(Diagnostic::new(
                Code::Syntax,
                span,
                format!("`{name}` nests more than {MAX_DEPTH} deep, with all that it calls"),
            ));
        }
        for &member in members {
            depths[member] = depth.filter(|&depth| depth <= MAX_DEPTH);
            if depths[member].is_none() {
                bodies(grammar, member).into_iter().for_each(|body| body.kind = ExprKind::Unknown);
            }
        }
    }
}

fn measure(expr: &Expr, depth: usize, functions: usize, uses: &mut Vec<Use>) -> usize {
    match expr.kind {
        ExprKind::Function(id, _) => uses.push(Use { callee: id.index(), depth, span: expr.span }),
        ExprKind::Relation(link, _) => {
            uses.push(Use { callee: functions + link.relation.index(), depth, span: expr.span })
        }
        _ => {}
    }
    let mut deepest = depth;
    for operand in expr.operands() {
        deepest = deepest.max(measure(operand, depth + 1, functions, uses));
    }
    deepest
}

fn bodies(grammar: &mut Grammar, node: usize) -> Vec<&mut Expr> {
    let Some(relation) = node.checked_sub(grammar.functions.len()) else {
        return vec![&mut grammar.functions[FunctionId::new(node)].body];
    };
    match &mut grammar.relations[RelationId::new(relation)].kind {
        RelationKind::Computed { condition, nearest, .. } => {
            nearest.iter_mut().flat_map(|nearest| &mut nearest.keys).chain([condition]).collect()
        }
        _ => Vec::new(),
    }
}

fn name(grammar: &Grammar, node: usize) -> (&str, Span) {
    match node.checked_sub(grammar.functions.len()).map(|relation| &grammar.relations[relation]) {
        Some(relation) => (&relation.name, relation.span.unwrap_or_default()),
        None => (&grammar.functions[node].name, grammar.functions[node].span),
    }
}
