//! A derivation as a tree, in which paths can be followed to the leaves that they stand for.

use std::ops::Range;

use vgram_analysis::core::{CoreGrammar, CoreRule, CoreRuleId};
use vgram_analysis::ir::{Anchor, AttributeId, Base, SymbolId};

/// A leaf or a node, by its index.
#[derive(Clone, Copy, PartialEq)]
pub enum Child {
    Leaf(usize),
    Node(usize),
}

pub struct Tree<'g> {
    /// The nodes are in pre-order.
    pub nodes: Vec<Node<'g>>,
    pub leaves: Vec<SymbolId>,
}

pub struct Node<'g> {
    pub rule: &'g CoreRule,
    leaves: Range<usize>,
    children: Vec<Child>,
}

impl<'g> Tree<'g> {
    /// Builds a tree from its rules in pre-order.
    pub fn new(grammar: &'g CoreGrammar, derivation: &[CoreRuleId]) -> Tree<'g> {
        let (mut nodes, mut leaves, mut open) = (Vec::<Node>::new(), Vec::new(), Vec::<usize>::new());
        for (index, &rule) in derivation.iter().enumerate() {
            if let Some(&parent) = open.last() {
                nodes[parent].children.push(Child::Node(index));
            }
            nodes.push(Node { rule: &grammar.rules[rule], leaves: leaves.len()..leaves.len(), children: Vec::new() });
            open.push(index);
            while let Some(node) = open.last().map(|&index| &mut nodes[index]) {
                node.leaves.end = leaves.len();
                match node.rule.elements.get(node.children.len()) {
                    None => _ = open.pop(),
                    Some(element) if grammar.symbols[element.symbol].is_terminal() => {
                        node.children.push(Child::Leaf(leaves.len()));
                        leaves.push(element.symbol);
                    }
                    Some(_) => break,
                }
            }
        }
        Tree { nodes, leaves }
    }

    pub fn leaves_of(&self, part: Child) -> Range<usize> {
        match part {
            Child::Leaf(leaf) => leaf..leaf + 1,
            Child::Node(node) => self.nodes[node].leaves.clone(),
        }
    }

    /// What a path in a node's rule stands for, given what its parameters and variables do.
    pub fn resolve(&self, node: usize, base: Base, names: &[AttributeId], locals: &[Option<Child>]) -> Option<Child> {
        let base = match base {
            Base::Own => Child::Node(node),
            Base::Element(index) => self.nodes[node].children[index],
            Base::Varying(_) => return None,
            Base::Local(index) => (*locals.get(index)?)?,
        };
        names.iter().try_fold(base, |part, &attribute| match part {
            Child::Node(node) => self.follow(node, self.nodes[node].rule.source_of(attribute)?),
            Child::Leaf(_) => attribute.is_chain_end().then_some(part),
        })
    }

    /// Follows percolation down to what an anchor stands for.
    pub fn follow(&self, mut node: usize, mut anchor: Anchor) -> Option<Child> {
        loop {
            match (self.nodes[node].children[anchor.element], anchor.attribute) {
                (Child::Node(child), Some(attribute)) => {
                    (node, anchor) = (child, self.nodes[child].rule.source_of(attribute)?)
                }
                (part, _) => return Some(part),
            }
        }
    }
}
