//! Evaluates all attributes on one tree, after the parse.

use vgram_analysis::Stop;
use vgram_pictures::ObjectId;

use super::checker::Checker;
use crate::forest::{Choice, DerivationId, Forest, NodeId, Ranking, Subtree};
use crate::values::{CellId, Extent, Value};

enum Visit {
    Enter(Subtree),
    /// The subtrees of this derivation are done. Their cells begin at this one.
    Leave(DerivationId, CellId),
}

/// Makes `self` a root whose node holds all of its attributes already. `extent` is its box.
pub(crate) fn load_root(checker: &mut Checker, forest: &Forest, root: NodeId, extent: Extent) {
    let (scope, attributes) = (&mut checker.eval.scope, &checker.plan.deciding[forest.symbol(root)]);
    scope.clear();
    scope.own = scope.add_group(attributes, forest.cells(root), forest.cover(root), extent);
}

/// Makes `self` the root of a tree, with every attribute evaluated.
pub(crate) fn evaluate_tree(checker: &mut Checker, ranking: &Ranking, root: Choice) -> Result<(), Stop> {
    checker.eval.scope.clear();
    // A finished subtree is an object here, or else `None` and a group in the scope.
    let mut finished: Vec<Option<ObjectId>> = Vec::new();
    let mut visits: Vec<Visit> = vec![Visit::Enter(Subtree::Node(root))];
    while let Some(visit) = visits.pop() {
        match visit {
            Visit::Enter(Subtree::Leaf(object)) => finished.push(Some(object)),
            Visit::Enter(Subtree::Node(choice)) => {
                visits.push(Visit::Leave(choice.derivation, checker.eval.scope.next_cell()));
                visits.extend(ranking.subtrees(choice).into_iter().rev().map(Visit::Enter));
            }
            Visit::Leave(derivation, first_cell) => {
                checker.eval.store.meter.tick()?;
                let start = finished.len() - checker.grammar.rules[ranking.forest.rule(derivation)].elements.len();
                evaluate_node(checker, ranking.forest, derivation, &finished[start..], first_cell);
                finished.truncate(start);
                finished.push(None);
            }
        }
    }
    checker.eval.scope.own = Value::Group(0);
    Ok(())
}

/// Replaces the children's groups with that of their parent.
fn evaluate_node(
    checker: &mut Checker,
    forest: &Forest,
    derivation: DerivationId,
    children: &[Option<ObjectId>],
    first_cell: CellId,
) {
    let Checker { grammar, plan, eval, relations, .. } = checker;
    let rule = forest.rule(derivation);
    let first_group = eval.scope.groups().len() - children.iter().filter(|child| child.is_none()).count();
    let (mut next_group, mut extent) = (first_group, Extent::NONE);
    for &child in children {
        let (value, child_extent) = match child {
            None => (Value::Group(next_group as u32), eval.scope.groups()[next_group].extent),
            Some(object) => (Value::Object(object), eval.store.extent_of(object)),
        };
        next_group += usize::from(child.is_none());
        extent = extent.union(child_extent);
        eval.scope.elements.push(value);
    }
    let attributes = &grammar.symbols[grammar.rules[rule].symbol].attributes;
    eval.scope.own = eval.scope.add_group(attributes, &[], forest.cover(forest.node_of(derivation)), extent);
    for equation in &plan.rules[rule].equations {
        // The equations that can clash were solved during the parse, and held.
        let _ = eval.solve(equation, relations);
    }
    eval.scope.leave_rule();
    eval.scope.fold_last_group(first_group, first_cell);
}
