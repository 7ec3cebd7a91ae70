//! Positional LR tables, after Costagliola and Chang, "Parsing 2-D Languages with Positional Grammars".
//!
//! As in the paper, the dot ignores links, so the automaton is that of the grammar's symbols alone.
//! The links live in the lookaheads: each is a link and a terminal, and a predicted item is entered by
//! the links of the kernel items that predict it.

mod automaton;
mod backbone;
mod cache;
mod canonical;
mod digraph;
mod item;
mod lalr;
mod limits;
mod lookaheads;
mod precedence;
mod predicted;
mod site;
mod slr;
mod table;
#[cfg(test)]
mod tests;

use index_vec::define_index_type;

pub(crate) use cache::TableCache;
pub use cache::Tables;
pub use item::Item;
pub(crate) use limits::HOW_TO_RAISE;
pub use limits::{Limit, TableError};
pub use site::Site;
pub(crate) use table::Choice;
pub use table::Table;

use crate::core::CoreRuleId;
use crate::ir::{Link, Method, SymbolId};

define_index_type! { pub struct StateId = u32; }

impl StateId {
    pub const FIRST: StateId = StateId::from_raw_unchecked(0);
}

/// Which grammar a table is for. The reverse grammar turns every rule round and inverts each link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Forward,
    Reverse,
}

impl Method {
    /// The name in running text.
    pub fn title(self) -> &'static str {
        match self {
            Method::Slr => "SLR",
            Method::Lalr => "LALR",
            Method::Lr1 => "canonical LR(1)",
        }
    }
}

/// What the parser sees next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lookahead {
    /// The first terminal, which no link leads to. Only state 0 has these.
    Start(SymbolId),
    Next(Link, SymbolId),
    End,
}

impl Lookahead {
    pub fn link(self) -> Option<Link> {
        match self {
            Lookahead::Next(link, _) => Some(link),
            _ => None,
        }
    }

    pub fn terminal(self) -> Option<SymbolId> {
        match self {
            Lookahead::Start(terminal) | Lookahead::Next(_, terminal) => Some(terminal),
            Lookahead::End => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    Shift(StateId),
    Reduce(CoreRuleId),
    Accept,
}
