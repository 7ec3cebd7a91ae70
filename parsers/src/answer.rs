//! Reads the answer off a finished search, and tells it in the terms of the written grammar.

use vgram_analysis::core::Arrangement;
use vgram_analysis::grammar::Sample;
use vgram_analysis::ir::{ExprKind, SymbolId};
use vgram_analysis::{Engine, Grammar, Severity, Stop};

use crate::attributes::Attributes;
use crate::cover::Cover;
use crate::cycles;
use crate::eval::{blame, export};
use crate::findings::{self, Finding};
use crate::forest::{Choice, Forest, NodeId, Ranking, Subtree, count_trees, written};
use crate::meter::Payer;
use crate::options::Options;
use crate::outcome::{Accepted, FailedClause, Outcome, Rejection};
use crate::rejection::Explainer;
use crate::rules::{Applier, Checker, decorate};
use crate::session::Session;
use crate::tree::{Content, Tree, TreeNode};
use crate::values::{Extent, Value};

/// `has_statements` tells whether the findings that are statements apply.
pub(crate) fn conclude(
    source: &Grammar,
    session: &mut Session,
    engine: Engine,
    has_statements: bool,
) -> Result<Outcome, Stop> {
    let work = session.meter().work;
    session.meter().poll()?;
    let Session { options, rules: Applier { checker, forest, clues, .. }, roots, trace, .. } = session;
    let Checker { grammar, eval, relations, .. } = checker;
    eval.scope.clear();
    let mut findings: Vec<Finding> = Vec::new();
    for (index, statement) in grammar.findings.iter().enumerate().filter(|_| has_statements) {
        eval.store.meter.charge(Payer::Statement(index));
        findings.extend(findings::evaluate(eval, relations, statement, Cover::EMPTY));
    }
    eval.store.meter.charge(Payer::Picture);
    let has_fatal_finding = findings.iter().any(|finding| finding.severity == Severity::Error);
    let verdict = if roots.is_empty() {
        Err(Explainer::new(source, checker, forest, clues, options.first).explain())
    } else {
        Ok(read_trees(checker, forest, &Vec::from_iter(roots.iter().copied()), options, &mut findings)?)
    };
    let trees = verdict.as_ref().ok().filter(|_| !has_fatal_finding).map(|accepted| &accepted.tree_count);
    let failed_checks = options.sample.map(|sample| failed_checks(checker, &source.samples[sample], trees, &findings));
    let cycles = cycles::find(checker);
    // Evaluation gives unset values once it has been stopped, so nothing above counts until this passes.
    checker.eval.store.meter.poll()?;
    let (trace, failed_checks) =
        (trace.as_mut().map(std::mem::take).unwrap_or_default(), failed_checks.unwrap_or_default());
    Ok(Outcome {
        engine,
        verdict,
        findings,
        failed_checks,
        has_fatal_finding,
        cycles,
        trace,
        work,
        needs_more_items: false,
        profile: None,
    })
}

/// Rejects a picture that has trees, if a statement has found an error in it.
pub(crate) fn reject_for_errors(mut outcome: Outcome) -> Outcome {
    let error = outcome.findings.iter().find(|finding| finding.severity == Severity::Error);
    if let Some(Finding { message, objects, edges, .. }) =
        error.filter(|_| outcome.has_fatal_finding && outcome.verdict.is_ok()).cloned()
    {
        outcome.verdict = Err(Rejection { objects, edges, is_worded: true, ..Rejection::new(message) });
    }
    outcome
}

/// Adds the best tree's warnings to `findings`, and leaves its root in scope as `self`.
fn read_trees(
    checker: &mut Checker,
    forest: &mut Forest,
    roots: &[NodeId],
    options: &Options,
    findings: &mut Vec<Finding>,
) -> Result<Accepted, Stop> {
    let meter = &mut checker.eval.store.meter;
    let tree_count = count_trees(forest, roots, meter)?.to_string();
    let has_costs = checker.grammar.rules.iter().any(|rule| !rule.costs.is_empty());
    let needs_ranking = options.max_trees > 0 || has_costs || roots.len() > 1 || checker.plan.needs_decoration();
    let ranking = needs_ranking
        .then(|| Ranking::new(checker.grammar, forest, roots, options.max_trees.max(1), meter))
        .transpose()?;
    let ranked = || ranking.iter().flat_map(|ranking| ranking.best.iter().map(move |&choice| (ranking, choice)));
    let trees = ranked().take(options.max_trees).map(|(ranking, choice)| tree(checker, ranking, choice));
    let trees: Vec<Tree> = trees.collect::<Result<_, _>>()?;
    let cost = ranked().next().map_or(0.0, |(ranking, best)| ranking.cost(best));
    let mut attributes: Option<Attributes> = None;
    if let Some(last) = ranked().skip(1).last().filter(|_| options.describes_last_tree) {
        load_root(checker, forest, roots[0], Some(last), options)?;
        attributes = Some(export::own_attributes(&mut checker.eval)?);
    }
    findings.extend(load_root(checker, forest, roots[0], ranked().next(), options)?);
    let attributes = attributes.map_or_else(|| export::own_attributes(&mut checker.eval), Ok)?;
    let used = if options.coverage { forest.rules_below(roots) } else { Default::default() };
    let mut rules: Vec<usize> = used.into_iter().map(|rule| checker.grammar.number(rule)).collect();
    rules.dedup();
    Ok(Accepted { tree_count, trees, rules, attributes, cost })
}

fn tree(checker: &mut Checker, ranking: &Ranking, root: Choice) -> Result<Tree, Stop> {
    let grammar = checker.grammar;
    let mut nodes: Vec<TreeNode> = Vec::new();
    let mut pending: Vec<(Subtree, SymbolId, u32, usize)> = vec![(Subtree::Node(root), grammar.start, 0, 0)];
    while let Some((subtree, symbol, depth, element)) = pending.pop() {
        let content = match subtree {
            Subtree::Leaf(object) => Content::Object(object),
            Subtree::Node(choice) => {
                let rule = &grammar.rules[ranking.forest.rule(choice.derivation)];
                if rule.arrangement == Arrangement::Plain {
                    let children = ranking.subtrees(choice).into_iter().zip(&rule.elements);
                    pending.extend(
                        children.rev().map(|(child, element)| (child, element.symbol, depth + 1, element.origin)),
                    );
                } else {
                    pending.extend(
                        written::children(ranking, choice)
                            .into_iter()
                            .rev()
                            .map(|child| (child.subtree, child.symbol, depth + 1, child.position.element)),
                    );
                }
                Content::Rule(rule.origin)
            }
        };
        nodes.push(TreeNode { symbol, depth, content, element: element as u32 });
    }
    checker.eval.store.meter.reserve_bytes(size_of_val(&nodes[..]))?;
    Ok(Tree { nodes, cost: ranking.cost(root) })
}

/// Makes a tree's root `self`, and gives its warnings. With no tree given, `only` is the one root and holds all
/// its attributes.
fn load_root(
    checker: &mut Checker,
    forest: &Forest,
    only: NodeId,
    tree: Option<(&Ranking, Choice)>,
    options: &Options,
) -> Result<Vec<Finding>, Stop> {
    if let Some((ranking, root)) = tree.filter(|_| checker.plan.needs_decoration()) {
        return decorate::evaluate_tree(checker, ranking, root);
    }

    // Only a sample's checks can read the root's box.
    let store = &checker.eval.store;
    let objects = if options.sample.is_some() { &store.scene.objects[..] } else { &[] };
    let extent = objects.iter().map(|&object| store.extent_of(object)).fold(Extent::NONE, Extent::union);
    decorate::load_root(checker, forest, tree.map_or(only, |(_, root)| forest.node_of(root.derivation)), extent);
    Ok(Vec::new())
}

/// Tests a sample's checks on the root that is `self`. `trees` is their number, unless the picture is rejected.
fn failed_checks(
    checker: &mut Checker,
    sample: &Sample,
    trees: Option<&String>,
    findings: &[Finding],
) -> Vec<FailedClause> {
    if trees.is_none() {
        checker.eval.scope.clear();
        // In format version 1, a block under `rejects` has no effect.
        if !sample.checks.iter().any(|check| check.any(&mut |part| matches!(part.kind, ExprKind::Findings))) {
            return Vec::new();
        }
    }
    checker.eval.tree_count = trees.map_or(0.0, |count| count.parse().unwrap_or(f64::INFINITY));
    checker.eval.findings = findings::as_value(&mut checker.eval.store, findings);
    let failures = sample.checks.iter().filter_map(|check| {
        let failed = check.conjuncts().into_iter().find(|condition| checker.value(condition) != Value::TRUE)?;
        Some(blame::explain(&mut checker.eval, failed, &mut checker.relations).0)
    });
    failures.collect()
}
