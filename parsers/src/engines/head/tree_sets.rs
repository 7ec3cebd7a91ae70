//! Sets of trees and rules, each stored once, and the paper's functions on them.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use vgram_analysis::core::{CoreGrammar, CoreRuleId};
use vgram_analysis::ir::SymbolId;

use super::trees::{Occurrence, Tree, TreeId};
use super::{HeadGrammar, Side};

pub(super) type SetId = u32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Member {
    Tree(TreeId),
    Rule(CoreRuleId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Derived {
    /// `goto(Q, X)`
    Headed(SymbolId),
    /// `gotoleft(Q, α)` and `gotoright(Q, α)`
    With(Side, Option<TreeId>),
    /// `left(Q)` and `right(Q)`
    Subtrees(Side),
}

pub(super) struct TreeSets<'g> {
    pub heads: &'g HeadGrammar,
    grammar: &'g CoreGrammar,
    sets: IndexSet<Vec<Member>, FxBuildHasher>,
    derived: FxHashMap<(SetId, Derived), Option<SetId>>,
}

impl<'g> TreeSets<'g> {
    /// The set of the extra rule alone.
    pub const INITIAL: SetId = 0;

    pub fn new(grammar: &'g CoreGrammar, heads: &'g HeadGrammar) -> TreeSets<'g> {
        let sets = [vec![Member::Rule(heads.extra_rule())]].into_iter().collect();
        TreeSets { heads, grammar, sets, derived: FxHashMap::default() }
    }

    pub fn members(&self, set: SetId) -> &[Member] {
        &self.sets[set as usize]
    }

    /// Gives nothing for the empty set.
    pub fn derive(&mut self, set: SetId, how: Derived) -> Option<SetId> {
        if let Some(&known) = self.derived.get(&(set, how)) {
            return known;
        }
        let members = self.members(set).iter().copied();
        let members: Vec<Member> = match how {
            Derived::Headed(symbol) => members.filter(|&member| self.tree(member).head == symbol).collect(),
            Derived::With(side, subtree) => members.filter(|&member| self.tree(member).side(side) == subtree).collect(),
            Derived::Subtrees(side) => {
                self.closure(members.filter_map(|member| self.tree(member).side(side)).map(Member::Tree).collect())
            }
        };
        let derived = (!members.is_empty()).then(|| self.sets.insert_full(members).0 as SetId);
        *self.derived.entry((set, how)).or_insert(derived)
    }

    /// The elements that stand right beside the members' heads on one side.
    pub fn nearest_symbols(&self, set: SetId, side: Side) -> impl Iterator<Item = SymbolId> {
        let inward = if side == Side::Right { Side::Left } else { Side::Right };
        self.members(set).iter().filter_map(move |&member| {
            let subtrees =
                std::iter::successors(self.tree(member).side(side), |&tree| self.heads.trees.get(tree).side(inward));
            subtrees.last().map(|tree| self.heads.trees.get(tree).head)
        })
    }

    /// The places in rules that a member stands for.
    pub fn occurrences(&self, member: Member) -> &'g [Occurrence] {
        match member {
            Member::Tree(tree) => self.heads.trees.as_subtree(tree),
            Member::Rule(rule) => std::slice::from_ref(&self.heads.trees.of_rule[rule].1),
        }
    }

    pub fn text(&self, member: Member) -> String {
        let tree = self.heads.trees.text(self.grammar, self.occurrences(member)[0]);
        match member {
            Member::Tree(_) => tree,
            Member::Rule(rule) => format!("{} -> {tree}", self.heads.name(self.heads.rules[rule].symbol)),
        }
    }

    fn closure(&self, mut pending: Vec<Member>) -> Vec<Member> {
        let mut closure: BTreeSet<Member> = BTreeSet::new();
        while let Some(member) = pending.pop() {
            if closure.insert(member) {
                pending.extend(self.grammar.symbols[self.tree(member).head].rules.iter().copied().map(Member::Rule));
            }
        }
        closure.into_iter().collect()
    }

    fn tree_id(&self, member: Member) -> TreeId {
        match member {
            Member::Tree(tree) => tree,
            Member::Rule(rule) => self.heads.trees.of_rule[rule].0,
        }
    }

    fn tree(&self, member: Member) -> Tree {
        self.heads.trees.get(self.tree_id(member))
    }
}
