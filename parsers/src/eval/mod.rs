//! The one evaluator of expressions and equations.
//!
//! It cannot search the picture. Where an expression needs that, it asks the [`Queries`] that it is handed.
//! Evaluation returns no error: once the budget has ended it yields unset values, and the parse polls the budget again
//! before it reports anything.

pub(crate) mod blame;
mod collections;
pub(crate) mod comprehension;
mod evaluator;
pub(crate) mod export;
mod frozen;
mod graph;
mod plain;
mod results;
mod resumption;
mod scope;
mod unify;

pub(crate) use self::evaluator::{Evaluator, Queries};

pub(crate) use self::unify::Clash;
