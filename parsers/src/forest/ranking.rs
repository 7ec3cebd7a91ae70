//! Finds the best trees of every node, from the leaves up.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};
use vgram_analysis::Stop;
use vgram_analysis::core::{Arrangement, CoreGrammar};
use vgram_pictures::ObjectId;

use super::cost::{Cost, Costs};
use super::nodes::{DerivationId, Forest};
use super::part::NodeId;
use super::shape::Half;
use super::{Part, written};
use crate::meter::Meter;

/// In place of a list of ranks, this stands for the best tree of every child.
const ALL_BEST: u32 = u32::MAX;

/// One tree of a node: a derivation, and which tree of each child it takes.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub derivation: DerivationId,
    cost: Cost,
    /// Where the children's ranks begin.
    ranks: u32,
}

impl PartialEq for Choice {
    fn eq(&self, other: &Choice) -> bool {
        (self.derivation, self.ranks) == (other.derivation, other.ranks)
    }
}

/// What a tree has under one element of its root's rule.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Subtree {
    Leaf(ObjectId),
    Node(Choice),
}

pub(crate) struct Ranking<'f> {
    pub forest: &'f Forest,
    pub(super) grammar: &'f CoreGrammar,
    /// The earliest object of each node, if the grammar has a free set.
    earliest: Vec<ObjectId>,
    /// The best trees over all the roots.
    pub best: Vec<Choice>,
    /// For each node, the start and the number of its choices, best first.
    ranges: Vec<(u32, u32)>,
    choices: Vec<Choice>,
    ranks: Vec<u32>,
    costs: Costs,
}

impl<'f> Ranking<'f> {
    /// Keeps `limit` trees, which is at least one.
    pub fn new(
        grammar: &'f CoreGrammar,
        forest: &'f Forest,
        roots: &[NodeId],
        limit: usize,
        meter: &mut Meter,
    ) -> Result<Ranking<'f>, Stop> {
        let (ranges, costs) = (vec![(0, 0); forest.node_count()], Costs::new());
        let mut ranking = Ranking {
            forest,
            grammar,
            earliest: Vec::new(),
            best: Vec::new(),
            ranges,
            choices: Vec::new(),
            ranks: Vec::new(),
            costs,
        };
        for node in (0..forest.node_count()).take_while(|_| !grammar.free_rules.is_empty()).map(NodeId::new) {
            let earliest = forest.first_children(node).iter().map(|&child| ranking.earliest(child)).min();
            ranking.earliest.extend(earliest);
        }
        let mut candidates: Vec<Choice> = Vec::new();
        for node in forest.bottom_up(roots) {
            let known_costs = ranking.costs.len();
            ranking.rank(node, limit, &mut candidates, meter)?;
            meter.hold(ranking.costs.len() - known_costs);
        }
        let mut best: Vec<Choice> = roots.iter().flat_map(|&root| ranking.of(root)).copied().collect();
        best.sort_by(|&one, &other| ranking.compare(one, other));
        best.truncate(limit);
        Ok(Ranking { best, ..ranking })
    }

    /// Gives the best tree of an object, or of a node that has been ranked.
    pub fn best_of(&self, part: Part) -> Subtree {
        part.node().map_or_else(Subtree::Leaf, |node| Subtree::Node(self.of(node)[0]))
    }

    pub(super) fn earliest(&self, part: Part) -> ObjectId {
        part.node().map_or_else(|leaf| leaf, |node| self.earliest[node.index()])
    }

    pub fn cost(&self, choice: Choice) -> f64 {
        self.costs.rounded(choice.cost)
    }

    /// Gives what a tree has under the elements of its root's core rule, in their order. No intermediate node shows in it.
    #[inline]
    pub fn subtrees(&self, choice: Choice) -> SmallVec<[Subtree; 4]> {
        let mut direct: SmallVec<[Subtree; 4]> = SmallVec::new();
        self.children(choice).for_each(|subtree| direct.push(subtree));
        let is_intermediate = |choice: Choice| self.forest.shape(self.forest.node_of(choice.derivation)).is_some();
        match direct[..] {
            [Subtree::Node(only)] if is_intermediate(only) => {
                self.unpack(only).into_iter().map(|(_, subtree)| subtree).collect()
            }
            [_, _] if is_intermediate(choice) => self.unpack(choice).into_iter().map(|(_, subtree)| subtree).collect(),
            _ => direct,
        }
    }

    /// Like [`Ranking::subtrees`], with the index of each element. An intermediate node has only some of them.
    pub(super) fn numbered_subtrees(&self, choice: Choice) -> SmallVec<[(u32, Subtree); 16]> {
        match self.forest.shape(self.forest.node_of(choice.derivation)) {
            Some(_) => self.unpack(choice),
            None => (0..).zip(self.subtrees(choice)).collect(),
        }
    }

    fn unpack(&self, intermediate: Choice) -> SmallVec<[(u32, Subtree); 16]> {
        let mut found: SmallVec<[(u32, Subtree); 16]> = SmallVec::new();
        let mut pending: SmallVec<[Choice; 4]> = smallvec![intermediate];
        while let Some(choice) = pending.pop() {
            let halves = self.forest.shape(self.forest.node_of(choice.derivation)).into_iter().flat_map(|it| it.halves);
            for (half, subtree) in halves.zip(self.children(choice)) {
                match (half, subtree) {
                    (Half::Element(element), _) => found.push((element, subtree)),
                    (Half::Intermediate(_), Subtree::Node(inner)) => pending.push(inner),
                    (Half::Intermediate(_), Subtree::Leaf(_)) => unreachable!("an object has no shape"),
                }
            }
        }
        found.sort_unstable_by_key(|(element, _)| *element);
        found
    }

    /// The trees that a choice takes of the children of its derivation.
    #[inline]
    fn children(&self, choice: Choice) -> impl Iterator<Item = Subtree> {
        self.forest.children(choice.derivation).iter().enumerate().map(move |(index, child)| match child.node() {
            Ok(node) => Subtree::Node(self.of(node)[self.rank_of(choice, index) as usize]),
            Err(object) => Subtree::Leaf(object),
        })
    }

    #[inline]
    fn of(&self, node: NodeId) -> &[Choice] {
        let (start, len) = self.ranges[node.index()];
        &self.choices[start as usize..][..len as usize]
    }

    #[inline]
    fn rank_of(&self, choice: Choice, child: usize) -> u32 {
        if choice.ranks == ALL_BEST { 0 } else { self.ranks[choice.ranks as usize + child] }
    }

    /// `candidates` is scratch space, kept in order from worst to best.
    fn rank(
        &mut self,
        node: NodeId,
        limit: usize,
        candidates: &mut Vec<Choice>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        candidates.clear();
        for derivation in self.forest.derivations(node) {
            meter.tick()?;
            self.offer(derivation, ALL_BEST, limit, candidates);
        }
        let start = self.choices.len();
        while let Some(choice) = candidates.pop() {
            self.choices.push(choice);
            let wanted = limit - (self.choices.len() - start);
            if wanted == 0 {
                break;
            }
            meter.hold(1);
            meter.tick()?;
            let children = self.forest.children(choice.derivation);
            let ranks: Vec<u32> = (0..children.len()).map(|index| self.rank_of(choice, index)).collect();
            // Raising only from the last raised child on reaches each combination once.
            for index in ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0)..children.len() {
                if children[index].node().is_ok_and(|child| (ranks[index] as usize + 1) < self.of(child).len()) {
                    let raised = self.ranks.len();
                    self.ranks.extend(&ranks);
                    self.ranks[raised + index] += 1;
                    self.offer(choice.derivation, raised as u32, wanted, candidates);
                }
            }
        }
        self.ranges[node.index()] = (start as u32, (self.choices.len() - start) as u32);
        Ok(())
    }

    fn offer(&mut self, derivation: DerivationId, ranks: u32, wanted: usize, candidates: &mut Vec<Choice>) {
        let (mut choice, known_costs) = (Choice { derivation, cost: Cost::ZERO, ranks }, self.costs.len());
        let mut below: SmallVec<[Cost; 4]> = SmallVec::new();
        for subtree in self.children(choice) {
            if let Subtree::Node(child) = subtree {
                below.push(child.cost);
            }
        }
        choice.cost = self.costs.sum(below.into_iter(), self.forest.costs(derivation));
        let place = candidates.partition_point(|&other| self.compare(other, choice) == Ordering::Greater);
        if place == 0 && candidates.len() >= wanted {
            return self.costs.truncate(known_costs);
        }
        candidates.insert(place, choice);
        if candidates.len() > wanted {
            candidates.remove(0);
        }
    }

    /// Compares by cost, then by rule, and then compares the first subtrees that differ in the same way.
    fn compare(&self, mut one: Choice, mut other: Choice) -> Ordering {
        loop {
            let rules = [one, other].map(|choice| &self.grammar.rules[self.forest.rule(choice.derivation)]);
            let order = self.costs.compare(one.cost, other.cost).then(rules[0].origin.cmp(&rules[1].origin));
            if order != Ordering::Equal {
                return order;
            }
            let difference = match rules[0].arrangement {
                Arrangement::Plain => self
                    .subtrees(one)
                    .into_iter()
                    .zip(self.subtrees(other))
                    .find(|(a, b)| a != b)
                    .ok_or(Ordering::Equal),
                _ => written::first_difference(self, one, other),
            };
            match difference {
                Ok((Subtree::Node(a), Subtree::Node(b))) => (one, other) = (a, b),
                Ok((Subtree::Leaf(a), Subtree::Leaf(b))) => return a.cmp(&b),
                Ok((Subtree::Leaf(_), Subtree::Node(node))) => {
                    return self.costs.compare(Cost::ZERO, node.cost).then(Ordering::Less);
                }
                Ok((Subtree::Node(node), Subtree::Leaf(_))) => {
                    return self.costs.compare(node.cost, Cost::ZERO).then(Ordering::Greater);
                }
                Err(order) => return order,
            }
        }
    }
}
