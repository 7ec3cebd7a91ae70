//! The one form in which expressions are planned, evaluated and inspected.
//!
//! `lower` makes it from the grammar's expressions. In it, `is_above(a, b)` and the comparison that `is_above` stands for
//! look alike, so where an author writes a condition makes no difference to how it is answered. The planner then fills in
//! the types of `search`, and wraps in caches what is worth keeping.

mod definitions;
mod lower;
mod node;
mod search;
mod simplify;

pub(crate) use self::definitions::{Definitions, RelationForm};
pub(crate) use self::lower::{Lowering, recorded_operands};
pub(crate) use self::node::{
    AnyOutside, Body, Comprehension, Loop, MissingList, Node, Quantifier, Question, Resumption, SiteId, Slot, Step,
};
pub(crate) use self::search::{
    Access, Coordinates, Formula, Join, KnownOperand, Probe, Region, Search, Sieve, WindowTest,
};
pub(crate) use self::simplify::{Listness, instantiate};
