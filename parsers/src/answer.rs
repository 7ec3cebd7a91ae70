//! Reads the answer off a finished search, and tells it in the terms of the written grammar.

use std::sync::Arc;

use vgram_analysis::core::{Arrangement, CoreGrammar};
use vgram_analysis::grammar::Sample;
use vgram_analysis::ir::{AttributeId, Expr, ExprKind, RuleId, SymbolId};
use vgram_analysis::{Engine, Grammar, Severity, Stop};
use vgram_pictures::Picture;
use vgram_queries::Evaluator;
use vgram_queries::meter::Payer;
use vgram_queries::trace::Blame;
use vgram_queries::trace::why::{self, Trees, WhyStep};
use vgram_queries::values::{Extent, Value};

use crate::attributes::Attributes;
use crate::decorated_trees::{Below, TreesInScope};
use crate::findings::{self, Finding};
use crate::forest::{Choice, Forest, NodeId, Ranking, Subtree, count_trees, written};
use crate::options::{Options, WantedAttributes};
use crate::outcome::{Accepted, Emission, EmitFault, FailedClause, Outcome, Rejection, Work};
use crate::plan::{Demand, Plan};
use crate::rejection::Explainer;
use crate::rules::{Applier, Checker, decorate};
use crate::session::Session;
use crate::tree::{Content, Tree, TreeNode};
use crate::{cycles, emission, export};

/// Reads the trees of a forest that has roots.
struct TreeReader<'r, 'a> {
    checker: &'r mut Checker<'a>,
    ranking: Ranking<'r>,
    options: &'r Options,
}

/// What evaluating one tree has given.
struct Evaluated {
    attributes: Attributes,
    warnings: Vec<Finding>,
}

/// A subtree that is still to be written into a [`Tree`].
struct PendingNode {
    subtree: Subtree,
    symbol: SymbolId,
    depth: u32,
    /// The index of the written element that it fills.
    element: usize,
}

/// `has_statements` tells whether the findings that are statements apply.
pub(crate) fn conclude(
    source: &Grammar,
    session: &mut Session,
    engine: Engine,
    has_statements: bool,
) -> Result<Outcome, Stop> {
    let work = Work { items: session.meter().work.items, steps: session.meter().work.steps };
    session.meter().poll()?;
    let Session { options, rules: Applier { checker, forest, clues, .. }, roots, trace, .. } = session;
    let mut findings: Vec<Finding> = findings::of_layers(&checker.eval.store.scene.picture);
    if has_statements {
        findings.extend(findings::of_statements(&mut checker.eval, checker.plan, |_| true));
    }
    let emits: bool = !checker.plan.emits.is_empty() && (has_statements || options.sample.is_some());
    let emission: Option<Result<Emission, EmitFault>> =
        emits.then(|| emission::evaluate(&mut checker.eval, checker.plan));
    let has_fatal_finding = findings.iter().any(|finding| finding.severity == Severity::Error);

    let roots: Vec<NodeId> = roots.iter().copied().collect();
    let mut verdict: Result<Accepted, Rejection> = if !checker.grammar.has_start() {
        checker.eval.scope.clear();
        let attributes = Attributes { entries: Vec::new() };
        Ok(Accepted { tree_count: "0".to_owned(), trees: Vec::new(), attributes, cost: 0.0, rules: Vec::new() })
    } else if roots.is_empty() {
        Err(Explainer::new(source, checker, forest, clues, options.first).explain())
    } else {
        Ok(read_trees(checker, forest, &roots, options, &mut findings)?)
    };
    if let Ok(accepted) = &mut verdict {
        fall_back_on_constant(source, checker, options, accepted)?;
    }
    let mut failed_checks: Vec<FailedClause> = Vec::new();
    if let Some(sample) = options.sample {
        let accepted: Option<&Accepted> = verdict.as_ref().ok().filter(|_| !has_fatal_finding);
        if reads(&source.samples[sample], |part| matches!(part, ExprKind::Emitted)) {
            checker.eval.emitted = emitted_value(checker, emission.as_ref());
        }
        let mut trees = TreesInScope::new(source, checker, forest, Below::Roots(&roots));
        failed_checks = check_sample(source, &mut trees, &source.samples[sample], accepted, &findings);
    }
    if let Some(accepted) = verdict.as_mut().ok().filter(|_| options.coverage) {
        accepted.rules.extend(checker.eval.rules_of_found().map(RuleId::number));
        accepted.rules.sort_unstable();
        accepted.rules.dedup();
    }
    let cycles = cycles::find(checker);
    // Evaluation gives unset values once it has been stopped, so nothing above counts until this passes.
    checker.eval.store.meter.poll()?;
    Ok(Outcome {
        engine,
        verdict,
        findings,
        failed_checks,
        has_fatal_finding,
        emission: emission.map(Box::new),
        cycles,
        trace: trace.as_mut().map(std::mem::take).unwrap_or_default(),
        work,
        needs_more_items: false,
        profile: None,
    })
}

/// Gives what the grammar emits or, if it has no `emit`, what its layers have.
pub(crate) fn emitted_value(checker: &mut Checker, own: Option<&Result<Emission, EmitFault>>) -> Value {
    let store = &mut checker.eval.store;
    let picture: Picture = match own {
        Some(Ok(emission)) => return emission::values::of_picture(store, &emission.picture),
        None if store.scene.picture.lineage().is_some() => store.scene.picture.clone().into_owned(),
        _ => Picture::default(),
    };
    emission::values::of_picture(store, &picture)
}

/// Whether some part of a sample's checks passes a test.
fn reads(sample: &Sample, test: impl Fn(&ExprKind) -> bool) -> bool {
    sample.checks.iter().any(|check| check.any(&mut |part| test(&part.kind)))
}

/// If one attribute is wanted and the root lacks it, gives in its place the `let` of that name.
fn fall_back_on_constant(
    source: &Grammar,
    checker: &mut Checker,
    options: &Options,
    accepted: &mut Accepted,
) -> Result<(), Stop> {
    if let WantedAttributes::OneIfSet(name) = &options.attributes
        && !accepted.attributes.entries.iter().any(|entry| entry.depth == 0 && entry.name == *name)
        && let Some(constant) = source.constant(name)
    {
        let call = Expr { kind: ExprKind::Function(constant, Vec::new()), span: source.functions[constant].span };
        let value: Value = checker.eval.value_of_expr(&call);
        accepted.attributes = export::named_value(&mut checker.eval.store, name, value, options.json_spelling)?;
    }
    Ok(())
}

/// Rejects a picture that has trees, if a statement has found an error in it.
pub(crate) fn reject_for_errors(mut outcome: Outcome, picture: &Picture) -> Outcome {
    if outcome.has_fatal_finding
        && outcome.verdict.is_ok()
        && let Some(error) = outcome.findings.iter().find(|finding| finding.severity == Severity::Error)
    {
        let Finding { message, objects, edges, earlier_places, .. } = error.clone();
        let objects = earlier_places.map_or(objects, |places| picture.emitted_from(&places));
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
    let grammar = checker.grammar;
    let meter = &mut checker.eval.store.meter;
    let tree_count: String = count_trees(forest, roots, meter)?.to_string();
    // Counting settles which derivations there are, so this comes after it.
    let mut rules: Vec<usize> = Vec::new();
    if options.coverage {
        rules = forest.rules_below(roots).into_iter().map(|rule| grammar.number(rule)).collect();
        rules.dedup();
    }

    let has_costs = grammar.rules.iter().any(|rule| !rule.costs.is_empty());
    let needs_walk = demand_for(checker.plan, wanted_attributes(grammar, options), options).needs_walk;
    let tree_matters = options.max_trees > 0 || has_costs || roots.len() > 1 || needs_walk;
    let meter = &mut checker.eval.store.meter;
    let ranking: Ranking = if tree_matters {
        Ranking::new(grammar, forest, roots, options.max_trees.max(1), meter)?
    } else {
        Ranking::of_first_tree(grammar, forest, roots[0])
    };
    let best: Choice = ranking.best[0];
    let last: Choice = ranking.best[ranking.best.len() - 1];
    let mut reader = TreeReader { checker, ranking, options };
    let trees: Vec<Tree> = reader.trees()?;

    let mut attributes_of_last: Option<Attributes> = None;
    if let Some(node) = reader.described_node(if options.describes_last_tree { last } else { best }) {
        decorate::evaluate_tree(reader.checker, &reader.ranking, node, reader.checker.plan.full_demand())?;
        attributes_of_last = Some(export::own_attributes(&mut reader.checker.eval, options.json_spelling, |_| true)?);
    } else if options.describes_last_tree && last != best {
        attributes_of_last = Some(reader.evaluate(last)?.attributes);
    }
    // The best tree is evaluated last, so that it stays in scope for a sample's checks.
    let Evaluated { attributes, warnings } = reader.evaluate(best)?;
    findings.extend(warnings);
    let attributes: Attributes = attributes_of_last.unwrap_or(attributes);
    Ok(Accepted { tree_count, trees, rules, attributes, cost: reader.ranking.cost(best) })
}

/// Gives the attributes of the root that are wanted.
fn wanted_attributes<'g>(grammar: &'g CoreGrammar, options: &Options) -> &'g [AttributeId] {
    let all: &[AttributeId] = &grammar.symbols[grammar.start].attributes;
    match &options.attributes {
        WantedAttributes::All => all,
        WantedAttributes::None => &[],
        WantedAttributes::OneIfSet(name) => {
            all.iter().find(|&&attribute| grammar.attributes[attribute] == *name).map_or(all, std::slice::from_ref)
        }
    }
}

fn demand_for(plan: &Plan, wanted: &[AttributeId], options: &Options) -> Arc<Demand> {
    if options.sample.is_some() { Arc::clone(plan.full_demand()) } else { plan.demand(wanted) }
}

impl TreeReader<'_, '_> {
    fn trees(&mut self) -> Result<Vec<Tree>, Stop> {
        let mut trees: Vec<Tree> = Vec::new();
        for &root in self.ranking.best.iter().take(self.options.max_trees) {
            let nodes: Vec<TreeNode> = self.written_nodes(root);
            self.checker.eval.store.meter.reserve_bytes(size_of_val(&nodes[..]))?;
            trees.push(Tree { nodes, cost: self.ranking.cost(root) });
        }
        Ok(trees)
    }

    /// Lists the nodes of a tree in pre-order, as the written rules have them.
    fn written_nodes(&self, root: Choice) -> Vec<TreeNode> {
        let grammar = self.checker.grammar;
        let mut nodes: Vec<TreeNode> = Vec::new();
        let mut pending =
            vec![PendingNode { subtree: Subtree::Node(root), symbol: grammar.start, depth: 0, element: 0 }];
        while let Some(PendingNode { subtree, symbol, depth, element }) = pending.pop() {
            let content = match subtree {
                Subtree::Leaf(object) => Content::Object(object),
                Subtree::Node(choice) => {
                    self.push_children(choice, depth + 1, &mut pending);
                    Content::Rule(grammar.rules[self.ranking.forest.rule(choice.derivation)].origin)
                }
            };
            nodes.push(TreeNode { symbol, depth, content, element: element as u32 });
        }
        nodes
    }

    /// Finds the node whose attributes are wanted, unless that is the root or a leaf.
    fn described_node(&self, root: Choice) -> Option<Choice> {
        let mut pending: Vec<Subtree> = vec![Subtree::Node(root)];
        for _ in 0..self.options.described_node {
            if let Subtree::Node(choice) = pending.pop()? {
                pending.extend(written::children(&self.ranking, choice).iter().rev().map(|child| child.subtree));
            }
        }
        if let Subtree::Node(node) = pending.pop()? { (node != root).then_some(node) } else { None }
    }

    /// Pushes the written children of a node, from the last to the first.
    #[inline]
    fn push_children(&self, parent: Choice, depth: u32, pending: &mut Vec<PendingNode>) {
        let rule = &self.checker.grammar.rules[self.ranking.forest.rule(parent.derivation)];
        if rule.arrangement == Arrangement::Plain {
            for (subtree, element) in self.ranking.subtrees(parent).into_iter().zip(&rule.elements).rev() {
                pending.push(PendingNode { subtree, symbol: element.symbol, depth, element: element.origin });
            }
            return;
        }
        for child in written::children(&self.ranking, parent).into_iter().rev() {
            let element = child.position.element;
            pending.push(PendingNode { subtree: child.subtree, symbol: child.symbol, depth, element });
        }
    }

    /// Evaluates what is wanted of a tree, and leaves its root in scope as `self`.
    fn evaluate(&mut self, root: Choice) -> Result<Evaluated, Stop> {
        let grammar: &CoreGrammar = self.checker.grammar;
        let evaluated = self.evaluate_wanted(root, wanted_attributes(grammar, self.options))?;
        let wants_one = matches!(self.options.attributes, WantedAttributes::OneIfSet(_));
        if wants_one && evaluated.attributes.entries.is_empty() {
            return self.evaluate_wanted(root, &grammar.symbols[grammar.start].attributes);
        }
        Ok(evaluated)
    }

    fn evaluate_wanted(&mut self, root: Choice, wanted: &[AttributeId]) -> Result<Evaluated, Stop> {
        let demand: Arc<Demand> = demand_for(self.checker.plan, wanted, self.options);
        let forest: &Forest = self.ranking.forest;
        let mut warnings: Vec<Finding> = Vec::new();
        if demand.needs_walk {
            warnings = decorate::evaluate_tree(self.checker, &self.ranking, root, &demand)?;
        } else {
            let extent = self.extent_of_root();
            decorate::load_root(self.checker, forest, forest.node_of(root.derivation), extent);
        }
        self.checker.eval.store.meter.charge(Payer::GENERAL);
        let is_wanted = |attribute: AttributeId| wanted.contains(&attribute);
        let attributes = export::own_attributes(&mut self.checker.eval, self.options.json_spelling, is_wanted)?;
        Ok(Evaluated { attributes, warnings })
    }

    /// Only a sample's checks can read the root's box, so it is not worked out otherwise.
    fn extent_of_root(&self) -> Extent {
        let store = &self.checker.eval.store;
        if self.options.sample.is_none() {
            return Extent::NONE;
        }
        store.scene.objects.iter().map(|&object| store.extent_of(object)).fold(Extent::NONE, Extent::union)
    }
}

/// Gives `trees` and `findings` their values.
pub(crate) fn load_results(eval: &mut Evaluator, accepted: Option<&Accepted>, findings: &[Finding]) {
    eval.tree_count = accepted.map_or(0.0, |accepted| accepted.tree_count.parse().unwrap_or(f64::INFINITY));
    eval.findings = findings::as_value(&mut eval.store, findings);
}

/// Tests a sample's checks on the root that is `self`, and gives those that fail.
fn check_sample(
    source: &Grammar,
    trees: &mut TreesInScope,
    sample: &Sample,
    accepted: Option<&Accepted>,
    findings: &[Finding],
) -> Vec<FailedClause> {
    let eval = trees.evaluator();
    if accepted.is_none() {
        eval.scope.clear();
        // In format version 1, a block under `rejects` has no effect.
        if !reads(sample, |part| matches!(part, ExprKind::Findings | ExprKind::Emitted | ExprKind::Found(_))) {
            return Vec::new();
        }
    }
    load_results(eval, accepted, findings);
    let mut failures: Vec<FailedClause> = Vec::new();
    for check in &sample.checks {
        let conjuncts: Vec<&Expr> = check.conjuncts();
        let eval = trees.evaluator();
        if let Some(failed) = conjuncts.into_iter().find(|conjunct| eval.value_of_expr(conjunct) != Value::TRUE) {
            let blame: Blame = eval.blame(failed);
            let why: Vec<WhyStep> = why::Explainer::new(trees, source).clause(failed);
            failures.push(FailedClause::of_blame(failed.span, blame.values, why));
        }
    }
    failures
}
