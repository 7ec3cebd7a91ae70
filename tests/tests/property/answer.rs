//! The enumerator's and an engine's answers, in one form that can be compared and printed.

use std::collections::BTreeSet;
use std::rc::Rc;

use vgram_parsers::{AttributeValue, Finding, Outcome, Tree};

use crate::enumerate::Reading;
use crate::features::{Features, Value};
use crate::model::Grammar;
use crate::node::Node;
use crate::world::members;

/// Objects are named `#1`, `#2` and so on, by their place in the picture.
#[derive(Debug, PartialEq)]
pub struct Answer {
    pub tree_count: String,
    /// In rank order: the cost, and each node in pre-order as `depth:symbol/rule` or `depth:#object`.
    pub trees: Vec<(f64, String)>,
    pub best_cost: Option<f64>,
    /// Of the best tree's root, in pre-order.
    pub attributes: Vec<(usize, String, Value)>,
    /// Each found group: its symbol, its `v` and its objects.
    pub found: Vec<(String, String, Vec<usize>)>,
}

/// Stands for any structure, whose features follow it one level deeper.
const STRUCTURE: Value = Value::Structure(0);

impl Answer {
    pub fn of_enumerator(grammar: &Grammar, Reading { roots, found, .. }: &Reading, max_trees: usize) -> Answer {
        let listed = |group: &Rc<Node>| {
            let Value::Number(v) = group.features.get(0, "v") else { panic!("every listed group has a `v`") };
            (format!("n{}", grammar.rules[group.index].left), v.to_string(), members(group.objects).collect())
        };
        let tree = |root: &Rc<Node>| (root.cost, describe_node(grammar, root, 0));
        Answer {
            tree_count: roots.len().to_string(),
            trees: roots.iter().take(max_trees).map(tree).collect(),
            best_cost: roots.first().map(|best| best.cost),
            attributes: roots.first().map_or(Vec::new(), |best| flatten(&best.features, 0, 0)),
            found: found.iter().filter(|_| grammar.lists_found).map(listed).collect(),
        }
    }

    pub fn of_engine(grammar: &vgram_analysis::Grammar, outcome: &Outcome) -> Answer {
        let listed = |finding: &Finding| {
            let objects: BTreeSet<usize> = finding.objects.iter().map(|object| object.index()).collect();
            (finding.code.clone(), finding.message.clone(), Vec::from_iter(objects))
        };
        let found = outcome.findings.iter().map(listed).collect();
        let Ok(accepted) = &outcome.verdict else {
            return Answer {
                tree_count: "0".into(),
                trees: Vec::new(),
                best_cost: None,
                attributes: Vec::new(),
                found,
            };
        };
        let attributes = accepted.attributes.entries().iter();
        Answer {
            tree_count: accepted.tree_count.clone(),
            trees: accepted.trees.iter().map(|tree| (tree.cost(), describe_tree(grammar, tree))).collect(),
            best_cost: Some(accepted.cost),
            attributes: attributes.map(|entry| (entry.depth, entry.name.clone(), convert(&entry.value))).collect(),
            found,
        }
    }

    pub fn report(&self) -> String {
        let trees: Vec<String> = self.trees.iter().map(|(cost, tree)| format!("\n  cost {cost}: {tree}")).collect();
        let Answer { tree_count, best_cost, attributes, found, .. } = self;
        format!(
            "{tree_count} trees, best cost {best_cost:?}, attributes {attributes:?}, found {found:?}{}",
            trees.concat()
        )
    }
}

fn describe_node(grammar: &Grammar, node: &Node, depth: usize) -> String {
    if node.children.is_empty() {
        return format!("{depth}:#{} ", node.index + 1);
    }
    let children: String = node.children.iter().map(|child| describe_node(grammar, child, depth + 1)).collect();
    format!("{depth}:N{}/{} {children}", grammar.rules[node.index].left, grammar.number(node.index))
}

fn describe_tree(grammar: &vgram_analysis::Grammar, tree: &Tree) -> String {
    let nodes = tree.nodes().iter().map(|node| match (node.rule(), node.object()) {
        (Some(rule), None) => format!("{}:{}/{rule} ", node.depth(), node.symbol(grammar)),
        (None, Some(object)) => format!("{}:#{} ", node.depth(), object.index() + 1),
        _ => panic!("{node:?} must have either a rule or an object"),
    });
    nodes.collect()
}

fn flatten(features: &Features, node: usize, depth: usize) -> Vec<(usize, String, Value)> {
    let mut entries = Vec::new();
    for name in features.names(node) {
        match features.get(node, &name) {
            Value::Unset => {}
            Value::Structure(inner) => {
                entries.push((depth, name, STRUCTURE));
                entries.extend(flatten(features, inner, depth + 1));
            }
            value => entries.push((depth, name, value)),
        }
    }
    entries
}

fn convert(value: &AttributeValue) -> Value {
    match value {
        AttributeValue::Number(number) => Value::Number(*number),
        AttributeValue::Text(text) => Value::Text(text.clone()),
        AttributeValue::Bool(truth) => Value::Bool(*truth),
        AttributeValue::Object(object) => Value::Object(object.index()),
        AttributeValue::Structure => STRUCTURE,
        other => Value::Text(format!("a value that no generated grammar has: {other:?}")),
    }
}
