//! An engine's steps, in the terms of its paper.
//!
//! An engine describes each item that it makes as a [`TracedItem`], and the session turns that into a [`Step`]. Neither
//! happens unless a trace was asked for.

use vgram_analysis::core::CoreRuleId;
use vgram_pictures::ObjectId;
use vgram_queries::cover::Cover;

/// One step of an engine. Steps are numbered from 1 in the order of the trace.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The operation or clause, named as in the engine's paper.
    pub operation: &'static str,
    /// The item, state or stack node that it made. It may quote the picture's text.
    pub item: String,
    /// The objects that the item covers, in file order.
    pub cover: Vec<ObjectId>,
    /// The numbers of the steps that made the items it used.
    pub from: Vec<usize>,
    /// The number of the item's rule, if it has exactly one.
    pub rule: Option<usize>,
}

/// The number of a step, or 0 for none or when no trace is kept.
pub(crate) type StepNumber = u32;

/// The item that a step made, in its paper's notation.
pub(crate) struct TracedItem {
    pub item: String,
    /// The objects that the item covers.
    pub cover: Cover,
    /// The item's rule, if it has exactly one.
    pub rule: Option<CoreRuleId>,
}
