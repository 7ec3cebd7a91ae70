//! Which elements of a binarised rule an intermediate node holds, and in what order they were joined.
//!
//! Engines take a rule's elements in different orders, so no one binary form of the rule is fixed in advance. Each
//! intermediate node is labelled with its *shape* instead: a binary tree whose leaves are the elements that it holds.

use vgram_analysis::core::CoreRuleId;

index_vec::define_index_type! {
    /// A shape that the forest has interned.
    pub(crate) struct ShapeId = u32;
}

/// One of the orders in which an engine joins the elements of a rule.
///
/// Two routes may find the same trees and pack them differently, so their derivations cannot be added up. An engine
/// therefore promises two things of each node that is in a whole tree: no route finds one of its trees twice, and for
/// each rule some single route finds them all. Counting keeps that route, and drops the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Route {
    /// The route of an engine that takes a rule's elements in one order only.
    Only,
    /// Outward from whichever element holds the start object.
    FromStart,
    /// Outward from the element with this index.
    FromElement(u32),
}

/// The label of an intermediate node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub rule: CoreRuleId,
    pub route: Route,
    /// What each of the two children of the node's derivations is, in their order.
    pub halves: [Half; 2],
}

/// What one child of an intermediate node is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Half {
    /// The part that fills the element with this index.
    Element(u32),
    /// A smaller intermediate node of the same rule.
    Intermediate(ShapeId),
}
