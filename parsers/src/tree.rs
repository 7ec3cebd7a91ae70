//! One parse tree, stored flat. A tree can be as deep as its picture is large, so a nested type would overflow the stack
//! when it is walked or dropped.

use vgram_analysis::Grammar;
use vgram_analysis::ir::{RuleId, SymbolId};
use vgram_pictures::ObjectId;

/// A tree as its nodes in pre-order, children in written order.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    pub(crate) nodes: Vec<TreeNode>,
    pub(crate) cost: f64,
}

impl Tree {
    /// The nodes in pre-order: each is followed by its children's subtrees.
    pub fn nodes(&self) -> &[TreeNode] {
        &self.nodes
    }

    /// The root's cost.
    pub fn cost(&self) -> f64 {
        self.cost
    }
}

/// A node of a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TreeNode {
    pub(crate) symbol: SymbolId,
    /// How many nodes lie above it. This and `element` are narrow because a tree has several nodes for each object.
    pub(crate) depth: u32,
    pub(crate) content: Content,
    /// The index of the written element that it stands for in its parent's rule.
    pub(crate) element: u32,
}

/// What a node of a tree is: a group, made by a written rule, or a leaf.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Rule(RuleId),
    Object(ObjectId),
}

impl TreeNode {
    /// The name of its symbol; for a quoted terminal, the bare text.
    pub fn symbol<'g>(&self, grammar: &'g Grammar) -> &'g str {
        &grammar.symbols[self.symbol].name
    }

    /// How many nodes lie above it.
    pub fn depth(&self) -> usize {
        self.depth as usize
    }

    /// The number of its rule, from 1, unless it is a leaf.
    pub fn rule(&self) -> Option<usize> {
        match self.content {
            Content::Rule(rule) => Some(rule.number()),
            Content::Object(_) => None,
        }
    }

    /// The index of the written element that it stands for in its parent's rule.
    #[doc(hidden)]
    pub fn element(&self) -> usize {
        self.element as usize
    }

    /// Its object, if it is a leaf.
    pub fn object(&self) -> Option<ObjectId> {
        match self.content {
            Content::Rule(_) => None,
            Content::Object(object) => Some(object),
        }
    }
}
