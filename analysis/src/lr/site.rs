//! Where in a table a conflict lies. A diagnostic keeps this, and the search for a counterexample starts from it.

use super::{Direction, Item, StateId};

/// A conflict: the items that compete, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    pub direction: Direction,
    /// Whether the items compete for a link to look along, and not for an action on one lookahead.
    pub is_position: bool,
    /// The item that the diagnostic sits on.
    pub primary: Item,
    pub items: Vec<Item>,
    pub states: Vec<StateId>,
}
