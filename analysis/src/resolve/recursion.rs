//! Bounds how deep evaluation can go through `let`s, relations and terminals. A definition that passes the bound, or
//! reaches itself, loses its body, so that later stages can follow calls freely.

use indexmap::IndexSet;
use vgram_syntax::Span;

use crate::grammar::WrittenGrammar;
use crate::ir::{Callee, Expr, ExprKind};
use crate::{Code, Diagnostic, graph};

const MAX_DEPTH: usize = 2000;

/// A use of a definition, by the index of that.
struct Use {
    callee: usize,
    depth: usize,
    span: Span,
}

pub(super) fn bound(grammar: &mut WrittenGrammar, diagnostics: &mut Vec<Diagnostic>) {
    let (functions, relations) = (grammar.functions.indices(), grammar.relations.indices());
    let terminals = grammar.selections.terminals.keys().map(|&terminal| Callee::Terminal(terminal));
    let callees: &IndexSet<Callee> =
        &functions.map(Callee::Function).chain(relations.map(Callee::Relation)).chain(terminals).collect();
    let count = callees.len();
    let mut uses: Vec<Vec<Use>> = (0..count).map(|_| Vec::new()).collect();
    let own_depth = |(node, uses): (usize, &mut Vec<Use>)| {
        bodies(grammar, callees[node]).into_iter().map(|body| measure(body, 1, callees, uses)).max()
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
            // A use inside the built-in `newline` has no place.
            let first = [first].into_iter().chain(&mut cycle).find(|it| it.span != Span::default()).unwrap_or(first);
            let error = Diagnostic::new(
                Code::CyclicRule,
                first.span,
                format!("`{}` is defined in terms of itself", name(grammar, callees[node]).0),
            );
            let error = cycle.fold(error, |error, other| error.with_label(other.span, "the cycle goes on here"));
            diagnostics.push(
                error.with_note(
                    "a `let`, relation or terminal cannot be recursive; compute over a tree with attributes",
                ),
            );
            None
        } else {
            let through = |deepest: usize, it: &Use| Some(deepest.max(it.depth + depths[it.callee]?));
            uses[node].iter().try_fold(depths[node].unwrap_or(1), through)
        };
        if depth.is_some_and(|depth| depth > MAX_DEPTH) {
            let (name, span) = name(grammar, callees[node]);
            diagnostics.push(Diagnostic::new(
                Code::Syntax,
                span,
                format!("`{name}` nests more than {MAX_DEPTH} deep, with all that it calls"),
            ));
        }
        for &member in members {
            depths[member] = depth.filter(|&depth| depth <= MAX_DEPTH);
            if depths[member].is_none() {
                bodies(grammar, callees[member]).into_iter().for_each(|body| body.kind = ExprKind::Unknown);
            }
        }
    }
    grammar
        .selections
        .relations
        .sort_by_cached_key(|&id, _| callees.get_index_of(&Callee::Relation(id)).map(|node| components.of[node]));
}

fn measure(expr: &Expr, depth: usize, callees: &IndexSet<Callee>, uses: &mut Vec<Use>) -> usize {
    let callee = expr.callee().and_then(|callee| callees.get_index_of(&callee));
    uses.extend(callee.map(|callee| Use { callee, depth, span: expr.span }));
    let mut deepest = depth;
    for (index, operand) in expr.operands().iter().enumerate() {
        // Each step of a comprehension is evaluated inside the one before it.
        let steps = if matches!(expr.kind, ExprKind::Comprehension(_)) { index } else { 0 };
        deepest = deepest.max(measure(operand, depth + 1 + steps, callees, uses));
    }
    deepest
}

fn bodies(grammar: &mut WrittenGrammar, callee: Callee) -> Vec<&mut Expr> {
    match callee {
        Callee::Function(id) => vec![&mut grammar.functions[id].body],
        Callee::Relation(id) => grammar.relations[id]
            .expressions_mut()
            .into_iter()
            .chain(grammar.selections.relations.get_mut(&id))
            .collect(),
        Callee::Terminal(id) => grammar.selections.terminals.get_mut(&id).into_iter().collect(),
    }
}

fn name(grammar: &WrittenGrammar, callee: Callee) -> (&str, Span) {
    match callee {
        Callee::Function(id) => (&grammar.functions[id].name, grammar.functions[id].span),
        Callee::Relation(id) => (&grammar.relations[id].name, grammar.relations[id].span.unwrap_or_default()),
        Callee::Terminal(id) => (&grammar.symbols[id].name, grammar.symbols[id].span),
    }
}
