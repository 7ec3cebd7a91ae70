//! Rule application: the one place where a rule's meaning is enforced, and the only writer of the forest.
//!
//! An engine proposes children. The [`Checker`] meets the rule's constraints on them, and the [`Applier`] files the
//! result. That is why all engines return the same trees.

mod applier;
mod checker;
pub(crate) mod decorate;
mod edge_use;
pub(crate) mod found_groups;
pub(crate) mod free_sets;
mod pruning;
mod residue;
pub(crate) mod roots;
mod succession;

pub(crate) use self::applier::{Applied, Applier, Guarantees};
pub(crate) use self::checker::{Checker, Links};
pub(crate) use self::succession::Succession;
