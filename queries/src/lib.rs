//! Plans the expressions of a grammar once, and evaluates them on one picture at a time.
//!
//! An expression goes through three stages:
//!
//! 1. `form` rewrites it into the one form that everything else reads. Small calls are inlined, constants are folded,
//!    and names become slots.
//! 2. `planner` splits conditions into conjuncts, and chooses how each loop finds its items, as a database chooses an
//!    access path: by a hash join, along edges, or in an R-tree. It also moves out of each loop what does not change in it.
//! 3. `eval` runs the plan. It fills columns and `indexes` on demand, and can record a `trace` of what it computed.
//!
//! A [`Program`] holds the plans of one grammar, and an [`Evaluator`] all that has been worked out for one picture. This
//! crate knows no rule, forest or engine: its caller puts values in [`features::Scope`], and asks for an expression.
//!
//! It is shared between vgram's own crates only. All of it may change in any release.

#![doc(hidden)]

pub mod cover;
mod eval;
pub mod features;
mod form;
mod indexes;
pub mod meter;
mod planner;
mod probes;
mod program;
pub mod scene;
pub mod slow_query;
pub mod symbolic;
pub mod trace;
pub mod values;

pub use eval::{Evaluator, FoundGroups, GroupFinder, JoinOperand, KnownEnd, Watched};
pub use indexes::{GroupIndex, JoinKeys, Objects, ValueIndex};
pub use program::{Program, Query, Unification};
