//! The stack automata of Nederhof and Satta, "An Extended Theory of Head-Driven Parsing".
//!
//! A head-driven parser recognises the head of a rule first, and then grows that *infix* outward. The picture must be
//! one row, which is read as a string. Positions are the paper's: in an item `[i, k, …, m, j]` the infix derives the
//! objects after `k` up to `m`, and it may grow as far as the *bounds* `i` and `j`.
//!
//! The paper lets an infix grow on either side at any time, which reaches one item in many ways. Here it grows to the
//! right first, as it does in the paper's Figure 1.
//!
//! `driver` runs any of the automata:
//!
//! | file | the paper's | engines |
//! |---|---|---|
//! | `top_down` | Algorithm 1 | `td` |
//! | `corner` | Algorithms 2 to 4, and common infix parsing | `hc`, `phi`, `ehi`, `ci` |
//! | `inward` | Algorithm 5 | `hi` |
//! | `generalised` | Algorithm 6 | `ghi` |

mod agenda;
pub(super) mod corner;
mod dotted;
mod driver;
pub(super) mod generalised;
mod grammar;
mod infix;
mod input;
pub(super) mod inward;
mod substring;
pub(super) mod top_down;
mod tree_sets;
mod trees;

pub(super) use self::corner::InfixSharing;
pub(crate) use self::grammar::HeadGrammar;
