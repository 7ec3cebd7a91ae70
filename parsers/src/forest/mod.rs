//! The packed forest that every engine fills. It is data: it stores, counts and ranks trees, and applies no rule.
//!
//! A node stands for all the trees that no rule above could tell apart: those of one symbol over the same objects, with
//! the same used edges and the same deciding attributes.
//!
//! A long rule is binarised, as in a shared packed parse forest. An intermediate node stands for all the ways to fill
//! some of the rule's elements that the rest of the rule could not tell apart, and each of its derivations joins two
//! smaller pieces. The derivation of the rule's own node then has one child, the intermediate node of all the elements.

mod cost;
mod count;
mod index;
mod nodes;
mod part;
mod ranking;
mod shape;
pub(crate) mod written;

pub(crate) use self::count::count_trees;
pub(crate) use self::nodes::{DerivationId, Forest, Identity, Label};
pub(crate) use self::part::{FLAT_WIDTH, NodeId, Part, Partial, Parts};
pub(crate) use self::ranking::{Choice, Ranking, Subtree};
pub(crate) use self::shape::Route;
