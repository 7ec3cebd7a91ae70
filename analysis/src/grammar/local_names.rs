//! What each use of a local name stands for, so that a warning can see through the name.

use rustc_hash::{FxHashMap, FxHashSet};
use vgram_syntax::Span;

use super::{Rule, WrittenGrammar};
use crate::ir::{Base, Expr, ExprKind, Path, RelationKind, Step};

/// The expression that each `let` in scope names, from the outermost local. A parameter or a loop variable has none.
type Scope<'g> = Vec<Option<&'g Expr>>;

impl WrittenGrammar {
    /// Gives the expression of the `let` that a path begins at, by the place of each such path.
    pub(crate) fn local_values(&self) -> FxHashMap<Span, &Expr> {
        let mut parameter_counts: FxHashMap<Span, usize> =
            self.functions.iter().map(|function| (function.body.span, function.arity)).collect();
        parameter_counts.extend(self.selections.conditions().map(|condition| (condition.span, 1)));
        for relation in &self.relations {
            if let RelationKind::Computed { arity, .. } = relation.kind {
                parameter_counts.extend(relation.expressions().map(|expr| (expr.span, arity)));
            }
        }
        let mut values: FxHashMap<Span, &Expr> = FxHashMap::default();
        for root in self.evaluated_expressions() {
            let parameter_count: usize = parameter_counts.get(&root.span).copied().unwrap_or(0);
            find_uses(root, &mut vec![None; parameter_count], &mut values);
        }
        values
    }

    /// Gives the places of the expressions that are expected to be unset at times, since `has` or `??` is applied to the
    /// local name or the parameter that takes them.
    pub fn doubted_values(&self) -> FxHashSet<Span> {
        let values: FxHashMap<Span, &Expr> = self.local_values();
        let doubted_parameters = |body: &Expr| {
            let mut bases: Vec<Base> = Vec::new();
            body.walk(&mut |expr| bases.extend(doubted_name(expr).map(|name| name.base)));
            bases
        };
        let by_function: Vec<Vec<Base>> = self.functions.iter().map(|it| doubted_parameters(&it.body)).collect();
        let mut doubted: FxHashSet<Span> = FxHashSet::default();
        for root in self.evaluated_expressions() {
            root.walk(&mut |expr| {
                doubted.extend(doubted_name(expr).and_then(|name| values.get(&name.span)).map(|value| value.span));
                if let ExprKind::Function(function, arguments) = &expr.kind {
                    let is_doubted = |index: &usize| by_function[function.index()].contains(&Base::Local(*index));
                    doubted.extend((0..arguments.len()).filter(is_doubted).map(|index| arguments[index].span));
                }
            });
        }
        doubted
    }

    fn evaluated_expressions(&self) -> impl Iterator<Item = &Expr> {
        let with_blocks = self.rules.iter().filter(|rule| rule.block_span.is_some());
        self.expressions_outside_blocks().chain(with_blocks.flat_map(Rule::expressions))
    }
}

fn doubted_name(expr: &Expr) -> Option<&Path> {
    expr.doubted_path().filter(|path| path.names.is_empty())
}

fn find_uses<'g>(expr: &'g Expr, scope: &mut Scope<'g>, values: &mut FxHashMap<Span, &'g Expr>) {
    if let Some(path) = expr.path()
        && let Base::Local(index) = path.base
        && let Some(&Some(value)) = scope.get(index)
    {
        values.insert(path.span, value);
    }
    let outer_count: usize = scope.len();
    for (index, operand) in expr.operands().iter().enumerate() {
        find_uses(operand, scope, values);
        if scope.len() < outer_count + expr.locals_around(index + 1) {
            let is_named: bool = match &expr.kind {
                ExprKind::Comprehension(comprehension) => comprehension.steps[index] == Step::Let,
                kind => matches!(kind, ExprKind::Let(_)),
            };
            scope.push(is_named.then_some(operand));
        }
    }
    scope.truncate(outer_count);
}
