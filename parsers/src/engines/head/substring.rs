//! Positions in the input, the substrings between them, and what has been recognised there.
//!
//! As in the paper, the objects are `a₁ … aₙ`, and the position `p` lies just after `aₚ`. An imaginary object `⊥` comes
//! before them all, between the positions -1 and 0.

use std::ops::RangeInclusive;

use vgram_analysis::ir::SymbolId;

use crate::forest::{Forest, NodeId, Part};

/// A position between two objects, or the object that ends there.
pub(super) type InputPosition = i32;

/// The name of one of the paper's clauses, such as `2a`, which is the operation in the trace.
pub(super) type Clause = &'static str;

/// The side on which an infix grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    /// Both sides, in the order in which an infix grows.
    pub const RIGHT_THEN_LEFT: [Side; 2] = [Side::Right, Side::Left];

    pub fn opposite(self) -> Side {
        match self {
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }

    /// Picks this side's clause from a symmetric pair. The paper's "a" clauses are for the right, and "b" for the left.
    pub fn clause(self, right: Clause, left: Clause) -> Clause {
        match self {
            Side::Left => left,
            Side::Right => right,
        }
    }
}

/// The paper's `(start, end]`: the objects after the position `start`, up to `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Substring {
    pub start: InputPosition,
    pub end: InputPosition,
}

impl Substring {
    /// The imaginary object `⊥`.
    pub const IMAGINARY: Substring = Substring { start: -1, end: 0 };

    /// The one object that ends at a position.
    pub fn at(position: InputPosition) -> Substring {
        Substring { start: position - 1, end: position }
    }

    /// The number of objects.
    pub fn len(self) -> i32 {
        self.end - self.start
    }

    /// The position of each object.
    pub fn positions(self) -> RangeInclusive<InputPosition> {
        self.start + 1..=self.end
    }

    pub fn contains(self, other: Substring) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// This substring together with one that touches it.
    pub fn joined(self, other: Substring) -> Substring {
        Substring { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// The *room* on one side of this substring: what lies there inside `bounds`, unless that is nothing.
    pub fn room(self, side: Side, bounds: Substring) -> Option<Substring> {
        let room: Substring = match side {
            Side::Left => Substring { start: bounds.start, end: self.start },
            Side::Right => Substring { start: self.end, end: bounds.end },
        };
        if room.start < room.end { Some(room) } else { None }
    }

    /// The object of this substring that is nearest to an infix, if the substring lies on that side of the infix.
    pub fn nearest_position(self, side: Side) -> InputPosition {
        match side {
            Side::Left => self.end,
            Side::Right => self.start + 1,
        }
    }

    /// Whether this substring, which lies in the `room` on one side of an infix, touches the infix. On the right, that
    /// is the paper's condition `m = k'`.
    pub fn touches_infix(self, side: Side, room: Substring) -> bool {
        self.nearest_position(side) == room.nearest_position(side)
    }

    /// Spells the item `[i, k, label, m, j]` whose infix derives this substring.
    pub fn item_text(self, bounds: Substring, label: &str) -> String {
        format!("[{}, {}, {label}, {}, {}]", bounds.start, self.start, self.end, bounds.end)
    }
}

/// A terminal or a nonterminal that has been recognised, and can fill an element of a rule.
#[derive(Clone, Copy)]
pub(super) struct Constituent {
    pub symbol: SymbolId,
    pub part: Part,
    pub substring: Substring,
}

/// The node that a complete rule has made. The items around it need know nothing else of that rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FoundNode {
    pub node: NodeId,
    pub substring: Substring,
}

impl FoundNode {
    pub fn constituent(self, forest: &Forest) -> Constituent {
        Constituent { symbol: forest.symbol(self.node), part: Part::group(self.node), substring: self.substring }
    }
}
