//! The public [`Grammar`]: a finished written grammar, together with the core grammars and tables that are made from it.
//!
//! The stages that build and check a [`WrittenGrammar`] change it as they go, and know nothing of lowering. It is wrapped
//! here once they are done. From then on it can only be read, so what is cached beside it cannot go stale.

use std::ops::Deref;
use std::sync::OnceLock;

use index_vec::IndexVec;

use crate::applicability::{self, Obstacle};
use crate::class::{Class, Engine};
use crate::core::CoreGrammar;
use crate::grammar::WrittenGrammar;
use crate::ir::SymbolId;
use crate::lower::lower;
use crate::lr::{TableCache, Tables};

/// A grammar with its names resolved.
#[derive(Debug)]
pub struct Grammar {
    written: WrittenGrammar,
    /// The grammar is lowered when a table or an engine first needs that.
    lowered: OnceLock<LoweredGrammar>,
    /// The same for each other start symbol that has been asked for. Few are, so each is boxed.
    lowered_by_start: OnceLock<IndexVec<SymbolId, OnceLock<Box<LoweredGrammar>>>>,
}

/// A core grammar, and those of its tables that have been built so far.
#[derive(Debug)]
struct LoweredGrammar {
    core: CoreGrammar,
    cache: TableCache,
}

impl LoweredGrammar {
    fn new(core: CoreGrammar) -> LoweredGrammar {
        LoweredGrammar { core, cache: TableCache::default() }
    }

    fn tables(&self) -> Tables<'_> {
        Tables { grammar: &self.core, cache: &self.cache }
    }
}

impl Grammar {
    pub(crate) fn new(written: WrittenGrammar) -> Grammar {
        Grammar { written, lowered: OnceLock::new(), lowered_by_start: OnceLock::new() }
    }

    /// The narrowest class that the grammar belongs to.
    pub fn class(&self) -> Class {
        self.written.class
    }

    /// The engines that can run the grammar, the fastest first.
    pub fn engines(&self) -> Vec<Engine> {
        applicability::engines(&self.written)
    }

    /// Why an engine does not apply; none if it does.
    pub fn obstacle(&self, engine: Engine) -> Option<Obstacle> {
        applicability::obstacle(&self.written, engine)
    }
}

#[doc(hidden)]
impl Grammar {
    /// The grammar that tables and engines run on.
    pub fn core(&self) -> &CoreGrammar {
        self.tables().grammar
    }

    /// The LR tables of the core grammar.
    pub fn tables(&self) -> Tables<'_> {
        self.lowered.get_or_init(|| LoweredGrammar::new(lower(&self.written))).tables()
    }

    /// Like [`Grammar::tables`], with any nonterminal as the start symbol. All ids are the same whatever the start.
    pub fn tables_from(&self, start: SymbolId) -> Tables<'_> {
        if start == self.written.start {
            return self.tables();
        }
        let by_start = self.lowered_by_start.get_or_init(|| self.symbols.iter().map(|_| OnceLock::new()).collect());
        by_start[start].get_or_init(|| Box::new(LoweredGrammar::new(self.core_from(start)))).tables()
    }

    /// Copies the core grammar with another start symbol.
    fn core_from(&self, start: SymbolId) -> CoreGrammar {
        let mut core: CoreGrammar = self.core().clone();
        core.start = start;
        core.is_for_part = true;
        // A fringe is checked on the root's `lo` object, which only the declared start symbol is sure to have.
        core.fringes.retain(|fringe| self.written.object_attributes.contains(&(start, fringe.lo)));
        core
    }
}

/// The other vgram crates read the symbols, rules and samples through this.
#[doc(hidden)]
impl Deref for Grammar {
    type Target = WrittenGrammar;

    #[inline]
    fn deref(&self) -> &WrittenGrammar {
        &self.written
    }
}
