//! Reads the answer off a finished search, and tells it in the terms of the written grammar.

use vgram_analysis::ir::SymbolId;
use vgram_analysis::{Engine, Grammar, Stop};

use crate::attributes::Attributes;
use crate::cycles;
use crate::eval::{blame, export};
use crate::forest::{Choice, Forest, NodeId, Ranking, Subtree, count_trees};
use crate::options::Options;
use crate::outcome::{Accepted, FailedClause, Outcome};
use crate::rejection::Explainer;
use crate::rules::{Applier, Checker, decorate};
use crate::session::Session;
use crate::tree::{Content, Tree, TreeNode};
use crate::values::{Extent, Value};

pub(crate) fn conclude(written: &Grammar, session: &mut Session, engine: Engine) -> Result<Outcome, Stop> {
    let work = session.meter().work;
    session.meter().poll()?;
    let Session { options, rules: Applier { checker, forest, clues, .. }, roots, trace, .. } = session;
    let verdict = if roots.is_empty() {
        Err(Explainer::new(written, checker, forest, clues, options.first).explain())
    } else {
        Ok(read_trees(written, checker, forest, &Vec::from_iter(roots.iter().copied()), options)?)
    };
    let cycles = cycles::find(checker);
    // Evaluation gives unset values once it has been stopped, so nothing above counts until this passes.
    checker.eval.store.meter.poll()?;
    let trace = trace.as_mut().map(std::mem::take).unwrap_or_default();
    Ok(Outcome { engine, verdict, cycles, trace, work, needs_more_items: false })
}

fn read_trees(
    written: &Grammar,
    checker: &mut Checker,
    forest: &mut Forest,
    roots: &[NodeId],
    options: &Options,
) -> Result<Accepted, Stop> {
    let meter = &mut checker.eval.store.meter;
    let tree_count = count_trees(forest, roots, meter)?.to_string();
    let has_costs = checker.grammar.rules.iter().any(|rule| !rule.costs.is_empty());
    let needs_ranking =
        options.max_trees > 0 || has_costs || roots.len() > 1 || !checker.plan.decides_all_of(checker.grammar.start);
    let ranking = needs_ranking.then(|| Ranking::new(forest, roots, options.max_trees.max(1), meter)).transpose()?;
    let ranked = || ranking.iter().flat_map(|ranking| ranking.best.iter().map(move |&choice| (ranking, choice)));

    let trees = ranked().take(options.max_trees).map(|(ranking, choice)| tree(checker, ranking, choice));
    let trees: Vec<Tree> = trees.collect::<Result<_, _>>()?;
    let cost = ranked().next().map_or(0.0, |(ranking, best)| ranking.cost(best));
    let mut attributes = root_attributes(checker, forest, roots[0], ranked().next(), options)?;
    checker.eval.tree_count = tree_count.parse().unwrap_or(f64::INFINITY);
    let failed_checks = options.sample.map(|sample| failed_checks(written, checker, sample)).unwrap_or_default();
    if let Some(last) = ranked().skip(1).last().filter(|_| options.describes_last_tree) {
        attributes = root_attributes(checker, forest, roots[0], Some(last), options)?;
    }
    let used = if options.coverage { forest.rules_below(roots) } else { Default::default() };
    let mut rules: Vec<usize> = used.into_iter().map(|rule| checker.grammar.number(rule)).collect();
    rules.dedup();
    Ok(Accepted { tree_count, trees, rules, attributes, cost, failed_checks })
}

fn tree(checker: &mut Checker, ranking: &Ranking, root: Choice) -> Result<Tree, Stop> {
    let grammar = checker.grammar;
    let mut nodes: Vec<TreeNode> = Vec::new();
    let mut pending: Vec<(Subtree, SymbolId, u32)> = vec![(Subtree::Node(root), grammar.start, 0)];
    while let Some((subtree, symbol, depth)) = pending.pop() {
        let content = match subtree {
            Subtree::Leaf(object) => Content::Object(object),
            Subtree::Node(choice) => {
                let rule = &grammar.rules[ranking.forest.rule(choice.derivation)];
                let children = ranking.subtrees(choice).into_iter().zip(&rule.elements);
                pending.extend(children.rev().map(|(child, element)| (child, element.symbol, depth + 1)));
                Content::Rule(rule.origin)
            }
        };
        nodes.push(TreeNode { symbol, depth, content });
    }
    checker.eval.store.meter.reserve_bytes(size_of_val(&nodes[..]))?;
    Ok(Tree { nodes, cost: ranking.cost(root) })
}

/// Makes a tree's root `self`, and gives its attributes. With no tree given, `only` is the one root and holds them all.
fn root_attributes(
    checker: &mut Checker,
    forest: &Forest,
    only: NodeId,
    tree: Option<(&Ranking, Choice)>,
    options: &Options,
) -> Result<Attributes, Stop> {
    if let Some((ranking, root)) = tree.filter(|_| !checker.plan.decides_all_of(checker.grammar.start)) {
        decorate::evaluate_tree(checker, ranking, root)?;
    } else {
        // Only a sample's checks can read the root's box.
        let store = &checker.eval.store;
        let objects = if options.sample.is_some() { &store.scene.objects[..] } else { &[] };
        let extent = objects.iter().map(|&object| store.extent_of(object)).fold(Extent::NONE, Extent::union);
        decorate::load_root(checker, forest, tree.map_or(only, |(_, root)| forest.node_of(root.derivation)), extent);
    }
    export::own_attributes(&mut checker.eval)
}

/// Tests a sample's checks on the root that is `self`.
fn failed_checks(written: &Grammar, checker: &mut Checker, sample: usize) -> Vec<FailedClause> {
    let failures = written.samples[sample].checks.iter().filter_map(|check| {
        let failed = check.conjuncts().into_iter().find(|condition| checker.value(condition) != Value::TRUE)?;
        Some(blame::explain(&mut checker.eval, failed, &mut checker.relations).0)
    });
    failures.collect()
}
