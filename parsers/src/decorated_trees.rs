//! Trees as their written rules have them, with the attributes of every node. An explanation follows an attribute through
//! these, from the rule that reads it to the rule that sets it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vgram_analysis::core::CoreRuleId;
use vgram_analysis::grammar::Rule;
use vgram_analysis::ir::{AttributeId, RuleId};
use vgram_analysis::{Grammar, Stop};
use vgram_queries::Evaluator;
use vgram_queries::cover::Cover;
use vgram_queries::trace::why::{RuleInstance, Trees};
use vgram_queries::values::Value;

use crate::forest::{Forest, NodeId, Part, Ranking, Subtree, written};
use crate::rules::{Checker, decorate};

/// What fills an element of a written rule.
#[derive(Clone, Copy)]
pub(crate) struct Child {
    pub element: usize,
    /// An object, or the record of a group.
    pub value: Value,
}

pub(crate) struct DecoratedNode {
    pub rule: RuleId,
    pub cover: Cover,
    /// The record of its attributes.
    pub own: Value,
    pub children: Vec<Child>,
}

#[derive(Default)]
pub(crate) struct DecoratedTrees {
    /// The nodes of each tree are in pre-order.
    pub nodes: Vec<DecoratedNode>,
    by_record: FxHashMap<Value, usize>,
    /// The nodes over each set of objects, the outermost first.
    by_cover: FxHashMap<Cover, SmallVec<[usize; 2]>>,
}

impl DecoratedTrees {
    /// Adds the best tree of some nodes over the same objects, and gives the record of its root.
    pub fn add_best(&mut self, checker: &mut Checker, forest: &Forest, rivals: &[NodeId]) -> Result<Value, Stop> {
        let ranking = Ranking::new(checker.grammar, forest, rivals, 1, &mut checker.eval.store.meter)?;
        let root = Subtree::Node(ranking.best_among(rivals));
        Ok(self.add_subtrees(checker, &ranking, &[(0, root)])?[0].value)
    }

    /// Adds the best tree of each part, which comes with the written element that it fills. Gives them as children, with
    /// the children of a helper in its place.
    pub fn add_parts(
        &mut self,
        checker: &mut Checker,
        forest: &Forest,
        parts: &[(usize, Part)],
    ) -> Result<Vec<Child>, Stop> {
        let nodes: Vec<NodeId> = parts.iter().filter_map(|(_, part)| part.node().ok()).collect();
        let ranking = Ranking::new(checker.grammar, forest, &nodes, 1, &mut checker.eval.store.meter)?;
        let mut opened: Vec<(usize, Subtree)> = Vec::new();
        for &(element, part) in parts {
            let is_helper = part.node().is_ok_and(|node| checker.grammar.symbols[forest.symbol(node)].helper.is_some());
            match ranking.best_of(part) {
                Subtree::Node(choice) if is_helper => {
                    opened
                        .extend(written::children(&ranking, choice).iter().map(|it| (it.position.element, it.subtree)));
                }
                subtree => opened.push((element, subtree)),
            }
        }
        self.add_subtrees(checker, &ranking, &opened)
    }

    fn add_subtrees(
        &mut self,
        checker: &mut Checker,
        ranking: &Ranking,
        tops: &[(usize, Subtree)],
    ) -> Result<Vec<Child>, Stop> {
        let forest: &Forest = ranking.forest;
        let mut pending: Vec<Subtree> = tops.iter().rev().map(|&(_, subtree)| subtree).collect();
        let records: FxHashMap<NodeId, Value> = decorate::records_of_nodes(checker, ranking, &pending)?;
        let value_of = |subtree: Subtree| match subtree {
            Subtree::Leaf(object) => Value::object(object),
            Subtree::Node(choice) => records[&forest.node_of(choice.derivation)],
        };
        while let Some(subtree) = pending.pop() {
            let Subtree::Node(choice) = subtree else { continue };
            let children = written::children(ranking, choice);
            checker.eval.store.meter.reserve_bytes(size_of::<DecoratedNode>() + children.len() * size_of::<Child>())?;
            self.push(DecoratedNode {
                rule: checker.grammar.rules[forest.rule(choice.derivation)].origin,
                cover: forest.cover(forest.node_of(choice.derivation)),
                own: value_of(subtree),
                children: children
                    .iter()
                    .map(|it| Child { element: it.position.element, value: value_of(it.subtree) })
                    .collect(),
            });
            pending.extend(children.iter().rev().map(|child| child.subtree));
        }
        Ok(tops.iter().map(|&(element, subtree)| Child { element, value: value_of(subtree) }).collect())
    }

    fn push(&mut self, node: DecoratedNode) {
        self.by_record.insert(node.own, self.nodes.len());
        self.by_cover.entry(node.cover).or_default().push(self.nodes.len());
        self.nodes.push(node);
    }

    /// Finds the node that a group is. A group that a rule has handed on is a copy, and is known by its objects: it is the
    /// outermost node over those that lies below its reader, and whose symbol has the attribute.
    pub fn find(
        &self,
        written: &Grammar,
        eval: &mut Evaluator,
        group: Value,
        attribute: AttributeId,
        reader: Option<usize>,
    ) -> Option<usize> {
        if let Some(&node) = self.by_record.get(&group) {
            return Some(node);
        }
        let cover: Cover = eval.cover_of(group)?;
        let is_above_reader = |node: usize| reader.is_some_and(|it| node <= it && self.nodes[it].cover == cover);
        let mut candidates = self.by_cover.get(&cover)?.iter().copied().filter(|&node| !is_above_reader(node));
        candidates
            .find(|&node| written.symbols[written.rules[self.nodes[node].rule].symbol].attributes.contains(&attribute))
    }

    /// Gives the names of a node's rule their values.
    pub fn instance(&self, written: &Grammar, eval: &mut Evaluator, node: usize) -> RuleInstance {
        let DecoratedNode { rule, own, children, .. } = &self.nodes[node];
        let written_rule: &Rule = &written.rules[*rule];
        let mut names: Vec<Value> = vec![Value::UNSET; written_rule.elements.len()];
        for child in children {
            names[child.element] = child.value;
        }
        for name in written_rule.pattern.iter().flat_map(|pattern| &pattern.names) {
            let named = children.iter().filter(|child| name.elements.contains(&child.element));
            let values: Vec<Value> = named.map(|child| child.value).collect();
            let only: Value = values.first().copied().unwrap_or_default();
            names.push(if name.count.can_be_many { eval.store.new_list(&values) } else { only });
        }
        RuleInstance { node, rule: *rule, own: *own, names }
    }
}

/// What the rule in scope stands on.
pub(crate) enum Below<'t> {
    /// The scope is that of a sample's check, whose `self` is the best tree of these roots.
    Roots(&'t [NodeId]),
    /// The scope is that of a rule which did not apply to these children.
    Children(CoreRuleId, &'t [Part]),
}

/// The trees under the rule in scope, which are decorated only if an explanation comes to an attribute.
pub(crate) struct TreesInScope<'t, 'a> {
    written: &'t Grammar,
    checker: &'t mut Checker<'a>,
    forest: &'t Forest,
    /// It is taken when the trees are decorated.
    below: Option<Below<'t>>,
    own: Value,
    trees: DecoratedTrees,
}

impl<'t, 'a> TreesInScope<'t, 'a> {
    pub fn new(written: &'t Grammar, checker: &'t mut Checker<'a>, forest: &'t Forest, below: Below<'t>) -> Self {
        let own: Value = checker.eval.scope.own;
        TreesInScope { written, checker, forest, below: Some(below), own, trees: DecoratedTrees::default() }
    }

    fn decorate(&mut self, below: Below) -> Result<(), Stop> {
        match below {
            Below::Roots([]) => {}
            Below::Roots(roots) => _ = self.trees.add_best(self.checker, self.forest, roots)?,
            Below::Children(rule, parts) => {
                let rule = &self.checker.grammar.rules[rule];
                let filled = rule.elements.iter().zip(parts).filter(|(_, part)| **part != Part::MISSING);
                let parts: Vec<(usize, Part)> = filled.map(|(element, &part)| (element.origin, part)).collect();
                let children: Vec<Child> = self.trees.add_parts(self.checker, self.forest, &parts)?;
                // It is no group of the forest, so it is known only as `self`.
                self.trees.by_record.insert(self.own, self.trees.nodes.len());
                self.trees.nodes.push(DecoratedNode {
                    rule: rule.origin,
                    cover: Cover::EMPTY,
                    own: self.own,
                    children,
                });
            }
        }
        Ok(())
    }
}

impl<'a> Trees<'a> for TreesInScope<'_, 'a> {
    fn evaluator(&mut self) -> &mut Evaluator<'a> {
        &mut self.checker.eval
    }

    fn node_of(&mut self, group: Value, attribute: AttributeId, reader: Option<usize>) -> Option<RuleInstance> {
        if let Some(below) = self.below.take() {
            self.decorate(below).ok()?;
        }
        let node: usize = self.trees.find(self.written, &mut self.checker.eval, group, attribute, reader)?;
        Some(self.trees.instance(self.written, &mut self.checker.eval, node))
    }
}
