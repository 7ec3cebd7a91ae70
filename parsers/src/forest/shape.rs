//! Which elements of a binarised rule an intermediate node holds, and in what order they were joined.

use vgram_analysis::core::CoreRuleId;

index_vec::define_index_type! { pub(crate) struct ShapeId = u32; }

/// One of an engine's ways through a rule.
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
    /// Outward from this element.
    FromElement(u32),
}

/// The two pieces that each derivation of an intermediate node joins.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub rule: CoreRuleId,
    pub route: Route,
    pub halves: [Half; 2],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Half {
    Element(u32),
    Intermediate(ShapeId),
}
