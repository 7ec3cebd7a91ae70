//! Finds the `let`s that are expected to be unset at times: those that are used only inside `has`, to the left of `??`, or in a
//! sample's checks.

use rustc_hash::FxHashSet;
use vgram_analysis::Span;
use vgram_analysis::grammar::{Rule, WrittenGrammar};
use vgram_analysis::ir::{Expr, ExprKind};

/// Gives the places of their bodies.
pub(super) fn bodies(grammar: &WrittenGrammar, doubted_values: &FxHashSet<Span>) -> FxHashSet<Span> {
    let mut spared: FxHashSet<Span> = grammar.functions.iter().map(|function| function.body.span).collect();
    let roots = grammar.expressions_outside_blocks().chain(grammar.rules.iter().flat_map(Rule::expressions));
    let mut relied_on: Vec<&Expr> = roots.filter(|expr| !spared.contains(&expr.span)).collect();
    while let Some(expr) = relied_on.pop() {
        if doubted_values.contains(&expr.span) {
            continue;
        }
        relied_on.extend(&expr.operands()[usize::from(expr.doubted_operand().is_some())..]);
        if let ExprKind::Function(function, _) = expr.kind {
            let body: &Expr = &grammar.functions[function].body;
            relied_on.extend(spared.remove(&body.span).then_some(body));
        }
    }
    spared
}
