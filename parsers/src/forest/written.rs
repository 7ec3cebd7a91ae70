//! The children of a tree as its written rule has them, with the nodes of helpers opened up.

use std::cmp::Ordering;

use smallvec::SmallVec;
use vgram_analysis::core::Arrangement;
use vgram_analysis::ir::SymbolId;
use vgram_pictures::ObjectId;

use super::{Choice, NodeId, Part, Ranking, Subtree};

#[derive(Clone, Copy)]
pub(crate) struct Child {
    pub symbol: SymbolId,
    pub subtree: Subtree,
    /// Its written element and, for a member of a free set, its earliest object. A set rule's children are in this order.
    pub place: (usize, Option<ObjectId>),
}

/// A tree while its helpers are opened, the youngest first.
struct Opening<'r> {
    ranking: &'r Ranking<'r>,
    is_chain: bool,
    /// The children so far, from the last to the first.
    reversed: SmallVec<[Child; 4]>,
    /// The helpers that are still closed. A chain has at most one, and it is the first of its rule.
    closed: SmallVec<[(NodeId, Choice); 2]>,
}

pub(crate) fn children(ranking: &Ranking, choice: Choice) -> SmallVec<[Child; 4]> {
    let mut opening = Opening::new(ranking, choice);
    while let Some((_, helper)) = opening.closed.pop() {
        opening.open(helper);
    }
    opening.finish()
}

/// Gives the first children in which two trees of one written rule differ, or else the order of the trees.
pub(super) fn first_difference(ranking: &Ranking, one: Choice, other: Choice) -> Result<(Subtree, Subtree), Ordering> {
    let mut sides = [one, other].map(|choice| Opening::new(ranking, choice));
    // What both have under one helper cannot differ. Leaving it closed keeps a long repetition from being quadratic.
    loop {
        match sides.each_ref().map(|side| side.closed.last().copied()) {
            [None, None] => break,
            [Some((_, a)), Some((_, b))] if a == b => sides.iter_mut().for_each(|side| _ = side.closed.pop()),
            [a, b] => {
                let side = &mut sides[usize::from(a.map(|(node, _)| node) < b.map(|(node, _)| node))];
                side.closed.pop().into_iter().for_each(|(_, helper)| side.open(helper));
            }
        }
    }
    let (is_chain, [one, other]) = (sides[0].is_chain, sides.map(Opening::finish));
    for (a, b) in one.iter().zip(&other) {
        if !is_chain && a.place != b.place {
            return Err(a.place.cmp(&b.place));
        }
        if a.subtree != b.subtree {
            return Ok((a.subtree, b.subtree));
        }
    }
    Err(one.len().cmp(&other.len()).then_with(|| one.iter().map(|it| it.place).cmp(other.iter().map(|it| it.place))))
}

impl<'r> Opening<'r> {
    fn new(ranking: &'r Ranking<'r>, choice: Choice) -> Opening<'r> {
        let arrangement = ranking.grammar.rules[ranking.forest.rule(choice.derivation)].arrangement;
        let is_chain = matches!(arrangement, Arrangement::Plain | Arrangement::Chain);
        let mut opening = Opening { ranking, is_chain, reversed: SmallVec::new(), closed: SmallVec::new() };
        opening.open(choice);
        opening
    }

    fn open(&mut self, choice: Choice) {
        let Ranking { forest, grammar, .. } = *self.ranking;
        let rule = &grammar.rules[forest.rule(choice.derivation)];
        for (index, subtree) in self.ranking.numbered_subtrees(choice).into_iter().rev() {
            let element = &rule.elements[index as usize];
            let part = match subtree {
                Subtree::Node(inner) if grammar.symbols[element.symbol].helper.is_some() => {
                    let node = forest.node_of(inner.derivation);
                    self.closed.insert(self.closed.partition_point(|(older, _)| *older < node), (node, inner));
                    continue;
                }
                Subtree::Node(inner) => Part::group(forest.node_of(inner.derivation)),
                Subtree::Leaf(object) => Part::leaf(object),
            };
            let earliest = (rule.arrangement == Arrangement::Assembled).then(|| self.ranking.earliest(part));
            self.reversed.push(Child { symbol: element.symbol, subtree, place: (element.origin, earliest) });
        }
    }

    fn finish(mut self) -> SmallVec<[Child; 4]> {
        self.reversed.reverse();
        if !self.is_chain {
            self.reversed.sort_by_key(|child| child.place);
        }
        self.reversed
    }
}
