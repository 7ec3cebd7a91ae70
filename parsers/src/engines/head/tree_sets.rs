//! The sets `Q` of trees and rules in the items of generalised HI parsing, and the paper's functions on them.
//!
//! They are like the states of an LR parser, but are built only as the input needs them. Each set is stored once, and
//! each result of a function is remembered.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::SymbolId;

use super::grammar::HeadGrammar;
use super::substring::Side;
use super::trees::{SymbolTree, TreeId, TreeOccurrence};

index_vec::define_index_type! {
    /// A set that [`TreeSets`] has interned. It is never empty.
    pub(super) struct TreeSetId = u32;
}

/// A member of a set. The paper compares trees to the kernel items of LR parsing, and rules to the others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum TreeOrRule {
    /// A proper subtree of some right side.
    Tree(TreeId),
    Rule(CoreRuleId),
}

/// One of the paper's functions from a set `Q` to another, with its further argument.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum SetFunction {
    /// `goto(Q, X)`: the members with this head.
    Goto { head: SymbolId },
    /// `gotoleft(Q, α)` and `gotoright(Q, α)`: the members with this subtree on one side, where `None` is `ε`.
    GotoSide { side: Side, subtree: Option<TreeId> },
    /// `left(Q)` and `right(Q)`: the closure of the members' subtrees on one side.
    Subtrees { side: Side },
}

#[derive(PartialEq, Eq, Hash)]
struct FunctionCall {
    function: SetFunction,
    set: TreeSetId,
}

/// The sets that one parse has needed.
pub(super) struct TreeSets<'g> {
    pub heads: &'g HeadGrammar,
    grammar: &'g CoreGrammar,
    /// The members of each set, sorted.
    sets: IndexSet<Vec<TreeOrRule>, FxBuildHasher>,
    results: FxHashMap<FunctionCall, Option<TreeSetId>>,
}

impl<'g> TreeSets<'g> {
    /// The set of the extra rule alone.
    pub const INITIAL: TreeSetId = TreeSetId::from_raw_unchecked(0);

    pub fn new(grammar: &'g CoreGrammar, heads: &'g HeadGrammar) -> TreeSets<'g> {
        let initial: Vec<TreeOrRule> = vec![TreeOrRule::Rule(heads.extra_rule())];
        TreeSets { heads, grammar, sets: IndexSet::from_iter([initial]), results: FxHashMap::default() }
    }

    pub fn members(&self, set: TreeSetId) -> &[TreeOrRule] {
        &self.sets[set.index()]
    }

    /// Applies a function to a set, and gives nothing if the result is empty.
    pub fn apply(&mut self, function: SetFunction, set: TreeSetId) -> Option<TreeSetId> {
        let call = FunctionCall { function, set };
        if let Some(&result) = self.results.get(&call) {
            return result;
        }
        let members: Vec<TreeOrRule> = self.compute(function, set);
        let result: Option<TreeSetId> = self.intern(members);
        self.results.insert(call, result);
        result
    }

    fn compute(&self, function: SetFunction, set: TreeSetId) -> Vec<TreeOrRule> {
        let members = self.members(set).iter().copied();
        match function {
            SetFunction::Goto { head } => members.filter(|&member| self.tree(member).head == head).collect(),
            SetFunction::GotoSide { side, subtree } => {
                members.filter(|&member| self.tree(member).subtrees.on(side) == subtree).collect()
            }
            SetFunction::Subtrees { side } => {
                let subtrees = members.filter_map(|member| self.tree(member).subtrees.on(side));
                self.closure(subtrees.map(TreeOrRule::Tree).collect())
            }
        }
    }

    /// The paper's `closure`: adds the rules of each nonterminal that is the head of a member.
    fn closure(&self, mut pending: Vec<TreeOrRule>) -> Vec<TreeOrRule> {
        let mut closure: BTreeSet<TreeOrRule> = BTreeSet::new();
        while let Some(member) = pending.pop() {
            if closure.insert(member) {
                let head: SymbolId = self.tree(member).head;
                pending.extend(self.grammar.symbols[head].rules.iter().copied().map(TreeOrRule::Rule));
            }
        }
        closure.into_iter().collect()
    }

    fn intern(&mut self, members: Vec<TreeOrRule>) -> Option<TreeSetId> {
        if members.is_empty() {
            return None;
        }
        let (index, _) = self.sets.insert_full(members);
        Some(TreeSetId::new(index))
    }

    /// The symbols that stand right beside the members' heads on one side.
    pub fn adjacent_symbols(&self, set: TreeSetId, side: Side) -> impl Iterator<Item = SymbolId> {
        self.members(set).iter().filter_map(move |&member| {
            // The neighbour on the right is the leftmost symbol of the right subtree, and the other way round.
            let mut subtree: SymbolTree = self.heads.trees.get(self.tree(member).subtrees.on(side)?);
            while let Some(nearer) = subtree.subtrees.on(side.opposite()) {
                subtree = self.heads.trees.get(nearer);
            }
            Some(subtree.head)
        })
    }

    /// The places in rules that a member stands for. A rule has exactly one.
    pub fn occurrences(&self, member: TreeOrRule) -> &'g [TreeOccurrence] {
        match member {
            TreeOrRule::Tree(tree) => self.heads.trees.occurrences_as_subtree(tree),
            TreeOrRule::Rule(rule) => std::slice::from_ref(&self.heads.trees.right_sides[rule].occurrence),
        }
    }

    /// Spells a member as in `(c)A(b)` or `S -> (B)s`.
    pub fn text(&self, member: TreeOrRule) -> String {
        let tree: String = self.heads.trees.text(self.grammar, self.occurrences(member)[0]);
        match member {
            TreeOrRule::Tree(_) => tree,
            TreeOrRule::Rule(rule) => format!("{} -> {tree}", self.heads.name(self.heads.rules[rule].symbol)),
        }
    }

    /// A member's tree, which for a rule is its right side.
    fn tree(&self, member: TreeOrRule) -> SymbolTree {
        let id: TreeId = match member {
            TreeOrRule::Tree(tree) => tree,
            TreeOrRule::Rule(rule) => self.heads.trees.right_sides[rule].tree,
        };
        self.heads.trees.get(id)
    }
}
