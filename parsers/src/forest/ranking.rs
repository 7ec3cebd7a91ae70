//! Finds the best trees of every node, from the leaves up.

use std::cmp::Ordering;

use vgram_analysis::grammar::RuleId;
use vgram_analysis::{Grammar, Stop};
use vgram_pictures::ObjectId;

use super::{DerivationId, Forest, NodeId};
use crate::meter::Meter;
use crate::tree::{Content, Tree, TreeNode};

/// Stands for the best tree of every child.
const ALL_BEST: u32 = u32::MAX;

/// One tree of a node: a derivation, and which tree of each child it takes.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub cost: f64,
    pub derivation: DerivationId,
    /// Where the children's ranks begin.
    ranks: u32,
}

pub(crate) struct Ranking {
    /// For each node, the start and the number of its choices, best first.
    ranges: Vec<(u32, u32)>,
    choices: Vec<Choice>,
    ranks: Vec<u32>,
    /// The best trees over all the roots.
    pub best: Vec<Choice>,
}

impl Ranking {
    /// Keeps `limit` trees, which is at least one.
    pub fn new(forest: &Forest, roots: &[NodeId], limit: usize, meter: &mut Meter) -> Result<Ranking, Stop> {
        let mut ranking = Ranking {
            ranges: vec![(0, 0); forest.node_count()],
            choices: Vec::new(),
            ranks: Vec::new(),
            best: Vec::new(),
        };
        let mut candidates: Vec<Choice> = Vec::new();
        for node in forest.bottom_up(roots) {
            ranking.rank(forest, node, limit, &mut candidates, meter)?;
        }
        let mut best: Vec<Choice> = roots.iter().flat_map(|&root| ranking.of(root)).copied().collect();
        best.sort_by(|&one, &other| ranking.compare(forest, one, other));
        best.truncate(limit);
        Ok(Ranking { best, ..ranking })
    }

    /// The subtree or the object under one element of a tree's root.
    #[inline]
    pub fn child(&self, forest: &Forest, choice: Choice, element: usize) -> Result<(NodeId, Choice), ObjectId> {
        let node = forest.children(choice.derivation)[element].node()?;
        Ok((node, self.of(node)[self.rank_of(choice, element) as usize]))
    }

    pub fn tree(&self, grammar: &Grammar, forest: &Forest, root: Choice, meter: &mut Meter) -> Result<Tree, Stop> {
        let branch = |choice: Choice, depth: u32| {
            let rule: RuleId = forest.rule(choice.derivation);
            (TreeNode { symbol: grammar.rules[rule].symbol, depth, content: Content::Rule(rule) }, Some(choice))
        };
        let mut nodes: Vec<TreeNode> = Vec::new();
        let mut pending: Vec<(TreeNode, Option<Choice>)> = vec![branch(root, 0)];
        while let Some((node, choice)) = pending.pop() {
            nodes.push(node);
            let Some(choice) = choice else { continue };
            for (index, element) in grammar.rules[forest.rule(choice.derivation)].elements.iter().enumerate().rev() {
                pending.push(match self.child(forest, choice, index) {
                    Ok((_, child)) => branch(child, node.depth + 1),
                    Err(object) => (
                        TreeNode { symbol: element.symbol, depth: node.depth + 1, content: Content::Object(object) },
                        None,
                    ),
                });
            }
        }
        meter.reserve_bytes(size_of_val(&nodes[..]))?;
        Ok(Tree { nodes, cost: root.cost })
    }

    #[inline]
    fn of(&self, node: NodeId) -> &[Choice] {
        let (start, len) = self.ranges[node.index()];
        &self.choices[start as usize..][..len as usize]
    }

    #[inline]
    fn rank_of(&self, choice: Choice, element: usize) -> u32 {
        if choice.ranks == ALL_BEST { 0 } else { self.ranks[choice.ranks as usize + element] }
    }

    /// `candidates` is scratch space, kept in order from worst to best.
    fn rank(
        &mut self,
        forest: &Forest,
        node: NodeId,
        limit: usize,
        candidates: &mut Vec<Choice>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        candidates.clear();
        for derivation in forest.derivations(node) {
            meter.tick()?;
            self.offer(forest, derivation, ALL_BEST, limit, candidates);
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
            let children = forest.children(choice.derivation);
            let ranks: Vec<u32> = (0..children.len()).map(|element| self.rank_of(choice, element)).collect();
            // Raising only from the last raised child on reaches each combination once.
            for element in ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0)..children.len() {
                if children[element].node().is_ok_and(|child| (ranks[element] as usize + 1) < self.of(child).len()) {
                    let raised = self.ranks.len();
                    self.ranks.extend(&ranks);
                    self.ranks[raised + element] += 1;
                    self.offer(forest, choice.derivation, raised as u32, wanted, candidates);
                }
            }
        }
        self.ranges[node.index()] = (start as u32, (self.choices.len() - start) as u32);
        Ok(())
    }

    fn offer(
        &self,
        forest: &Forest,
        derivation: DerivationId,
        ranks: u32,
        wanted: usize,
        candidates: &mut Vec<Choice>,
    ) {
        let mut choice = Choice { cost: 0.0, derivation, ranks };
        let children =
            (0..forest.children(derivation).len()).filter_map(|element| self.child(forest, choice, element).ok());
        let costs = children.map(|(_, child)| child.cost).chain(forest.costs(derivation).iter().copied());
        // Sums that overflow both ways are not a number, and `min` makes that the worst cost of all.
        choice.cost = costs.fold(0.0, |sum, cost| sum + cost).min(f64::INFINITY);
        let place = candidates.partition_point(|&other| self.compare(forest, other, choice) == Ordering::Greater);
        candidates.insert(place, choice);
        if candidates.len() > wanted {
            candidates.remove(0);
        }
    }

    /// By cost, then by rule, then by the first child that differs.
    fn compare(&self, forest: &Forest, mut one: Choice, mut other: Choice) -> Ordering {
        'descend: loop {
            let order =
                one.cost.total_cmp(&other.cost).then(forest.rule(one.derivation).cmp(&forest.rule(other.derivation)));
            if order != Ordering::Equal {
                return order;
            }
            for element in 0..forest.children(one.derivation).len() {
                match (self.child(forest, one, element), self.child(forest, other, element)) {
                    (Err(a), Err(b)) if a != b => return a.cmp(&b),
                    (Ok((_, a)), Ok((_, b))) if (a.derivation, a.ranks) != (b.derivation, b.ranks) => {
                        (one, other) = (a, b);
                        continue 'descend;
                    }
                    _ => {}
                }
            }
            return Ordering::Equal;
        }
    }
}
