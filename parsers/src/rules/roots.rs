//! The conditions that a whole tree must meet, beyond those of its rules.

use vgram_analysis::ir::{AttributeId, Fringe};
use vgram_pictures::ObjectId;

use super::checker::Checker;
use crate::forest::{Forest, NodeId, Part};

/// Why a node of the start symbol over all the objects is still no root.
pub(crate) enum Shortfall<'a> {
    /// The grammar has `cover edges`.
    UnusedEdges,
    /// It does not begin with the object that the user has chosen.
    OtherFirst,
    /// An object stands before its least one, in the order of a `fringe` relation.
    BeforeFringe { fringe: &'a Fringe, least: ObjectId, before: ObjectId },
}

/// Tells whether a node is of the start symbol, and holds every object.
#[inline]
pub(crate) fn spans_picture(checker: &Checker, forest: &Forest, node: NodeId) -> bool {
    forest.symbol(node) == checker.grammar.start && checker.eval.store.is_whole(forest.cover(node))
}

/// `first` is the object that the user has chosen to be the first leaf.
pub(crate) fn shortfall<'a>(
    checker: &mut Checker<'a>,
    forest: &Forest,
    node: NodeId,
    first: Option<ObjectId>,
) -> Option<Shortfall<'a>> {
    let used_edges = checker.edge_covers.len(forest.used_edges(node));
    if checker.grammar.covers_edges && used_edges < checker.eval.store.scene.edges.len() {
        return Some(Shortfall::UnusedEdges);
    }
    if first.is_some() && checker.object_at(forest, Part::group(node), Some(AttributeId::FIRST)) != first {
        return Some(Shortfall::OtherFirst);
    }
    checker.grammar.fringes.iter().find_map(|fringe| {
        let least = checker.object_at(forest, Part::group(node), Some(fringe.lo))?;
        let before = *checker.eval.related(fringe.link.inverse(), least).first()?;
        Some(Shortfall::BeforeFringe { fringe, least, before })
    })
}
