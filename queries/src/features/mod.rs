//! Feature structures: the attributes of the groups in one rule, and the equations between them, as in Shieber's PATR.
//!
//! While a rule is evaluated, its structures are one graph of cells, which may share parts or contain itself. A finished
//! group's cells are frozen into a canonical form that can be stored and compared.

mod frozen;
mod graph;
mod plain;
mod scope;
mod unify;

pub use self::graph::{Cell, Feature, Group, MissingProp};
pub use self::scope::Scope;
pub use self::unify::Clash;
pub(crate) use self::unify::Unifier;
