//! The children of a tree as its written rule has them.
//!
//! Lowering turns a pattern or a set into several core rules, which are tied together by helper symbols. Users never
//! see those, so each node of a helper is *opened*: it is replaced by its own children, until no helper is left.

use std::cmp::Ordering;

use smallvec::SmallVec;
use vgram_analysis::core::{Arrangement, CoreRule};
use vgram_analysis::ir::SymbolId;
use vgram_pictures::ObjectId;

use super::part::{NodeId, Part};
use super::ranking::{Choice, Difference, NumberedSubtree, Ranking, Subtree};

/// A child of a written rule.
#[derive(Clone, Copy)]
pub(crate) struct WrittenChild {
    pub symbol: SymbolId,
    pub subtree: Subtree,
    pub position: ChildPosition,
}

/// Where a child stands in its written rule. The children of a rule with sets are listed in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ChildPosition {
    /// The index of the written element.
    pub element: usize,
    /// The members of a free set fill one element, and are ordered by their first objects in file order.
    earliest_object: Option<ObjectId>,
}

type WrittenChildren = SmallVec<[WrittenChild; 4]>;

/// A tree of a helper that has not been opened yet.
#[derive(Clone, Copy)]
struct ClosedHelper {
    node: NodeId,
    tree: Choice,
}

/// A tree while its helpers are opened, the newest node first.
struct HelperOpener<'r> {
    ranking: &'r Ranking<'r>,
    /// Whether the written rule is a chain, whose children come out in their order and need no sorting.
    is_chain: bool,
    /// The children so far, from the last to the first.
    reversed_children: WrittenChildren,
    /// These are sorted from the oldest node to the newest. A chain has at most one, which is the first element of its
    /// core rule.
    closed_helpers: SmallVec<[ClosedHelper; 2]>,
}

/// Gives the children of a tree, with all helpers opened.
pub(crate) fn children(ranking: &Ranking, choice: Choice) -> WrittenChildren {
    let mut opener = HelperOpener::new(ranking, choice);
    while !opener.closed_helpers.is_empty() {
        opener.open_newest_helper();
    }
    opener.into_children()
}

/// Compares the written children of two trees of one written rule.
pub(super) fn first_difference(ranking: &Ranking, one: Choice, other: Choice) -> Difference {
    let mut one_opener = HelperOpener::new(ranking, one);
    let mut other_opener = HelperOpener::new(ranking, other);
    open_unshared_helpers(&mut one_opener, &mut other_opener);

    let is_chain: bool = one_opener.is_chain;
    let one_children: WrittenChildren = one_opener.into_children();
    let other_children: WrittenChildren = other_opener.into_children();
    for (one_child, other_child) in one_children.iter().zip(&other_children) {
        if !is_chain && one_child.position != other_child.position {
            return Difference::Decided(one_child.position.cmp(&other_child.position));
        }
        if one_child.subtree != other_child.subtree {
            return Difference::InSubtrees { one: one_child.subtree, other: other_child.subtree };
        }
    }
    if one_children.len() != other_children.len() {
        return Difference::Decided(one_children.len().cmp(&other_children.len()));
    }
    // Two spellings of a pattern can have the same subtrees under different elements.
    let one_positions = one_children.iter().map(|child| child.position);
    let other_positions = other_children.iter().map(|child| child.position);
    let order: Ordering = one_positions.cmp(other_positions);
    Difference::Decided(order)
}

/// Opens the helpers of two trees, but drops those that both have, since they cannot hold a difference.
///
/// Two trees of a long repetition share most of it, so opening everything would make ranking quadratic. Always opening
/// the newer of the two nodes makes the trees reach a shared helper at the same time.
fn open_unshared_helpers(one: &mut HelperOpener, other: &mut HelperOpener) {
    loop {
        match (one.newest_helper(), other.newest_helper()) {
            (None, None) => return,
            (Some(_), None) => one.open_newest_helper(),
            (None, Some(_)) => other.open_newest_helper(),
            (Some(one_helper), Some(other_helper)) => {
                if one_helper.tree == other_helper.tree {
                    one.closed_helpers.pop();
                    other.closed_helpers.pop();
                } else if one_helper.node < other_helper.node {
                    other.open_newest_helper();
                } else {
                    one.open_newest_helper();
                }
            }
        }
    }
}

impl<'r> HelperOpener<'r> {
    /// Begins with the children of the tree's root.
    fn new(ranking: &'r Ranking<'r>, root: Choice) -> HelperOpener<'r> {
        let mut opener = HelperOpener {
            ranking,
            is_chain: matches!(ranking.rule_of(root).arrangement, Arrangement::Plain | Arrangement::Chain),
            reversed_children: SmallVec::new(),
            closed_helpers: SmallVec::new(),
        };
        opener.open(root);
        opener
    }

    fn newest_helper(&self) -> Option<ClosedHelper> {
        self.closed_helpers.last().copied()
    }

    fn open_newest_helper(&mut self) {
        if let Some(helper) = self.closed_helpers.pop() {
            self.open(helper.tree);
        }
    }

    /// Takes the children of a tree's root: helpers to be opened later, and the rest as they are.
    fn open(&mut self, choice: Choice) {
        let Ranking { forest, grammar, .. } = *self.ranking;
        let rule: &CoreRule = self.ranking.rule_of(choice);
        for NumberedSubtree { element, subtree } in self.ranking.numbered_subtrees(choice).into_iter().rev() {
            let element = &rule.elements[element as usize];
            if let Subtree::Node(tree) = subtree
                && grammar.symbols[element.symbol].helper.is_some()
            {
                let node: NodeId = forest.node_of(tree.derivation);
                let older_count: usize = self.closed_helpers.partition_point(|helper| helper.node < node);
                self.closed_helpers.insert(older_count, ClosedHelper { node, tree });
                continue;
            }
            let earliest_object: Option<ObjectId> = match rule.arrangement {
                Arrangement::Assembled => Some(self.earliest_object(subtree)),
                _ => None,
            };
            let position = ChildPosition { element: element.origin, earliest_object };
            self.reversed_children.push(WrittenChild { symbol: element.symbol, subtree, position });
        }
    }

    fn earliest_object(&self, subtree: Subtree) -> ObjectId {
        match subtree {
            Subtree::Leaf(object) => object,
            Subtree::Node(tree) => {
                let node: NodeId = self.ranking.forest.node_of(tree.derivation);
                self.ranking.earliest_object(Part::group(node))
            }
        }
    }

    /// Gives the children that have been found, in their order.
    fn into_children(self) -> WrittenChildren {
        let mut children: WrittenChildren = self.reversed_children;
        children.reverse();
        if !self.is_chain {
            children.sort_by_key(|child| child.position);
        }
        children
    }
}
