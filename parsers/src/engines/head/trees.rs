//! The right sides of a generalised head grammar, as binary trees.
//!
//! The paper's tree `(α)X(β)` has the head `X`, and the trees `α` and `β` for the elements on its left and right. Equal
//! trees are stored once, even if they are in different rules, which is what lets `ghi` recognise them together.

use index_vec::IndexVec;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use vgram_analysis::core::{CoreGrammar, CoreRule, CoreRuleId};
use vgram_analysis::heads::HeadTree;
use vgram_analysis::ir::SymbolId;

use super::substring::Side;

/// The index of `⊥` in the extra rule `S' -> ⊥ S`.
pub(super) const EXTRA_RULE_HEAD: usize = 0;
/// The index of `S` in the extra rule.
pub(super) const EXTRA_RULE_START: usize = 1;

index_vec::define_index_type! {
    /// A tree that [`RuleTrees`] has interned.
    pub(super) struct TreeId = u32;
}

/// What a node of a binary tree has on each side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Branches<Branch> {
    left: Option<Branch>,
    right: Option<Branch>,
}

impl<Branch: Copy> Branches<Branch> {
    const NONE: Branches<Branch> = Branches { left: None, right: None };

    pub fn on(&self, side: Side) -> Option<Branch> {
        match side {
            Side::Left => self.left,
            Side::Right => self.right,
        }
    }
}

/// The paper's `(α)X(β)`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SymbolTree {
    pub head: SymbolId,
    pub subtrees: Branches<TreeId>,
}

/// Where a tree stands in a rule.
#[derive(Clone, Copy)]
pub(super) struct TreeOccurrence {
    pub rule: CoreRuleId,
    /// The index of the element that is the tree's head.
    pub head: usize,
    /// The indices of the elements that are the heads of its subtrees.
    pub subtree_heads: Branches<usize>,
}

/// The whole right side of a rule.
pub(super) struct RightSide {
    pub tree: TreeId,
    pub occurrence: TreeOccurrence,
}

/// The trees of all the rules, and all their subtrees.
pub(super) struct RuleTrees {
    /// Each tree, with the places where it is a proper subtree.
    trees: IndexMap<SymbolTree, Vec<TreeOccurrence>, FxBuildHasher>,
    /// The core rules under their own ids, and then the extra rule.
    pub right_sides: IndexVec<CoreRuleId, RightSide>,
}

impl RuleTrees {
    /// `imaginary` is the symbol `⊥`.
    pub fn new(grammar: &CoreGrammar, imaginary: SymbolId) -> RuleTrees {
        let mut trees = RuleTrees { trees: IndexMap::default(), right_sides: IndexVec::new() };
        for (id, rule) in grammar.rules.iter_enumerated() {
            trees.add_rule(id, rule);
        }
        trees.add_extra_rule(grammar.start, imaginary);
        trees
    }

    fn add_rule(&mut self, id: CoreRuleId, rule: &CoreRule) {
        let head_tree = HeadTree::new(rule);
        // The tree that each element is the head of. Going bottom-up fills in a subtree before its parent needs it.
        let mut tree_at: Vec<Option<TreeId>> = vec![None; rule.elements.len()];
        for &head in head_tree.top_down.iter().rev() {
            let [left, right] = head_tree.nodes[head].sides;
            let subtrees = Branches {
                left: left.and_then(|element| tree_at[element]),
                right: right.and_then(|element| tree_at[element]),
            };
            let tree: TreeId = self.intern(SymbolTree { head: rule.elements[head].symbol, subtrees });
            tree_at[head] = Some(tree);
            let occurrence = TreeOccurrence { rule: id, head, subtree_heads: Branches { left, right } };
            if head == rule.head {
                self.right_sides.push(RightSide { tree, occurrence });
            } else {
                self.trees[tree.index()].push(occurrence);
            }
        }
    }

    /// Adds `S' -> ⊥(S)`.
    fn add_extra_rule(&mut self, start: SymbolId, imaginary: SymbolId) {
        let rule: CoreRuleId = self.right_sides.next_idx();
        let start_tree: TreeId = self.intern(SymbolTree { head: start, subtrees: Branches::NONE });
        let start_occurrence = TreeOccurrence { rule, head: EXTRA_RULE_START, subtree_heads: Branches::NONE };
        self.trees[start_tree.index()].push(start_occurrence);

        let subtrees = Branches { left: None, right: Some(start_tree) };
        let subtree_heads = Branches { left: None, right: Some(EXTRA_RULE_START) };
        let tree: TreeId = self.intern(SymbolTree { head: imaginary, subtrees });
        let occurrence = TreeOccurrence { rule, head: EXTRA_RULE_HEAD, subtree_heads };
        self.right_sides.push(RightSide { tree, occurrence });
    }

    fn intern(&mut self, tree: SymbolTree) -> TreeId {
        let entry = self.trees.entry(tree);
        let id = TreeId::new(entry.index());
        entry.or_default();
        id
    }

    pub fn get(&self, id: TreeId) -> SymbolTree {
        let (tree, _) = self.trees.get_index(id.index()).expect("a tree id comes from this table");
        *tree
    }

    /// The places where a tree is a proper subtree of a right side.
    pub fn occurrences_as_subtree(&self, id: TreeId) -> &[TreeOccurrence] {
        &self.trees[id.index()]
    }

    /// Spells a tree in the paper's linear notation, as in `(c)A(b)`.
    pub fn text(&self, grammar: &CoreGrammar, occurrence: TreeOccurrence) -> String {
        if let Some(rule) = grammar.rules.get(occurrence.rule) {
            return HeadTree::new(rule).text(grammar, occurrence.head);
        }
        let start = &grammar.symbols[grammar.start].name;
        if occurrence.head == EXTRA_RULE_START { start.clone() } else { format!("⊥({start})") }
    }
}
