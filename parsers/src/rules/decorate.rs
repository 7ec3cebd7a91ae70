//! Decorates a tree: evaluates its attributes and its warnings from the leaves up, after the parse.
//!
//! The search has evaluated only the deciding attributes. A [`Demand`] says which of the others are wanted now.

use rustc_hash::FxHashMap;
use smallvec::smallvec;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::ir::{Base, Path};
use vgram_analysis::{Span, Stop};
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;
use vgram_queries::values::{CellId, Extent, Footprint, GroupId, Value, View};

use super::checker::Checker;
use crate::findings::{self, Finding};
use crate::forest::{Choice, DerivationId, Forest, NodeId, Part, Ranking, Subtree, written};
use crate::payers;
use crate::plan::Demand;

/// A task of the walk over a tree. Trees are as deep as pictures are large, so the walk keeps a stack of these.
enum Visit {
    Enter(Subtree),
    /// The subtrees of this derivation are done.
    Leave(DerivationId),
}

/// Where the groups and the cells under a node begin in the scope.
#[derive(Clone, Copy)]
struct ScopeMark {
    first_group: GroupId,
    first_cell: CellId,
}

/// A node that has been evaluated, and waits for its parent.
struct Finished {
    node: NodeId,
    mark: ScopeMark,
}

/// What a walk has evaluated.
#[derive(Default)]
struct Decorated {
    /// The value of each subtree. Its group is left in the scope.
    values: Vec<Value>,
    /// The warnings of each node that has any.
    warnings: FxHashMap<NodeId, Vec<Finding>>,
    /// The attributes of each node of a written symbol, if they are to be kept.
    records: Option<FxHashMap<NodeId, Value>>,
}

impl ScopeMark {
    #[inline]
    fn next_in(checker: &Checker) -> ScopeMark {
        ScopeMark { first_group: checker.eval.scope.next_group(), first_cell: checker.eval.scope.next_cell() }
    }
}

/// Makes `self` a root whose node holds all the wanted attributes already. `extent` is its box.
pub(crate) fn load_root(checker: &mut Checker, forest: &Forest, root: NodeId, extent: Extent) {
    checker.eval.scope.clear();
    checker.eval.scope.own = checker.load_node(forest, root, extent);
}

/// Makes `self` the root of a tree, with the demanded attributes evaluated. Gives the tree's warnings in pre-order.
pub(crate) fn evaluate_tree(
    checker: &mut Checker,
    ranking: &Ranking,
    root: Choice,
    demand: &Demand,
) -> Result<Vec<Finding>, Stop> {
    let forest: &Forest = ranking.forest;
    let root_node: NodeId = forest.node_of(root.derivation);
    let Decorated { values, mut warnings, .. } = match evaluate_in_order_of_making(checker, forest, root_node, demand)?
    {
        Some(decorated) => decorated,
        None => evaluate_subtrees(checker, ranking, &[Subtree::Node(root)], demand, Decorated::default())?,
    };
    checker.eval.scope.own = values[0];
    for &end in &demand.chain_ends_from_node {
        let object: Option<ObjectId> = checker.object_at(forest, Part::group(root_node), Some(end));
        let path = Path { base: Base::Own, names: smallvec![end], span: Span::default() };
        // If an equation has needed it after all, it has this same value already.
        let _ = checker.eval.assign(&path, object.map_or(Value::UNSET, Value::object));
    }
    let mut in_order: Vec<Finding> = Vec::new();
    let mut pending: Vec<Subtree> = vec![Subtree::Node(root)];
    while !warnings.is_empty()
        && let Some(subtree) = pending.pop()
    {
        let Subtree::Node(choice) = subtree else { continue };
        in_order.extend(warnings.remove(&forest.node_of(choice.derivation)).unwrap_or_default());
        pending.extend(written::children(ranking, choice).into_iter().rev().map(|child| child.subtree));
    }
    Ok(in_order)
}

/// Gives the record of all the attributes of each node in some trees, apart from the nodes of helpers. The rule in scope
/// stays there.
pub(crate) fn records_of_nodes(
    checker: &mut Checker,
    ranking: &Ranking,
    subtrees: &[Subtree],
) -> Result<FxHashMap<NodeId, Value>, Stop> {
    let scope = std::mem::take(&mut checker.eval.scope);
    let keeping = Decorated { records: Some(FxHashMap::default()), ..Decorated::default() };
    let decorated = evaluate_subtrees(checker, ranking, subtrees, checker.plan.full_demand(), keeping);
    checker.eval.scope = scope;
    Ok(decorated?.records.unwrap_or_default())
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
    let subtrees: Vec<Subtree> = found.map(|child| ranking.best_of(child)).collect();
    let demand: &Demand = checker.plan.full_demand();
    let mut found_values =
        evaluate_subtrees(checker, &ranking, &subtrees, demand, Decorated::default())?.values.into_iter();
    let value_of = |&child: &Part| if child == Part::MISSING { None } else { found_values.next() };
    let values: Vec<Value> = children.iter().map(value_of).map(Option::unwrap_or_default).collect();
    let cover: Cover = checker.cover_around(forest, children);
    enter(checker, rule, &values, cover, demand);
    Ok(())
}

/// A deterministic parser makes the nodes of its one tree in post-order. They can then be evaluated in one pass over the
/// forest, as bison runs its actions, which is far quicker than a walk. Gives nothing if the forest turns out to be no such
/// one.
fn evaluate_in_order_of_making(
    checker: &mut Checker,
    forest: &Forest,
    root: NodeId,
    demand: &Demand,
) -> Result<Option<Decorated>, Stop> {
    if !forest.may_be_one_tree(root) {
        return Ok(None);
    }
    checker.eval.scope.clear();
    let mut decorated = Decorated::default();
    let mut finished: Vec<Finished> = Vec::new();
    for node in (0..forest.node_count()).map(NodeId::new) {
        checker.eval.store.meter.tick()?;
        let children: &[Part] = forest.first_children(node);
        let subtree_count = children.iter().filter(|child| child.node().is_ok()).count();
        let Some(first_subtree) = finished.len().checked_sub(subtree_count) else { return Ok(None) };
        let mut subtrees = finished[first_subtree..].iter();
        for &child in children {
            decorated.values.push(match child.node() {
                Err(object) => Value::object(object),
                Ok(child) => match subtrees.next() {
                    Some(subtree) if subtree.node == child => Value::group(subtree.mark.first_group),
                    _ => return Ok(None),
                },
            });
        }
        let mark = finished.get(first_subtree).map_or_else(|| ScopeMark::next_in(checker), |subtree| subtree.mark);
        evaluate_node(checker, forest, forest.first_derivation(node), mark, demand, &mut decorated);
        finished.truncate(first_subtree);
        finished.push(Finished { node, mark });
    }
    let [root] = &finished[..] else { return Ok(None) };
    decorated.values.push(Value::group(root.mark.first_group));
    Ok(Some(decorated))
}

fn evaluate_subtrees(
    checker: &mut Checker,
    ranking: &Ranking,
    subtrees: &[Subtree],
    demand: &Demand,
    mut decorated: Decorated,
) -> Result<Decorated, Stop> {
    checker.eval.scope.clear();
    let mut visits: Vec<Visit> = subtrees.iter().rev().copied().map(Visit::Enter).collect();
    let mut marks: Vec<ScopeMark> = Vec::new();
    while let Some(visit) = visits.pop() {
        match visit {
            Visit::Enter(Subtree::Leaf(object)) => decorated.values.push(Value::object(object)),
            Visit::Enter(Subtree::Node(choice)) => {
                marks.push(ScopeMark::next_in(checker));
                visits.push(Visit::Leave(choice.derivation));
                ranking.visit_subtrees_backward(choice, |subtree| visits.push(Visit::Enter(subtree)));
            }
            Visit::Leave(derivation) => {
                checker.eval.store.meter.tick()?;
                let mark = marks.pop().expect("a node is entered before it is left");
                evaluate_node(checker, ranking.forest, derivation, mark, demand, &mut decorated);
                decorated.values.push(Value::group(mark.first_group));
            }
        }
    }
    Ok(decorated)
}

/// Takes the values of a node's children off `decorated`, and puts its group in the place of theirs.
#[inline(always)]
fn evaluate_node(
    checker: &mut Checker,
    forest: &Forest,
    derivation: DerivationId,
    mark: ScopeMark,
    demand: &Demand,
    decorated: &mut Decorated,
) {
    let rule: CoreRuleId = forest.rule(derivation);
    let node: NodeId = forest.node_of(derivation);
    let cover: Cover = forest.cover(node);
    let first_child = decorated.values.len() - checker.grammar.rules[rule].elements.len();
    enter(checker, rule, &decorated.values[first_child..], cover, demand);
    decorated.values.truncate(first_child);
    for warning in &checker.plan.rules[rule].warnings {
        let found: Vec<Finding> = findings::evaluate(&mut checker.eval, warning, cover);
        if !found.is_empty() {
            decorated.warnings.entry(node).or_default().extend(found);
        }
    }
    if let Some(records) = &mut decorated.records
        && checker.grammar.symbols[forest.symbol(node)].helper.is_none()
    {
        records.insert(node, checker.eval.record_of(checker.eval.scope.own));
    }
    checker.eval.scope.leave_rule();
    checker.eval.scope.replace_children(mark.first_group, mark.first_cell);
}

/// Puts a rule in scope on these children, and solves its demanded equations.
#[inline(always)]
pub(crate) fn enter(checker: &mut Checker, rule: CoreRuleId, children: &[Value], cover: Cover, demand: &Demand) {
    let Checker { grammar, plan, eval, .. } = checker;
    let mut extent = Extent::NONE;
    for &child in children {
        eval.scope.elements.push(child);
        if demand.reads_boxes {
            extent = extent.union(match child.view() {
                View::Object(object) => eval.store.extent_of(object),
                _ => eval.scope.as_group(child).map_or(Extent::NONE, |group| group.footprint.extent),
            });
        }
    }
    eval.store.meter.charge(payers::of_rule(grammar, rule));
    let attributes = &grammar.symbols[grammar.rules[rule].symbol].attributes;
    eval.scope.own = eval.scope.add_group(attributes, &[], Footprint { cover, extent });
    for &equation in &demand.equations[rule] {
        // The equations that can clash were solved during the parse, and held.
        let _ = eval.solve(&plan.rules[rule].equations[equation].unification);
    }
}
