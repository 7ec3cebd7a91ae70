//! The shared packed parse forest that every engine fills. It is data: it stores, counts and ranks trees, and applies
//! no rule.
//!
//! A *node* stands for all the trees that no rule above could tell apart: those of one symbol over the same objects,
//! with the same used edges and the same deciding attributes. Each of its *derivations* is one rule with its children.
//!
//! A long rule is binarised, so that the choices for its elements add up instead of multiplying. An *intermediate node*
//! stands for all the ways to fill some of the rule's elements that the rest of the rule could not tell apart, and each
//! of its derivations joins two smaller pieces. The derivation of the rule's own node then has one child, the
//! intermediate node of all the elements.
//!
//! A tree can be as deep as its picture is large, so nothing here recurses.

mod cost;
mod count;
mod id_table;
mod nodes;
mod part;
mod partial_items;
mod postorder;
mod ranking;
mod shape;
mod sharing;
mod sparse;
pub(crate) mod written;

pub(crate) use self::count::count_trees;
pub(crate) use self::nodes::{Context, DerivationId, Forest, Identity, Label};
pub(crate) use self::part::{FLAT_WIDTH, NodeId, Part, Partial, Parts};
pub(crate) use self::partial_items::Pairing;
pub(crate) use self::ranking::{Choice, Ranking, Subtree};
pub(crate) use self::shape::Route;
pub(crate) use self::sharing::DerivationKey;
