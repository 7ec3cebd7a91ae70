//! The plan of a search: how to find the items of a list that meet a condition, without testing them all.
//!
//! The item is *sought*, and all else that the condition reads is *known*. A search gives candidates, which include every
//! item that meets the condition. Unless they are known to be exact, the condition is still tested on each.

use vgram_analysis::ir::{BinaryOp, Builtin, Field, Link};

use super::{Node, SiteId, Slot};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Search {
    /// The variable that holds the sought item.
    pub variable: Slot,
    /// The conjuncts that read only what is known. If one is false, there is no candidate.
    pub premises: Vec<Node>,
    /// The conjuncts that read only the sought item. An index leaves out the items that fail one.
    pub filters: Vec<Node>,
    /// These two are written after a conjunct that reads both sides, and the author may count on that one to spare their
    /// cost. So they are used only where the candidates would otherwise be many.
    pub late_premises: Vec<Node>,
    pub late_filters: Vec<Node>,
    /// Each of these gives candidates by itself, and the one that gives the fewest is used.
    pub accesses: Vec<Access>,
    /// The first of these that suits the items competes with the accesses.
    pub regions: Vec<Region>,
    /// Whether the premises, the filters and the only access are the whole condition.
    pub is_exact: bool,
}

/// An access path, as a database calls it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Access {
    Join(Join),
    /// The candidates of each operand of an `||`, together.
    Union(Vec<Search>),
}

/// A hash join. The items are filed under their keys once, and each search looks its probe up.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Join {
    pub site: SiteId,
    /// These read only the sought item. With none, the index is just the items that pass the filters.
    pub keys: Vec<Node>,
    pub probe: Probe,
}

/// What a join looks up. These nodes read only what is known.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Probe {
    /// `key == value`, with a value for each key.
    Equal(Vec<Node>),
    /// `contains(list, key)`
    ItemsOf(Node),
    /// `contains(key, value)`, for which an item is filed under everything in its key.
    InKey(Node),
    /// `overlaps(key, list)`, for which an item is filed in the same way.
    Overlapping(Node),
    /// `link(origin, key)`, for a relation whose neighbours are listed anyway.
    Neighbours { link: Link, origin: Node },
}

/// A search of an R-tree.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Region {
    pub coordinates: Coordinates,
    pub sieve: Sieve,
}

/// Where an R-tree places each item.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Coordinates {
    /// At its box.
    Box,
    /// At a point whose `x`, and perhaps `y`, are these numbers of its own, such as a prop.
    Measures { site: SiteId, measures: Vec<Node> },
}

/// What a condition requires of the sought item's coordinates. It rules out one box, or all those under a node of an
/// R-tree, by arithmetic alone.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sieve {
    pub windows: Vec<WindowTest>,
    /// The other conjuncts, as far as they could be understood.
    pub tests: Vec<Formula>,
    /// The keys of a `nearest` relation, by which the most promising node is searched first.
    pub keys: Vec<Formula>,
    /// What each [`Formula::Known`] stands for.
    pub operands: Vec<KnownOperand>,
    /// Whether an item that has no coordinates is sure to fail.
    pub needs_coordinates: bool,
}

/// `sought.field operator bound`, the commonest test and the quickest.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WindowTest {
    pub field: Field,
    pub operator: BinaryOp,
    pub bound: Node,
}

/// A value that is computed once for each search.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct KnownOperand {
    pub node: Node,
    /// Whether it is read as a condition, and not as a number.
    pub is_condition: bool,
}

/// An expression over the fields of one box, to be evaluated on intervals.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    /// It may have any value.
    Unknown,
    /// It is a truth, but may be either.
    Undecided,
    Truth(bool),
    /// One of the sieve's operands, by its index.
    Known(usize),
    Field(Field),
    Not(Box<Formula>),
    Negate(Box<Formula>),
    /// A number times itself, which unlike other products is never negative.
    Square(Box<Formula>),
    Binary {
        operator: BinaryOp,
        left: Box<Formula>,
        right: Box<Formula>,
    },
    Conditional {
        condition: Box<Formula>,
        then: Box<Formula>,
        otherwise: Box<Formula>,
    },
    /// A function of one number.
    Apply {
        builtin: Builtin,
        operand: Box<Formula>,
    },
    /// `min` or `max`.
    Extreme {
        builtin: Builtin,
        left: Box<Formula>,
        right: Box<Formula>,
    },
}

impl Access {
    /// The join, if it is one on equal keys.
    pub fn as_equality(&self) -> Option<&Join> {
        match self {
            Access::Join(join) if matches!(join.probe, Probe::Equal(_)) => Some(join),
            _ => None,
        }
    }

    /// Whether it is a union that has to search an R-tree, and so costs more to try than a look-up does.
    pub fn is_costly(&self) -> bool {
        match self {
            Access::Join(_) => false,
            Access::Union(branches) => {
                branches.iter().any(|branch| !branch.regions.is_empty() && !branch.is_selective())
            }
        }
    }
}

impl Search {
    /// Whether it has a join on a key, and so mostly gives few candidates.
    pub fn is_selective(&self) -> bool {
        self.accesses.iter().any(|access| match access {
            Access::Join(join) => !join.keys.is_empty(),
            Access::Union(branches) => branches.iter().all(Search::is_selective),
        })
    }

    /// Whether it can ever do better than testing every item.
    pub fn is_of_use(&self) -> bool {
        !(self.premises.is_empty()
            && self.late_premises.is_empty()
            && self.accesses.is_empty()
            && self.regions.is_empty())
    }
}
