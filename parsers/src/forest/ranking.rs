//! Finds the k best trees of every node, from the leaves up.
//!
//! A tree of a node is a derivation with a *rank* for each child: 0 for that child's best tree, 1 for its second best,
//! and so on. The first candidates are the derivations with all ranks 0. Each time the best candidate is taken, its
//! successors become candidates: the trees that differ from it by one higher rank. So only about k trees are built for
//! a node, however many it has.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};
use vgram_analysis::Stop;
use vgram_analysis::core::{Arrangement, CoreGrammar, CoreRule};
use vgram_pictures::ObjectId;
use vgram_queries::meter::Meter;

use super::cost::{CostArena, CostId};
use super::nodes::{DerivationId, Forest};
use super::part::{NodeId, Part};
use super::shape::{Half, Shape};
use super::written;

/// One tree of a node: a derivation, and which tree of each child it takes.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub derivation: DerivationId,
    cost: CostId,
    child_ranks: ChildRanks,
}

/// The cost follows from the other fields, so it is not compared.
impl PartialEq for Choice {
    fn eq(&self, other: &Choice) -> bool {
        self.derivation == other.derivation && self.child_ranks == other.child_ranks
    }
}

/// Where the ranks of a tree's children begin in [`Ranking::ranks`].
#[derive(Clone, Copy, PartialEq)]
struct ChildRanks(u32);

impl ChildRanks {
    /// Most trees take the best tree of every child, so those ranks are not stored.
    const ALL_BEST: ChildRanks = ChildRanks(u32::MAX);
}

/// What a tree has under one element of its root's rule.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Subtree {
    Leaf(ObjectId),
    Node(Choice),
}

/// A subtree, with the index of the element of the core rule that it fills.
pub(super) struct NumberedSubtree {
    pub element: u32,
    pub subtree: Subtree,
}

type NumberedSubtrees = SmallVec<[NumberedSubtree; 16]>;

/// What comparing the children of two trees has shown.
pub(super) enum Difference {
    /// These are the first children that differ, so their order is that of the trees.
    InSubtrees { one: Subtree, other: Subtree },
    /// The trees are in this order, whatever lies below their children.
    Decided(Ordering),
}

/// Where the trees of one node lie in [`Ranking::choices`].
#[derive(Clone, Copy, Default)]
struct ChoiceRange {
    start: u32,
    len: u32,
}

/// The best trees of some roots, and of all the nodes below them.
pub(crate) struct Ranking<'f> {
    pub forest: &'f Forest,
    pub(super) grammar: &'f CoreGrammar,
    /// The best trees over all the roots, the best first.
    pub best: Vec<Choice>,
    /// The object of each node that is first in file order. It is empty unless the grammar has a free set.
    earliest_objects: Vec<ObjectId>,
    /// For each node, where its trees are. It is empty if each node stands for the tree that made it, at no cost.
    ranges: Vec<ChoiceRange>,
    /// The trees of all nodes, end to end. Those of one node have the best first.
    choices: Vec<Choice>,
    /// The ranks of the children of all trees, end to end.
    ranks: Vec<u32>,
    costs: CostArena,
}

/// These methods build the ranking.
impl<'f> Ranking<'f> {
    /// Finds the `limit` best trees of `roots`. The limit is at least one.
    pub fn new(
        grammar: &'f CoreGrammar,
        forest: &'f Forest,
        roots: &[NodeId],
        limit: usize,
        meter: &mut Meter,
    ) -> Result<Ranking<'f>, Stop> {
        let mut ranking = Ranking::empty(grammar, forest);
        if !grammar.free_rules.is_empty() {
            ranking.find_earliest_objects();
        }
        let mut best: Vec<Choice> = roots.iter().map(|&root| ranking.first_tree(root)).collect();
        // Most forests have just one tree for each node, and then there is nothing to rank below the roots.
        if forest.is_packed() || forest.has_costs() {
            ranking.ranges = vec![ChoiceRange::default(); forest.node_count()];
            let mut candidates: Vec<Choice> = Vec::new();
            for node in forest.bottom_up(roots) {
                let costs_before: usize = ranking.costs.len();
                ranking.rank_node(node, limit, &mut candidates, meter)?;
                meter.hold(ranking.costs.len() - costs_before);
            }
            best = roots.iter().flat_map(|&root| ranking.trees_of(root)).copied().collect();
        }
        best.sort_by(|&one, &other| ranking.compare(one, other));
        best.truncate(limit);
        ranking.best = best;
        Ok(ranking)
    }

    /// Gives the best tree of any of these roots, of which there is at least one.
    pub fn best_among(&self, roots: &[NodeId]) -> Choice {
        let trees = roots.iter().map(|&root| self.tree(root, 0));
        trees.min_by(|&one, &other| self.compare(one, other)).expect("there is a root")
    }

    /// Takes the tree that made a root as its best, for a caller to whom all its trees are alike.
    pub fn of_first_tree(grammar: &'f CoreGrammar, forest: &'f Forest, root: NodeId) -> Ranking<'f> {
        let mut ranking = Ranking::empty(grammar, forest);
        ranking.best.push(ranking.first_tree(root));
        ranking
    }

    fn empty(grammar: &'f CoreGrammar, forest: &'f Forest) -> Ranking<'f> {
        Ranking {
            forest,
            grammar,
            best: Vec::new(),
            earliest_objects: Vec::new(),
            ranges: Vec::new(),
            choices: Vec::new(),
            ranks: Vec::new(),
            costs: CostArena::new(),
        }
    }

    /// The children that made a node are older than it, so one pass from the oldest node to the newest is enough.
    fn find_earliest_objects(&mut self) {
        for node in (0..self.forest.node_count()).map(NodeId::new) {
            let children: &[Part] = self.forest.first_children(node);
            if let Some(earliest) = children.iter().map(|&child| self.earliest_object(child)).min() {
                self.earliest_objects.push(earliest);
            }
        }
    }

    /// Finds the `limit` best trees of a node whose children have been ranked.
    ///
    /// `candidates` is scratch space. It is kept in order from worst to best, so that the best can be popped.
    fn rank_node(
        &mut self,
        node: NodeId,
        limit: usize,
        candidates: &mut Vec<Choice>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        candidates.clear();
        for derivation in self.forest.derivations(node) {
            meter.tick()?;
            self.offer(derivation, ChildRanks::ALL_BEST, limit, candidates);
        }
        let start: usize = self.choices.len();
        while let Some(choice) = candidates.pop() {
            self.choices.push(choice);
            let still_wanted: usize = limit - (self.choices.len() - start);
            if still_wanted == 0 {
                break;
            }
            meter.hold(1);
            meter.tick()?;
            self.offer_successors(choice, still_wanted, candidates);
        }
        self.ranges[node.index()] = ChoiceRange { start: start as u32, len: (self.choices.len() - start) as u32 };
        Ok(())
    }

    /// Offers the trees that differ from `choice` by taking the next best tree of one child.
    fn offer_successors(&mut self, choice: Choice, wanted: usize, candidates: &mut Vec<Choice>) {
        let children: &[Part] = self.forest.children(choice.derivation);
        let ranks: Vec<u32> = (0..children.len()).map(|index| self.rank_at(choice.child_ranks, index)).collect();
        // Ranks could be raised in any order. Never going back to an earlier child reaches each combination only once.
        let last_raised: usize = ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0);
        for index in last_raised..children.len() {
            let Ok(child) = children[index].node() else { continue };
            let next_rank: usize = ranks[index] as usize + 1;
            if next_rank < self.trees_of(child).len() {
                let start: usize = self.ranks.len();
                self.ranks.extend(&ranks);
                self.ranks[start + index] += 1;
                self.offer(choice.derivation, ChildRanks(start as u32), wanted, candidates);
            }
        }
    }

    /// Adds a tree to the candidates if it is among the `wanted` best of them, and drops the one that it displaces.
    fn offer(
        &mut self,
        derivation: DerivationId,
        child_ranks: ChildRanks,
        wanted: usize,
        candidates: &mut Vec<Choice>,
    ) {
        let costs_before: usize = self.costs.len();
        let mut child_costs: SmallVec<[CostId; 4]> = SmallVec::new();
        for subtree in self.children(derivation, child_ranks) {
            if let Subtree::Node(child) = subtree {
                child_costs.push(child.cost);
            }
        }
        let cost: CostId = self.costs.sum(&child_costs, self.forest.costs(derivation));
        let choice = Choice { derivation, cost, child_ranks };
        let worse_count: usize = candidates.partition_point(|&other| self.compare(other, choice) == Ordering::Greater);
        if worse_count == 0 && candidates.len() >= wanted {
            self.costs.truncate(costs_before);
            return;
        }
        candidates.insert(worse_count, choice);
        if candidates.len() > wanted {
            candidates.remove(0);
        }
    }

    /// Orders two trees, the better first: by cost, then by written rule, and then by the first children that differ.
    fn compare(&self, mut one: Choice, mut other: Choice) -> Ordering {
        loop {
            let by_cost: Ordering = self.costs.compare(one.cost, other.cost);
            let by_rule: Ordering = self.rule_of(one).origin.cmp(&self.rule_of(other).origin);
            let order: Ordering = by_cost.then(by_rule);
            if order != Ordering::Equal {
                return order;
            }
            match self.first_difference(one, other) {
                Difference::Decided(order) => return order,
                Difference::InSubtrees { one: Subtree::Node(one_child), other: Subtree::Node(other_child) } => {
                    one = one_child;
                    other = other_child;
                }
                Difference::InSubtrees { one: Subtree::Leaf(one_object), other: Subtree::Leaf(other_object) } => {
                    return one_object.cmp(&other_object);
                }
                Difference::InSubtrees { one: Subtree::Leaf(_), other: Subtree::Node(child) } => {
                    return self.compare_leaf_with(child);
                }
                Difference::InSubtrees { one: Subtree::Node(child), other: Subtree::Leaf(_) } => {
                    return self.compare_leaf_with(child).reverse();
                }
            }
        }
    }

    /// A leaf costs nothing, and comes before a tree that costs nothing either.
    fn compare_leaf_with(&self, tree: Choice) -> Ordering {
        self.costs.compare(CostId::ZERO, tree.cost).then(Ordering::Less)
    }

    /// Compares the children of two trees of one written rule.
    fn first_difference(&self, one: Choice, other: Choice) -> Difference {
        if self.rule_of(one).arrangement != Arrangement::Plain {
            return written::first_difference(self, one, other);
        }
        for (one, other) in self.subtrees(one).into_iter().zip(self.subtrees(other)) {
            if one != other {
                return Difference::InSubtrees { one, other };
            }
        }
        Difference::Decided(Ordering::Equal)
    }
}

/// These methods read the ranked trees.
impl<'f> Ranking<'f> {
    /// Gives the best tree of an object, or of a node that has been ranked.
    pub fn best_of(&self, part: Part) -> Subtree {
        match part.node() {
            Ok(node) => Subtree::Node(self.tree(node, 0)),
            Err(object) => Subtree::Leaf(object),
        }
    }

    /// The sum of all the costs in a tree.
    pub fn cost(&self, choice: Choice) -> f64 {
        self.costs.rounded(choice.cost)
    }

    /// The core rule at the root of a tree.
    #[inline]
    pub(super) fn rule_of(&self, choice: Choice) -> &'f CoreRule {
        &self.grammar.rules[self.forest.rule(choice.derivation)]
    }

    /// The object under a part that is first in file order. The grammar must have a free set.
    pub(super) fn earliest_object(&self, part: Part) -> ObjectId {
        match part.node() {
            Ok(node) => self.earliest_objects[node.index()],
            Err(object) => object,
        }
    }

    /// Gives what a tree has under the elements of its root's core rule, in their order. Intermediate nodes are opened.
    #[inline]
    pub fn subtrees(&self, choice: Choice) -> SmallVec<[Subtree; 4]> {
        let mut children: SmallVec<[Subtree; 4]> = SmallVec::new();
        for child in self.children(choice.derivation, choice.child_ranks) {
            children.push(child);
        }
        let intermediate: Choice = match children[..] {
            [Subtree::Node(only_child)] if self.shape_of(only_child).is_some() => only_child,
            [_, _] if self.shape_of(choice).is_some() => choice,
            _ => return children,
        };
        self.open_intermediate(intermediate).into_iter().map(|numbered| numbered.subtree).collect()
    }

    /// Visits the [`Ranking::subtrees`] from the last to the first, as a walk with a stack needs them.
    #[inline(always)]
    pub fn visit_subtrees_backward(&self, choice: Choice, visit: impl FnMut(Subtree)) {
        if self.forest.has_intermediate_nodes() {
            self.subtrees(choice).into_iter().rev().for_each(visit);
        } else {
            self.children(choice.derivation, choice.child_ranks).rev().for_each(visit);
        }
    }

    /// Like [`Ranking::subtrees`], with the index of each element, since an intermediate node has only some of them.
    pub(super) fn numbered_subtrees(&self, choice: Choice) -> NumberedSubtrees {
        if self.shape_of(choice).is_some() {
            return self.open_intermediate(choice);
        }
        (0..).zip(self.subtrees(choice)).map(|(element, subtree)| NumberedSubtree { element, subtree }).collect()
    }

    /// Collects the elements under a tree of an intermediate node, in written order.
    fn open_intermediate(&self, intermediate: Choice) -> NumberedSubtrees {
        let mut elements = NumberedSubtrees::new();
        let mut pending: SmallVec<[Choice; 4]> = smallvec![intermediate];
        while let Some(choice) = pending.pop() {
            let shape: &Shape = self.shape_of(choice).expect("only intermediate nodes are opened");
            for (half, subtree) in shape.halves.into_iter().zip(self.children(choice.derivation, choice.child_ranks)) {
                match (half, subtree) {
                    (Half::Element(element), _) => elements.push(NumberedSubtree { element, subtree }),
                    (Half::Intermediate(_), Subtree::Node(inner)) => pending.push(inner),
                    (Half::Intermediate(_), Subtree::Leaf(_)) => unreachable!("an object has no shape"),
                }
            }
        }
        elements.sort_unstable_by_key(|numbered| numbered.element);
        elements
    }

    /// The shape of a tree's root, if that is an intermediate node.
    #[inline]
    fn shape_of(&self, choice: Choice) -> Option<&'f Shape> {
        self.forest.shape(self.forest.node_of(choice.derivation))
    }

    /// The tree that these ranks select for each child of a derivation.
    #[inline]
    fn children(&self, derivation: DerivationId, child_ranks: ChildRanks) -> impl DoubleEndedIterator<Item = Subtree> {
        self.forest.children(derivation).iter().enumerate().map(move |(index, child)| match child.node() {
            Ok(node) => Subtree::Node(self.tree(node, self.rank_at(child_ranks, index))),
            Err(object) => Subtree::Leaf(object),
        })
    }

    /// The tree of a node that has this rank.
    #[inline]
    fn tree(&self, node: NodeId, rank: u32) -> Choice {
        if self.ranges.is_empty() { self.first_tree(node) } else { self.trees_of(node)[rank as usize] }
    }

    /// The tree that made a node, without its cost.
    #[inline]
    fn first_tree(&self, node: NodeId) -> Choice {
        Choice { derivation: self.forest.first_derivation(node), cost: CostId::ZERO, child_ranks: ChildRanks::ALL_BEST }
    }

    /// The best trees of a node that has been ranked, the best first.
    #[inline]
    fn trees_of(&self, node: NodeId) -> &[Choice] {
        let ChoiceRange { start, len } = self.ranges[node.index()];
        &self.choices[start as usize..][..len as usize]
    }

    /// The rank of the child with this index.
    #[inline]
    fn rank_at(&self, child_ranks: ChildRanks, index: usize) -> u32 {
        if child_ranks == ChildRanks::ALL_BEST { 0 } else { self.ranks[child_ranks.0 as usize + index] }
    }
}
