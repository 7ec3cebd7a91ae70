//! Evaluates all attributes on one tree, after the parse.

use rustc_hash::FxHashMap;
use vgram_analysis::Stop;
use vgram_analysis::core::CoreRuleId;

use super::checker::Checker;
use crate::cover::Cover;
use crate::findings::{self, Finding};
use crate::forest::{Choice, DerivationId, Forest, NodeId, Part, Ranking, Subtree, written};
use crate::meter::Payer;
use crate::values::{CellId, Extent, Value};

enum Visit {
    Enter(Subtree),
    /// The subtrees of this derivation are done. Their cells begin at `first_cell`.
    Leave {
        derivation: DerivationId,
        first_cell: CellId,
    },
}

/// Makes `self` a root whose node holds all of its attributes already. `extent` is its box.
pub(crate) fn load_root(checker: &mut Checker, forest: &Forest, root: NodeId, extent: Extent) {
    checker.eval.scope.clear();
    checker.eval.scope.own = checker.load_node_in(forest, root, extent);
}

/// Makes `self` the root of a tree, with every attribute evaluated. Gives the tree's warnings in pre-order.
pub(crate) fn evaluate_tree(checker: &mut Checker, ranking: &Ranking, root: Choice) -> Result<Vec<Finding>, Stop> {
    checker.eval.scope.clear();
    let (_, mut warnings) = evaluate_subtrees(checker, ranking, &[Subtree::Node(root)])?;
    checker.eval.scope.own = Value::Group(0);
    let (mut in_order, mut pending) = (Vec::new(), vec![Subtree::Node(root)]);
    while let Some(subtree) = pending.pop().filter(|_| !warnings.is_empty()) {
        let Subtree::Node(choice) = subtree else { continue };
        in_order.extend(warnings.remove(&ranking.forest.node_of(choice.derivation)).unwrap_or_default());
        pending.extend(written::children(ranking, choice).into_iter().rev().map(|child| child.subtree));
    }
    Ok(in_order)
}

/// Puts a rule in scope on the best trees of its children, with every attribute evaluated.
pub(crate) fn evaluate_rule(
    checker: &mut Checker,
    forest: &Forest,
    rule: CoreRuleId,
    children: &[Part],
) -> Result<(), Stop> {
    let found = children.iter().copied().filter(|&child| child != Part::MISSING);
    let nodes: Vec<NodeId> = found.clone().filter_map(|child| child.node().ok()).collect();
    let ranking = Ranking::new(checker.grammar, forest, &nodes, 1, &mut checker.eval.store.meter)?;
    checker.eval.scope.clear();
    let subtrees: Vec<Subtree> = found.map(|child| ranking.best_of(child)).collect();
    let mut values = evaluate_subtrees(checker, &ranking, &subtrees)?.0.into_iter();
    let values = children
        .iter()
        .map(|&child| if child == Part::MISSING { Value::Unset } else { values.next().unwrap_or_default() });
    let (values, cover) = (Vec::from_iter(values), checker.cover_around(forest, children));
    enter(checker, rule, &values, cover);
    Ok(())
}

type Evaluated = (Vec<Value>, FxHashMap<NodeId, Vec<Finding>>);

/// Gives the value of each subtree, whose group is left in the scope, and the warnings of each node that has any.
fn evaluate_subtrees(checker: &mut Checker, ranking: &Ranking, subtrees: &[Subtree]) -> Result<Evaluated, Stop> {
    let (mut finished, mut warnings): Evaluated = Default::default();
    let mut visits: Vec<Visit> = subtrees.iter().rev().copied().map(Visit::Enter).collect();

    while let Some(visit) = visits.pop() {
        match visit {
            Visit::Enter(Subtree::Leaf(object)) => finished.push(Value::Object(object)),
            Visit::Enter(Subtree::Node(choice)) => {
                visits.push(Visit::Leave { derivation: choice.derivation, first_cell: checker.eval.scope.next_cell() });
                visits.extend(ranking.subtrees(choice).into_iter().rev().map(Visit::Enter));
            }
            Visit::Leave { derivation, first_cell } => {
                checker.eval.store.meter.tick()?;
                let (id, node) = (ranking.forest.rule(derivation), ranking.forest.node_of(derivation));
                let cover = ranking.forest.cover(node);
                let (rule, groups) = (&checker.grammar.rules[id], checker.eval.scope.groups().len());
                let start = finished.len() - rule.elements.len();
                let first_group =
                    groups - finished[start..].iter().filter(|child| matches!(child, Value::Group(_))).count();
                enter(checker, id, &finished[start..], cover);
                let Checker { eval, relations, .. } = checker;
                for warning in
                    rule.warnings.iter().flat_map(|warning| findings::evaluate(eval, relations, warning, cover))
                {
                    warnings.entry(node).or_default().push(warning);
                }
                // The parent's group takes the place of its children's.
                eval.scope.leave_rule();
                eval.scope.fold_last_group(first_group, first_cell);
                finished.truncate(start);
                finished.push(Value::Group(first_group as u32));
            }
        }
    }
    Ok((finished, warnings))
}

/// Puts a rule in scope on these children, and solves all its equations.
pub(crate) fn enter(checker: &mut Checker, rule: CoreRuleId, children: &[Value], cover: Cover) {
    let Checker { grammar, plan, eval, relations, .. } = checker;
    let extent = children.iter().fold(Extent::NONE, |extent, &child| match child {
        Value::Group(index) => extent.union(eval.scope.groups()[index as usize].extent),
        Value::Object(object) => extent.union(eval.store.extent_of(object)),
        _ => extent,
    });
    eval.store.meter.charge(Payer::Rule(rule));
    eval.scope.elements.extend(children);
    eval.scope.own = eval.scope.add_group(&grammar.symbols[grammar.rules[rule].symbol].attributes, &[], cover, extent);
    for equation in &plan.rules[rule].equations {
        // The equations that can clash were solved during the parse, and held.
        let _ = eval.solve(equation, relations);
    }
}
